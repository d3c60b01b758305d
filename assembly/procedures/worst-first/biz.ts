// Frazier, "A Fully Sequential Elimination Procedure for Indifference-Zone Ranking and Selection
// with Tight Bounds on Probability of Correct Selection".
import { Pair } from "../../math/pair";
import { QuickExp, ROUGHNESS, RoughExp } from "../../math/quick-exp";
import { extremes } from "../../math/reductions";
import { Offer } from "../../state/offer";
import { Settings } from "../../state/settings";
import { NEGLIGIBLE, Softmax } from "./softmax";
import { WorstFirst } from "./worst-first";

/** A generous bound on the relative rounding error of the running sums. */
const DRIFT: f64 = 1e-8;
/** The error allowed in a weight that goes into P. */
const ACCURATE: f64 = 1e-11;

/**
 * qᵢ ∝ exp(δWᵢ/λ²) over the survivors. Stop when max q ≥ P. While min q ≤ c, set
 * P ← P/(1 − min q), eliminate the worst, and recompute. P is `target`.
 */
@final
export class Biz extends WorstFirst {
  /** c = 1 − confidence^(1/(k−1)) */
  private readonly cutoff: f64;
  private readonly weights: Softmax = new Softmax();
  /** Bounds on the least and the greatest score, and whether they are attained. */
  private ends: v128 = f64x2.splat(0);
  private tight: bool = false;

  constructor(settings: Settings, equalVariances: bool) {
    super(settings, equalVariances);
    this.cutoff = -Math.expm1(Math.log(settings.confidence) / (settings.k - 1));
  }

  /** δ/λ², in units of the score. */
  @inline
  private get theta(): f64 {
    return (this.settings.delta * this.sampler.totalCount) / (this.sampler.totalVariance * this.sampler.divisor);
  }

  private findExtremes(): void {
    this.ends = extremes(this.sampler.score, this.survivors.size);
    this.tight = true;
  }

  protected measure(): void {
    this.findExtremes();
    const greatest = Pair.second(this.ends);
    if (this.samples.even) this.weights.measure(this.sampler.score, this.survivors.size, greatest, this.theta, false);
    else this.weights.measure(this.sampler.score, this.survivors.size, greatest, this.theta, true);
  }

  protected step(): void {
    if (this.samples.even) {
      if (!this.glide(this.stage.offer)) {
        this.measure();
        this.fresh = true;
        this.eliminate();
      }
    } else {
      this.sampler.takeListed<Biz>(this);
      if (this.sampler.isMidStage) return;
      this.fresh = false;
      this.tight = false;
      this.eliminate();
    }
    this.finishStage();
  }

  /**
   * Takes rounds while rough weights show both thresholds to be out of reach, which saves most
   * exponentials. Returns whether they still do. In sums, θ is the constant δ/σ².
   */
  private glide(offer: Offer): bool {
    const sum = this.samples.sum;
    const size = this.survivors.size;
    const offset = offer.offset;
    const scale = offer.scale;
    const slope = this.theta * Math.LOG2E;
    const centre = sum[0];
    // Rough weights are too high by at most ROUGHNESS, so these bound min q from below and max q from above.
    const limits = Pair.of(this.cutoff * ROUGHNESS, -this.target / (ROUGHNESS - this.target * (ROUGHNESS - 1)) + DRIFT);
    // A spare lane stays at the centre, where it weighs exactly 1 and can only widen the extremes.
    const spare = <f64>(size & 1);
    offer.pad(size);
    sum[size] = centre;
    let n = this.samples.n;
    let clear = true;
    do {
      const noise = offer.take(size);
      let least = f64x2.splat(Infinity);
      let greatest = f64x2.splat(-Infinity);
      let total = f64x2.splat(0);
      let p = 0;
      do {
        const z = f64x2.add(sum.pair(p), Offer.pair(offset, scale, noise, p));
        sum.setPair(p, z);
        const y = Pair.times(Pair.plus(z, -centre), slope);
        least = f64x2.pmin(least, y);
        greatest = f64x2.pmax(greatest, y);
        total = f64x2.add(total, RoughExp.base2(y));
        p += 2;
      } while (p < size);
      const ends = Pair.of(Pair.least(least), Pair.greatest(greatest));
      const weights = f64x2.mul(RoughExp.base2(ends), Pair.of(1, -1));
      const inRange = f64x2.lt(f64x2.abs(ends), f64x2.splat(25));
      clear = i64x2.all_true(v128.and(inRange, f64x2.gt(weights, Pair.times(limits, Pair.total(total) - spare))));
      n += 1;
    } while (clear && offer.left >= size);
    this.sampler.finishRounds(n, 0);
    return clear;
  }

  /** One survivor's score has moved. */
  @inline
  follow(before: f64, after: f64): void {
    this.weights.replace(before, after);
    const score = f64x2.splat(after);
    this.ends = v128.shuffle<f64>(f64x2.pmin(this.ends, score), f64x2.pmax(this.ends, score), 0, 3);
  }

  /** Whether the running sums clearly neither stop nor eliminate. */
  @inline
  isQuiet(): bool {
    const theta = this.theta;
    const exponents = this.weights.exponents(this.ends, theta);
    const weights = QuickExp.of(exponents);
    const total = this.weights.totalAt(theta);
    const doubt = this.errorAt(theta, exponents) + DRIFT;
    return (
      Pair.first(weights) * (1 - doubt) > this.cutoff * total &&
      Pair.second(weights) * (1 + doubt) < this.target * total
    );
  }

  @inline
  private errorAt(theta: f64, exponents: v128): f64 {
    return this.sampler.peakVariance > 1e3 * this.sampler.totalVariance
      ? Infinity
      : this.weights.errorAt(theta, exponents);
  }

  protected eliminate(): void {
    const weights = this.weights;
    while (this.survivors.remaining > 1) {
      const theta = this.theta;
      if (this.fresh && theta === Infinity) {
        this.endWithoutNoise();
        return;
      }
      const exponents = weights.exponents(this.ends, theta);
      const error = this.fresh ? 0 : this.errorAt(theta, exponents);
      if (error === Infinity) {
        this.remeasure();
        continue;
      }
      const q = f64x2.div(QuickExp.of(exponents), f64x2.splat(weights.totalAt(theta)));
      const minQ = Pair.first(q);
      const doubt = this.fresh ? 0 : error + DRIFT;
      const mayStop = Pair.second(q) * (1 + doubt) >= this.target;
      if (!mayStop && minQ * (1 - doubt) > this.cutoff) return;

      if (!this.tight) {
        this.findExtremes();
      } else if (!this.fresh && (mayStop || !this.mayDropOn(minQ, error, Pair.first(exponents)))) {
        this.remeasure();
      } else if (mayStop) {
        this.selectLeaders();
      } else {
        this.target /= 1 - minQ;
        weights.replace(this.dropWorst(), -Infinity);
        this.ends = f64x2.replace_lane(this.ends, 0, this.order.minimum);
      }
    }
  }

  /** Whether running sums settle an elimination, and give its weight as accurately as P needs. */
  @inline
  private mayDropOn(minQ: f64, error: f64, exponent: f64): bool {
    return minQ * (1 + error + DRIFT) <= this.cutoff && (error <= ACCURATE || exponent <= -NEGLIGIBLE);
  }
}
