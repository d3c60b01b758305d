// The standard normal distribution. Tails have a relative error below 1e-13 out to z = 37.
import { SCALED_NORMAL_TAIL } from "./coefficients";
import { Reals } from "./columns";
import { exp, log, log1p } from "./elementary";
import { Pair } from "./pair";

export const LOG_SQRT_TWO_PI: f64 = 0.9189385332046728;

/** Φ(−z) exp(z²/2) for z ≥ 0: a polynomial, as four interleaved Horner chains. */
function scaledTail(z: v128): v128 {
  const c = Reals.at(SCALED_NORMAL_TAIL);
  const reciprocal = f64x2.div(f64x2.splat(1), Pair.plus(z, 5));
  const t = f64x2.mul(Pair.plus(z, -5), reciprocal);
  const t2 = Pair.square(t);
  const t4 = Pair.square(t2);
  let p0 = c.twice(20);
  let p1 = c.twice(21);
  let p2 = c.twice(22);
  let p3 = c.twice(23);
  for (let i = 16; i >= 0; i -= 4) {
    p0 = Pair.mulAdd(p0, t4, c.twice(i));
    p1 = Pair.mulAdd(p1, t4, c.twice(i + 1));
    p2 = Pair.mulAdd(p2, t4, c.twice(i + 2));
    p3 = Pair.mulAdd(p3, t4, c.twice(i + 3));
  }
  return f64x2.mul(reciprocal, Pair.mulAdd(t2, Pair.mulAdd(t, p3, p2), Pair.mulAdd(t, p1, p0)));
}

/** Φ(−z) */
export function normalTail(z: v128): v128 {
  const smaller = f64x2.mul(
    inline.always(scaledTail(f64x2.abs(z))),
    inline.always(exp(Pair.times(Pair.square(z), -0.5))),
  );
  return v128.bitselect(f64x2.sub(f64x2.splat(1), smaller), smaller, f64x2.lt(z, f64x2.splat(0)));
}

/** ln Φ(z), accurate in both tails. */
export function normalLogCdf(z: v128): v128 {
  const scaled = scaledTail(f64x2.abs(z));
  const exponent = Pair.times(Pair.square(z), -0.5);
  const upper = log1p(f64x2.neg(f64x2.mul(scaled, exp(exponent))));
  return v128.bitselect(f64x2.add(log(scaled), exponent), upper, f64x2.lt(z, f64x2.splat(0)));
}

/** The log density of the largest of `size` standard normals: ln(size Φ^(size−1)(z) φ(z)). */
export function normalMaximumLogDensity(z: v128, size: f64): v128 {
  const single = Pair.line(Pair.square(z), -0.5, -LOG_SQRT_TWO_PI);
  return size === 1 ? single : f64x2.add(single, Pair.line(normalLogCdf(z), size - 1, Math.log(size)));
}

/** The centring constant of the Gumbel limit of the largest of `size` ≥ 2 standard normals. */
export function normalMaximumCentre(size: f64): f64 {
  const logSize = Math.log(size);
  const root = Math.sqrt(2 * logSize);
  return root - Math.log(4 * Math.PI * logSize) / (2 * root);
}
