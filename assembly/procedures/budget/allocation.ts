import { Reals, unset } from "../../math/columns";
import { total } from "../../math/reductions";
import { Procedure } from "../../state/procedure";
import { SavedState } from "../../state/saved-state";
import { Settings } from "../../state/settings";

/**
 * A rule that spends a budget step by step, and eliminates nobody. The budget may cut a step short; what it leaves is
 * still owed, so a larger budget continues as if it had been there from the start.
 */
export abstract class Allocation extends Procedure {
  protected owed: Reals = unset<Reals>();
  protected mean: Reals = unset<Reals>();

  constructor(settings: Settings) {
    super(settings, false);
    this.owed = this.survivors.column();
    this.mean = Reals.zeros(settings.k);
  }

  /** Sets `owed` for the next step. `mean` is up to date. */
  protected abstract allocate(): void;

  declareState(saved: SavedState): void {
    saved.rows("owed");
  }

  savedRow(position: i32): Reals {
    return this.owed.from(position);
  }

  savedRowLength(_position: i32): i32 {
    return 1;
  }

  protected begin(): void {
    for (let p = 0; p < this.settings.k; p++) this.mean[p] = this.samples.meanAt(p);
    this.allocate();
  }

  protected step(): void {
    const stage = this.stage;
    this.samples.mergeStage(stage);
    for (let r = 0; r < stage.size; r++) this.owed[stage.position[r]] -= stage.count[r];
    if (total(this.owed, this.settings.k) === 0) this.begin();
  }

  protected plan(): void {
    // With nothing left, ask for one more, which ends the run at its budget.
    const left = max(1, this.settings.budget - this.observations);
    this.stage.askNobody();
    for (let p = 0; p < this.settings.k; p++) this.stage.ask(p, min(this.owed[p], left - this.stage.total));
  }
}
