// Dudewicz and Dalal, "Allocation of Observations in Ranking and Selection with Unequal Variances".
import { dudewiczDalalConstant } from "../../constants/dudewicz-dalal";
import { Settings } from "../../state/settings";
import { TwoStage } from "./rinott";

/** Weighs the two stages' means so that every estimate's error is exactly δ/h times Student's t. */
@final
export class DudewiczDalal extends TwoStage {
  constructor(settings: Settings) {
    super(settings, dudewiczDalalConstant(settings.k, settings.confidence, settings.n0 - 1), 1);
  }

  protected step(): void {
    const n0 = this.settings.n0;
    const stage = this.stage;
    for (let p = 0; p < stage.size; p++) {
      const extra = stage.count[p];
      const n = n0 + extra;
      const wanted = this.perVariance * this.samples.varianceAt(p);
      const excess = wanted > 1e-300 ? max(0, 1 / wanted - 1 / n) : 0;
      const firstWeight = n0 / n + sqrt(((n0 * extra) / n) * excess);
      const secondMean = stage.sum[p] / extra;
      this.order.leaves[p] = -(secondMean + firstWeight * (this.samples.meanAt(p) - secondMean));
    }
    this.samples.mergeStage(stage);
    this.survivors.keepLeast(this.order, 1);
  }
}
