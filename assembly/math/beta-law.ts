import { exp, log1p } from "./elementary";
import { stirlingError } from "./gamma";
import { LOG_SQRT_TWO_PI, normalTail } from "./normal";
import { Pair } from "./pair";

/** From here on the sum is slow, and a normal score is right to 1e-5. */
const NEARLY_NORMAL: f64 = 1000;

/**
 * A Beta(a, b) variable for whole a and b, which is 0 if a = 0 and 1 if b = 0. Arguments are offsets u from its mean p,
 * so that billions of trials lose no digits.
 */
@final
export class BetaLaw {
  private a: f64 = 0;
  private b: f64 = 0;
  private logPeak: f64 = 0;
  p: f64 = 0;
  /** 1 − p */
  q: f64 = 0;
  variance: f64 = 0;
  /** The third central moment, divided by the variance. */
  lean: f64 = 0;
  lowest: f64 = 0;
  highest: f64 = 0;

  /** Sets only the moments, which is cheap. */
  set(a: f64, b: f64): void {
    const n = a + b;
    this.a = a;
    this.b = b;
    this.p = a / n;
    this.q = b / n;
    this.variance = (this.p * this.q) / (n + 1);
    this.lean = (2 * (this.q - this.p)) / (n + 2);
  }

  /**
   * Must come before the density or the distribution. Beyond each of `lowest` and `highest` lies less than
   * exp(−depth): Skorski, "Bernstein-Type Bounds for Beta Distribution".
   */
  prepare(depth: f64): void {
    const a = this.a;
    const b = this.b;
    const even = 2 * this.variance * depth;
    const skewed = (this.lean * depth) / 3;
    const far = even > 0 ? abs(skewed) + sqrt(skewed * skewed + even) : 0;
    this.lowest = -min(this.p, skewed < 0 ? far : sqrt(even));
    this.highest = min(this.q, skewed > 0 ? far : sqrt(even));
    this.logPeak =
      0.5 * Math.log(a * this.q) - LOG_SQRT_TWO_PI + stirlingError(a + b) - stirlingError(a) - stirlingError(b);
  }

  /** x^(a − less) (1 − x)^(b − less)/B(a, b), times (pq)^less. */
  private power(u: v128, less: f64): v128 {
    const rising = Pair.line(log1p(Pair.times(u, 1 / this.p)), this.a - less, this.logPeak);
    return exp(f64x2.add(rising, Pair.times(log1p(Pair.times(u, -1 / this.q)), this.b - less)));
  }

  density(u: v128): v128 {
    return Pair.times(this.power(u, 1), 1 / (this.p * this.q));
  }

  /** The chance of lying below u if `side` is 1, and above it if that is −1. u must be within the limits. */
  tails(u: v128, side: f64): v128 {
    const x = Pair.plus(u, this.p);
    const y = Pair.line(u, -1, this.q);
    if (min(this.a, this.b) >= NEARLY_NORMAL) return normalTail(Pair.times(this.normalScore(u, x, y), -side));
    const isLow = f64x2.lt(u, f64x2.splat(this.lean / 2));
    const first = v128.bitselect(f64x2.splat(this.a), f64x2.splat(this.b), isLow);
    const second = v128.bitselect(f64x2.splat(this.b), f64x2.splat(this.a), isLow);
    const far = v128.bitselect(y, x, isLow);
    const sum = binomialTerms(first, second, f64x2.div(v128.bitselect(x, y, isLow), far));
    const nearer = f64x2.div(f64x2.mul(this.power(u, 0), sum), f64x2.mul(first, far));
    return v128.bitselect(nearer, Pair.line(nearer, -1, 1), side > 0 ? isLow : v128.not(isLow));
  }

  /** The same, for any u. */
  tail(u: f64, side: f64): f64 {
    if (u <= this.lowest) return <f64>(side < 0);
    return u >= this.highest ? <f64>(side > 0) : Pair.first(this.tails(f64x2.splat(u), side));
  }

  /** Peizer and Pratt, "A Normal Approximation for Binomial, F, Beta, and Other Common, Related Tail Probabilities". */
  private normalScore(u: v128, x: v128, y: v128): v128 {
    const n = this.a + this.b - 1;
    const excess = Pair.line(u, n, 0.5 - this.p);
    const ofA = f64x2.mul(y, asymmetry(f64x2.div(excess, Pair.times(x, n))));
    const ofB = f64x2.mul(x, asymmetry(f64x2.div(excess, Pair.times(y, -n))));
    const precision = f64x2.div(Pair.plus(f64x2.add(ofA, ofB), 1), Pair.times(f64x2.mul(x, y), n + 1.0 / 6));
    return f64x2.mul(f64x2.add(excess, Pair.line(x, 1.0 / 3, -1.0 / 6)), f64x2.sqrt(precision));
  }
}

/** I_x(a, b) is the chance of at least a successes in a + b − 1 trials. This is that, divided by the chance of just a. */
function binomialTerms(a: v128, b: v128, odds: v128): v128 {
  let term = f64x2.splat(1);
  let sum = term;
  for (let j: f64 = 1; Pair.greatest(term) > 1e-11; j += 1) {
    term = f64x2.mul(term, f64x2.div(f64x2.mul(Pair.plus(b, -j), odds), Pair.plus(a, j)));
    sum = f64x2.add(sum, term);
  }
  return sum;
}

/** Their g(1 − e), as the series of 2eᵐ/((m + 1)(m + 2)). Within the limits |e| < ½. */
function asymmetry(e: v128): v128 {
  let sum = f64x2.splat(0);
  for (let m: f64 = 12; m > 0; m -= 1) sum = f64x2.mul(Pair.plus(sum, 2 / ((m + 1) * (m + 2))), e);
  return sum;
}
