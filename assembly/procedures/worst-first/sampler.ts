import { Reals } from "../../math/columns";
import { Pair } from "../../math/pair";
import { total } from "../../math/reductions";
import { Procedure } from "../../state/procedure";
import { Samples } from "../../state/samples";
import { Stage } from "../../state/stage";
import { Survivors } from "../../state/survivors";
import { Laggards } from "./laggards";

/** Takes a whole number that rounding has nudged upwards back below itself, before ⌈·⌉. Counts stay below 1e12. */
const JUST_UNDER_ONE: f64 = 1 - 1e-12;
/** The largest request that is met from an offer, one variate per observation. */
const LARGEST_DIRECT: i32 = 16;

/**
 * The sampling that the sphere and BIZ procedures share, and their λ² = Σσᵢ²/Σnᵢ over the survivors.
 * With equal variances a stage is one observation each. Otherwise it finds z = argmin nᵢ/σᵢ² and raises
 * every nᵢ to ⌈σᵢ²(n_z + 1)/σ_z²⌉. That is often a few systems, so a tree finds them, and totals run.
 */
@final
export class Sampler {
  /** Orders the survivors as their means do: a mean is score/`divisor`. */
  readonly score: Reals;
  divisor: f64 = 1;
  totalVariance: f64 = 0;
  totalCount: f64 = 0;
  /** The largest `totalVariance` since it was last summed afresh: its rounding error is relative to this. */
  peakVariance: f64 = 0;

  private readonly survivors: Survivors;
  private readonly samples: Samples;
  private readonly stage: Stage;
  private readonly known: Reals | null;
  private readonly variance: Reals;
  private readonly laggards: Laggards;
  private laggardsBuiltFor: i32 = 0;
  /** (n_z + 1)/σ_z² for the stage under way. */
  private perVariance: f64 = 0;

  constructor(procedure: Procedure) {
    const survivors = procedure.survivors;
    const even = procedure.samples.even;
    const laggards = new Laggards(even ? 0 : survivors.k);
    if (!even) survivors.carry(laggards.keys);
    this.survivors = survivors;
    this.samples = procedure.samples;
    this.stage = procedure.stage;
    this.known = procedure.settings.knownVariances;
    this.score = even ? procedure.samples.sum : survivors.column();
    this.variance = even ? Reals.zeros(0) : survivors.column();
    this.laggards = laggards;
  }

  rebuild(): void {
    this.stage.askNobody();
    if (this.samples.even) {
      this.divisor = this.samples.n;
    } else {
      for (let p = 0; p < this.survivors.size; p++) this.derive(p);
      this.laggardsBuiltFor = 0;
    }
    this.retotal();
  }

  /** Sets what follows from a system's samples. */
  private derive(p: i32): void {
    const samples = this.samples;
    const known = this.known;
    const count = samples.count[p];
    const perCount =
      known !== null ? known[this.survivors.id[p]] / count : samples.squares[p] * (1 / (count * (count - 1)));
    this.score[p] = samples.sum[p] / count;
    this.variance[p] = known !== null ? known[this.survivors.id[p]] : perCount * count;
    this.laggards.set(p, perCount);
  }

  /** Sums the totals afresh. The survivors must have no gaps. */
  retotal(): void {
    const samples = this.samples;
    const size = this.survivors.size;
    const known = this.known;
    if (samples.even) {
      this.totalVariance = known !== null ? known[0] * size : total(samples.squares, size) / (samples.n - 1);
      this.totalCount = samples.n * size;
    } else {
      this.totalVariance = total(this.variance, size);
      this.totalCount = total(samples.count, size);
    }
    this.peakVariance = this.totalVariance;
  }

  /** Takes an eliminated system out of the totals. */
  @inline
  discount(p: i32): void {
    const known = this.known;
    if (!this.samples.even) this.totalVariance -= this.variance[p];
    else this.totalVariance -= known !== null ? known[0] : this.samples.varianceAt(p);
    this.totalCount -= this.samples.countAt(p);
  }

  /** Brings the totals up to date after rounds. `squares` is their total, if variances are estimated. */
  @inline
  finishRounds(n: f64, squares: f64): void {
    const size = <f64>this.survivors.size;
    const known = this.known;
    this.samples.n = n;
    this.divisor = n;
    this.totalCount = n * size;
    this.totalVariance = known !== null ? known[0] * size : squares / (n - 1);
    this.peakVariance = this.totalVariance;
  }

  /** Merges an answer into a system's samples, and tells the rule how its score moved. */
  private absorb<Rule>(rule: Rule, p: i32, count: f64, sum: f64, squares: f64): void {
    const oldScore = this.score[p];
    const oldVariance = this.variance[p];
    this.samples.merge(p, count, sum, squares);
    this.derive(p);
    this.totalVariance += this.variance[p] - oldVariance;
    this.totalCount += count;
    rule.follow(oldScore, this.score[p]);
  }

  /** Takes the stage's answer, then whole stages from the offer for as long as `rule.isQuiet()`. */
  @inline
  takeListed<Rule>(rule: Rule): void {
    const stage = this.stage;
    for (let r = 0; r < stage.size; r++)
      this.absorb<Rule>(rule, stage.position[r], stage.count[r], stage.sum[r], stage.squares[r]);
    stage.askNobody();
    do {
      this.laggards.repair();
      if (this.totalVariance > this.peakVariance) this.peakVariance = this.totalVariance;
    } while (stage.offer.left > 0 && rule.isQuiet() && this.takeOfferedStage<Rule>(rule));
  }

  /** Whether a stage was taken only in part. Its other requests are in `stage`, and the rule must wait for them. */
  @inline
  get isMidStage(): bool {
    return this.stage.each === 0 && this.stage.size > 0;
  }

  /**
   * Returns whether the offer covered the stage. Nearly every request is for one observation of a system
   * with an estimated variance. The loop does `absorb` for those itself, with no call and two divisions.
   */
  @inline
  private takeOfferedStage<Rule>(rule: Rule): bool {
    const listed = this.listCandidates();
    const offer = this.stage.offer;
    const samples = this.samples;
    const positions = this.stage.position;
    const perVariance = this.perVariance;
    const noise = offer.noise;
    const singles = this.known === null && listed <= offer.left ? 1.0 : 0.0;
    let least = f64x2.splat(this.laggards.least);
    let totalVariance = this.totalVariance;
    let others = 0;
    let r = 0;
    do {
      const p = positions[r];
      const before = samples.count[p];
      const oldVariance = this.variance[p];
      const excess = oldVariance * perVariance - before;
      if (excess > 0 && excess <= singles) {
        const x = offer.offset[p] + offer.scale[p] * noise[r - others];
        const count = before + 1;
        const weight = 1 / (count * before);
        const gap = x * before - samples.sum[p];
        const sum = samples.sum[p] + x;
        const squares = samples.squares[p] + gap * gap * weight;
        const key = this.laggards.keyOf(squares * weight, p);
        const oldScore = this.score[p];
        least = f64x2.pmin(least, f64x2.splat(key));
        totalVariance += squares * weight * count - oldVariance;
        this.laggards.keys[p] = key;
        samples.count[p] = count;
        samples.sum[p] = sum;
        samples.squares[p] = squares;
        this.variance[p] = squares * weight * count;
        this.score[p] = sum / count;
        rule.follow(oldScore, sum / count);
      } else {
        positions[others++] = p;
      }
    } while (++r < listed);
    offer.take(listed - others);
    this.totalCount += listed - others;
    this.totalVariance = totalVariance;
    this.laggards.least = Pair.first(least);
    return others === 0 || this.takeOthers<Rule>(rule, others);
  }

  /** Meets the first `count` listed candidates from the offer, or else requests them. */
  private takeOthers<Rule>(rule: Rule, count: i32): bool {
    const offer = this.stage.offer;
    for (let r = 0; r < count; r++) {
      const p = this.stage.position[r];
      const wanted = this.shortfall(p);
      if (wanted <= 0 || wanted > LARGEST_DIRECT || wanted > offer.left) {
        this.request(p, wanted);
        continue;
      }
      const noise = offer.take(<i32>wanted);
      let sum: f64 = 0;
      let squares: f64 = 0;
      for (let n = 0; n < <i32>wanted; n++) {
        sum += noise[n];
        squares += noise[n] * noise[n];
      }
      const scale = offer.scale[p];
      this.absorb<Rule>(
        rule,
        p,
        wanted,
        wanted * offer.offset[p] + scale * sum,
        scale * scale * (squares - (sum * sum) / wanted),
      );
    }
    return this.stage.size === 0;
  }

  @inline
  private listCandidates(): i32 {
    const z = this.laggards.owner;
    const next = this.samples.count[z] + 1;
    this.perVariance = (JUST_UNDER_ONE * next) / this.variance[z];
    return this.laggards.list(this.variance[z] / next, this.stage.position);
  }

  @inline
  private shortfall(p: i32): f64 {
    return ceil(this.variance[p] * this.perVariance) - this.samples.count[p];
  }

  /** Asks for a candidate's shortfall, if it has one. */
  @inline
  private request(p: i32, shortfall: f64): void {
    if (shortfall > 0) this.stage.ask(p, shortfall);
    else this.laggards.keep(p);
  }

  planListed(): void {
    if (this.isMidStage) return;
    if (this.laggardsBuiltFor !== this.survivors.size) {
      this.laggards.build(this.survivors.size);
      this.laggardsBuiltFor = this.survivors.size;
    }
    const listed = this.listCandidates();
    this.stage.askNobody();
    for (let r = 0; r < listed; r++) {
      const p = this.stage.position[r];
      this.request(p, this.shortfall(p));
    }
  }
}
