// Three families of simultaneous intervals from data in hand: for each mean, for how far each is behind the leader,
// and for each less the best of the others. The last is Hsu's, "Constrained Simultaneous Confidence Intervals for
// Multiple Comparisons with the Best". With upper(i, j) an upper limit for μᵢ − μⱼ:
//
//     G = { i : upper(i, j) ≥ 0 for all j }       Uᵢ = max(0, min over j ≠ i of upper(i, j))
//                                                 Lᵢ = min(0, min over j ≠ i in G of −upper(j, i))
//
// Larger is better. Subclasses differ in their upper limits.
import { Reals } from "../math/columns";
import { indexOfMaximum } from "../math/reductions";
import { Limits } from "./limits";
import { StrongestRival } from "./strongest-rival";

/** The columns, by id. The host writes the first three, and reads the rest. */
export enum ComparisonColumn {
  Count = 0,
  Mean = 1,
  Variance = 2,
  Low = 3,
  High = 4,
  LeastBehind = 5,
  MostBehind = 6,
  VersusLow = 7,
  VersusHigh = 8,
  /** 1 for the members of G. */
  Survives = 9,
  /** The estimate of how far it is behind. */
  Gap = 10,
  Length = 11,
}

/** A squared allowance stands at this when it is infinite. */
const HUGE: f64 = 1e300;

export class Comparison {
  /** Whether a difference of two paired samples was constant. */
  sawConstantDifference: bool = false;
  private readonly table: Reals;
  protected readonly alpha: f64;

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

  /** Fills in the table, and returns the leader: the one given, unless that is −1. */
  compute(given: i32): i32 {
    this.boundMeans();
    const mean = this.column(ComparisonColumn.Mean);
    const leader = given >= 0 ? given : indexOfMaximum(mean, this.k);
    this.column(ComparisonColumn.Survives).fill(1, this.k);
    for (let i = 0; i < this.k; i++) this.column(ComparisonColumn.Gap)[i] = mean[leader] - mean[i];
    if (this.k === 1) return leader;
    if (this.sequential || this.binary !== 0) this.fromIntervals(leader);
    else this.fromAllowances(leader);
    return leader;
  }

  protected boundMeans(): void {
    const limits = Limits.twoSided(this.alpha / this.k, this.sequential);
    for (let i = 0; i < this.k; i++) {
      const n = this.column(ComparisonColumn.Count)[i];
      const mean = this.column(ComparisonColumn.Mean)[i];
      if (this.binary === 0) {
        const half = limits.halfWidth(n, this.column(ComparisonColumn.Variance)[i]);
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

  /** Sets G and U from each one's least upper limit. */
  protected setUpper(i: i32, least: f64): void {
    this.column(ComparisonColumn.Survives)[i] = <f64>(least >= 0);
    this.column(ComparisonColumn.VersusHigh)[i] = max(0, least);
  }

  /** upper(i, j) is the top of i's interval less the bottom of j's. */
  private fromIntervals(leader: i32): void {
    const low = this.column(ComparisonColumn.Low);
    const high = this.column(ComparisonColumn.High);
    const survives = this.column(ComparisonColumn.Survives);
    const floors = new TopTwo(low, survives, this.k);
    for (let i = 0; i < this.k; i++) {
      this.setUpper(i, high[i] - floors.without(i));
      if (i === leader) continue;
      this.column(ComparisonColumn.LeastBehind)[i] = low[leader] - high[i];
      this.column(ComparisonColumn.MostBehind)[i] = high[leader] - low[i];
    }
    const ceilings = new TopTwo(high, survives, this.k);
    for (let i = 0; i < this.k; i++) {
      const ceiling = ceilings.without(i);
      this.column(ComparisonColumn.VersusLow)[i] = ceiling === -Infinity ? 0 : min(0, low[i] - ceiling);
    }
  }

  /** Independent samples of fixed sizes: upper(i, j) = X̄ᵢ − X̄ⱼ + √(aᵢ + aⱼ), with the allowances of subset selection. */
  private fromAllowances(leader: i32): void {
    const k = this.k;
    const count = this.column(ComparisonColumn.Count);
    const mean = this.column(ComparisonColumn.Mean);
    const variance = this.column(ComparisonColumn.Variance);
    const everyPair = Limits.twoSided((2 * this.alpha) / (<f64>k * (k - 1)), false);
    const everyRival = new Limits(-Math.expm1(Math.log1p(-this.alpha) / (k - 1)), false);
    const leaderHalf = everyPair.halfWidth(count[leader], variance[leader]);
    const a = Reals.zeros(k);
    for (let i = 0; i < k; i++) {
      const allowance = everyRival.halfWidth(count[i], variance[i]);
      a[i] = min(HUGE, allowance * allowance);
      if (i === leader) continue;
      const half = Math.hypot(leaderHalf, everyPair.halfWidth(count[i], variance[i]));
      this.column(ComparisonColumn.LeastBehind)[i] = mean[leader] - mean[i] - half;
      this.column(ComparisonColumn.MostBehind)[i] = mean[leader] - mean[i] + half;
    }
    const rival = new StrongestRival(mean, a, k);
    rival.search(-1, this.column(ComparisonColumn.Survives));
    for (let i = 0; i < k; i++) this.setUpper(i, unlessHuge(mean[i] - rival.found[i]));
    rival.search(1, this.column(ComparisonColumn.Survives));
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
