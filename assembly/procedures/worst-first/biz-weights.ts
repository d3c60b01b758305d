// What makes BIZ fast. It keeps the total of the weights as running sums, and skips the screening of stages in which
// bounds on their error put both thresholds out of reach. It eliminates nobody: biz.ts does.
import { Pair } from "../../math/pair";
import { QuickExp, ROUGHNESS, RoughExp } from "../../math/quick-exp";
import { extremes } from "../../math/reductions";
import { Offer } from "../../state/offer";
import { Samples } from "../../state/samples";
import { Survivors } from "../../state/survivors";
import { Sampler } from "./sampler";
import { NEGLIGIBLE, Softmax } from "./softmax";
import { WorstFirst } from "./worst-first";

/** A generous bound on the relative rounding error of the running sums. */
const DRIFT: f64 = 1e-8;
/** The error allowed in a weight that goes into P. */
const ACCURATE: f64 = 1e-11;

@final
export class BizWeights {
  /** Set by `findExtremes`. */
  minQ: f64 = 0;
  maxQ: f64 = 0;
  private readonly survivors: Survivors;
  private readonly samples: Samples;
  private readonly sampler: Sampler;
  private readonly delta: f64;
  private readonly softmax: Softmax = new Softmax();
  /** Bounds on the least and the greatest score, and whether they are attained. */
  private ends: v128 = f64x2.splat(0);
  private tight: bool = false;

  constructor(
    private readonly procedure: WorstFirst,
    private readonly cutoff: f64,
  ) {
    this.survivors = procedure.survivors;
    this.samples = procedure.samples;
    this.sampler = procedure.sampler;
    this.delta = procedure.settings.delta;
  }

  /** δ/λ², in units of the score. */
  @inline
  get theta(): f64 {
    return (this.delta * this.sampler.totalCount) / (this.sampler.totalVariance * this.sampler.divisor);
  }

  private tighten(): void {
    this.ends = extremes(this.sampler.score, this.survivors.size);
    this.tight = true;
  }

  /** Sums afresh. The survivors must have no gaps. */
  measure(): void {
    this.tighten();
    const greatest = Pair.second(this.ends);
    if (this.samples.even) this.softmax.measure(this.sampler.score, this.survivors.size, greatest, this.theta, false);
    else this.softmax.measure(this.sampler.score, this.survivors.size, greatest, this.theta, true);
  }

  /**
   * Sets `minQ` and `maxQ`. Returns whether the rule may act on them: each is on the same side of its threshold as
   * the exact value, and a `minQ` that goes into P is as accurate as P needs. Sums that are `fresh` are exact.
   */
  @inline
  findExtremes(fresh: bool): bool {
    const theta = this.theta;
    let reliable = false;
    while (true) {
      const exponents = this.softmax.exponents(this.ends, theta);
      const error = fresh ? 0 : this.errorAt(theta, exponents);
      if (error === Infinity) break;
      const q = f64x2.div(QuickExp.of(exponents), f64x2.splat(this.softmax.totalAt(theta)));
      this.minQ = Pair.first(q);
      this.maxQ = Pair.second(q);
      const doubt = error + DRIFT;
      const mayStop = this.maxQ * (1 + doubt) >= this.procedure.target;
      reliable = fresh || (!mayStop && this.minQ * (1 - doubt) > this.cutoff);
      if (reliable) break;
      if (this.tight) {
        const accurate = error <= ACCURATE || Pair.first(exponents) <= -NEGLIGIBLE;
        reliable = !mayStop && accurate && this.minQ * (1 + doubt) <= this.cutoff;
        break;
      }
      this.tighten();
    }
    return reliable;
  }

  /** Takes out the least score, whose system has just been dropped. */
  @inline
  remove(score: f64): void {
    this.softmax.replace(score, -Infinity);
    this.ends = f64x2.replace_lane(this.ends, 0, this.procedure.order.minimum);
  }

  /** Takes the stage's answer, and any quiet stages on offer. Returns whether the last of them is whole. */
  @inline
  takeListedStages(): bool {
    this.tight = false;
    return this.procedure.listedStages.take<BizWeights>(this);
  }

  /**
   * Takes rounds while rough weights show both thresholds to be out of reach, which saves most
   * exponentials. Returns whether they still do. In sums, θ is the constant δ/σ².
   */
  glide(offer: Offer): bool {
    const sum = this.samples.sum;
    const size = this.survivors.size;
    const offset = offer.offset;
    const scale = offer.scale;
    const slope = this.theta * Math.LOG2E;
    const centre = sum[0];
    const target = this.procedure.target;
    // Rough weights are too high by at most ROUGHNESS, so these bound min q from below and max q from above.
    const limits = Pair.of(this.cutoff * ROUGHNESS, -target / (ROUGHNESS - target * (ROUGHNESS - 1)) + DRIFT);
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
    this.softmax.replace(before, after);
    const score = f64x2.splat(after);
    this.ends = v128.shuffle<f64>(f64x2.pmin(this.ends, score), f64x2.pmax(this.ends, score), 0, 3);
  }

  /** Whether the running sums clearly neither stop nor eliminate. */
  @inline
  isQuiet(): bool {
    const theta = this.theta;
    const exponents = this.softmax.exponents(this.ends, theta);
    const weights = QuickExp.of(exponents);
    const total = this.softmax.totalAt(theta);
    const doubt = this.errorAt(theta, exponents) + DRIFT;
    return (
      Pair.first(weights) * (1 - doubt) > this.cutoff * total &&
      Pair.second(weights) * (1 + doubt) < this.procedure.target * total
    );
  }

  @inline
  private errorAt(theta: f64, exponents: v128): f64 {
    return this.sampler.peakVariance > 1e3 * this.sampler.totalVariance
      ? Infinity
      : this.softmax.errorAt(theta, exponents);
  }
}
