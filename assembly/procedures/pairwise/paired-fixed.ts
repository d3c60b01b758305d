// What makes paired KN fast. It skips every pair whose two systems are inside their corridors, which are drawn so
// that such a pair cannot have crossed. Only `isBeaten` eliminates, and it asks the rule in kn.ts.
import { Indices, Reals, unset } from "../../math/columns";
import { Pair } from "../../math/pair";
import { Picks } from "../../math/reductions";
import { Offer } from "../../state/offer";
import { SavedState } from "../../state/saved-state";
import { Settings } from "../../state/settings";
import { PairwiseRule } from "./boundary";
import { Paired } from "./paired";

/** Relative slack in the corridors, so that rounding never hides a crossing from the exact test. */
const SLACK: f64 = 1e-12;

/**
 * KN with paired first-stage variances. With a = h²/(2δ) and b = δn/2, j can only eliminate i once
 * Zⱼ − (Zᵢ − b) > a·Vᵢⱼ. Each system has a corridor, Z ≤ ceiling and Z − b > floor, such that
 * ceilingⱼ − floorᵢ ≤ a·Vᵢⱼ for every pair. A stage then costs O(s). Only a system that leaves its
 * corridor is compared with the others, and takes half of the room that remains.
 */
@final
export class PairedFixed extends Paired {
  private floor: Reals = unset<Reals>();
  private ceiling: Reals = unset<Reals>();
  /** A system's row and column in `squares`, which is never rearranged. */
  private slot: Indices = unset<Indices>();
  private squares: Reals = unset<Reals>();
  private slots: i32 = 0;
  /** How far each pair of one system is from its boundary. */
  private room: Reals = unset<Reals>();
  private strays: Picks = unset<Picks>();

  constructor(settings: Settings, rule: PairwiseRule) {
    const k = settings.k;
    super(settings, rule);
    this.floor = this.survivors.column();
    this.ceiling = this.survivors.column();
    this.slot = this.survivors.indexColumn();
    this.room = Reals.zeros(k);
    this.strays = new Picks(k);
    this.squares = Reals.reserve(k * (k + 8));
  }

  declareState(saved: SavedState): void {
    saved.rows("firstStageDeviations");
  }

  savedRow(position: i32): Reals {
    return this.stage.row(this.survivors.id[position]);
  }

  savedRowLength(_position: i32): i32 {
    return <i32>this.settings.n0;
  }

  /** Rows are a few entries longer than they need be: a power of two would thrash the cache in `mirror`. */
  @inline
  private row(slot: i32): Reals {
    return this.squares.from(slot * (this.slots + 8));
  }

  protected rebuild(): void {
    const size = this.survivors.size;
    this.slots = size;
    for (let p = 0; p < size; p++) {
      this.slot[p] = p;
      this.firstStageSquares(p, this.row(p));
      this.row(p)[p] = Infinity;
    }
    this.mirror();
    // Every system starts below its floor, and drawing the floors draws the ceilings.
    this.floor.fill(Infinity, size);
    this.ceiling.fill(Infinity, size);
  }

  /** Copies the lower triangle to the upper, in bands of eight rows. */
  private mirror(): void {
    for (let band = 0; band < this.slots; band += 8) {
      const end = min(band + 8, this.slots);
      for (let q = 0; q < end; q++) {
        const upper = this.row(q);
        for (let p = max(band, q + 1); p < end; p++) upper[p] = this.row(p)[q];
      }
    }
  }

  protected begin(): void {
    this.dropHopeless();
    const eliminatedBefore = this.survivors.eliminatedCount;
    this.survivors.compact();
    this.rebuild();
    this.eliminate();
    this.survivors.joinFirstLevel(eliminatedBefore);
    this.endIfTied();
  }

  protected step(): void {
    const offer = this.stage.offer;
    const sum = this.samples.sum;
    const floor = this.floor;
    const ceiling = this.ceiling;
    const size = this.survivors.size;
    const offset = offer.offset;
    const scale = offer.scale;
    const halfDelta = this.settings.delta / 2;
    let n = this.samples.n;
    let strayed = f64x2.splat(0);
    // NaN loses every comparison, so a spare lane never strays.
    sum[size] = NaN;
    do {
      const noise = offer.take(size);
      n += 1;
      let p = 0;
      do {
        const z = f64x2.add(sum.pair(p), Offer.pair(offset, scale, noise, p));
        sum.setPair(p, z);
        strayed = v128.or(strayed, f64x2.gt(z, ceiling.pair(p)));
        strayed = v128.or(strayed, f64x2.le(Pair.plus(z, -halfDelta * n), floor.pair(p)));
        p += 2;
      } while (p < size);
    } while (offer.left >= size && !v128.any_true(strayed));
    this.samples.n = n;
    this.moveBoundary();
    if (v128.any_true(strayed)) this.eliminate();
    this.endIfTied();
  }

  /** Ceilings go first: raising one lifts the floor over any system that it may now eliminate. */
  private eliminate(): void {
    const sum = this.samples.sum;
    const size = this.survivors.size;
    const strays = this.strays;
    const ceiling = this.ceiling;
    const floor = this.floor;
    strays.size = 0;
    for (let p = 0; p < size; p += 2) strays.addWhere(f64x2.gt(sum.pair(p), ceiling.pair(p)), p, size);
    for (let n = 0; n < strays.size; n++) this.raiseCeiling(strays.position[n]);

    const offset = f64x2.splat(this.boundary.offset);
    strays.size = 0;
    for (let p = 0; p < size; p += 2) strays.addWhere(f64x2.le(f64x2.sub(sum.pair(p), offset), floor.pair(p)), p, size);
    for (let n = 0; n < strays.size; n++) this.lowerFloor(strays.position[n]);
    this.survivors.compact();
  }

  /** Fills `room` with a·Vᵢⱼ − b + sign·(Zⱼ − Zᵢ) for every j; returns the least. */
  private measureRoom(i: i32, sign: f64): f64 {
    const sum = this.samples.sum;
    const slot = this.slot;
    const room = this.room;
    const size = this.survivors.size;
    const row = this.row(slot[i]);
    const offset = this.boundary.offset;
    const slope = this.boundary.scale * (1 - SLACK);
    const own = -sign * sum[i] - offset - SLACK * (abs(sum[i]) + offset);
    // An odd column's spare lane reads the infinite diagonal.
    slot[size] = slot[i];
    sum[size] = 0;
    let least = f64x2.splat(Infinity);
    let j = 0;
    do {
      const pair = f64x2.add(Pair.times(row.gather(slot[j], slot[j + 1]), slope), Pair.line(sum.pair(j), sign, own));
      room.setPair(j, pair);
      least = f64x2.pmin(least, pair);
      j += 2;
    } while (j < size);
    return Pair.least(least);
  }

  private raiseCeiling(j: i32): void {
    const sum = this.samples.sum;
    const floor = this.floor;
    const room = this.room;
    const taken = max(0, this.measureRoom(j, 1)) / 2;
    const shift = taken - this.boundary.offset;
    const size = this.survivors.size;
    this.ceiling[j] = sum[j] + taken;
    let i = 0;
    do {
      floor.setPair(i, f64x2.pmax(floor.pair(i), f64x2.sub(Pair.plus(sum.pair(i), shift), room.pair(i))));
      i += 2;
    } while (i < size);
  }

  private lowerFloor(i: i32): void {
    const sum = this.samples.sum;
    const ceiling = this.ceiling;
    const room = this.room;
    const least = this.measureRoom(i, -1);
    if (least <= 0 && this.isBeaten(i)) {
      this.survivors.drop(i);
      return;
    }
    const taken = max(0, least) / 2;
    const size = this.survivors.size;
    this.floor[i] = sum[i] - this.boundary.offset - taken;
    let j = 0;
    do {
      ceiling.setPair(j, f64x2.pmin(ceiling.pair(j), f64x2.add(Pair.plus(sum.pair(j), -taken), room.pair(j))));
      j += 2;
    } while (j < size);
  }

  /** The rule itself, for the rivals that `measureRoom` left no room. */
  private isBeaten(i: i32): bool {
    const sum = this.samples.sum;
    const row = this.row(this.slot[i]);
    for (let j = 0; j < this.survivors.size; j++) {
      if (this.room[j] <= 0 && this.boundary.eliminates(sum[j] - sum[i], row[this.slot[j]])) return true;
    }
    return false;
  }

  protected widestPair(): f64 {
    let widest: f64 = 0;
    for (let p = 1; p < this.survivors.size; p++) {
      const row = this.row(this.slot[p]);
      for (let q = 0; q < p; q++) widest = max(widest, row[this.slot[q]]);
    }
    return widest;
  }
}
