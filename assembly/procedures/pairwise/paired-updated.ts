// What makes paired KN++ and Fan–Hong fast. It updates every pair, two at a time, and skips the exact test in rows
// where no pair is at the boundary.
import { Reals } from "../../math/columns";
import { Pair } from "../../math/pair";
import { Picks } from "../../math/reductions";
import { Offer } from "../../state/offer";
import { SavedState } from "../../state/saved-state";
import { Settings } from "../../state/settings";
import { PairwiseRule } from "./boundary";
import { Paired } from "./paired";

/** Keeps rounding from hiding a crossing from the exact test. */
const JUST_INSIDE: f64 = 1 - 1e-12;

/** KN++ and Fan–Hong with paired variances, which change for every pair at every stage: O(s²). */
@final
export class PairedUpdated extends Paired {
  /** Row p holds the squared deviations of the differences with positions 0 to p − 1. */
  private readonly triangle: Reals;
  /** n times each observation's distance from its mean so far. */
  private readonly deviation: Reals;
  /** Not 0 for the systems that this stage eliminates. */
  private readonly beaten: Reals;
  private readonly suspects: Picks;

  constructor(settings: Settings, rule: PairwiseRule) {
    super(settings, rule);
    this.needsOrder = true;
    this.deviation = Reals.zeros(settings.k);
    this.beaten = Reals.zeros(settings.k);
    this.suspects = new Picks(settings.k);
    this.triangle = Reals.reserve((settings.k * settings.k) >> 1);
  }

  /** A row of odd length ends with its diagonal entry, so that vector loops have no tail. */
  @inline
  private row(position: i32): Reals {
    return this.triangle.from((position * position) >> 1);
  }

  declareState(saved: SavedState): void {
    saved.rows("differenceSquares");
  }

  savedRow(position: i32): Reals {
    return this.row(position);
  }

  savedRowLength(position: i32): i32 {
    return position;
  }

  protected begin(): void {
    this.screenFirstStage();
    for (let p = 1; p < this.survivors.size; p++) this.firstStageSquares(p, this.row(p));
    this.endIfTied();
  }

  protected step(): void {
    const offer = this.stage.offer;
    const samples = this.samples;
    const sum = samples.sum;
    const deviation = this.deviation;
    const size = this.survivors.size;
    const offset = offer.offset;
    const scale = offer.scale;
    do {
      const noise = offer.take(size);
      const n = samples.n;
      let p = 0;
      do {
        const x = Offer.pair(offset, scale, noise, p);
        deviation.setPair(p, f64x2.sub(Pair.times(x, n), sum.pair(p)));
        sum.setPair(p, f64x2.add(sum.pair(p), x));
        p += 2;
      } while (p < size);
      samples.n = n + 1;
      this.moveBoundary();
      this.updateAndEliminate(1 / (n * (n + 1)));
    } while (offer.left >= size && this.survivors.size === size && sum[0] !== sum[1]);
    this.endIfTied();
  }

  /** One pass over the pairs makes Welford's update, and finds the rows in which a pair may have crossed. */
  @inline
  private updateAndEliminate(weight: f64): void {
    const suspects = this.suspects;
    if (this.boundary.curved) this.sweepCurved(weight);
    else this.sweepStraight(weight);
    if (suspects.size === 0) return;
    for (let r = 0; r < suspects.size; r++) this.judgeRow(suspects.position[r]);
    this.dropBeaten();
    if (this.survivors.hasGaps) this.compact();
  }

  // As two functions, since the compiler would merge two calls into one loop that tests the flag.
  private sweepCurved(weight: f64): void {
    this.sweep(weight, true);
  }

  private sweepStraight(weight: f64): void {
    this.sweep(weight, false);
  }

  /** A curved boundary is compared in squares, which saves a root. */
  @inline
  private sweep(weight: f64, curved: bool): void {
    const sum = this.samples.sum;
    const deviation = this.deviation;
    const scale = curved ? this.boundary.scale * JUST_INSIDE : this.boundary.scale;
    const offset = this.boundary.offset;
    const size = this.survivors.size;
    const suspect = this.suspects.position;
    let suspects = 0;
    let row = this.triangle;
    let p = 1;
    do {
      const ownSum = sum.twice(p);
      const ownDeviation = deviation.twice(p);
      let crossed = f64x2.splat(0);
      let q = 0;
      do {
        const squares = f64x2.add(
          row.pair(q),
          Pair.times(Pair.square(f64x2.sub(deviation.pair(q), ownDeviation)), weight),
        );
        row.setPair(q, squares);
        const lead = f64x2.sub(sum.pair(q), ownSum);
        crossed = v128.or(
          crossed,
          curved
            ? f64x2.gt(Pair.square(lead), Pair.times(squares, scale))
            : f64x2.gt(f64x2.abs(lead), f64x2.pmax(Pair.line(squares, scale, -offset), f64x2.splat(0))),
        );
        q += 2;
      } while (q < p);
      suspect[suspects] = p;
      suspects += <i32>v128.any_true(crossed);
      row = row.from(q);
    } while (++p < size);
    this.suspects.size = suspects;
  }

  /** Marks the loser of each pair in a row that has crossed. */
  private judgeRow(p: i32): void {
    const sum = this.samples.sum;
    const beaten = this.beaten;
    const row = this.row(p);
    const ownSum = sum.twice(p);
    let trails = f64x2.splat(0);
    let q = 0;
    do {
      const lead = f64x2.sub(sum.pair(q), ownSum);
      const reach = this.boundary.atPair(row.pair(q));
      trails = v128.or(trails, f64x2.gt(lead, reach));
      beaten.setPair(q, v128.or(beaten.pair(q), f64x2.gt(f64x2.neg(lead), reach)));
      q += 2;
    } while (q < p);
    if (v128.any_true(trails)) beaten[p] = 1;
  }

  private dropBeaten(): void {
    for (let p = 0; p < this.survivors.size; p++) {
      if (this.beaten[p] !== 0) this.survivors.drop(p);
      this.beaten[p] = 0;
    }
  }

  private compact(): void {
    const survivors = this.survivors;
    let firstGap = 0;
    while (!survivors.isDropped(firstGap)) firstGap++;
    for (let p = firstGap + 1, kept = firstGap; p < survivors.size; p++) {
      if (survivors.isDropped(p)) continue;
      const from = this.row(p);
      const to = this.row(kept++);
      to.copy(from, firstGap);
      for (let q = firstGap + 1, length = firstGap; q < p; q++) if (!survivors.isDropped(q)) to[length++] = from[q];
    }
    survivors.compact();
  }

  protected widestPair(): f64 {
    let widest: f64 = 0;
    for (let p = 1; p < this.survivors.size; p++) for (let q = 0; q < p; q++) widest = max(widest, this.row(p)[q]);
    return widest;
  }
}
