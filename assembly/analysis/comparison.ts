// Three families of simultaneous intervals from data in hand: for each mean, for how far each is behind the leader,
// and for each less the best of the others. The last is Hsu's, "Constrained Simultaneous Confidence Intervals for
// Multiple Comparisons with the Best". With upper(i, j) an upper limit for μᵢ − μⱼ:
//
//     G = { i : upper(i, j) ≥ 0 for all j }       Uᵢ = max(0, min over j ≠ i of upper(i, j))
//                                                 Lᵢ = min(0, min over j ≠ i in G of −upper(j, i))
//
// G is also the subset of Boesel, Nelson and Kim, "Using Ranking and Selection to Clean Up After Simulation
// Optimization". A fourth family measures each from a baseline. Larger is better.
//
// Here the samples are independent. Subclasses differ in their upper limits.
import { studentisedConstant } from "../constants/studentised";
import { Reals } from "../math/columns";
import { Limits } from "./limits";
import { Pool } from "./pool";
import { StrongestRival } from "./strongest-rival";

/** The columns, by id. The host writes the first three, and reads the rest. */
export enum ComparisonColumn {
  Count = 0,
  Mean = 1,
  Variance = 2,
  Low = 3,
  High = 4,
  /** How far it is behind the leader: the estimate, and its limits. */
  Gap = 5,
  LeastBehind = 6,
  MostBehind = 7,
  /** The same three, for how far it is behind the baseline. */
  BaselineGap = 8,
  LeastBehindBaseline = 9,
  MostBehindBaseline = 10,
  /** Lᵢ */
  VersusLow = 11,
  /** The least of its upper limits. Uᵢ is this or 0, and the members of G are those for which it is not negative. */
  MostAhead = 12,
  Length = 13,
}

/** A squared allowance stands at this when it is infinite. */
const HUGE: f64 = 1e300;

export class Comparison {
  /** Whether a difference of two paired samples was constant. */
  sawConstantDifference: bool = false;
  /** It has no degrees of freedom unless the variances are pooled. */
  readonly pool: Pool = new Pool();
  private readonly table: Reals;
  protected readonly alpha: f64;
  /** The last pair measured, and the first's mean less the second's. */
  protected first: i32 = 0;
  protected second: i32 = 0;
  protected difference: f64 = 0;

  /** @param binary −1 or 1, as the means of 0/1 outputs are negated or not; 0 for other outputs. */
  constructor(
    protected readonly k: i32,
    confidence: f64,
    protected readonly sequential: bool,
    protected readonly binary: f64,
  ) {
    this.table = Reals.zeros(ComparisonColumn.Length * k);
    this.alpha = 1 - confidence;
  }

  @inline
  column(field: ComparisonColumn): Reals {
    return this.table.from(field * this.k);
  }

  /** Fills in the table, and returns the leader: the one given, unless that is −1. The baseline may be −1 too. */
  compute(given: i32, baseline: i32, pools: bool): i32 {
    const k = <f64>this.k;
    if (pools && k > 1) this.poolVariances();
    this.boundMeans();
    if (k === 1) return 0;
    const best = this.compareWithBest();
    const leader = given >= 0 ? given : best;
    const everyPair = this.studentised(this.bothSides((2 * this.alpha) / (k * (k - 1))), true);
    this.measureFrom(leader, everyPair, ComparisonColumn.Gap);
    if (baseline >= 0) this.measureFrom(baseline, this.bothSides(this.alpha / (k - 1)), ComparisonColumn.BaselineGap);
    return leader;
  }

  protected poolVariances(): void {
    const variance = this.column(ComparisonColumn.Variance);
    this.pool.ofSamples(this.column(ComparisonColumn.Count), variance, this.k);
    variance.fill(this.pool.variance, this.k);
  }

  /** Gives the limits the pool's degrees of freedom, if there is one. */
  protected pooled(limits: Limits): Limits {
    if (this.pool.degrees > 0) limits.shared = limits.quantile(this.pool.degrees);
    return limits;
  }

  /** With a pool and equal sizes, Tukey's or Dunnett's constant is exact, and takes the place of t. */
  protected studentised(limits: Limits, everyPair: bool): Limits {
    const count = this.column(ComparisonColumn.Count);
    if (this.pool.degrees === 0 || this.k === 2) return limits;
    for (let i = 1; i < this.k; i++) if (count[i] !== count[0]) return limits;
    limits.shared = studentisedConstant(this.k, this.pool.degrees, this.alpha, everyPair) * Math.SQRT1_2;
    return limits;
  }

  /** Limits for a difference, whose two sides together have this error. */
  protected bothSides(error: f64): Limits {
    return this.pooled(Limits.twoSided(error, this.sequential));
  }

  protected limitsOfMeans(limits: Limits): Limits {
    return this.pooled(limits);
  }

  private boundMeans(): void {
    const limits = this.limitsOfMeans(Limits.twoSided(this.alpha / this.k, this.sequential));
    for (let i = 0; i < this.k; i++) {
      const n = this.column(ComparisonColumn.Count)[i];
      const mean = this.column(ComparisonColumn.Mean)[i];
      if (this.binary === 0) {
        const half = this.halfWidth(limits, i);
        this.column(ComparisonColumn.Low)[i] = mean - half;
        this.column(ComparisonColumn.High)[i] = mean + half;
      } else {
        const successes = nearest(abs(mean) * n);
        const lowest = this.binary * limits.lowestRate(successes, n);
        const highest = this.binary * limits.highestRate(successes, n);
        this.column(ComparisonColumn.Low)[i] = min(lowest, highest);
        this.column(ComparisonColumn.High)[i] = max(lowest, highest);
      }
    }
  }

  private halfWidth(limits: Limits, i: i32): f64 {
    return limits.halfWidth(this.column(ComparisonColumn.Count)[i], this.column(ComparisonColumn.Variance)[i]);
  }

  protected measure(i: i32, j: i32): void {
    this.first = i;
    this.second = j;
    this.difference = this.column(ComparisonColumn.Mean)[i] - this.column(ComparisonColumn.Mean)[j];
  }

  /** Whether upper(i, j) is the top of i's interval less the bottom of j's. */
  private get addsIntervals(): bool {
    return this.sequential || this.binary !== 0;
  }

  /** An upper limit for the measured difference times `sign`. */
  protected upper(limits: Limits, sign: f64): f64 {
    const i = this.first;
    const j = this.second;
    if (this.addsIntervals)
      return this.column(ComparisonColumn.High)[sign > 0 ? i : j] - this.column(ComparisonColumn.Low)[sign > 0 ? j : i];
    return sign * this.difference + Math.hypot(this.halfWidth(limits, i), this.halfWidth(limits, j));
  }

  /** Fills in three columns, from `field` on, with how far each is behind `reference`. */
  private measureFrom(reference: i32, limits: Limits, field: ComparisonColumn): void {
    for (let i = 0; i < this.k; i++) {
      if (i === reference) continue;
      this.measure(reference, i);
      this.column(field)[i] = this.difference;
      this.column(field + 1)[i] = -this.upper(limits, -1);
      this.column(field + 2)[i] = this.upper(limits, 1);
    }
  }

  /** Of those that have observations. */
  protected bestMean(): i32 {
    const count = this.column(ComparisonColumn.Count);
    const mean = this.column(ComparisonColumn.Mean);
    let best = 0;
    for (let i = 1; i < this.k; i++) if (count[i] > 0 && (count[best] === 0 || mean[i] > mean[best])) best = i;
    return best;
  }

  /** Fills in `MostAhead` and `VersusLow`, and returns the leader. */
  protected compareWithBest(): i32 {
    if (this.addsIntervals) this.fromIntervals();
    else this.fromAllowances();
    return this.bestMean();
  }

  /** 1 for the members of G; or for all, while `MostAhead` is still 0. */
  protected survivors(): Reals {
    const survives = Reals.zeros(this.k);
    for (let i = 0; i < this.k; i++) survives[i] = <f64>(this.column(ComparisonColumn.MostAhead)[i] >= 0);
    return survives;
  }

  private fromIntervals(): void {
    const low = this.column(ComparisonColumn.Low);
    const high = this.column(ComparisonColumn.High);
    const floors = new TopTwo(low, this.survivors(), this.k);
    for (let i = 0; i < this.k; i++) this.column(ComparisonColumn.MostAhead)[i] = high[i] - floors.without(i);
    const ceilings = new TopTwo(high, this.survivors(), this.k);
    for (let i = 0; i < this.k; i++) {
      const ceiling = ceilings.without(i);
      this.column(ComparisonColumn.VersusLow)[i] = ceiling === -Infinity ? 0 : min(0, low[i] - ceiling);
    }
  }

  /** Fixed sizes: upper(i, j) = X̄ᵢ − X̄ⱼ + √(aᵢ + aⱼ), where aᵢ = tᵢ²Sᵢ²/nᵢ at the level (1 − α)^(1/(k − 1)). */
  private fromAllowances(): void {
    const k = this.k;
    const mean = this.column(ComparisonColumn.Mean);
    const error = -Math.expm1(Math.log1p(-this.alpha) / (k - 1));
    const everyRival = this.studentised(this.pooled(new Limits(error, false)), false);
    const a = Reals.zeros(k);
    for (let i = 0; i < k; i++) {
      const allowance = this.halfWidth(everyRival, i);
      a[i] = min(HUGE, allowance * allowance);
    }
    const rival = new StrongestRival(mean, a, k);
    rival.search(-1, this.survivors());
    for (let i = 0; i < k; i++) this.column(ComparisonColumn.MostAhead)[i] = unlessHuge(mean[i] - rival.found[i]);
    rival.search(1, this.survivors());
    for (let i = 0; i < k; i++)
      this.column(ComparisonColumn.VersusLow)[i] = min(0, unlessHuge(mean[i] - rival.found[i]));
  }
}

function unlessHuge(x: f64): f64 {
  return x * x > HUGE / 2 ? x * Infinity : x;
}

/** The largest of the eligible values, leaving out any one. */
class TopTwo {
  private owner: i32 = -1;
  private first: f64 = -Infinity;
  private second: f64 = -Infinity;

  constructor(values: Reals, eligible: Reals, k: i32) {
    for (let i = 0; i < k; i++) {
      if (eligible[i] === 0) continue;
      this.second = max(this.second, min(this.first, values[i]));
      if (values[i] > this.first) this.owner = i;
      this.first = max(this.first, values[i]);
    }
  }

  without(i: i32): f64 {
    return i === this.owner ? this.second : this.first;
  }
}
