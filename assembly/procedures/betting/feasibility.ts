// The two wealths that each constraint adds to each alternative. With s the slack (the limit less the metric) and ε
// the tolerance:
//
//     I bets on ε − s, whose mean is at most 0 if the alternative is desirable;
//     F bets on ε + s, whose mean is at most 0 if it is unacceptable. The constraint is passed, for good, once
//     F ≥ 2·max(1, k − 1)/α.
import { Reals } from "../../math/columns";
import { Limits } from "../../state/limits";
import { settle, stakeOn } from "./wager";

/** An alternative's numbers for one constraint. The moments and extremes are of the slack. */
export enum Entry {
  Against = 0,
  For = 1,
  Mean = 2,
  Squares = 3,
  Cubes = 4,
  Least = 5,
  Greatest = 6,
  Length = 7,
}

/** Further numbers, likewise. A surprise is a slack less the mean of those before it. */
export enum Extra {
  AgainstReserve = 0,
  ForReserve = 1,
  LastSurprise = 2,
  /** Of each surprise with the next: the products' sum, and that of their squares. */
  Products = 3,
  SquaredProducts = 4,
  Length = 5,
}

const LARGEST: f64 = 1e307;
/** Streaks need this correlation, and this many standard errors, which independent values give once in 2,000 runs. */
const CLEAR_STREAK: f64 = 0.1;
const STREAK_ERRORS: f64 = 3.3;
/** In tolerances. The edge is 2 at a tolerance from the limit, and 1 on it, where a stake for 2 would win nothing. */
const LEAST_EDGE: f64 = 1.4;
/** No rival cancels a metric's skew, and waiting times are skewed, so F stakes this share of Kelly's. */
const CAUTION: f64 = 0.7;
/** A short sample of a skewed metric has usually missed its tail, so F takes its variance as 1 + this/n times larger. */
const UNSEEN_TAIL: f64 = 60;

@final
export class Feasibility {
  /**
   * @param entries By id, then constraint.
   * @param extras Likewise.
   * @param flags By constraint: 1 while every value has been 0 or 1, which bounds it.
   * @param rowLength If it is not 0, each id has those three in a row of this length, with flags of its own.
   */
  constructor(
    private readonly limits: Limits,
    private readonly entries: Reals,
    private readonly extras: Reals,
    private readonly flags: Reals,
    private readonly rowLength: i32,
    private readonly enoughToPass: f64,
  ) {}

  @inline
  private place(id: i32, c: i32, length: i32): i32 {
    return id * (this.rowLength > 0 ? this.rowLength : this.limits.size * length) + c * length;
  }

  @inline
  private entry(id: i32, c: i32): Reals {
    return this.entries.from(this.place(id, c, Entry.Length));
  }

  @inline
  private extra(id: i32, c: i32): Reals {
    return this.extras.from(this.place(id, c, Extra.Length));
  }

  @inline
  private flagsOf(id: i32): Reals {
    return this.flags.from(id * this.rowLength);
  }

  reset(k: i32): void {
    for (let id = 0; id < k; id++) {
      for (let c = 0; c < this.limits.size; c++) {
        const entry = this.entry(id, c);
        entry.clear(Entry.Length);
        entry[Entry.Against] = 1;
        entry[Entry.For] = 1;
        this.extra(id, c).clear(Extra.Length);
        this.flagsOf(id)[c] = 1;
      }
    }
  }

  @inline
  private hasRange(c: i32): bool {
    return this.limits.highest(c) > this.limits.lowest(c);
  }

  /** Settles an alternative's bets on `values`, after n earlier stages. */
  bet(id: i32, values: Reals, n: f64): void {
    const limits = this.limits;
    for (let c = 0; c < limits.size; c++) {
      const entry = this.entry(id, c);
      const extra = this.extra(id, c);
      const hasRange = this.hasRange(c);
      const isBounded = hasRange || this.flagsOf(id)[c] !== 0;
      const low = limits.slack(c, hasRange ? limits.lowest(c) : 0);
      const high = limits.slack(c, hasRange ? limits.highest(c) : 1);
      const least = isBounded ? min(low, high) : entry[Entry.Least];
      const greatest = isBounded ? max(low, high) : entry[Entry.Greatest];
      const tolerance = limits.tolerance(c);
      const mean = entry[Entry.Mean];
      const variance = entry[Entry.Squares] / (n - 1);
      const slack = limits.slack(c, values[c]);
      const against = stakeOn(tolerance - mean, variance, n, LEAST_EDGE * tolerance, greatest - tolerance, isBounded);
      settle(entry.from(Entry.Against), extra.from(Extra.AgainstReserve), against * (tolerance - slack));
      if (entry[Entry.For] >= this.enoughToPass) continue;
      const feared = isBounded ? variance : variance * (1 + UNSEEN_TAIL / n);
      const stake = stakeOn(tolerance + mean, feared, n, 2 * tolerance, -least - tolerance, isBounded);
      settle(entry.from(Entry.For), extra.from(Extra.ForReserve), CAUTION * stake * (tolerance + slack));
    }
  }

  /** Takes `values` into the moments, by Welford's update, once all the stage's bets are settled. */
  learn(id: i32, values: Reals, n: f64): void {
    for (let c = 0; c < this.limits.size; c++) {
      const entry = this.entry(id, c);
      const slack = this.limits.slack(c, values[c]);
      const gap = slack - entry[Entry.Mean];
      const extra = this.extra(id, c);
      const product = gap * extra[Extra.LastSurprise];
      extra[Extra.Products] += product;
      extra[Extra.SquaredProducts] = min(LARGEST, extra[Extra.SquaredProducts] + product * product);
      extra[Extra.LastSurprise] = n === 0 ? 0 : gap;
      const step = gap / (n + 1);
      const square = gap * step * n;
      entry[Entry.Mean] += step;
      entry[Entry.Cubes] += square * step * (n - 1) - 3 * step * entry[Entry.Squares];
      entry[Entry.Squares] += square;
      entry[Entry.Least] = n === 0 ? slack : min(slack, entry[Entry.Least]);
      entry[Entry.Greatest] = n === 0 ? slack : max(slack, entry[Entry.Greatest]);
      if (values[c] !== 0 && values[c] !== 1) this.flagsOf(id)[c] = 0;
    }
  }

  isFeasible(id: i32): bool {
    for (let c = 0; c < this.limits.size; c++) if (this.entry(id, c)[Entry.For] < this.enoughToPass) return false;
    return true;
  }

  /** The average of its constraints' I. */
  wealthAgainst(id: i32): f64 {
    let total: f64 = 0;
    for (let c = 0; c < this.limits.size; c++) total += this.entry(id, c)[Entry.Against];
    return total / this.limits.size;
  }

  /** The constraint with the largest I. */
  likeliestViolation(id: i32): i32 {
    let found = 0;
    for (let c = 1; c < this.limits.size; c++) {
      if (this.entry(id, c)[Entry.Against] > this.entry(id, found)[Entry.Against]) found = c;
    }
    return found;
  }

  /** Its smallest mean slack, in tolerances. */
  margin(id: i32): f64 {
    let margin = Infinity;
    for (let c = 0; c < this.limits.size; c++)
      margin = min(margin, this.entry(id, c)[Entry.Mean] / this.limits.tolerance(c));
    return margin;
  }

  /** Whether an alternative's metric has never varied, though nothing shows that it is bounded. */
  isUnseen(c: i32, k: i32, id: i32): bool {
    if (this.hasRange(c) || this.entry(id, c)[Entry.Squares] > 0) return false;
    if (this.flagsOf(id)[c] === 0) return true;
    for (let other = 0; other < k; other++) if (this.entry(other, c)[Entry.Squares] > 0) return false;
    return true;
  }

  /** Whether each of an alternative's n values of a metric is correlated with the next. */
  hasStreaks(c: i32, id: i32, n: f64): bool {
    const squares = this.entry(id, c)[Entry.Squares];
    const products = this.extra(id, c)[Extra.Products];
    // The products' own spread keeps two rare events that come together from counting. The normal one is its floor.
    const variance = max(squares * squares, n * this.extra(id, c)[Extra.SquaredProducts] - products * products) / n;
    return products > max(CLEAR_STREAK * squares, STREAK_ERRORS * sqrt(variance));
  }

  /**
   * Whether an unbounded metric is clearly skewed: pooled over the alternatives, by 0.3 and by four standard errors.
   * Unless they are known to be independent, their errors are taken to add up, as under common random numbers.
   */
  isSkewed(c: i32, k: i32, counts: Reals, areIndependent: bool): bool {
    if (this.hasRange(c)) return false;
    let total: f64 = 0;
    let count: f64 = 0;
    let errors: f64 = 0;
    for (let id = 0; id < k; id++) {
      const entry = this.entry(id, c);
      if (entry[Entry.Squares] === 0 || this.flagsOf(id)[c] !== 0) continue;
      const variance = entry[Entry.Squares] / counts[id];
      total += entry[Entry.Cubes] / (variance * sqrt(variance));
      count += counts[id];
      errors += sqrt(6 * counts[id]);
    }
    return abs(total) > max(0.3 * count, 4 * (areIndependent ? sqrt(6 * count) : errors));
  }
}
