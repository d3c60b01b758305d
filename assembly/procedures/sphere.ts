// Dieker and Kim, "Efficient Fully Sequential Indifference-Zone Procedures Using Properties of
// Multidimensional Brownian Motion Exiting a Sphere": procedures DK1, DK2 and DK3.
import { sphereRadii } from "../constants/sphere-radii";
import { Reals } from "../math/columns";
import { Pair } from "../math/pair";
import { sumAndSquares, total } from "../math/reductions";
import { Settings } from "./settings";
import { WorstFirst } from "./worst-first";

/** A generous bound on the relative rounding error of a running sum. */
const DRIFT: f64 = 1e-9;

/** While Σ(Wᵢ − W̄)² ≥ (λ²η_s/δ)² · s/(s − 1) over the s survivors, eliminate the worst. */
@final
export class Sphere extends WorstFirst {
  /** Entry s is (η_s/δ) √(s/(s − 1)). */
  private readonly radius: Reals;
  /** The scores' deviations from `centre`: their sum, their squares, and the most those have been. */
  private centre: f64 = 0;
  private sum: f64 = 0;
  private squares: f64 = 0;
  private peakSquares: f64 = 0;

  constructor(settings: Settings, equalVariances: bool) {
    const radius = sphereRadii(settings.k, settings.confidence);
    for (let s = 2; s <= settings.k; s++) radius[s] *= sqrt(<f64>s / (s - 1)) / settings.delta;
    super(settings, equalVariances);
    this.radius = radius;
  }

  isSound(): bool {
    return !Number.isNaN(total(this.radius, this.settings.k + 1));
  }

  protected measure(): void {
    this.centre = this.sampler.score[0];
    const sums = sumAndSquares(this.sampler.score, this.survivors.size, this.centre);
    this.sum = Pair.first(sums);
    this.squares = Pair.second(sums);
    this.peakSquares = this.squares;
  }

  protected step(): void {
    if (this.samples.even) {
      this.sampler.takeRound();
      this.measure();
    } else {
      this.sampler.takeListed();
      this.followChanges();
    }
    this.fresh = this.samples.even;
    this.eliminate();
    this.finishStage();
  }

  @inline
  private followChanges(): void {
    const stage = this.stage;
    const score = this.sampler.score;
    const previous = this.sampler.previous;
    const twiceCentre = 2 * this.centre;
    let sum: f64 = 0;
    let squares: f64 = 0;
    for (let r = 0, size = stage.size; r < size; r++) {
      const now = score[stage.position[r]];
      sum += now - previous[r];
      squares += (now - previous[r]) * (now + previous[r] - twiceCentre);
    }
    this.sum += sum;
    this.squares += squares;
    if (this.squares > this.peakSquares) this.peakSquares = this.squares;
  }

  protected eliminate(): void {
    const sampler = this.sampler;
    while (this.survivors.remaining > 1) {
      const s = this.survivors.remaining;
      const perVariance = (this.radius[s] * sampler.divisor) / sampler.totalCount;
      const radius = perVariance * sampler.totalVariance;
      const excess = this.squares - (this.sum * this.sum) / s - radius * radius;
      if (!this.fresh) {
        const peakRadius = perVariance * sampler.peakVariance;
        const doubt = DRIFT * (this.peakSquares + peakRadius * (abs(radius) + DRIFT * peakRadius));
        if (abs(excess) <= doubt || sampler.totalVariance <= DRIFT * sampler.peakVariance) {
          this.remeasure();
          continue;
        }
      } else if (sampler.totalVariance === 0) {
        this.endWithoutNoise();
        return;
      }
      if (excess < 0) return;
      const deviation = this.dropWorst() - this.centre;
      this.sum -= deviation;
      this.squares -= deviation * deviation;
    }
  }
}
