// Selection by betting: Ville's inequality, applied as in Shafer, "Testing by Betting".
//
// Hᵢ says that i leads every other by at least δ. Each stage observes every survivor once. Against each survivor i
// stands a wealth Wᵢ, which starts at 1:
//
//     Wᵢ ← Wᵢ · (1 + Σⱼ wᵢⱼ · clamp(λᵢ Yᵢⱼ, −c, c)),   where Yᵢⱼ = Xⱼ + δ − Xᵢ.
//
// The weights wᵢⱼ ≥ 0 sum to 1 over i's rivals (rivals.ts), the stake λᵢ is at least 0, and c < 1 (stakes.ts).
// All three come from earlier stages alone. i may go once Wᵢ ≥ 1/α; the last survivor is selected.
// A small part of Wᵢ stakes less, so that every run ends (reserve.ts).
//
// Proof. If H_b holds, each Y_bj has a mean of at most 0. So has its clamp, if Y_bj is symmetric about its mean, or
// if λ is too small for the clamp ever to act. W_b is then a non-negative supermartingale, which ever reaches 1/α
// with a probability of at most α. So at every stage the survivors hold b, with the confidence 1 − α.
//
// With a relative delta r, δ is r times j's output, as it was before any negation.

import { Reals, unset } from "../../math/columns";
import { Pair } from "../../math/pair";
import { indexOfMaximum, Picks } from "../../math/reductions";
import { Offer } from "../../state/offer";
import { Note, Procedure, Status } from "../../state/procedure";
import { SavedState } from "../../state/saved-state";
import { Settings } from "../../state/settings";
import { Gains } from "./gains";
import { LEAST_WEALTH, MOST_WEALTH, RESERVE_SHARE, RESERVE_STAKE, reserveOf } from "./reserve";
import { Rivals } from "./rivals";
import { Stakes } from "./stakes";

/** Bets start after this many stages. */
const FIRST_BET: f64 = 3;
/** For this many stages, a bounded mean of exactly 0 may be a low rate that has not shown yet. */
const RARE_EVENT_STAGES: f64 = 1000;

@final
export class Betting extends Procedure {
  private wealth: Reals = unset<Reals>();
  /** The part of each wealth that stakes less. */
  private reserve: Reals = unset<Reals>();
  private rivals: Rivals = unset<Rivals>();
  private stakes: Stakes = unset<Stakes>();
  private gains: Gains = unset<Gains>();
  /** The stage's observations, by position. */
  private readonly x: Reals;
  /** Those whose wealth has reached 1/α. */
  private readonly rich: Picks;
  /** 1/α */
  private readonly enough: f64;
  private readonly logEnough: f64;

  constructor(settings: Settings) {
    super(settings, true);
    this.centresNearZero = true;
    this.x = Reals.zeros(settings.k);
    this.rich = new Picks(settings.k);
    this.enough = 1 / (1 - settings.confidence);
    this.logEnough = -Math.log1p(-settings.confidence);
    this.stage.keepRows(settings.k, <i32>settings.n0);
    this.wealth = this.survivors.column();
    this.reserve = this.survivors.column();
    this.rivals = new Rivals(this.survivors);
    this.stakes = new Stakes(this, this.rivals);
    this.gains = new Gains(this, this.rivals, this.stakes);
  }

  /** The first stage is asked for whole, since nobody goes during it, and is then played round by round. */
  protected begin(): void {
    const size = this.survivors.size;
    const id = this.survivors.id;
    this.startWealths();
    this.samples.sum.clear(size);
    this.samples.n = 0;
    this.stakes.reset();
    let anyRich = false;
    for (let round = 0; round < <i32>this.settings.n0; round++) {
      for (let p = 0; p < size; p++) this.x[p] = this.stage.row(id[p])[round] + this.stage.rowOrigin[id[p]];
      anyRich = this.play();
    }
    this.judge(anyRich);
  }

  private startWealths(): void {
    const size = this.survivors.size;
    this.wealth.fill(1, size);
    this.reserve.fill(RESERVE_SHARE, size);
    this.wealth[size] = 0;
    this.reserve[size] = 0;
  }

  protected step(): void {
    const offer = this.stage.offer;
    const size = this.survivors.size;
    const x = this.x;
    const offset = offer.offset;
    const scale = offer.scale;
    this.wealth[size] = 0;
    this.reserve[size] = 0;
    this.stakes.pad(size);
    do {
      const noise = offer.take(size);
      let p = 0;
      do {
        x.setPair(p, Offer.pair(offset, scale, noise, p));
        p += 2;
      } while (p < size);
      this.judge(this.play());
    } while (offer.left >= size && this.survivors.size === size && this.status === Status.Running);
  }

  protected rebuild(): void {
    for (let p = 0; p < this.survivors.size; p++) this.reserve[p] = reserveOf(this.wealth[p], this.reserve[p]);
    this.stakes.resume();
    this.checkLeader();
  }

  afterWithdrawal(): void {
    this.stakes.expire();
  }

  /** One stage. The stakes are fixed before `x` is read. Returns whether some wealth may have reached 1/α. */
  private play(): bool {
    const n = this.samples.n;
    let anyRich = false;
    if (this.survivors.size === 1) {
      // All its rivals were withdrawn.
      this.samples.n = n + 1;
      this.samples.sum[0] += this.x[0];
      return false;
    }
    if (n > 0) {
      if (this.stakes.areDue) this.stakes.fix();
      this.rivals.measure(this.x);
      if (n >= FIRST_BET) anyRich = this.settleBets();
    }
    const hadOnlyZeros = this.stakes.haveOnlyZeros;
    this.stakes.learn(this.x);
    if (hadOnlyZeros && this.stakes.haveAnyValues) this.startWealths();
    return anyRich;
  }

  @inline
  private settleBets(): bool {
    const wealth = this.wealth;
    const reserve = this.reserve;
    const gain = this.gains.of(this.x);
    const size = this.survivors.size;
    let richest = f64x2.splat(0);
    let p = 0;
    do {
      const bold = f64x2.mul(f64x2.sub(wealth.pair(p), reserve.pair(p)), Pair.plus(gain.pair(p), 1));
      const timid = f64x2.pmax(
        f64x2.mul(reserve.pair(p), Pair.line(gain.pair(p), RESERVE_STAKE, 1)),
        f64x2.splat(LEAST_WEALTH),
      );
      const next = f64x2.pmin(f64x2.add(bold, timid), f64x2.splat(MOST_WEALTH));
      wealth.setPair(p, next);
      reserve.setPair(p, f64x2.pmin(timid, next));
      richest = f64x2.pmax(richest, next);
      p += 2;
    } while (p < size);
    return Pair.greatest(richest) >= this.enough;
  }

  @inline
  private judge(anyRich: bool): void {
    if (this.settings.relativeDelta > 0) this.checkLeader();
    if (this.status !== Status.Running) return;
    if (anyRich && !this.stakes.haveOnlyZeros) this.eliminate();
    if (this.stakes.haveStalled && (anyRich || this.stakes.bound === 0) && this.survivors.size > 1) {
      this.notes |= Note.Tie;
      this.selectLeaders();
    }
  }

  /** A share of a mean that is not positive means nothing, so the run ends there. */
  private checkLeader(): void {
    const leader = indexOfMaximum(this.samples.sum, this.survivors.size);
    const mean = this.settings.sign * (this.samples.meanAt(leader) + this.shift);
    const mayBeRare = mean === 0 && this.stakes.bound > 0 && this.samples.n < RARE_EVENT_STAGES;
    if (this.settings.relativeDelta > 0 && mean <= 0 && !mayBeRare) this.status = Status.NotPositive;
  }

  /**
   * The wealth carries the proof. The leader must also beat i on the plain means, which can only delay: wealth won
   * from near-equals says nothing of the leader, and a clamped bet plays down outliers.
   */
  private eliminate(): void {
    const survivors = this.survivors;
    const samples = this.samples;
    const leader = indexOfMaximum(samples.sum, survivors.size);
    const strictness = this.stakes.strictness(this.logEnough);
    const leaderSum = samples.sum[leader] + samples.n * this.stakes.delta;
    const leaderVariance = this.stakes.recentVariance(leader);
    const rich = this.rich;
    rich.pickFrom(this.wealth, survivors.size, this.enough);
    for (let q = 0; q < rich.size; q++) {
      const p = rich.position[q];
      const lead = leaderSum - samples.sum[p];
      if (lead * lead < strictness * leaderVariance * samples.n || p === leader) continue;
      if (lead * lead < strictness * this.stakes.recentVariance(p) * samples.n) continue;
      survivors.drop(p);
      if (this.rivals.ownWeight[p] > 0) this.stakes.expire();
    }
    if (!survivors.hasGaps) return;
    survivors.compact();
    if (!this.stakes.areDue) this.rivals.locate();
  }

  declareState(saved: SavedState): void {
    saved.column("wealth", this.wealth);
    saved.column("reserve", this.reserve);
    saved.column("weight", this.rivals.ownWeight);
    this.stakes.declareState(saved);
  }
}
