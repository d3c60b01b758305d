// BIZ: Frazier, "A Fully Sequential Elimination Procedure for Indifference-Zone Ranking and Selection with Tight
// Bounds on Probability of Correct Selection".
//
// Setup.           P = 1 − α, and c = 1 − (1 − α)^(1/(k − 1)).
// Initialization.  Take n₀ observations of every system, or one if the variances are known.
// Screening.       With means Wᵢ, counts nᵢ, and λ² = Σσᵢ²/Σnᵢ over the survivors, qᵢ ∝ exp(δWᵢ/λ²), and Σqᵢ = 1.
//                  While min q ≤ c, set P ← P/(1 − min q), eliminate the least mean, and recompute all of it.
// Stopping.        Stop as soon as max q ≥ P, and select the largest mean. Otherwise sample, and screen again.
//                  Beyond the paper, a run also stops if nothing varies, or on a long tie (worst-first.ts).
// Sampling.        Find z = argmin nᵢ/σᵢ², and raise every nᵢ to at least ⌈σᵢ²(n_z + 1)/σ_z²⌉ (sampler.ts).
//                  Unless it is known, σᵢ² is the sample variance so far.
import { Reals, unset } from "../../math/columns";
import { SavedState } from "../../state/saved-state";
import { Settings } from "../../state/settings";
import { BizWeights } from "./biz-weights";
import { WorstFirst } from "./worst-first";

/** P is `target`. */
@final
export class Biz extends WorstFirst {
  private readonly c: f64;
  private weights: BizWeights = unset<BizWeights>();

  constructor(settings: Settings, equalVariances: bool) {
    const c = -Math.expm1(Math.log(settings.confidence) / (settings.k - 1));
    super(settings, equalVariances);
    this.c = c;
    this.weights = new BizWeights(this, c);
  }

  declareState(saved: SavedState): void {
    saved.scalar("target", Reals.at(changetype<usize>(this) + offsetof<Biz>("target")));
  }

  /** The screening and the stop. */
  protected eliminate(): void {
    const weights = this.weights;
    while (this.survivors.remaining > 1) {
      if (this.fresh && weights.theta === Infinity) {
        this.endWithoutNoise();
      } else if (!weights.findExtremes(this.fresh)) {
        this.remeasure();
      } else if (weights.maxQ >= this.target) {
        this.selectLeaders();
      } else if (weights.minQ <= this.c) {
        this.target /= 1 - weights.minQ;
        weights.remove(this.dropWorst());
      } else {
        return;
      }
    }
  }

  protected measure(): void {
    this.weights.measure();
  }

  protected step(): void {
    if (!this.samples.even) {
      if (this.weights.takeListedStages()) this.screen(false);
    } else if (this.weights.glide(this.stage.offer)) {
      this.finishStage();
    } else {
      this.weights.measure();
      this.screen(true);
    }
  }
}
