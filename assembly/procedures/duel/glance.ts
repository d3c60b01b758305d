// Each alternative's own sums, which say cheaply when a duel is worth a look. They skip a duel that seems far from being
// won or lost, going by its variance at the last look. That is safe: it only affects who is measured, since a duel is
// won on the stored observations alone. A duel is always looked at when its rounds have doubled.
import { Indices, Reals } from "../../math/columns";
import { Pair, smaller } from "../../math/pair";
import { History, Row } from "../../state/history";
import { SavedState } from "../../state/saved-state";
import { Lead } from "./lead";

/** The variance at the last look is taken as this much smaller, since it may have fallen since. */
const VARIANCE_KEPT: f64 = 0.9;
/** The same for a duel that was all but won. Its variance has less time to fall. */
const VARIANCE_KEPT_NEAR: f64 = 0.97;

/** When a rival is worth a look: the leader is ahead of it, or behind it, by so many standard errors. */
@final
export class Alarm {
  /** What is added to the leader's lead in each round: for beating a rival, and for keeping its seat. */
  margin: f64 = 0;
  favour: f64 = 0;

  constructor(
    readonly toWin: f64,
    readonly toLose: f64,
    /** The id of one that is always worth a look, or −1. */
    readonly always: i32,
  ) {}
}

@final
export class Glance {
  /** By id: a little under the variance of its leads at the last look, or 0. It is more if the wealth lagged behind. */
  private readonly variance: Reals;
  /** Entry n is the `Row.sum` of the leader's first n observations, for n up to `followed`. */
  private leaderSums: Reals = Reals.zeros(1);
  private readonly lastSum: Reals = Reals.zeros(1);
  private capacity: i32 = 0;
  private leader: i32 = -1;
  private followed: i32 = 0;
  /** Whether the contenders are known to have equally many observations. `list` finds out; unset it when one joins them. */
  areLevel: bool = false;

  constructor(
    private readonly k: i32,
    private readonly history: History,
  ) {
    this.variance = Reals.zeros(k);
  }

  /** Call it when the history is cleared. */
  clear(): void {
    this.leader = -1;
  }

  /** Returns `leaderSums`, up to date. While all are level, only the last entry is needed, and only that one is there. */
  private follow(leader: i32): Reals {
    const length = this.history.lengthOf(leader);
    if (this.areLevel) {
      this.lastSum[0] = this.history.rowOf(leader).sum;
      return this.lastSum.from(-length);
    }
    if (length > this.capacity) {
      this.capacity = 2 * length;
      this.leaderSums = Reals.zeros(this.capacity + 1);
      this.leader = -1;
    }
    const sums = this.leaderSums;
    const origin = this.history.rowOf(leader).origin;
    for (let n = leader === this.leader ? this.followed : 0; n < length; n++)
      sums[n + 1] = sums[n] + (this.history.valueAt(leader, n) - origin);
    this.leader = leader;
    this.followed = length;
    return sums;
  }

  /** Lists in `out` those of `ids` whose duels with the leader may be won or lost by now. Returns their number. */
  list(leader: i32, ids: Indices, count: i32, alarm: Alarm, out: Indices): i32 {
    const sums = this.follow(leader);
    const rows = this.history.rows;
    const variance = this.variance;
    const most = this.history.lengthOf(leader);
    const origin = this.history.rowOf(leader).origin;
    const offsets = Pair.of(alarm.margin, alarm.favour);
    const limits = Pair.of(alarm.toWin * alarm.toWin, alarm.toLose * alarm.toLose);
    const always = alarm.always;
    const sides = f64x2(-1, 1);
    let uneven = 0;
    let size = 0;
    let c = 0;
    do {
      const id = ids[c];
      const row = Row.at(rows, id);
      const n = row.length;
      uneven |= n ^ most;
      if (n <= most && (n & (n - 1)) !== 0 && id !== always) {
        const ahead = n * (row.origin - origin) + row.sum - sums[n];
        // One lane asks whether the leader may have won, and the other whether it may lose its seat.
        const beyond = f64x2.mul(sides, f64x2.sub(f64x2.splat(ahead), Pair.times(offsets, n)));
        const bars = Pair.times(limits, n * variance[id]);
        if (!v128.any_true(f64x2.ge(f64x2.mul(beyond, f64x2.abs(beyond)), bars))) continue;
      }
      out[size++] = id;
    } while (++c < count);
    this.areLevel = uneven === 0;
    return size;
  }

  /** @param zSquared The squared score at which its plain means agree. */
  @inline
  noteLook(id: i32, lead: Lead, zSquared: f64): void {
    const n = <f64>lead.rounds;
    const spread = lead.spread;
    const near = smaller(spread, (lead.total * max(0, lead.total) * n) / zSquared);
    this.variance[id] = (VARIANCE_KEPT * spread + (VARIANCE_KEPT_NEAR - VARIANCE_KEPT) * near) / (n * n);
  }

  /** The next look waits until the squared score of the plain means is this many times what they need. */
  postpone(id: i32, factor: f64): void {
    this.variance[id] *= factor;
  }

  forgetLook(id: i32): void {
    this.variance[id] = 0;
  }

  forgetLooks(): void {
    this.variance.clear(this.k);
  }

  declareState(saved: SavedState): void {
    saved.column("lookVariance", this.variance);
  }
}
