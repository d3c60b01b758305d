// Chen, Lin, Yücesan and Chick, "Simulation Budget Allocation for Further Enhancing the Efficiency
// of Ordinal Optimization".
import { Reals, unset } from "../../math/columns";
import { indexOfMaximum, total } from "../../math/reductions";
import { Procedure } from "../../state/procedure";
import { Settings } from "../../state/settings";

/**
 * With leader b, aims at Nᵢ ∝ Sᵢ²/(X̄_b − X̄ᵢ)² and N_b = S_b √(Σ Nᵢ²/Sᵢ²). The total grows by 2% a
 * step, and by at least 10. The budget may cut a step short; what it leaves is still owed, so a
 * larger budget continues as if it had been there from the start.
 */
@final
export class Ocba extends Procedure {
  private owed: Reals = unset<Reals>();
  private weight: Reals = unset<Reals>();
  private mean: Reals = unset<Reals>();

  constructor(settings: Settings) {
    super(settings, false);
    this.owed = this.survivors.column();
    this.weight = Reals.zeros(settings.k);
    this.mean = Reals.zeros(settings.k);
  }

  extra(position: i32): Reals {
    return this.owed.from(position);
  }

  extraLength(_position: i32): i32 {
    return 1;
  }

  protected begin(): void {
    this.allocate();
  }

  protected step(): void {
    const stage = this.stage;
    this.samples.mergeStage(stage);
    for (let r = 0; r < stage.size; r++) this.owed[stage.position[r]] -= stage.count[r];
    if (total(this.owed, this.settings.k) === 0) this.allocate();
  }

  protected plan(): void {
    // With nothing left, ask for one more, which ends the run at its budget.
    const left = max(1, this.settings.budget - this.observations);
    this.stage.askNobody();
    for (let p = 0; p < this.settings.k; p++) this.stage.ask(p, min(this.owed[p], left - this.stage.total));
  }

  private allocate(): void {
    const step = max(10, ceil(this.observations / 50));
    this.weigh();
    this.round(step, this.freeze(step));
  }

  /** Gaps are taken relative to the smallest, so that a tie with the leader is a limit, not a division by 0. */
  private weigh(): void {
    const k = this.settings.k;
    const samples = this.samples;
    const mean = this.mean;
    for (let p = 0; p < k; p++) mean[p] = samples.meanAt(p);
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
