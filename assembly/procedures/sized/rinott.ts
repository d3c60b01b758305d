// Rinott, "On Two-Stage Selection Procedures and Related Probability-Inequalities".
import { Procedure } from "../../state/procedure";
import { Settings } from "../../state/settings";

/** Raise every count to max(n₀ + leastExtra, ⌈(hSᵢ/δ)²⌉), and select the largest mean. */
export class TwoStage extends Procedure {
  /** (h/δ)² */
  protected readonly perVariance: f64;

  /** @param leastExtra What the second stage takes of each system at the least. */
  constructor(
    settings: Settings,
    h: f64,
    private readonly leastExtra: f64,
  ) {
    super(settings, false);
    this.perVariance = (h / settings.delta) * (h / settings.delta);
  }

  isSound(): bool {
    return !Number.isNaN(this.perVariance);
  }

  protected begin(): void {
    this.plan();
    if (this.stage.size === 0) this.selectLeaders();
  }

  protected plan(): void {
    this.stage.askNobody();
    for (let p = 0; p < this.survivors.size; p++) {
      this.stage.ask(p, max(this.leastExtra, ceil(this.perVariance * this.samples.varianceAt(p)) - this.settings.n0));
    }
  }

  protected step(): void {
    this.samples.mergeStage(this.stage);
    this.selectLeaders();
  }
}
