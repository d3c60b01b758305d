// Bechhofer, "A Single-Sample Multiple Decision Procedure for Ranking Means of Normal Populations
// with Known Variances".
import { Procedure } from "../../state/procedure";
import { Settings } from "../../state/settings";

/** One stage, whose size ⌈(hσ/δ)²⌉ arrives as `n0`; then select the largest means. */
@final
export class Bechhofer extends Procedure {
  constructor(settings: Settings) {
    super(settings, true);
  }

  protected begin(): void {
    this.selectLeaders();
  }

  protected step(): void {
    unreachable();
  }
}
