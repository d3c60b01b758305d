// Skips most pairs in finding, for every i, the largest mⱼ + sign·√(aᵢ + aⱼ) over candidates j ≠ i. In order of a, the
// best j only ever moves one way as i does, so halving the i's takes O(k log k).
import { Indices, Reals } from "../math/columns";
import { MinTree } from "../math/min-tree";

@final
export class StrongestRival {
  private readonly byWidth: Indices;
  private readonly candidates: Indices;
  private count: i32 = 0;
  private sign: f64 = 0;
  /** By i; −∞ where there is no other candidate. */
  readonly found: Reals;

  /** Every a must be finite. */
  constructor(
    private readonly mean: Reals,
    private readonly a: Reals,
    private readonly k: i32,
  ) {
    const order = new MinTree(k);
    this.byWidth = Indices.zeros(k);
    this.candidates = Indices.zeros(k);
    this.found = Reals.zeros(k);
    order.leaves.copy(a, k);
    order.build(k);
    for (let n = 0; n < k; n++) this.byWidth[n] = order.pop();
  }

  /** The candidates are those whose entry of `eligible` is not 0. */
  search(sign: f64, eligible: Reals): void {
    this.sign = sign;
    this.count = 0;
    for (let n = 0; n < this.k; n++) {
      const j = this.byWidth[sign < 0 ? n : this.k - 1 - n];
      if (eligible[j] !== 0) this.candidates[this.count++] = j;
    }
    this.halve(0, this.k, 0, this.count - 1);
  }

  private halve(from: i32, to: i32, first: i32, last: i32): void {
    if (from >= to) return;
    const middle = (from + to) >> 1;
    const i = this.byWidth[middle];
    const best = this.bestFor(i, first, last, -1);
    const other = this.candidates[best] === i ? this.bestFor(i, 0, this.count - 1, i) : best;
    const j = this.candidates[max(0, other)];
    this.found[i] = other < 0 ? -Infinity : this.mean[j] + this.sign * sqrt(this.a[i] + this.a[j]);
    this.halve(from, middle, first, best);
    this.halve(middle + 1, to, best, last);
  }

  /** √aᵢ is left out of the comparison, since a large one would swamp it. */
  private bestFor(i: i32, first: i32, last: i32, excluded: i32): i32 {
    const own = this.a[i];
    const root = sqrt(own) + 1e-300;
    let best = -1;
    let most = -Infinity;
    for (let n = first; n <= last; n++) {
      const j = this.candidates[n];
      const value = this.mean[j] + (this.sign * this.a[j]) / (sqrt(own + this.a[j]) + root);
      if (value < most || j === excluded) continue;
      most = value;
      best = n;
    }
    return best;
  }
}
