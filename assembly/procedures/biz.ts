// Frazier, "A Fully Sequential Elimination Procedure for Indifference-Zone Ranking and Selection
// with Tight Bounds on Probability of Correct Selection".
import { exp } from "../math/elementary";
import { Pair } from "../math/pair";
import { extremes } from "../math/reductions";
import { Settings } from "./settings";
import { NEGLIGIBLE, RoughSoftmax, Softmax } from "./softmax";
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
  private readonly rough: RoughSoftmax = new RoughSoftmax();
  /** Bounds on the scores, and whether they are attained. */
  private least: f64 = 0;
  private greatest: f64 = 0;
  private tight: bool = false;

  constructor(settings: Settings, equalVariances: bool) {
    super(settings, equalVariances);
    this.cutoff = -Math.expm1(Math.log(settings.confidence) / (settings.k - 1));
  }

  /** δ/λ², in units of the score. */
  @inline
  private get theta(): f64 {
    return this.settings.delta / this.sampler.noise;
  }

  private findExtremes(): void {
    const both = extremes(this.sampler.score, this.survivors.size);
    this.least = Pair.first(both);
    this.greatest = Pair.second(both);
    this.tight = true;
  }

  protected measure(): void {
    this.findExtremes();
    this.weigh();
  }

  private weigh(): void {
    this.weights.measure(this.sampler.score, this.survivors.size, this.greatest, this.theta, !this.samples.even);
  }

  protected step(): void {
    if (this.samples.even) {
      this.sampler.takeRound();
      if (this.mayAct()) {
        this.weigh();
        this.fresh = true;
        this.eliminate();
      }
    } else {
      this.sampler.takeListed();
      if (2 * this.stage.size > this.survivors.size) this.remeasure();
      else this.followChanges();
      this.eliminate();
    }
    this.finishStage();
  }

  /** Most stages are too far from either threshold to need a single exponential. */
  @inline
  private mayAct(): bool {
    const rough = this.rough;
    rough.measure(this.sampler.score, this.survivors.size, this.theta);
    this.least = rough.least;
    this.greatest = rough.greatest;
    this.tight = true;
    return this.cutoff * rough.mostOverLeast >= 1 || this.target * rough.fewestOverGreatest <= 1;
  }

  @inline
  private followChanges(): void {
    const stage = this.stage;
    const score = this.sampler.score;
    let least = f64x2.splat(this.least);
    let greatest = f64x2.splat(this.greatest);
    for (let r = 0, size = stage.size; r < size; r++) {
      const now = score.twice(stage.position[r]);
      this.weights.replace(this.sampler.previous[r], Pair.first(now));
      least = f64x2.pmin(least, now);
      greatest = f64x2.pmax(greatest, now);
    }
    this.least = Pair.first(least);
    this.greatest = Pair.first(greatest);
    this.tight = false;
    this.fresh = false;
  }

  protected eliminate(): void {
    const sampler = this.sampler;
    const weights = this.weights;
    while (this.survivors.remaining > 1) {
      const theta = this.theta;
      if (this.fresh && theta === Infinity) {
        this.endWithoutNoise();
        return;
      }
      const error = this.fresh ? 0 : weights.errorAt(theta, this.least, this.greatest);
      if (error === Infinity || sampler.peakVariance > 1e3 * sampler.totalVariance) {
        this.remeasure();
        continue;
      }
      const ends = Pair.times(Pair.plus(Pair.of(this.least, this.greatest), -weights.reference), theta);
      const q = f64x2.div(exp(ends), f64x2.splat(weights.totalAt(theta)));
      const minQ = Pair.first(q);
      const maxQ = Pair.second(q);
      const doubt = this.fresh ? 0 : error + DRIFT;
      const mayStop = maxQ * (1 + doubt) >= this.target;
      if (!mayStop && minQ * (1 - doubt) > this.cutoff) return;

      if (!this.tight) {
        this.findExtremes();
      } else if (!this.fresh && (mayStop || !this.mayDropOn(minQ, error, Pair.first(ends)))) {
        this.remeasure();
      } else if (mayStop) {
        this.selectLeaders();
      } else {
        this.target /= 1 - minQ;
        weights.replace(this.dropWorst(), -Infinity);
        this.least = this.order.minimum;
      }
    }
  }

  /** Whether running sums settle an elimination, and give its weight as accurately as P needs. */
  @inline
  private mayDropOn(minQ: f64, error: f64, exponent: f64): bool {
    return minQ * (1 + error + DRIFT) <= this.cutoff && (error <= ACCURATE || exponent <= -NEGLIGIBLE);
  }
}
