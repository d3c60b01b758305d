// Nelson, Swann, Goldsman and Song, "Simple Procedures for Selecting the Best Simulated System When
// the Number of Alternatives Is Large".

import { rinottConstant } from "../../constants/rinott";
import { unset } from "../../math/columns";
import { Student } from "../../math/student";
import { Settings } from "../../state/settings";
import { FixedBoundary } from "../pairwise/boundary";
import { UnpairedScreen } from "../pairwise/unpaired-screen";
import { TwoStage } from "./rinott";

/**
 * Half of α screens: keep i if X̄ᵢ ≥ X̄ⱼ − max(0, t√((Sᵢ² + Sⱼ²)/n₀) − δ) for all j.
 * The other half runs Rinott's second stage on the survivors, with the original k.
 */
@final
export class Nsgs extends TwoStage {
  private screen: UnpairedScreen = unset<UnpairedScreen>();

  constructor(settings: Settings) {
    const n0 = settings.n0;
    const halfConfidence = (1 + settings.confidence) / 2;
    const t = new Student(n0 - 1).upperQuantile(-Math.expm1(Math.log(halfConfidence) / (settings.k - 1)));
    // The same inequality, in sums and sums of squares.
    const boundary = new FixedBoundary((t * t * n0) / (n0 - 1), n0 * settings.delta);
    super(settings, Number.isNaN(t) ? NaN : rinottConstant(settings.k, halfConfidence, n0 - 1), 0);
    this.screen = new UnpairedScreen(this.survivors, boundary, this.samples.sum, this.samples.squares, this.order);
  }

  protected begin(): void {
    this.screen.apply();
    super.begin();
  }
}
