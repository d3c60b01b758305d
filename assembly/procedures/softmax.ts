import { Reals } from "../math/columns";
import { exp } from "../math/elementary";
import { Pair } from "../math/pair";

/** Weights this many e-folds below the largest do not show in a total. */
export const NEGLIGIBLE: f64 = 50;

/**
 * The total T(θ) = Σ exp(θ(Wᵢ − reference)), kept up to date in O(1) as scores change or leave, and
 * as θ drifts from the θ₀ at which it was measured. With uᵢ = θ₀(Wᵢ − reference) and ε = θ/θ₀ − 1,
 * it is the Taylor series Σⱼ εʲ/j! · Σᵢ uᵢʲ exp(uᵢ), to the third power.
 */
@final
export class Softmax {
  reference: f64 = 0;
  private theta: f64 = 0;
  private m0: f64 = 0;
  private m1: f64 = 0;
  private m2: f64 = 0;
  private m3: f64 = 0;
  private peak: f64 = 0;

  /** `greatest` is the largest score. Without `drifts`, θ must stay as it is. */
  measure(scores: Reals, size: i32, greatest: f64, theta: f64, drifts: bool): void {
    let m0 = f64x2.splat(0);
    let m1 = m0;
    let m2 = m0;
    let m3 = m0;
    scores[size] = -Infinity;
    for (let p = 0; p < size; p += 2) {
      const u = f64x2.pmax(Pair.times(Pair.plus(scores.pair(p), -greatest), theta), f64x2.splat(-700));
      let term = inline.always(exp(u));
      m0 = f64x2.add(m0, term);
      if (!drifts) continue;
      term = f64x2.mul(term, u);
      m1 = f64x2.add(m1, term);
      term = f64x2.mul(term, u);
      m2 = f64x2.add(m2, term);
      m3 = Pair.mulAdd(term, u, m3);
    }
    scores[size] = 0;
    this.reference = greatest;
    this.theta = theta;
    this.m0 = Pair.total(m0);
    this.m1 = Pair.total(m1);
    this.m2 = Pair.total(m2);
    this.m3 = Pair.total(m3);
    this.peak = this.m0;
  }

  /** Replaces one score with another. An `after` of −∞ removes it. */
  @inline
  replace(before: f64, after: f64): void {
    const u = f64x2.pmax(Pair.times(Pair.plus(Pair.of(before, after), -this.reference), this.theta), f64x2.splat(-700));
    let term = f64x2.mul(inline.always(exp(u)), Pair.of(-1, 1));
    this.m0 += Pair.total(term);
    term = f64x2.mul(term, u);
    this.m1 += Pair.total(term);
    term = f64x2.mul(term, u);
    this.m2 += Pair.total(term);
    this.m3 += Pair.total(f64x2.mul(term, u));
    if (this.m0 > this.peak) this.peak = this.m0;
  }

  @inline
  totalAt(theta: f64): f64 {
    const drift = theta / this.theta - 1;
    return this.m0 + drift * (this.m1 + drift * (this.m2 / 2 + drift * this.m3 * (1.0 / 6)));
  }

  /** A bound on the relative error of `totalAt` for scores between these two; infinite if it is of no use. */
  @inline
  errorAt(theta: f64, least: f64, greatest: f64): f64 {
    const above = this.theta * (greatest - this.reference);
    const below = this.theta * (this.reference - least);
    const x = abs(theta / this.theta - 1) * max(above, min(below, NEGLIGIBLE + 10));
    return x <= 0.5 && above <= 10 && this.peak <= 1e3 * this.m0 ? (x * x * x * x) / 8 : Infinity;
  }
}

/**
 * An upper bound on Σ exp(θ(Wᵢ − W_least)), at most 6.2% too high, and with it the extremes. Shifting
 * a fixed-point number into the exponent's place interpolates 2^y linearly between whole y.
 */
@final
export class RoughSoftmax {
  least: f64 = 0;
  greatest: f64 = 0;
  /** The total's bounds, in multiples of the least and of the greatest weight. */
  mostOverLeast: f64 = 0;
  fewestOverGreatest: f64 = 0;

  measure(scores: Reals, size: i32, theta: f64): void {
    const slope = theta * Math.LOG2E;
    const centre = scores[0];
    let least = scores.twice(size - 1);
    let greatest = least;
    let total = (size & 1) !== 0 ? Pair.firstOnly(RoughSoftmax.weigh(least, centre, slope)) : f64x2.splat(0);
    for (let p = 0; p + 1 < size; p += 2) {
      const score = scores.pair(p);
      least = f64x2.pmin(least, score);
      greatest = f64x2.pmax(greatest, score);
      total = f64x2.add(total, RoughSoftmax.weigh(score, centre, slope));
    }
    this.least = Pair.least(least);
    this.greatest = Pair.greatest(greatest);
    if (!(slope * (this.greatest - this.least) < 900)) {
      this.mostOverLeast = Infinity;
      this.fewestOverGreatest = 1;
      return;
    }
    const ends = RoughSoftmax.weigh(Pair.of(this.least, this.greatest), centre, slope);
    const ratios = f64x2.div(f64x2.splat(Pair.total(total)), ends);
    this.mostOverLeast = Pair.first(ratios) * 1.062;
    this.fewestOverGreatest = 1 + (Pair.second(ratios) - 1.000001) * (1 / 1.062);
  }

  @inline
  private static weigh(score: v128, centre: f64, slope: f64): v128 {
    // Adding 2²⁰ leaves 32 fractional bits, with the biased exponent just above them.
    return i64x2.shl(Pair.line(Pair.plus(score, -centre), slope, 1048576.0 + 1023.0), 20);
  }
}
