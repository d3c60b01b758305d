import { Reals } from "../../math/columns";
import { total } from "../../math/reductions";
import { Procedure } from "../../state/procedure";
import { Samples } from "../../state/samples";
import { Stage } from "../../state/stage";
import { Survivors } from "../../state/survivors";
import { Laggards } from "./laggards";

/** Takes a whole number that rounding has nudged upwards back below itself, before ⌈·⌉. Counts stay below 1e12. */
const JUST_UNDER_ONE: f64 = 1 - 1e-12;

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
  readonly samples: Samples;
  private readonly stage: Stage;
  private readonly known: Reals | null;
  readonly variance: Reals;
  readonly laggards: Laggards;
  private laggardsBuiltFor: i32 = 0;
  /** (n_z + 1)/σ_z² for the stage under way. */
  perVariance: f64 = 0;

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

  /** Asks for the next stage, when variances differ. */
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

  /** Finds z, and lists in `stage.position` the survivors that may fall short. Returns how many there are. */
  @inline
  listCandidates(): i32 {
    const z = this.laggards.owner;
    const next = this.samples.count[z] + 1;
    this.perVariance = (JUST_UNDER_ONE * next) / this.variance[z];
    return this.laggards.list(this.variance[z] / next, this.stage.position);
  }

  /** ⌈σᵢ²(n_z + 1)/σ_z²⌉ − nᵢ */
  @inline
  shortfall(p: i32): f64 {
    return ceil(this.variance[p] * this.perVariance) - this.samples.count[p];
  }

  /** Asks for a candidate's shortfall, if it has one. */
  @inline
  request(p: i32, shortfall: f64): void {
    if (shortfall > 0) this.stage.ask(p, shortfall);
    else this.laggards.keep(p);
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
  absorb<Rule>(rule: Rule, p: i32, count: f64, sum: f64, squares: f64): void {
    const oldScore = this.score[p];
    const oldVariance = this.variance[p];
    this.samples.merge(p, count, sum, squares);
    this.derive(p);
    this.totalVariance += this.variance[p] - oldVariance;
    this.totalCount += count;
    rule.follow(oldScore, this.score[p]);
  }

  /** Whether a stage was taken only in part. Its other requests are in `stage`, and the rule must wait for them. */
  @inline
  get isMidStage(): bool {
    return this.stage.each === 0 && this.stage.size > 0;
  }
}
