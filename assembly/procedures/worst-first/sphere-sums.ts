// What makes the sphere rule fast. It keeps Σ(Wᵢ − W̄)² as running sums, and skips the screening of stages that are
// inside the sphere by more than those sums' rounding error. It eliminates nobody: sphere.ts does.
import { Reals } from "../../math/columns";
import { Pair } from "../../math/pair";
import { sumAndSquares } from "../../math/reductions";
import { Offer } from "../../state/offer";
import { Samples } from "../../state/samples";
import { Survivors } from "../../state/survivors";
import { Sampler } from "./sampler";
import { WorstFirst } from "./worst-first";

/** A generous bound on the relative rounding error of a running sum. */
const DRIFT: f64 = 1e-9;

@final
export class SphereSums {
  private readonly survivors: Survivors;
  private readonly samples: Samples;
  private readonly sampler: Sampler;
  /** The scores' deviations from `centre`: their sum, their squares, and the most those have been. */
  private centre: f64 = 0;
  private sum: f64 = 0;
  private squares: f64 = 0;
  private peakSquares: f64 = 0;

  constructor(
    private readonly procedure: WorstFirst,
    private readonly radius: Reals,
  ) {
    this.survivors = procedure.survivors;
    this.samples = procedure.samples;
    this.sampler = procedure.sampler;
  }

  /** Sums afresh. The survivors must have no gaps. */
  measure(): void {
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

  /** Of the s scores, from their mean. */
  @inline
  squaredDeviations(s: i32): f64 {
    return this.squares - (this.sum * this.sum) / s;
  }

  /** Whether rounding could have changed the sign of `excess`, or hidden that there is no variance. */
  @inline
  leavesDoubt(excess: f64, s: i32): bool {
    const sampler = this.sampler;
    if (this.squares > this.peakSquares) this.peakSquares = this.squares;
    const perVariance = (this.radius[s] * sampler.divisor) / sampler.totalCount;
    const peakRadius = perVariance * sampler.peakVariance;
    const doubt =
      DRIFT * (this.peakSquares + peakRadius * (abs(perVariance * sampler.totalVariance) + DRIFT * peakRadius));
    return abs(excess) <= doubt || sampler.totalVariance <= DRIFT * sampler.peakVariance;
  }

  @inline
  remove(score: f64): void {
    const deviation = score - this.centre;
    this.sum -= deviation;
    this.squares -= deviation * deviation;
  }

  /** Takes the stage's answer, and any quiet stages on offer. Returns whether the last of them is whole. */
  @inline
  takeStages(): bool {
    const procedure = this.procedure;
    if (!this.samples.even) return procedure.listedStages.take<SphereSums>(this);
    if (procedure.settings.variancesAreKnown) this.glide(procedure.stage.offer, false);
    else this.glide(procedure.stage.offer, true);
    return true;
  }

  /** Takes rounds until the sums come near the sphere. nλ² is the mean variance. */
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
}
