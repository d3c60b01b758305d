// Whether observations contradict what a procedure assumes of their shape.
//
// A finding must be large enough to matter, and so unlikely for normal outputs that they give one less than once in
// 3,000 runs. Each test shares its level among all k alternatives, so it holds for any variances and correlation.
import { Reals } from "../math/columns";
import { normalTail } from "../math/normal";
import { Pair } from "../math/pair";
import { Student } from "../math/student";
import { Detail, describe, Finding } from "./finding";
import { FEW_VALUES, Statistic, Summaries } from "./summaries";

/** The chance that one kind of test finds something in normal outputs. */
const LEVEL: f64 = 1e-4;
/** Fewer observations than this say nothing of shape. */
const LEAST_COUNT: f64 = 8;
const CLEAR_SKEWNESS: f64 = 1;
/** In standard deviations of the other observations. */
const CLEAR_OUTLIER: f64 = 5;

/** D'Agostino, "Transformation to Normality of the Null Distribution of g₁": a sample skewness as a normal score. */
function skewnessScore(skewness: f64, n: f64): f64 {
  const y = skewness * sqrt(((n + 1) * (n + 3)) / (6 * (n - 2)));
  const kurtosis = (3 * (n * n + 27 * n - 70) * (n + 1) * (n + 3)) / ((n - 2) * (n + 5) * (n + 7) * (n + 9));
  // W² − 1, which for a very large sample is lost in rounding.
  const excess = max(1e-12, sqrt(2 * (kurtosis - 1)) - 2);
  return Math.asinh(y * sqrt(excess / 2)) / sqrt(Math.log1p(excess) / 2);
}

function bothTails(z: f64): f64 {
  return 2 * Pair.first(normalTail(f64x2.splat(abs(z))));
}

/** Each method that returns true has written to `found`. None allocates, since a selection's heap must not grow. */
@final
export class Shape {
  readonly found: Reals = Reals.zeros(Detail.Length);
  private readonly student: Student = new Student(1);

  /** @param sign −1 if the observations were negated. Findings are of the outputs as they were. */
  constructor(
    private readonly summaries: Summaries,
    private readonly sign: f64,
  ) {}

  /** For a procedure that assumes normal outputs. `independent` says that it assumes no correlation either. */
  contradictsNormal(independent: bool): bool {
    return this.isBinary() || this.hasFewValues() || this.hasSkewOrOutlier() || (independent && this.isSkewedOverall());
  }

  /** For betting without a range, which takes 0/1 outputs, and any shape that all the alternatives share. */
  contradictsSymmetricDifferences(): bool {
    return !this.isBinary() && (this.hasFewValues() || this.hasLoneOutlier());
  }

  private at(statistic: Statistic, id: i32): f64 {
    return this.summaries.column(statistic)[id];
  }

  private report(finding: Finding, id: i32, size: f64): bool {
    return describe(this.found, finding, id, -1, size);
  }

  isBinary(): bool {
    let repeated = false;
    for (let id = 0; id < this.summaries.k; id++) {
      const origin = this.sign * this.at(Statistic.Origin, id);
      const others = this.at(Statistic.Others, id);
      const other = others === 0 ? origin : origin + this.sign * this.at(Statistic.OtherValues, id);
      if (others > 1 || origin * (1 - origin) !== 0 || other * (1 - other) !== 0) return false;
      if (this.at(Statistic.Count, id) > 1) repeated = true;
    }
    return repeated && this.report(Finding.Binary, -1, 2);
  }

  /** d values count as few from 2d² observations on. A constant is normal, with no variance. */
  private hasFewValues(): bool {
    for (let id = 0; id < this.summaries.k; id++) {
      const distinct = 1 + this.at(Statistic.Others, id);
      if (distinct > 1 && distinct <= FEW_VALUES && this.at(Statistic.Count, id) >= 2 * distinct * distinct) {
        return this.report(Finding.FewValues, id, distinct);
      }
    }
    return false;
  }

  private isTestable(id: i32): bool {
    return this.at(Statistic.Count, id) >= LEAST_COUNT && this.at(Statistic.Squares, id) > 0;
  }

  private skewness(id: i32): f64 {
    const squares = this.at(Statistic.Squares, id);
    return (this.sign * (this.at(Statistic.Cubes, id) / squares)) / sqrt(squares / this.at(Statistic.Count, id));
  }

  /** The observation that is furthest from the mean, less the origin. */
  private extreme(id: i32): f64 {
    const twiceMean = (2 * this.at(Statistic.Sum, id)) / this.at(Statistic.Count, id);
    const least = this.at(Statistic.Least, id);
    const greatest = this.at(Statistic.Greatest, id);
    return least + greatest > twiceMean ? greatest : least;
  }

  /** That observation's t statistic against the others: Grubbs, "Sample Criteria for Testing Outlying Observations". */
  private outlyingness(id: i32): f64 {
    const n = this.at(Statistic.Count, id);
    const deviation = this.extreme(id) - this.at(Statistic.Sum, id) / n;
    const own = (deviation * deviation * n) / (n - 1);
    const squares = this.at(Statistic.Squares, id);
    return sqrt((own * (n - 2)) / max(squares - own, 1e-15 * squares));
  }

  private hasOutlier(id: i32): bool {
    const t = this.outlyingness(id);
    const n = this.at(Statistic.Count, id);
    if (t < CLEAR_OUTLIER) return false;
    this.student.setDegrees(n - 2);
    return 2 * n * Pair.first(this.student.outerTail(f64x2.splat(t))) * this.summaries.k <= LEVEL;
  }

  private reportOutlier(finding: Finding, id: i32): bool {
    return this.report(finding, id, this.sign * (this.at(Statistic.Origin, id) + this.extreme(id)));
  }

  private hasSkewOrOutlier(): bool {
    for (let id = 0; id < this.summaries.k; id++) {
      if (!this.isTestable(id)) continue;
      const n = this.at(Statistic.Count, id);
      const skewness = this.skewness(id);
      const skewed =
        abs(skewness) >= CLEAR_SKEWNESS && bothTails(skewnessScore(skewness, n)) * this.summaries.k <= LEVEL;
      // One value can make most of the skewness, and is then better named for what it is.
      const t = this.outlyingness(id);
      if (this.hasOutlier(id) && (!skewed || t * t * t > 0.9 * n * abs(skewness)))
        return this.reportOutlier(Finding.Outlier, id);
      if (skewed) return this.report(Finding.Skew, id, skewness);
    }
    return false;
  }

  /** Short samples may show together what none does alone. Their scores add, as in Stouffer's method. */
  private isSkewedOverall(): bool {
    let skewness: f64 = 0;
    let count: f64 = 0;
    for (let id = 0; id < this.summaries.k; id++) {
      if (!this.isTestable(id)) continue;
      skewness += this.skewness(id);
      count += 1;
    }
    // A short sample understates skewness.
    if (!(abs(skewness) > 0.7 * CLEAR_SKEWNESS * count)) return false;
    let score: f64 = 0;
    for (let id = 0; id < this.summaries.k; id++) {
      if (this.isTestable(id)) score += skewnessScore(this.skewness(id), this.at(Statistic.Count, id));
    }
    return bothTails(score / sqrt(count)) <= LEVEL && this.report(Finding.Skew, -1, skewness / count);
  }

  /** Whether the wildest outlier stands against others that, by their observations, are mostly free of any. */
  private hasLoneOutlier(): bool {
    const k = this.summaries.k;
    let wildest = -1;
    for (let id = 0; id < k; id++) {
      if (!this.isTestable(id) || (wildest >= 0 && this.outlyingness(id) <= this.outlyingness(wildest))) continue;
      if (this.hasOutlier(id)) wildest = id;
    }
    if (wildest < 0) return false;
    // An alternative that went early has had no chance to show any.
    const enough = this.at(Statistic.Count, wildest) / 2;
    let tame: f64 = 0;
    let all: f64 = 0;
    for (let id = 0; id < k; id++) {
      const n = this.at(Statistic.Count, id);
      if (id === wildest || n < enough) continue;
      all += n;
      if (!this.isTestable(id) || (this.outlyingness(id) < 4.5 && abs(this.skewness(id)) < 0.7)) tame += n;
    }
    return 2 * tame > all && this.reportOutlier(Finding.LoneOutlier, wildest);
  }
}
