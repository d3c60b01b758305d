// The plain means of a duel. The wealth carries the proof, but a duel is won only if they agree. That can only delay,
// and it guards against what the proof does not cover: skew, streaks and outliers.
import { clearRecord, Reals, unset } from "../../math/columns";
import { Pair } from "../../math/pair";
import { nextStop } from "../../math/stride";
import { History } from "../../state/history";
import { Jumps } from "./jumps";
import { Terms } from "./terms";
import { cautiousVariance } from "./wealth";

/** A lead that is this many standard deviations from the mean is an outlier, from this round on. */
export const OUTLIER: f64 = 5;
export const FIRST_OUTLIER: i32 = 5;
/** Another duel's outlier counts as at most this many of this one's standard deviations. */
const LARGEST_BORROWED_JUMP: f64 = 50;
/** A short sample understates skewness, so Cornish and Fisher's correction is made this many times over. */
const SKEW_ALLOWANCE: f64 = 4;
/** This many standard errors of a skewness or a correlation are put down to noise. */
const NOISE: f64 = 0.5;
const MOST_STREAK: f64 = 0.9;
/** From this round on, leads are taken in stretches: of so many rounds at first, and then of more, up to the longest. */
const SHORTEST_STRETCH: i32 = 8;
const LONGEST_STRETCH: i32 = 128;

/**
 * How many standard errors a true mean may lie above a sample's, allowing for a long upper tail. `z` is the normal figure,
 * and `noise` standard errors of the skewness are ignored.
 */
export function standardErrors(z: f64, n: f64, squares: f64, cubes: f64, noise: f64): f64 {
  if (cubes <= 0) return z;
  const root = sqrt(n);
  const skewness = squares > 0 ? ((cubes / squares) * root) / sqrt(squares) : 0;
  return z + (SKEW_ALLOWANCE * max(0, skewness - (noise * sqrt(6.0)) / root) * (2 * z * z + 1)) / (6 * root);
}

/** What one more outlier in n would add to a variance: its own, or `jump`, which was seen among the others. */
export function jumpVariance(variance: f64, n: f64, ownJump: f64, jump: f64): f64 {
  const feared = min(jump, max(ownJump, LARGEST_BORROWED_JUMP * sqrt(variance)));
  return (feared * feared) / n;
}

/**
 * The winner's leads over the loser, at the margin that was asked for. Sums are of differences from the first. Each has
 * the even rounds in one lane and the odd in the other, so its rounding does not depend on when the duel was looked at.
 */
@unmanaged
@final
export class Lead {
  private sums: v128 = f64x2.splat(0);
  private squareSums: v128 = f64x2.splat(0);
  private cubeSums: v128 = f64x2.splat(0);
  /** The squares of successive differences. */
  private steps: v128 = f64x2.splat(0);
  private bases: v128 = f64x2.splat(0);
  /** The first lead without any margin that is fixed, and with it. */
  private origin: f64 = 0;
  private first: f64 = 0;
  private last: f64 = 0;
  /** By how much its wildest lead was beyond `OUTLIER` standard deviations. */
  private ownJump: f64 = 0;
  rounds: i32 = 0;
  /** 1 more than the winner's id, or 0 if it has not started. */
  opponent: i32 = 0;
  private history: History = unset<History>();
  private winner: i32 = 0;
  private loser: i32 = 0;

  start(history: History, winner: i32, loser: i32): void {
    clearRecord(this);
    this.history = history;
    this.winner = winner;
    this.loser = loser;
  }

  /** Takes in the rounds before `end`. */
  advance(terms: Terms, end: i32, jumps: Jumps): void {
    this.history.fetch(this.loser, this.rounds, end);
    while (this.rounds < end) {
      const r = this.rounds;
      const winners = this.history.pageOf(this.winner, r);
      const losers = this.history.pageOf(this.loser, r);
      let stop = r + 1;
      if (r >= SHORTEST_STRETCH && (r & 1) === 0 && stop < end) {
        stop = min(end & ~1, nextStop(r, min(max(SHORTEST_STRETCH, r >> 1), LONGEST_STRETCH)));
        this.takeIfCalm(terms, winners, losers, stop);
      }
      while (this.rounds < stop) this.takeOne(terms, winners[this.rounds], losers[this.rounds], jumps);
    }
  }

  @inline
  private takeOne(terms: Terms, winner: f64, loser: f64, jumps: Jumps): void {
    const r = this.rounds;
    const base = terms.base(winner, loser);
    const varying = winner - loser + terms.share * base;
    if (r === 0) {
      this.origin = varying;
      this.first = varying + (terms.target - terms.share);
    }
    const lead = varying - this.origin;
    // n times the surprise, against a variance that is never above the cautious one.
    const surprise = lead * r - this.sum;
    if (surprise * surprise > OUTLIER * OUTLIER * this.spread && r >= FIRST_OUTLIER && terms.width === 0)
      this.noteJump(abs(surprise) / r, this.spread / r, r, jumps);
    const lane = (r & 1) === 0 ? f64x2(1, 0) : f64x2(0, 1);
    const own = Pair.times(lane, lead);
    const square = Pair.square(own);
    this.sums = f64x2.add(this.sums, own);
    this.squareSums = f64x2.add(this.squareSums, square);
    this.cubeSums = Pair.mulAdd(square, own, this.cubeSums);
    this.steps = f64x2.add(this.steps, Pair.square(Pair.times(lane, lead - this.last)));
    this.bases = f64x2.add(this.bases, Pair.times(lane, base));
    this.last = lead;
    this.rounds = r + 1;
  }

  /** Does what `takeOne` does, two rounds at a time, for those before `end`. If one may be an outlier, it takes none. */
  @inline
  private takeIfCalm(terms: Terms, winners: Reals, losers: Reals, end: i32): void {
    const isShare = terms.isShare;
    const origin = f64x2.splat(this.origin);
    let sums = this.sums;
    let squareSums = this.squareSums;
    let cubeSums = this.cubeSums;
    let steps = this.steps;
    let bases = isShare ? this.bases : f64x2.splat(end >> 1);
    let last = f64x2.splat(this.last);
    let lowest = f64x2.splat(Infinity);
    let highest = f64x2.splat(-Infinity);
    let r = this.rounds;
    do {
      const winner = winners.pair(r);
      const loser = losers.pair(r);
      let lead = f64x2.sub(winner, loser);
      if (isShare) {
        const base = terms.sign > 0 ? winner : f64x2.neg(loser);
        lead = f64x2.add(lead, Pair.times(base, terms.share));
        bases = f64x2.add(bases, base);
      }
      lead = f64x2.sub(lead, origin);
      const square = Pair.square(lead);
      lowest = f64x2.pmin(lowest, lead);
      highest = f64x2.pmax(highest, lead);
      sums = f64x2.add(sums, lead);
      squareSums = f64x2.add(squareSums, square);
      cubeSums = Pair.mulAdd(square, lead, cubeSums);
      steps = f64x2.add(steps, Pair.square(f64x2.sub(lead, Pair.across(last, lead))));
      last = lead;
      r += 2;
    } while (r < end);
    if (terms.width === 0 && !this.isCalm(lowest, highest, end)) return;
    this.sums = sums;
    this.squareSums = squareSums;
    this.cubeSums = cubeSums;
    this.steps = steps;
    this.bases = bases;
    this.last = Pair.second(last);
    this.rounds = end;
  }

  /**
   * Whether leads between these can be no outliers in the rounds before `end`, which is at most twice the rounds so far.
   * Until then the squared deviations can only grow, and they grow with any shift of the mean. So it is enough that
   * their squared distance from today's mean is at most (OUTLIER² − 1) · today's squared deviations / `end`.
   */
  @inline
  private isCalm(lowest: v128, highest: v128, end: i32): bool {
    const n = <f64>this.rounds;
    const sum = f64x2.splat(this.sum);
    const surprise = Pair.greatest(
      f64x2.pmax(f64x2.sub(Pair.times(highest, n), sum), f64x2.sub(sum, Pair.times(lowest, n))),
    );
    return surprise * surprise * end <= (OUTLIER * OUTLIER - 1) * this.spread * n;
  }

  @inline
  private get sum(): f64 {
    return Pair.total(this.sums);
  }

  @inline
  private get squareSum(): f64 {
    return Pair.total(this.squareSums);
  }

  private noteJump(surprise: f64, squares: f64, round: i32, jumps: Jumps): void {
    const jump = surprise - OUTLIER * sqrt(cautiousVariance(max(0, squares), round));
    this.ownJump = max(this.ownJump, jump);
    jumps.note(round, jump);
  }

  /** The total lead, with the margin that was asked for. */
  @inline
  get total(): f64 {
    return this.sum + this.first * this.rounds;
  }

  /** The total of what margins are multiplied by: the number of rounds, unless they are shares. */
  @inline
  get totalBase(): f64 {
    return Pair.total(this.bases);
  }

  /** The squared deviations from the mean, times the number of rounds. It needs no division. */
  @inline
  get spread(): f64 {
    return this.squareSum * this.rounds - this.sum * this.sum;
  }

  /** A quick test that never fails a duel that `needed` would pass. */
  @inline
  mayPass(zSquared: f64): bool {
    const total = this.total;
    return total >= 0 && total * total * (this.rounds - 1) >= zSquared * this.spread;
  }

  /** The total lead at which the plain means agree. It allows for a long tail of losses, for streaks, and for one more outlier. */
  needed(z: f64, jump: f64): f64 {
    const n = <f64>this.rounds;
    const mean = this.sum / n;
    const squares = max(0, this.spread / n);
    const cubes = Pair.total(this.cubeSums) - 3 * mean * this.squareSum + 2 * mean * mean * this.sum;
    const streak =
      squares > 0 ? min(MOST_STREAK, max(0, 1 - Pair.total(this.steps) / (2 * squares) - NOISE / sqrt(n))) : 0;
    const plain = squares / (n - 1);
    const variance = (plain * (1 + streak)) / (1 - streak) + jumpVariance(plain, n, this.ownJump, jump);
    return standardErrors(z, n, squares, -cubes, NOISE) * sqrt(variance * n);
  }
}
