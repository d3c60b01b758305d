// DK1, DK2 and DK3: Dieker and Kim, "Efficient Fully Sequential Indifference-Zone Procedures Using Properties of
// Multidimensional Brownian Motion Exiting a Sphere".
//
// Setup.           Find the radius η_s for each number s = |I| of survivors (constants/sphere-radii.ts).
//                  η₂ = ½ ln(1/β − 1), as in Table A.1; the text's −ln 2β is a misprint (docs/misprints.md).
// Initialization.  Take n₀ observations of every system; for DK1, whose variance is known, one.
// Screening.       With means Wᵢ, counts nᵢ, and λ² = Σσᵢ²/Σnᵢ over the survivors:
//                  while Σ(Wᵢ − W̄)² ≥ (λ²η_s/δ)² · s/(s − 1), eliminate the least mean, and recompute all of it.
// Stopping.        Stop when one system is left. Otherwise sample, and screen again. Beyond the paper, a run also
//                  stops if nothing varies, or if survivors have long been tied (worst-first.ts).
// Sampling.        DK1 and DK2 take one observation of each survivor. DK3 finds z = argmin nᵢ/σᵢ², and raises every
//                  nᵢ to at least ⌈σᵢ²(n_z + 1)/σ_z²⌉, which is B_z = 1 (sampler.ts). For DK2 and DK3, σᵢ² is the
//                  sample variance so far, so DK2's pooled variance is their mean over the survivors.
//
// The paper has one inequality for each procedure. Each is this one multiplied through: there δ_s² = δ²(s − 1)/s,
// and DK1 and DK2, whose λ² is σ²/n, are written in sums.
import { sphereRadii } from "../../constants/sphere-radii";
import { Reals, unset } from "../../math/columns";
import { total } from "../../math/reductions";
import { Settings } from "../../state/settings";
import { SphereSums } from "./sphere-sums";
import { WorstFirst } from "./worst-first";

@final
export class Sphere extends WorstFirst {
  /** Entry s is (η_s/δ) √(s/(s − 1)). */
  private readonly unitRadius: Reals;
  private sums: SphereSums = unset<SphereSums>();

  /** @param equalVariances True for DK1 and DK2. */
  constructor(settings: Settings, equalVariances: bool) {
    const radius = sphereRadii(settings.k, settings.confidence);
    for (let s = 2; s <= settings.k; s++) radius[s] *= sqrt(<f64>s / (s - 1)) / settings.delta;
    super(settings, equalVariances);
    this.unitRadius = radius;
    this.sums = new SphereSums(this, radius);
  }

  isSound(): bool {
    return !Number.isNaN(total(this.unitRadius, this.settings.k + 1));
  }

  /**
   * The screening, with λ² = totalVariance/totalCount. DK3 compares means, and its `divisor` is 1. DK1 and DK2
   * compare sums, and theirs is n.
   */
  protected eliminate(): void {
    const sampler = this.sampler;
    while (this.survivors.remaining > 1) {
      const s = this.survivors.remaining;
      const radius = ((this.unitRadius[s] * sampler.divisor) / sampler.totalCount) * sampler.totalVariance;
      const excess = this.sums.squaredDeviations(s) - radius * radius;
      // The first case only guards against rounding in the running sums.
      if (!this.fresh && this.sums.leavesDoubt(excess, s)) this.remeasure();
      else if (sampler.totalVariance === 0) this.endWithoutNoise();
      else if (excess >= 0) this.sums.remove(this.dropWorst());
      else return;
    }
  }

  protected measure(): void {
    this.sums.measure();
  }

  protected step(): void {
    if (this.sums.takeStages()) this.screen(false);
  }
}
