// Whether the differences between alternatives contradict what a procedure assumes: that replications are independent
// and alike, and for betting that the differences are symmetric. Drift that all alternatives share cancels in them.
import { Indices, Reals } from "../math/columns";
import { normalTail } from "../math/normal";
import { Pair } from "../math/pair";
import { Student } from "../math/student";
import { Detail, describe, Finding } from "./finding";
import { Statistic } from "./summaries";
import { MOST_TRACED, Traces } from "./traces";
import { rightLean } from "./triples";

/** The chance that each test finds something in independent normal outputs. */
const STREAK_LEVEL: f64 = 1e-3;
const TURN_LEVEL: f64 = 2e-4;
const SLOPE_LEVEL: f64 = 4e-4;
const SKEW_LEVEL: f64 = 3e-3;
/** Of the level for streaks, the leader and its last rival have this share to themselves. */
const LAST_PAIR_SHARE: f64 = 0.3;
/** Servers or queues that are used in turn put streaks between later neighbours. Each such lag adds this share. */
const LONGEST_LAG: i32 = 4;
const LATER_LAG_SHARE: f64 = 0.1;
/** Fewer differences than this say nothing. */
const LEAST_COUNT: i32 = 10;
/** A weaker correlation widens an interval by less than a tenth. */
const CLEAR_STREAK: f64 = 0.1;
/** How many of the leader's last rivals are looked at for a trend. */
const TREND_RIVALS: i32 = 3;
/** A trend must also be this many times what the late blocks' own noise explains. */
const CLEAR_TREND: f64 = 2;
/** No skew can make up for a lead of this many standard deviations of one difference. */
const SAFE_LEAD: f64 = 2;
/** The test of triples is slow, so it is only made on a sample whose skewness is this many standard errors. */
const SOME_SKEW: f64 = 1.5;
/** Beside a rival with less than this share of its variance, the leader's own shape is that of the differences. */
const QUIET_SHARE: f64 = 0.1;
/** Differences smaller than this share of the outputs are rounding error. */
const ROUNDING: f64 = 1e-13;

function upperTail(z: f64): f64 {
  return z > 0 ? Pair.first(normalTail(f64x2.splat(z))) : 1;
}

/** Each method that returns true has written to `found`. None allocates, since a selection's heap must not grow. */
@final
export class Differences {
  readonly found: Reals = Reals.zeros(Detail.Length);
  /** The slots: the leader's, then the rest from the longest trace to the shortest. */
  private readonly order: Indices = Indices.zeros(MOST_TRACED);
  /** One pair's single differences, standardised, and what they were standardised by. */
  private readonly z: Reals;
  private deviation: f64 = 0;
  private readonly scratch: Reals;
  private readonly student: Student = new Student(1);

  /** @param isRelative Alternatives are compared by their ratio, so each is first scaled to the other's mean. */
  constructor(
    private readonly traces: Traces,
    private readonly isRelative: bool,
  ) {
    this.z = Reals.reserve(traces.singles);
    this.scratch = Reals.reserve(traces.singles);
  }

  /** Larger is better. `share` is the part of each test's level to use, for a caller that looks many times. */
  contradict(leader: i32, needsSymmetry: bool, share: f64): bool {
    if (this.traces.size < 2) return false;
    this.rank(leader);
    const pairs = this.traces.size - 1;
    if (pairs > 1 && this.haveStreaks(1, 1, LAST_PAIR_SHARE * share)) return true;
    if (this.haveStreaks(pairs, 1, (pairs > 1 ? 1 - LAST_PAIR_SHARE : 1) * share)) return true;
    for (let lag = 2; lag <= LONGEST_LAG; lag++) if (this.haveStreaks(pairs, lag, LATER_LAG_SHARE * share)) return true;
    const rivals = min(this.traces.size - 1, TREND_RIVALS);
    for (let rank = 1; rank <= rivals; rank++) {
      const rival = this.order[rank];
      if (this.haveTrend(this.order[0], rival, this.scaleOf(this.order[0], rival), share / rivals)) return true;
    }
    return needsSymmetry && this.idAt(0) === leader && this.areSkewed(share);
  }

  /** For a rule in which drift does not cancel: whether the leader's own outputs have a trend. */
  haveDrift(leader: i32, share: f64): bool {
    if (this.traces.size === 0) return false;
    this.rank(leader);
    return this.haveTrend(this.order[0], this.order[0], 0, share);
  }

  private idAt(rank: i32): i32 {
    return this.traces.id[this.order[rank]];
  }

  private at(statistic: Statistic, id: i32): f64 {
    return this.traces.summaries.column(statistic)[id];
  }

  private meanOf(id: i32): f64 {
    return this.at(Statistic.Origin, id) + this.at(Statistic.Sum, id) / this.at(Statistic.Count, id);
  }

  private varianceOf(id: i32): f64 {
    return this.at(Statistic.Squares, id) / (this.at(Statistic.Count, id) - 1);
  }

  private comesBefore(id: i32, other: i32, leader: i32): bool {
    if (id === leader || other === leader) return id === leader;
    const excess = this.at(Statistic.Count, id) - this.at(Statistic.Count, other);
    return excess !== 0 ? excess > 0 : this.meanOf(id) > this.meanOf(other);
  }

  private rank(leader: i32): void {
    for (let slot = 0; slot < this.traces.size; slot++) {
      let rank = slot;
      for (; rank > 0 && this.comesBefore(this.traces.id[slot], this.idAt(rank - 1), leader); rank--)
        this.order[rank] = this.order[rank - 1];
      this.order[rank] = slot;
    }
  }

  /** What the outputs in slot b are multiplied by, before those in slot a are taken off them. */
  private scaleOf(a: i32, b: i32): f64 {
    const ratio = this.meanOf(this.traces.id[a]) / this.meanOf(this.traces.id[b]);
    return this.isRelative && ratio > 0 && ratio < Infinity ? ratio : 1;
  }

  /** Fills `z` from scale · b − a. Returns how many there are; or 0 if they are too few, or do not vary. */
  private standardise(a: i32, b: i32, scale: f64): i32 {
    const traces = this.traces;
    const n = min(traces.singles, min(traces.blocks[a], traces.blocks[b]));
    if (n < LEAST_COUNT) return 0;
    const z = this.z;
    const first = traces.row(a);
    const second = traces.row(b);
    let sum: f64 = 0;
    for (let r = 0; r < n; r++) {
      z[r] = scale * second[r] - first[r];
      sum += z[r];
    }
    const mean = sum / n;
    let squares: f64 = 0;
    for (let r = 0; r < n; r++) squares += (z[r] - mean) * (z[r] - mean);
    this.deviation = sqrt(squares / n);
    if (this.deviation <= ROUNDING * (this.sizeOf(traces.id[a]) + scale * this.sizeOf(traces.id[b]))) return 0;
    const perDeviation = 1 / this.deviation;
    for (let r = 0; r < n; r++) z[r] = (z[r] - mean) * perDeviation;
    return n;
  }

  private sizeOf(id: i32): f64 {
    return abs(this.at(Statistic.Origin, id)) + this.at(Statistic.Greatest, id) - this.at(Statistic.Least, id);
  }

  /**
   * The correlation of each difference with the one `lag` later, over the first `pairs` neighbours in `order`. Their products are
   * added up by replication, and those totals give the standard error. So it holds for any correlation between the
   * pairs, and two rare events that happen to come together are no streak.
   */
  private haveStreaks(pairs: i32, lag: i32, share: f64): bool {
    const products = this.scratch;
    const z = this.z;
    let longest = 0;
    let count: f64 = 0;
    for (let rank = 0; rank < pairs; rank++) {
      const a = this.order[rank];
      const b = this.order[rank + 1];
      const n = this.standardise(a, b, this.scaleOf(a, b));
      for (; longest < n - lag; longest++) products[longest] = 0;
      // Taking off the sample's mean makes each product too small by 1/(n − 1) on average.
      const bias = 1 / <f64>(n - 1);
      for (let r = 0; r < n - lag; r++) products[r] += z[r] * z[r + lag] + bias;
      count += max(0, n - lag);
    }
    if (count === 0) return false;
    let sum: f64 = 0;
    let squares: f64 = 0;
    for (let r = 0; r < longest; r++) {
      sum += products[r];
      squares += products[r] * products[r];
    }
    const correlation = sum / count;
    const variance = max(count, squares - (sum * sum) / longest);
    if (correlation < CLEAR_STREAK || upperTail(sum / sqrt(variance)) > share * STREAK_LEVEL) return false;
    const isOnePair = pairs === 1;
    const size = min(1, correlation);
    return describe(this.found, Finding.Streaks, isOnePair ? this.idAt(0) : -1, isOnePair ? this.idAt(1) : -1, size);
  }

  private haveTrend(a: i32, b: i32, scale: f64, share: f64): bool {
    const singles = this.standardise(a, b, scale);
    if (singles === 0) return false;
    let turn = this.turnOf(a, b, scale, singles, share * TURN_LEVEL);
    if (turn === 0 && this.haveSlope(singles, share * SLOPE_LEVEL)) turn = singles >> 1;
    return (
      turn > 0 && describe(this.found, Finding.Trend, this.traces.id[a], this.traces.id[b], this.traces.from + turn)
    );
  }

  /** Student's test of the correlation between the n values in `z` and their place. */
  private haveSlope(n: i32, level: f64): bool {
    let moment: f64 = 0;
    for (let r = 0; r < n; r++) moment += r * this.z[r];
    const explained = min(1 - 1e-12, (12 * moment * moment) / (<f64>n * n * (<f64>n * n - 1)));
    const t = sqrt((explained * (n - 2)) / (1 - explained));
    // Student's tail is slow, and is above the normal one.
    if (2 * upperTail(t) > level) return false;
    this.student.setDegrees(n - 2);
    return 2 * Pair.first(this.student.outerTail(f64x2.splat(t))) <= level;
  }

  /**
   * The observation after which the mean difference changes, or 0 if it does not. The running sum of the differences
   * strays from a straight line by Kolmogorov's law. Their variance comes from successive differences, which a trend
   * hardly inflates, and the law's tail is widened as Student's is for the degrees of freedom of that estimate.
   */
  private turnOf(a: i32, b: i32, scale: f64, singles: i32, level: f64): f64 {
    const traces = this.traces;
    let squares: f64 = 0;
    let fourths: f64 = 0;
    for (let r = 1; r < singles; r++) {
      const square = (this.z[r] - this.z[r - 1]) * (this.z[r] - this.z[r - 1]);
      squares += square;
      fourths += square * square;
    }
    const blocks = min(traces.blocks[a], traces.blocks[b]);
    const count = traces.endOf(blocks - 1);
    const first = traces.row(a);
    const second = traces.row(b);
    let total: f64 = 0;
    for (let block = 0; block < blocks; block++) total += scale * second[block] - first[block];
    let excursion: f64 = 0;
    let furthest: f64 = 0;
    let turn: f64 = 0;
    let lateSquares: f64 = 0;
    let lastMean: f64 = 0;
    for (let block = 0; block < blocks; block++) {
      const size = traces.endOf(block) - traces.endOf(block - 1);
      const mean = ((scale * second[block] - first[block]) / size - total / count) / this.deviation;
      if (block >= singles) lateSquares += (size * (mean - lastMean) * size * (mean - lastMean)) / 2;
      lastMean = block < singles ? 0 : mean;
      excursion += size * mean;
      if (abs(excursion) <= furthest) continue;
      furthest = abs(excursion);
      turn = traces.endOf(block);
    }
    // One rare event in a late block moves the sum too, though the single differences gave no sign of it.
    if (furthest < CLEAR_TREND * sqrt(lateSquares)) return 0;
    const score = (furthest * furthest * 2 * (singles - 1)) / (squares * count);
    const degrees = (2 * squares * squares) / fourths;
    return 2 * Math.exp((-degrees / 2) * Math.log1p((4 * score) / degrees)) <= level ? turn : 0;
  }

  /**
   * Whether some rival now and then beats the leader by far, and never loses by as much. A bet that cuts large gains
   * then undervalues that rival. The last rival has half of the level, and the others share the rest.
   */
  private areSkewed(share: f64): bool {
    const traces = this.traces;
    const own = this.order[0];
    const level = (share * SKEW_LEVEL) / (traces.size > 2 ? 2 : 1);
    for (let rank = 1; rank < traces.size; rank++) {
      const n = this.standardise(own, this.order[rank], this.scaleOf(own, this.order[rank]));
      if (this.favours(this.idAt(rank), n, rank === 1 ? level : level / (traces.size - 2))) return true;
    }
    const quiet = traces.size < traces.summaries.k ? this.closestQuietRival() : -1;
    return quiet >= 0 && this.favours(quiet, this.standardise(own, own, 0), level / traces.size);
  }

  /** Among all the alternatives, followed or not; −1 if there is none. */
  private closestQuietRival(): i32 {
    const most = QUIET_SHARE * this.varianceOf(this.idAt(0));
    let closest = -1;
    for (let id = 0; id < this.traces.summaries.k; id++) {
      if (this.at(Statistic.Count, id) < LEAST_COUNT || !(this.varianceOf(id) < most)) continue;
      if (closest < 0 || this.meanOf(id) > this.meanOf(closest)) closest = id;
    }
    return closest;
  }

  /** Whether the n values in `z`, which are a rival's outputs less the leader's, lean to the right. */
  private favours(rival: i32, n: i32, level: f64): bool {
    if (n === 0 || this.meanOf(this.idAt(0)) - this.meanOf(rival) > SAFE_LEAD * this.deviation) return false;
    let cubes: f64 = 0;
    for (let r = 0; r < n; r++) cubes += this.z[r] * this.z[r] * this.z[r];
    if (cubes < SOME_SKEW * sqrt(6.0 * n) || upperTail(rightLean(this.z, n, this.scratch)) > level) return false;
    return describe(this.found, Finding.SkewedDifferences, this.idAt(0), rival, cubes / n);
  }
}
