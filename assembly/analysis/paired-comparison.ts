import { Reals } from "../math/columns";
import { Pair } from "../math/pair";
import { indexOfMaximum } from "../math/reductions";
import { Comparison, ComparisonColumn } from "./comparison";
import { Limits } from "./limits";

/** Entry r of every sample shares a seed or an item. Two samples are compared on the entries that both have: O(k²n). */
@final
export class PairedComparison extends Comparison {
  /** Of the last pair measured: how many differences there are, and their squared deviations. */
  private n: f64 = 0;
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
  protected measure(i: i32, j: i32): void {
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

  /** Only the entries that all have are pooled, so that the variance is independent of every mean difference. */
  protected poolVariances(): void {
    let shared = Infinity;
    for (let i = 0; i < this.k; i++) shared = min(shared, this.column(ComparisonColumn.Count)[i]);
    this.pool.ofBlocks(this.values, this.start, this.k, <i32>shared);
  }

  /** A mean also varies with the entries that were drawn, which the residual leaves out. */
  protected limitsOfMeans(limits: Limits): Limits {
    return limits;
  }

  /** Sequential limits for 0/1 outputs bound each kind of discordant pair, and so share the error between two. */
  private get share(): f64 {
    return this.binary !== 0 && this.sequential ? 0.5 : 1;
  }

  protected bothSides(error: f64): Limits {
    return super.bothSides(this.share * error);
  }

  protected upper(limits: Limits, sign: f64): f64 {
    return this.upperBetween(limits, sign, -Infinity, Infinity);
  }

  /** It need only be exact between `from` and `to`. */
  private upperBetween(limits: Limits, sign: f64, from: f64, to: f64): f64 {
    const n = this.n;
    const difference = sign * this.difference;
    if (this.binary === 0)
      return difference + limits.halfWidth(n, this.pool.degrees > 0 ? 2 * this.pool.variance : this.squares / (n - 1));
    const discordant = this.squares + n * difference * difference;
    const wins = nearest((discordant + n * difference) / 2);
    const losses = nearest(discordant) - wins;
    if (this.sequential) return limits.highestRate(wins, n) - limits.lowestRate(losses, n);
    return -limits.melded.paired(losses, wins, n, -to, -from);
  }

  /** Samples of unequal sizes can have means on unlike entries, so the leader is the one whose worst difference is best. */
  protected compareWithBest(): i32 {
    const k = this.k;
    const error = (this.share * this.alpha) / (k - 1);
    const everyRival = this.studentised(this.pooled(new Limits(error, this.sequential)), false);
    const least = this.column(ComparisonColumn.MostAhead);
    const worst = Reals.zeros(k);
    least.fill(Infinity, k);
    worst.fill(Infinity, k);
    // Starting from the best mean spares most of the exact limits for 0/1 outputs.
    const top = this.bestMean();
    for (let step = 0; step < k; step++) {
      const i = (top + step) % k;
      for (let later = step + 1; later < k; later++) {
        const j = (top + later) % k;
        this.measure(i, j);
        least[i] = min(least[i], this.upperBetween(everyRival, 1, -Infinity, least[i]));
        least[j] = min(least[j], this.upperBetween(everyRival, -1, -Infinity, least[j]));
        worst[i] = min(worst[i], this.difference);
        worst[j] = min(worst[j], -this.difference);
      }
    }
    const best = indexOfMaximum(worst, k);
    // Unlike entries can also make the differences go round in a circle, and G must not be empty.
    if (least[indexOfMaximum(least, k)] < 0) least[best] = 0;
    const low = this.column(ComparisonColumn.VersusLow);
    for (let step = 0; step < k; step++) {
      const j = (top + step) % k;
      for (let i = 0; i < k && least[j] >= 0; i++) {
        if (i === j) continue;
        this.measure(j, i);
        low[i] = min(low[i], -this.upperBetween(everyRival, 1, -low[i], Infinity));
      }
    }
    return best;
  }
}
