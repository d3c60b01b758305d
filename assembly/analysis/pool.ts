// One variance for all the alternatives, as in an analysis of variance.
import { betaFraction } from "../math/beta";
import { Reals } from "../math/columns";
import { logBeta } from "../math/gamma";
import { Pair } from "../math/pair";

/** The chance of finding that equal variances differ. */
const LEVEL: f64 = 0.002;
/** A smaller ratio of variances does little harm. */
const CLEAR_RATIO: f64 = 1.5;

@final
export class Pool {
  degrees: f64 = 0;
  variance: f64 = 0;
  /** The alternative whose variance is most clearly above the others', or −1. */
  outlier: i32 = -1;

  /** Each sample's variance counts by its degrees of freedom. */
  ofSamples(count: Reals, variance: Reals, k: i32): void {
    let squares: f64 = 0;
    for (let i = 0; i < k; i++) {
      this.degrees += max(0, count[i] - 1);
      squares += max(0, count[i] - 1) * variance[i];
    }
    this.variance = squares / max(1, this.degrees);
    this.findOutlier(count, variance, k);
  }

  /** The residual of rows and columns, from the first n entries of k > 1 samples. Sample i starts at `start[i]`. */
  ofBlocks(values: Reals, start: Reals, k: i32, n: i32): void {
    const block = Reals.zeros(n);
    const count = Reals.zeros(k);
    const variance = Reals.zeros(k);
    for (let i = 0; i < k; i++) {
      const sample = values.from(<i32>start[i]);
      for (let r = 0; r < n; r++) block[r] += sample[r] - sample[0] - (values[r] - values[0]);
    }
    for (let i = 0; i < k; i++) {
      const sample = values.from(<i32>start[i]);
      let sum: f64 = 0;
      let squares: f64 = 0;
      for (let r = 0; r < n; r++) {
        const residual = sample[r] - sample[0] - (values[r] - values[0]) - block[r] / k;
        sum += residual;
        squares += residual * residual;
      }
      count[i] = n;
      variance[i] = (max(0, squares - (sum * sum) / n) * k) / (<f64>(k - 1) * (n - 1));
      this.variance += variance[i] / k;
    }
    this.degrees = <f64>(k - 1) * (n - 1);
    this.findOutlier(count, variance, k);
  }

  /**
   * Cochran, "The Distribution of the Largest of a Set of Estimated Variances as a Fraction of Their Total": one
   * alternative's share of the sum of squares is a beta variable.
   */
  private findOutlier(count: Reals, variance: Reals, k: i32): void {
    let least = LEVEL / k;
    for (let i = 0; i < k; i++) {
      const own = count[i] - 1;
      const others = this.degrees - own;
      const share = min(1, (own * variance[i]) / (this.degrees * this.variance));
      const ratio = (share * others) / ((1 - share) * own);
      if (!(own > 0 && others > 0 && ratio >= CLEAR_RATIO)) continue;
      const a = others / 2;
      const b = own / 2;
      const fraction = Pair.first(betaFraction(f64x2.splat(a), f64x2.splat(b), f64x2.splat(1 - share)));
      const chance = (Math.exp(a * Math.log1p(-share) + b * Math.log(share) - logBeta(a, b)) * fraction) / a;
      if (!(chance < least)) continue;
      least = chance;
      this.outlier = i;
    }
  }
}
