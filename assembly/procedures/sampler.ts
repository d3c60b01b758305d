import { Reals } from "../math/columns";
import { MinTree } from "../math/min-tree";
import { total } from "../math/reductions";
import { Procedure } from "./procedure";
import { Samples } from "./samples";
import { Stage } from "./stage";
import { Survivors } from "./survivors";

/** Takes a whole number that rounding has nudged upwards back below itself, before ⌈·⌉. */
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
  /** The scores that the last listed stage replaced, by request. */
  readonly previous: Reals;
  totalVariance: f64 = 0;
  totalCount: f64 = 0;
  /** The largest `totalVariance` since it was last summed afresh: its rounding error is relative to this. */
  peakVariance: f64 = 0;

  private readonly survivors: Survivors;
  private readonly samples: Samples;
  private readonly stage: Stage;
  private readonly known: Reals | null;
  private readonly variance: Reals;
  /** Its leaves are −σᵢ²/nᵢ. */
  private readonly lag: MinTree;
  private lagBuiltFor: i32 = 0;

  constructor(procedure: Procedure) {
    const survivors = procedure.survivors;
    const even = procedure.samples.even;
    const lag = new MinTree(even ? 0 : survivors.k);
    if (!even) survivors.carry(lag.leaves);
    this.survivors = survivors;
    this.samples = procedure.samples;
    this.stage = procedure.stage;
    this.known = procedure.settings.knownVariances;
    this.score = even ? procedure.samples.sum : survivors.column();
    this.variance = even ? Reals.zeros(0) : survivors.column();
    this.previous = Reals.zeros(even ? 0 : survivors.k);
    this.lag = lag;
  }

  /** λ², in units of the score: times `divisor`. */
  @inline
  get noise(): f64 {
    return (this.totalVariance * this.divisor) / this.totalCount;
  }

  rebuild(): void {
    if (this.samples.even) {
      this.divisor = this.samples.n;
    } else {
      for (let p = 0; p < this.survivors.size; p++) this.derive(p);
      this.lagBuiltFor = 0;
    }
    this.retotal();
  }

  /** Updates what follows from a system's samples. */
  @inline
  private derive(p: i32): void {
    const samples = this.samples;
    const known = this.known;
    const count = samples.count[p];
    const variance = known !== null ? known[this.survivors.id[p]] : samples.squares[p] / (count - 1);
    this.score[p] = samples.sum[p] / count;
    this.variance[p] = variance;
    this.lag.leaves[p] = -variance / count;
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

  @inline
  takeRound(): void {
    const samples = this.samples;
    const size = <f64>this.survivors.size;
    const known = this.known;
    if (known !== null) {
      samples.addRound(this.stage.sum);
      this.totalVariance = known[0] * size;
    } else {
      const degrees = samples.n;
      this.totalVariance = samples.addRoundWithSquares(this.stage.sum) / degrees;
    }
    this.divisor = samples.n;
    this.totalCount = samples.n * size;
    this.peakVariance = this.totalVariance;
  }

  takeListed(): void {
    const stage = this.stage;
    let change: f64 = 0;
    for (let r = 0, size = stage.size; r < size; r++) {
      const p = stage.position[r];
      const before = this.variance[p];
      this.previous[r] = this.score[p];
      this.samples.merge(p, stage.count[r], stage.sum[r], stage.squares[r]);
      this.derive(p);
      change += this.variance[p] - before;
    }
    this.lag.repairCollected();
    this.totalVariance += change;
    this.totalCount += stage.total;
    if (this.totalVariance > this.peakVariance) this.peakVariance = this.totalVariance;
  }

  planListed(): void {
    const lag = this.lag;
    const stage = this.stage;
    const count = this.samples.count;
    const variance = this.variance;
    if (this.lagBuiltFor !== this.survivors.size) lag.build(this.survivors.size);
    this.lagBuiltFor = this.survivors.size;
    const z = lag.firstMinimum();
    const level = variance[z] / (count[z] + 1);
    const perVariance = JUST_UNDER_ONE / level;
    const listed = lag.collect(-level, stage.position);
    let size = 0;
    let sum: f64 = 0;
    for (let r = 0; r < listed; r++) {
      const p = stage.position[r];
      const wanted = p === z ? 1 : ceil(variance[p] * perVariance) - count[p];
      if (wanted <= 0) continue;
      stage.position[size] = p;
      stage.count[size++] = wanted;
      sum += wanted;
    }
    stage.each = 0;
    stage.size = size;
    stage.total = sum;
  }
}
