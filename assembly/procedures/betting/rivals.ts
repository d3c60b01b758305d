// Whom the bets are on. i's rivals are the ten leading means, apart from i itself, weighted by exp(sharpness · sum).
// While the best is unknown their average has half a pair's variance; later the weight moves onto the leader.
//
// An average over the rivals is taken once for all survivors, in differences from an anchor: the heaviest rival. A
// rival then takes itself out, which costs no accuracy even for the anchor, whose own difference is 0.
import { Indices, Reals } from "../../math/columns";
import { Pair } from "../../math/pair";
import { QuickExp } from "../../math/quick-exp";
import { Picks } from "../../math/reductions";
import { Survivors } from "../../state/survivors";

const MOST_RIVALS: i32 = 10;
const LEAST_LOG_WEIGHT: f64 = -30;

@final
export class Rivals {
  /** By position: a rival's weight, the leader's being 1, and 0 for the rest. */
  readonly ownWeight: Reals;
  /** By position: 1 over the total weight of the others. */
  readonly share: Reals;
  /** The first of the heaviest rivals. When the weights are new, it leads. */
  anchor: i32 = 0;
  /** The other rivals in order of position, their weights, and the totals of those and of their squares. */
  private readonly others: Picks = new Picks(MOST_RIVALS + 2);
  private readonly weight: Reals = Reals.zeros(MOST_RIVALS);
  private restWeight: f64 = 0;
  private restSquares: f64 = 0;
  private readonly ranked: Indices = Indices.zeros(MOST_RIVALS);
  /** Set by `measure`: the anchor's value, the others' differences from it, their extremes and weighted total. */
  private origin: f64 = 0;
  private readonly difference: Reals = Reals.zeros(MOST_RIVALS);
  private lowest: f64 = 0;
  private highest: f64 = 0;
  private weighted: f64 = 0;

  constructor(private readonly survivors: Survivors) {
    QuickExp.prepare();
    this.ownWeight = survivors.column();
    this.share = survivors.column();
  }

  /** Ranks the leading sums, ties going to the first. Returns the leader. */
  rank(sum: Reals): i32 {
    const ranked = this.ranked;
    const size = this.survivors.size;
    const last = min(MOST_RIVALS, size) - 1;
    for (let p = 0; p < size; p++) {
      const own = sum[p];
      if (p > last && own <= sum[ranked[last]]) continue;
      let q = min(p, last);
      for (; q > 0 && own > sum[ranked[q - 1]]; q--) ranked[q] = ranked[q - 1];
      ranked[q] = p;
    }
    return ranked[0];
  }

  /** Chooses the weights, after `rank`. */
  weigh(sum: Reals, sharpness: f64): void {
    const ranked = this.ranked;
    const count = min(MOST_RIVALS, this.survivors.size);
    this.ownWeight.clear(this.survivors.size);
    ranked[count] = ranked[0];
    for (let q = 0; q < count; q += 2) {
      const exponent = Pair.times(Pair.plus(sum.gather(ranked[q], ranked[q + 1]), -sum[ranked[0]]), sharpness);
      const weight = QuickExp.of(f64x2.pmax(f64x2.splat(LEAST_LOG_WEIGHT), exponent));
      this.ownWeight[ranked[q]] = Pair.first(weight);
      this.ownWeight[ranked[q + 1]] = Pair.second(weight);
    }
    this.locate();
    this.findShares();
  }

  /** Lists the rivals from `ownWeight`. Call it when they have moved. */
  locate(): void {
    const others = this.others;
    const ownWeight = this.ownWeight;
    const size = this.survivors.size;
    others.size = 0;
    for (let p = 0; p < size && others.size < MOST_RIVALS; p += 2) {
      others.addWhere(f64x2.gt(ownWeight.pair(p), f64x2.splat(0)), p, size);
    }
    let count = 0;
    this.anchor = -1;
    this.restWeight = 0;
    this.restSquares = 0;
    for (let q = 0; q < others.size; q++) {
      const p = others.position[q];
      if (this.anchor < 0 && ownWeight[p] === 1) {
        this.anchor = p;
        continue;
      }
      others.position[count] = p;
      this.weight[count++] = ownWeight[p];
      this.restWeight += ownWeight[p];
      this.restSquares += ownWeight[p] * ownWeight[p];
    }
    others.size = count;
    // A spare lane reads the anchor, whose difference is 0.
    others.position[count] = this.anchor;
  }

  findShares(): void {
    const one = f64x2.splat(1);
    for (let p = 0; p < this.survivors.size; p += 2) {
      this.share.setPair(p, f64x2.div(one, Pair.plus(f64x2.sub(one, this.ownWeight.pair(p)), this.restWeight)));
    }
  }

  /** Σⱼ wᵢⱼ², for the survivors at p and p + 1. It is 1 when a bet is on one rival. */
  @inline
  concentration(p: i32): v128 {
    const squares = Pair.plus(f64x2.sub(f64x2.splat(1), Pair.square(this.ownWeight.pair(p))), this.restSquares);
    return f64x2.mul(squares, Pair.square(this.share.pair(p)));
  }

  /** Takes the rivals' part of a column V, for the methods below. */
  @inline
  measure(values: Reals): void {
    const position = this.others.position;
    const count = this.others.size;
    const origin = values[this.anchor];
    let total = f64x2.splat(0);
    let lowest = total;
    let highest = total;
    let q = 0;
    do {
      const difference = Pair.plus(values.gather(position[q], position[q + 1]), -origin);
      this.difference.setPair(q, difference);
      total = Pair.mulAdd(this.weight.pair(q), difference, total);
      lowest = f64x2.pmin(lowest, difference);
      highest = f64x2.pmax(highest, difference);
      q += 2;
    } while (q < count);
    this.origin = origin;
    this.weighted = Pair.total(total);
    this.lowest = Pair.least(lowest);
    this.highest = Pair.greatest(highest);
  }

  /** Σⱼ wᵢⱼ (Vⱼ − Vᵢ), for two survivors with these values and shares. */
  @inline
  meanLead(own: v128, share: v128): v128 {
    const fromOrigin = f64x2.sub(own, f64x2.splat(this.origin));
    return f64x2.mul(f64x2.sub(f64x2.splat(this.weighted), Pair.times(fromOrigin, 1 + this.restWeight)), share);
  }

  /** The most that slope·(Vⱼ − Vᵢ) + margin is in size, over the rivals. */
  @inline
  reach(own: v128, slope: f64, margin: v128): v128 {
    const centre = Pair.mulAdd(f64x2.sub(f64x2.splat(this.origin), own), f64x2.splat(slope), margin);
    return f64x2.pmax(Pair.plus(centre, slope * this.highest), f64x2.sub(f64x2.splat(-slope * this.lowest), centre));
  }

  /** Σⱼ wᵢⱼ · clamp(stake · (slope·(Vⱼ − Vᵢ) + margin), ±limit), for the survivors at p and p + 1. */
  @inline
  meanClamped(p: i32, own: v128, stake: v128, slope: f64, margin: v128, limit: f64): v128 {
    const positions = i64x2.replace_lane(i64x2.splat(p), 1, p + 1);
    const count = this.others.size;
    const centre = Pair.mulAdd(f64x2.sub(f64x2.splat(this.origin), own), f64x2.splat(slope), margin);
    let total = f64x2.splat(0);
    // The anchor comes last.
    for (let q = 0; q <= count; q++) {
      const j = this.others.position[q];
      const bet = f64x2.mul(stake, Pair.plus(centre, q < count ? slope * this.difference[q] : 0));
      const clamped = f64x2.pmin(f64x2.pmax(bet, f64x2.splat(-limit)), f64x2.splat(limit));
      total = Pair.mulAdd(v128.andnot(this.ownWeight.twice(j), i64x2.eq(positions, i64x2.splat(j))), clamped, total);
    }
    return f64x2.mul(total, this.share.pair(p));
  }
}
