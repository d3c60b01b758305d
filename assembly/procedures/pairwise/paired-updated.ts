// What makes paired KN++ and Fan–Hong fast. It skips no pair, but tests two at a time.
import { Reals } from "../../math/columns";
import { Pair } from "../../math/pair";
import { Offer } from "../../state/offer";
import { Settings } from "../../state/settings";
import { PairwiseRule } from "./boundary";
import { Paired } from "./paired";

/** KN++ and Fan–Hong with paired variances, which change for every pair at every stage: O(s²). */
@final
export class PairedUpdated extends Paired {
  /** Row p holds the squared deviations of the differences with positions 0 to p − 1. */
  private readonly triangle: Reals;
  /** n times each observation's distance from its mean so far. */
  private readonly deviation: Reals;
  /** Not 0 for the systems that this stage eliminates. */
  private readonly beaten: Reals;

  constructor(settings: Settings, rule: PairwiseRule) {
    super(settings, rule);
    this.needsOrder = true;
    this.deviation = Reals.zeros(settings.k);
    this.beaten = Reals.zeros(settings.k);
    this.triangle = Reals.reserve((settings.k * settings.k) >> 1);
  }

  /** A row of odd length ends with its diagonal entry, so that vector loops have no tail. */
  @inline
  private row(position: i32): Reals {
    return this.triangle.from((position * position) >> 1);
  }

  extra(position: i32): Reals {
    return this.row(position);
  }

  extraLength(position: i32): i32 {
    return position;
  }

  protected begin(): void {
    this.dropHopeless();
    const eliminatedBefore = this.survivors.eliminatedCount;
    this.survivors.compact();
    for (let p = 1; p < this.survivors.size; p++) this.firstStageSquares(p, this.row(p));
    this.deviation.clear(this.survivors.size);
    this.updateAndEliminate(0);
    this.survivors.joinFirstLevel(eliminatedBefore);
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

  /** One pass over the pairs makes Welford's update and the screen. */
  @inline
  private updateAndEliminate(weight: f64): void {
    if (this.boundary.curved) this.sweep(weight, true);
    else this.sweep(weight, false);
    if (this.survivors.hasGaps) this.compact();
  }

  /** The same arithmetic as the rules' `eliminates`, two pairs at a time, with no call in the loop. */
  @inline
  private sweep(weight: f64, curved: bool): void {
    const sum = this.samples.sum;
    const deviation = this.deviation;
    const beaten = this.beaten;
    const scale = this.boundary.scale;
    const offset = this.boundary.offset;
    const size = this.survivors.size;
    const zero = f64x2.splat(0);
    let any = zero;
    for (let p = 1, row = this.triangle; p < size; row = row.from((p + 1) & ~1), p++) {
      const ownSum = sum.twice(p);
      const ownDeviation = deviation.twice(p);
      let trails = zero;
      let q = 0;
      do {
        const squares = f64x2.add(
          row.pair(q),
          Pair.times(Pair.square(f64x2.sub(deviation.pair(q), ownDeviation)), weight),
        );
        row.setPair(q, squares);
        const lead = f64x2.sub(sum.pair(q), ownSum);
        const reach = curved
          ? f64x2.sqrt(Pair.times(squares, scale))
          : f64x2.pmax(Pair.line(squares, scale, -offset), zero);
        trails = v128.or(trails, f64x2.gt(lead, reach));
        const passed = f64x2.lt(f64x2.add(lead, reach), zero);
        if (v128.any_true(passed)) {
          beaten.setPair(q, v128.or(beaten.pair(q), passed));
          any = passed;
        }
        q += 2;
      } while (q < p);
      if (v128.any_true(trails)) {
        beaten[p] = 1;
        any = trails;
      }
    }
    if (v128.any_true(any)) this.dropBeaten();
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
