import { Pair } from "./pair";

/**
 * The continued fraction F in I_x(a, b) = x^a (1 − x)^b F / (a B(a, b)), which converges quickly
 * for x < (a + 1)/(a + b + 2) (DLMF 8.17.22). Convergents come from the forward recurrence,
 * rescaled every second step. NaN if it does not converge.
 */
export function betaFraction(a: v128, b: v128, x: v128): v128 {
  const one = f64x2.splat(1);
  const sum = f64x2.add(a, b);
  let lastTop = f64x2.splat(0);
  let lastBottom = one;
  let value = one;
  for (let m: f64 = 0; m < 20000; m += 1) {
    const base = Pair.plus(a, 2 * m + 1);
    const odd = f64x2.div(
      f64x2.mul(f64x2.mul(Pair.plus(a, m), Pair.plus(sum, m)), x),
      f64x2.mul(Pair.plus(base, -1), base),
    );
    const even = f64x2.div(f64x2.mul(Pair.times(Pair.plus(b, -m - 1), m + 1), x), f64x2.mul(base, Pair.plus(base, 1)));
    const top = f64x2.sub(value, f64x2.mul(odd, lastTop));
    const bottom = f64x2.sub(one, f64x2.mul(odd, lastBottom));
    const rescale = f64x2.div(one, f64x2.add(bottom, even));
    const next = f64x2.mul(Pair.mulAdd(even, value, top), rescale);
    lastTop = f64x2.mul(top, rescale);
    lastBottom = f64x2.mul(bottom, rescale);
    if (i64x2.all_true(f64x2.le(f64x2.abs(f64x2.sub(next, value)), Pair.times(f64x2.abs(next), 2e-15)))) return next;
    value = next;
  }
  return f64x2.splat(NaN);
}
