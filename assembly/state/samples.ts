import { Reals } from "../math/columns";
import { Pair } from "../math/pair";
import { Offer } from "./offer";
import { Stage } from "./stage";
import { Survivors } from "./survivors";

/** Each survivor's sufficient statistics. Sums keep ties between whole-number outputs exact. */
@final
export class Samples {
  readonly sum: Reals;
  /** Squared deviations from the mean. Past the first stage, only rules that update variances keep them. */
  readonly squares: Reals;
  /** Each survivor's count, if they can differ. */
  readonly count: Reals;
  /** Every survivor's count, if they cannot. 0 before the first stage. */
  n: f64 = 0;

  constructor(
    private readonly survivors: Survivors,
    readonly even: bool,
    usesSquares: bool,
  ) {
    this.sum = survivors.column();
    this.squares = usesSquares ? survivors.column() : Reals.zeros(survivors.k);
    this.count = even ? Reals.zeros(0) : survivors.column();
  }

  @inline
  countAt(position: i32): f64 {
    return this.even ? this.n : this.count[position];
  }

  @inline
  meanAt(position: i32): f64 {
    return this.sum[position] / this.countAt(position);
  }

  @inline
  varianceAt(position: i32): f64 {
    return this.squares[position] / (this.countAt(position) - 1);
  }

  takeFirstStage(stage: Stage): void {
    this.n = stage.each;
    this.sum.copy(stage.sum, stage.size);
    if (stage.each > 1) this.squares.copy(stage.squares, stage.size);
    if (!this.even) this.count.fill(stage.each, stage.size);
  }

  /** Takes one round into the sums and, by Welford's update, the squares. Returns the squares' total. */
  addRoundWithSquares(offer: Offer): f64 {
    const sum = this.sum;
    const squares = this.squares;
    const size = this.survivors.size;
    const offset = offer.offset;
    const scale = offer.scale;
    const noise = offer.take(size);
    const n = this.n;
    const weight = 1 / (n * (n + 1));
    let total = f64x2.splat(0);
    let last = total;
    let p = 0;
    do {
      const x = Offer.pair(offset, scale, noise, p);
      total = f64x2.add(total, last);
      last = Samples.welford(squares.pair(p), sum.pair(p), x, n, weight);
      squares.setPair(p, last);
      sum.setPair(p, f64x2.add(sum.pair(p), x));
      p += 2;
    } while (p < size);
    this.n = n + 1;
    return Pair.total(f64x2.add(total, (size & 1) !== 0 ? Pair.firstOnly(last) : last));
  }

  /** The squares after x joins n observations; `weight` is 1/(n(n + 1)). */
  @inline
  static welford(squares: v128, sum: v128, x: v128, n: f64, weight: f64): v128 {
    return f64x2.add(squares, Pair.times(Pair.square(f64x2.sub(Pair.times(x, n), sum)), weight));
  }

  /** Merges one answer, by the formula of Chan, Golub and LeVeque. */
  @inline
  merge(position: i32, count: f64, sum: f64, squares: f64): void {
    const before = this.count[position];
    const gap = sum * before - this.sum[position] * count;
    this.squares[position] += squares + (gap * gap) / (before * count * (before + count));
    this.sum[position] += sum;
    this.count[position] = before + count;
  }

  mergeStage(stage: Stage): void {
    for (let r = 0; r < stage.size; r++) this.merge(stage.position[r], stage.count[r], stage.sum[r], stage.squares[r]);
  }
}
