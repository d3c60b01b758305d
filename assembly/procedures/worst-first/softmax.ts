// Skips the exponentials of scores that have not moved. `errorAt` bounds what that costs, and BIZ allows for it.
import { Reals } from "../../math/columns";
import { Pair } from "../../math/pair";
import { QuickExp } from "../../math/quick-exp";

/** Weights this many e-folds below the largest do not show in a total. */
export const NEGLIGIBLE: f64 = 50;

/**
 * The total T(θ) = Σ exp(θ(Wᵢ − reference)), kept up to date in O(1) as scores change or leave, and
 * as θ drifts from the θ₀ at which it was measured. With uᵢ = θ₀(Wᵢ − reference) and ε = θ/θ₀ − 1,
 * it is the Taylor series Σⱼ εʲ/j! · mⱼ to the third power, where mⱼ = Σᵢ uᵢʲ exp(uᵢ).
 */
@final
export class Softmax {
  reference: f64 = 0;
  private theta: f64 = 0;
  private inverseTheta: f64 = 0;
  /** (m₀, m₁) and (m₂, m₃) */
  private low: v128 = f64x2.splat(0);
  private high: v128 = f64x2.splat(0);
  /** The largest m₀ that `errorAt` has seen: rounding error is relative to this. */
  private peak: f64 = 0;

  constructor() {
    QuickExp.prepare();
  }

  /** θ(W − reference), held where neither its exponential nor a product with that can be subnormal or infinite. */
  @inline
  exponents(scores: v128, theta: f64): v128 {
    return f64x2.pmin(
      f64x2.splat(600),
      f64x2.pmax(f64x2.splat(-600), Pair.times(Pair.plus(scores, -this.reference), theta)),
    );
  }

  /** `greatest` is the largest score. Without `drifts`, θ must stay as it is. */
  @inline
  measure(scores: Reals, size: i32, greatest: f64, theta: f64, drifts: bool): void {
    let m0 = f64x2.splat(0);
    let m1 = m0;
    let m2 = m0;
    let m3 = m0;
    scores[size] = -Infinity;
    let p = 0;
    do {
      const u = f64x2.pmax(f64x2.splat(-600), Pair.times(Pair.plus(scores.pair(p), -greatest), theta));
      const weight = QuickExp.of(u);
      m0 = f64x2.add(m0, weight);
      if (drifts) {
        m1 = Pair.mulAdd(weight, u, m1);
        m2 = Pair.mulAdd(weight, Pair.square(u), m2);
        m3 = Pair.mulAdd(f64x2.mul(weight, u), Pair.square(u), m3);
      }
      p += 2;
    } while (p < size);
    scores[size] = 0;
    this.reference = greatest;
    this.theta = theta;
    this.inverseTheta = 1 / theta;
    this.low = Pair.totals(m0, m1);
    this.high = Pair.totals(m2, m3);
    this.peak = Pair.total(m0);
  }

  /** Replaces one score with another. An `after` of −∞ removes it. */
  @inline
  replace(before: f64, after: f64): void {
    const u = this.exponents(Pair.of(after, before), this.theta);
    const weight = QuickExp.of(u);
    const first = f64x2.mul(weight, u);
    const second = f64x2.mul(first, u);
    this.low = f64x2.add(this.low, Pair.differences(weight, first));
    this.high = f64x2.add(this.high, Pair.differences(second, f64x2.mul(second, u)));
  }

  @inline
  totalAt(theta: f64): f64 {
    const drift = theta * this.inverseTheta - 1;
    const higher = Pair.first(this.high) * 0.5 + drift * Pair.second(this.high) * (1.0 / 6);
    return Pair.first(this.low) + drift * (Pair.second(this.low) + drift * higher);
  }

  /** A bound on the relative error of `totalAt`, given the `exponents` of the extremes; infinite if it is of no use. */
  @inline
  errorAt(theta: f64, ends: v128): f64 {
    const total = Pair.first(this.low);
    if (total > this.peak) this.peak = total;
    const reach = Pair.greatest(f64x2.pmin(f64x2.abs(ends), f64x2.splat(NEGLIGIBLE + 10)));
    const x = abs(theta * this.inverseTheta - 1) * (reach + 0.5);
    return x <= 0.4 && Pair.second(ends) <= 10 && this.peak <= 1e3 * total ? x * x * x * x * 0.25 : Infinity;
  }
}
