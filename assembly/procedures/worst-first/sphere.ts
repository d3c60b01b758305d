// Dieker and Kim, "Efficient Fully Sequential Indifference-Zone Procedures Using Properties of
// Multidimensional Brownian Motion Exiting a Sphere": procedures DK1, DK2 and DK3.
import { sphereRadii } from "../../constants/sphere-radii";
import { Reals } from "../../math/columns";
import { Pair } from "../../math/pair";
import { sumAndSquares, total } from "../../math/reductions";
import { Offer } from "../../state/offer";
import { Samples } from "../../state/samples";
import { Settings } from "../../state/settings";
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
    const centre = this.sampler.score[0];
    this.setSums(centre, sumAndSquares(this.sampler.score, this.survivors.size, centre));
  }

  @inline
  private setSums(centre: f64, sums: v128): void {
    this.centre = centre;
    this.sum = Pair.first(sums);
    this.squares = Pair.second(sums);
    this.peakSquares = this.squares;
  }

  protected step(): void {
    if (!this.samples.even) {
      this.sampler.takeListed<Sphere>(this);
      if (this.sampler.isMidStage) return;
    } else if (this.settings.variancesAreKnown) {
      this.glide(this.stage.offer, false);
    } else {
      this.glide(this.stage.offer, true);
    }
    this.fresh = false;
    this.eliminate();
    this.finishStage();
  }

  /** Takes rounds until the sums come near the sphere. In sums, λ² is the mean variance. */
  @inline
  private glide(offer: Offer, pooled: bool): void {
    const sum = this.samples.sum;
    const squares = this.samples.squares;
    const size = this.survivors.size;
    const offset = offer.offset;
    const scale = offer.scale;
    const share = 1 / <f64>size;
    const perVariance = this.radius[size] * share * (1 - DRIFT);
    const knownRadius = perVariance * this.sampler.totalVariance;
    const centre = sum[0];
    // A spare lane stays at the centre.
    offer.pad(size);
    sum[size] = centre;
    let n = this.samples.n;
    let moments = f64x2.splat(0);
    let totalSquares: f64 = 0;
    let inside = true;
    do {
      const noise = offer.take(size);
      const weight = pooled ? 1 / (n * (n + 1)) : 0;
      let deviations = f64x2.splat(0);
      let deviationSquares = deviations;
      let pool = deviations;
      let last = deviations;
      let p = 0;
      do {
        const x = Offer.pair(offset, scale, noise, p);
        if (pooled) {
          pool = f64x2.add(pool, last);
          last = Samples.welford(squares.pair(p), sum.pair(p), x, n, weight);
          squares.setPair(p, last);
        }
        const z = f64x2.add(sum.pair(p), x);
        sum.setPair(p, z);
        const deviation = Pair.plus(z, -centre);
        deviations = f64x2.add(deviations, deviation);
        deviationSquares = Pair.mulAdd(deviation, deviation, deviationSquares);
        p += 2;
      } while (p < size);
      moments = Pair.totals(deviations, deviationSquares);
      if (pooled) totalSquares = Pair.total(f64x2.add(pool, (size & 1) !== 0 ? Pair.firstOnly(last) : last));
      const radius = pooled ? perVariance * totalSquares * weight * (n + 1) : knownRadius;
      inside = Pair.second(moments) * (1 + DRIFT) - Pair.first(moments) * Pair.first(moments) * share < radius * radius;
      n += 1;
    } while (inside && offer.left >= size);
    this.sampler.finishRounds(n, totalSquares);
    this.setSums(centre, moments);
  }

  /** One survivor's score has moved. */
  @inline
  follow(before: f64, after: f64): void {
    this.sum += after - before;
    this.squares += (after - before) * (after - this.centre + (before - this.centre));
  }

  /** Whether the running sums are clearly inside the sphere. */
  @inline
  isQuiet(): bool {
    const sampler = this.sampler;
    const s = this.survivors.size;
    if (this.squares > this.peakSquares) this.peakSquares = this.squares;
    const radius = (this.radius[s] * (sampler.totalVariance - DRIFT * sampler.peakVariance)) / sampler.totalCount;
    return (this.squares + DRIFT * this.peakSquares - radius * abs(radius)) * s < this.sum * this.sum;
  }

  protected eliminate(): void {
    const sampler = this.sampler;
    if (this.squares > this.peakSquares) this.peakSquares = this.squares;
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
