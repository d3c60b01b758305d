import { Reals } from "../math/columns";
import { Pair } from "../math/pair";
import { indexOfMaximum, total } from "../math/reductions";
import { Comparison, ComparisonColumn } from "./comparison";
import { Limits } from "./limits";

/** Entry r of every sample shares a seed or an item. Two samples are compared on the entries that both have: O(k²n). */
@final
export class PairedComparison extends Comparison {
  /** Of the last pair measured: how many differences there are, their mean and their squared deviations. */
  private n: f64 = 0;
  private difference: f64 = 0;
  private squares: f64 = 0;

  /** Sample i starts at `start[i]` in `values`, with larger being better. */
  constructor(
    k: i32,
    confidence: f64,
    sequential: bool,
    binary: f64,
    private readonly values: Reals,
    private readonly start: Reals,
  ) {
    super(k, confidence, sequential, binary);
  }

  /** Xᵢ − Xⱼ, centred on its first value so that nothing cancels. */
  private measure(i: i32, j: i32): void {
    const first = this.values.from(<i32>this.start[i]);
    const second = this.values.from(<i32>this.start[j]);
    const n = <i32>min(this.column(ComparisonColumn.Count)[i], this.column(ComparisonColumn.Count)[j]);
    const centre = first[0] - second[0];
    let sums = f64x2.splat(0);
    let squares = sums;
    // The first difference is 0, so an odd sample starts after it.
    for (let r = n & 1; r < n; r += 2) {
      const deviation = Pair.plus(f64x2.sub(first.pair(r), second.pair(r)), -centre);
      sums = f64x2.add(sums, deviation);
      squares = Pair.mulAdd(deviation, deviation, squares);
    }
    const sum = Pair.total(sums);
    this.n = n;
    this.difference = centre + sum / n;
    this.squares = max(0, Pair.total(squares) - (sum * sum) / n);
    if (this.squares === 0) this.sawConstantDifference = true;
  }

  /** An upper limit for the measured difference times `sign`. 0/1 outputs bound each kind of discordant pair. */
  private upper(limits: Limits, sign: f64): f64 {
    const n = this.n;
    const difference = sign * this.difference;
    if (this.binary === 0) return difference + limits.halfWidth(n, this.squares / (n - 1));
    const discordant = this.squares + n * difference * difference;
    const wins = nearest((discordant + n * difference) / 2);
    return limits.highestRate(wins, n) - limits.lowestRate(nearest(discordant) - wins, n);
  }

  /** Samples of unequal sizes can have means on unlike entries, so the leader is the one whose worst difference is best. */
  compute(given: i32): i32 {
    const k = this.k;
    const share = this.binary === 0 ? 1.0 : 0.5;
    const everyRival = new Limits((share * this.alpha) / max(1, k - 1), this.sequential);
    const least = Reals.zeros(k);
    const worst = Reals.zeros(k);
    least.fill(k > 1 ? Infinity : 0, k);
    worst.fill(Infinity, k);
    this.boundMeans();
    for (let i = 1; i < k; i++) {
      for (let j = 0; j < i; j++) {
        this.measure(i, j);
        least[i] = min(least[i], this.upper(everyRival, 1));
        least[j] = min(least[j], this.upper(everyRival, -1));
        worst[i] = min(worst[i], this.difference);
        worst[j] = min(worst[j], -this.difference);
      }
    }
    const best = indexOfMaximum(worst, k);
    for (let i = 0; i < k; i++) this.setUpper(i, least[i]);
    // Unlike entries can also make the differences go round in a circle, and G must not be empty.
    if (total(this.column(ComparisonColumn.Survives), k) === 0) this.column(ComparisonColumn.Survives)[best] = 1;
    this.findLower(everyRival);
    const leader = given >= 0 ? given : best;
    this.findBehind(leader, Limits.twoSided((2 * share * this.alpha) / max(1, <f64>k * (k - 1)), this.sequential));
    return leader;
  }

  private findLower(limits: Limits): void {
    const low = this.column(ComparisonColumn.VersusLow);
    for (let j = 0; j < this.k; j++) {
      if (this.column(ComparisonColumn.Survives)[j] === 0) continue;
      for (let i = 0; i < this.k; i++) {
        if (i === j) continue;
        this.measure(j, i);
        low[i] = min(low[i], -this.upper(limits, 1));
      }
    }
  }

  private findBehind(leader: i32, limits: Limits): void {
    for (let i = 0; i < this.k; i++) {
      if (i === leader) continue;
      this.measure(leader, i);
      this.column(ComparisonColumn.Gap)[i] = this.difference;
      this.column(ComparisonColumn.LeastBehind)[i] = -this.upper(limits, -1);
      this.column(ComparisonColumn.MostBehind)[i] = this.upper(limits, 1);
    }
  }
}
