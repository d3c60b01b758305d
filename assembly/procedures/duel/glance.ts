// Each alternative's own sums, which say cheaply when a duel is worth a look. They skip a duel that seems far from being
// won or lost, going by its variance at the last look. That is safe: it only affects who is measured, since a duel is
// won on the stored observations alone. Every duel is looked at whenever the count has doubled.
import { Reals } from "../../math/columns";
import { Pair } from "../../math/pair";
import { SavedState } from "../../state/saved-state";

/** The variance at the last look is taken as this much smaller, since it may have fallen since. */
const VARIANCE_KEPT: f64 = 0.9;
/** With no more contenders than this, nothing is skipped. */
const FEW: i32 = 4;

@final
export class Glance {
  /** By id: its first observation; and side by side, the sum and the squares of the differences from that. */
  private readonly origin: Reals;
  private readonly moments: Reals;
  /** By id: a little under the variance of its leads at the last look, or 0. It is more if the wealth lagged behind. */
  readonly variance: Reals;

  constructor(private readonly k: i32) {
    this.origin = Reals.zeros(k);
    this.moments = Reals.zeros(2 * k);
    this.variance = Reals.zeros(k);
  }

  /** Whether every duel is to be looked at in this round. */
  @inline
  static isFullLook(rounds: i32, contenders: i32): bool {
    return contenders <= FEW || (rounds & (rounds - 1)) === 0;
  }

  clear(): void {
    this.moments.clear(2 * this.k);
  }

  forgetLooks(): void {
    this.variance.clear(this.k);
  }

  @inline
  add(id: i32, x: f64, isFirst: bool): void {
    if (isFirst) this.origin[id] = x;
    const difference = x - this.origin[id];
    this.moments.setPair(2 * id, f64x2.add(this.moments.pair(2 * id), Pair.of(difference, difference * difference)));
  }

  @inline
  noteLook(id: i32, spread: f64, rounds: f64): void {
    this.variance[id] = (VARIANCE_KEPT * spread) / (rounds * rounds);
  }

  /** The next look waits until the squared score of the plain means is this many times what they need. */
  postpone(id: i32, factor: f64): void {
    this.variance[id] *= factor;
  }

  /** The total of its n observations, less n times `level`. */
  @inline
  totalAbove(id: i32, n: f64, level: f64): f64 {
    return n * (this.origin[id] - level) + this.moments[2 * id];
  }

  meanOf(id: i32, n: f64): f64 {
    return this.origin[id] + this.moments[2 * id] / n;
  }

  varianceOf(id: i32, n: f64): f64 {
    const sum = this.moments[2 * id];
    return max(0, this.moments[2 * id + 1] - (sum * sum) / n) / (n - 1);
  }

  declareState(saved: SavedState): void {
    saved.column("lookVariance", this.variance);
  }
}
