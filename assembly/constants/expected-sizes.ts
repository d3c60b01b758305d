// What procedures cost on average.

import { LogChiSquared } from "../math/chi-squared";
import { Reals } from "../math/columns";
import { exp } from "../math/elementary";
import { Pair } from "../math/pair";
import { Integrand } from "../math/quadrature";
import { Equation, solveDecreasing } from "../math/root";

/** Terms of E N = floor + Σ P(N > n) that are summed one by one. */
const SUMMED_TERMS: f64 = 200;

/** E max(floor, ⌈scale · χ²_ν/ν⌉), to about 1e-7 of an observation. As an integrand: the excess over `last`. */
class RoundedMean extends Integrand {
  private scale: f64 = 0;
  private last: f64 = 0;

  constructor(private readonly law: LogChiSquared) {
    super();
  }

  at(y: v128): v128 {
    return f64x2.mul(this.law.at(y), Pair.line(exp(y), this.scale, -this.last));
  }

  of(scale: f64, floor: f64): f64 {
    const law = this.law;
    if (scale * Math.exp(law.highest) <= floor) return floor;
    // Below `first`, N > n for certain. Past `last`, the Euler–Maclaurin formula sums the rest.
    const first = max(floor, Math.floor(scale * Math.exp(law.lowest)));
    this.scale = scale;
    this.last = first + SUMMED_TERMS;
    const from = min(Math.log(this.last / scale), law.highest);
    let tail = law.between(from, Infinity);
    let sum = first + this.integrate(from, law.highest, 4 * law.spread, scale) + tail / 2;
    sum += Pair.first(law.at(f64x2.splat(from))) / (12 * this.last);
    for (let j = SUMMED_TERMS; j > 0; j -= 1) {
      tail += law.between(Math.log((first + j - 1) / scale), Math.log((first + j) / scale));
      sum += tail;
    }
    return sum;
  }
}

/** Σ E max(floor, ⌈(hSᵢ/δ)²⌉): Jacobovic and Zuk's (4.32), with the rounding kept. */
export function twoStageTotal(variances: Reals, count: i32, hOverDelta: f64, nu: f64, floor: f64): f64 {
  const mean = new RoundedMean(new LogChiSquared(nu));
  let sum: f64 = 0;
  let each: f64 = 0;
  for (let i = 0; i < count; i++) {
    if (i === 0 || variances[i] !== variances[i - 1]) each = mean.of(hOverDelta * hOverDelta * variances[i], floor);
    sum += each;
  }
  return sum;
}

/** ln(boundary/(λ · gap)), in ln λ. */
class BoundaryCrossing extends Equation {
  constructor(
    private readonly a: f64,
    private readonly logNoise: f64,
  ) {
    super();
  }

  at(logLambda: f64): f64 {
    const logNext = max(logLambda, 0) + Math.log1p(Math.exp(-abs(logLambda)));
    return (this.logNoise + Math.log(this.a + logNext) + logNext) / 2 - logLambda;
  }
}

/** Fan and Hong's Theorem 5: the λ at which a pair's boundary equals λ × the gap. */
export function fanHongPairSize(k: f64, confidence: f64, gap: f64, variance: f64): f64 {
  const a = -2 * Math.log((2 * (1 - confidence)) / (k - 1));
  const logNoise = Math.log(variance) - 2 * Math.log(gap);
  return Math.exp(solveDecreasing(new BoundaryCrossing(a, logNoise), logNoise + 2, -0.5));
}
