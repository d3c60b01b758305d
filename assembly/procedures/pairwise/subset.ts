// Subset selection from samples of any sizes (Boesel, Nelson and Kim, "Using Ranking and Selection
// to Clean Up After Simulation Optimization").
import { Reals } from "../../math/columns";
import { MinTree } from "../../math/min-tree";
import { Pair } from "../../math/pair";
import { sumAndSquares } from "../../math/reductions";
import { Student } from "../../math/student";
import { Survivors } from "../../state/survivors";
import { FixedBoundary } from "./boundary";
import { UnpairedScreen } from "./unpaired-screen";

/** Keeps i if X̄ᵢ ≥ X̄ⱼ − √(tᵢ²Sᵢ²/nᵢ + tⱼ²Sⱼ²/nⱼ) for all j. Samples are added one by one. */
@final
export class Subset {
  readonly survivors: Survivors;
  private readonly mean: Reals;
  private readonly width: Reals;
  private readonly tail: f64;
  /** tᵢ by sample size: the (1 − α)^(1/(k−1)) quantile. */
  private readonly quantiles: Map<i32, f64> = new Map<i32, f64>();

  constructor(k: i32, confidence: f64) {
    const survivors = new Survivors(k);
    survivors.reset();
    this.survivors = survivors;
    this.mean = survivors.column();
    this.width = survivors.column();
    this.tail = -Math.expm1(Math.log(confidence) / (k - 1));
  }

  /** Returns the sample's variance, or NaN if its quantile could not be computed. */
  add(index: i32, values: Reals, count: i32, sign: f64): f64 {
    const n = <f64>count;
    if (!this.quantiles.has(count)) this.quantiles.set(count, new Student(n - 1).upperQuantile(this.tail));
    const t = this.quantiles.get(count);
    const mean = values[0] + Pair.first(sumAndSquares(values, count, values[0])) / n;
    const variance = Pair.second(sumAndSquares(values, count, mean)) / (n - 1);
    this.mean[index] = sign * mean;
    this.width[index] = (t * t * variance) / n;
    return Number.isNaN(t) ? NaN : variance;
  }

  screen(): void {
    const boundary = new FixedBoundary(1, 0);
    new UnpairedScreen(this.survivors, boundary, this.mean, this.width, new MinTree(this.survivors.k)).apply();
  }
}
