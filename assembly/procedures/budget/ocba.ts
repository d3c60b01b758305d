// Chen, Lin, Yücesan and Chick, "Simulation Budget Allocation for Further Enhancing the Efficiency
// of Ordinal Optimization".

import { Reals, unset } from "../../math/columns";
import { indexOfMaximum, total } from "../../math/reductions";
import { Settings } from "../../state/settings";
import { Allocation } from "./allocation";

/**
 * With leader b, aims at Nᵢ ∝ Sᵢ²/(X̄_b − X̄ᵢ)² and N_b = S_b √(Σ Nᵢ²/Sᵢ²). The total grows by 2% a step, and by at
 * least 10.
 */
@final
export class Ocba extends Allocation {
  private weight: Reals = unset<Reals>();

  constructor(settings: Settings) {
    super(settings);
    this.weight = Reals.zeros(settings.k);
  }

  protected allocate(): void {
    const step = max(10, ceil(this.observations / 50));
    if (this.settings.top > 1) this.weighAroundDivide();
    else this.weigh();
    this.round(step, this.freeze(step));
  }

  /** Gaps are taken relative to the smallest, so that a tie with the leader is a limit, not a division by 0. */
  private weigh(): void {
    const k = this.settings.k;
    const samples = this.samples;
    const mean = this.mean;
    const leader = indexOfMaximum(mean, k);
    let smallestGap = Infinity;
    for (let p = 0; p < k; p++) {
      if (p !== leader && samples.squares[p] > 0) smallestGap = min(smallestGap, mean[leader] - mean[p]);
    }
    if (smallestGap === Infinity) {
      this.weight.fill(samples.squares[leader] > 0 ? 0 : 1, k);
      this.weight[leader] = 1;
      return;
    }
    let leaderSquares: f64 = 0;
    for (let p = 0; p < k; p++) {
      if (p === leader) continue;
      const gap = mean[leader] - mean[p];
      const nearness = gap <= smallestGap ? 1 : (smallestGap / gap) * (smallestGap / gap);
      this.weight[p] = samples.varianceAt(p) * nearness;
      leaderSquares += this.weight[p] * nearness;
    }
    this.weight[leader] = sqrt(samples.varianceAt(leader)) * sqrt(leaderSquares);
  }

  /**
   * For the top m: Chen, He, Fu and Lee, "Efficient Simulation Budget Allocation for Selecting an Optimal Subset". With p
   * and q holding the m-th and (m + 1)-th means, Nᵢ ∝ Sᵢ²/(X̄ᵢ − c)², where c = (S_q² X̄_p + S_p² X̄_q)/(S_p² + S_q²).
   */
  private weighAroundDivide(): void {
    const k = this.settings.k;
    const samples = this.samples;
    const mean = this.mean;
    for (let i = 0; i < k; i++) this.order.leaves[i] = -mean[i];
    this.order.build(k);
    for (let i = 1; i < this.settings.top; i++) this.order.pop();
    const p = this.order.pop();
    const q = this.order.pop();
    const both = samples.varianceAt(p) + samples.varianceAt(q);
    const divide = mean[q] + (mean[p] - mean[q]) * (both > 0 ? samples.varianceAt(q) / both : 0.5);
    let smallestGap = Infinity;
    for (let i = 0; i < k; i++) if (samples.squares[i] > 0) smallestGap = min(smallestGap, abs(mean[i] - divide));
    for (let i = 0; i < k; i++) {
      const gap = abs(mean[i] - divide);
      const nearness = gap <= smallestGap ? 1 : smallestGap / gap;
      this.weight[i] = smallestGap === Infinity ? 1 : samples.varianceAt(i) * nearness * nearness;
    }
  }

  /** Zeroes the weights of systems already above their share; returns the others' count per unit of weight. */
  private freeze(step: f64): f64 {
    const k = this.settings.k;
    const weight = this.weight;
    const count = this.samples.count;
    while (true) {
      let shared = step;
      for (let p = 0; p < k; p++) if (weight[p] > 0) shared += count[p];
      const perWeight = shared / total(weight, k);
      let frozen = 0;
      for (let p = 0; p < k; p++) {
        if (weight[p] > 0 && weight[p] * perWeight < count[p]) {
          weight[p] = 0;
          frozen++;
        }
      }
      if (frozen === 0) return perWeight;
    }
  }

  /** Whole numbers that add up to `step`, by largest remainders. */
  private round(step: f64, perWeight: f64): void {
    const k = this.settings.k;
    for (let p = 0; p < k; p++) {
      const share = max(0, this.weight[p] * perWeight - this.samples.count[p]);
      this.owed[p] = floor(share);
      this.order.leaves[p] = floor(share) - share;
    }
    this.order.build(k);
    for (let left = step - total(this.owed, k); left > 0; left -= 1) {
      const p = this.order.pop();
      this.owed[p] += 1;
    }
  }
}
