// The plain means of a duel. The wealth carries the proof, but a duel is won only if they agree. That can only delay,
// and it guards against what the proof does not cover: skew, streaks and outliers.
import { History, Page } from "../../state/history";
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

/** The winner's leads over the loser, at the margin that was asked for. Sums are of differences from the first. */
@unmanaged
@final
export class Lead {
  private first: f64 = 0;
  private sum: f64 = 0;
  private squareSum: f64 = 0;
  private cubeSum: f64 = 0;
  /** The squares of successive differences, and the last lead. */
  private steps: f64 = 0;
  private last: f64 = 0;
  private bases: f64 = 0;
  /** By how much its wildest lead was beyond `OUTLIER` standard deviations. */
  private ownJump: f64 = 0;
  rounds: i32 = 0;
  /** 1 more than the winner's id, or 0 if it has not started. */
  opponent: i32 = 0;
  private winnerPage: Page = 0;
  private loserPage: Page = 0;

  start(history: History, winner: i32, loser: i32): void {
    memory.fill(changetype<usize>(this), 0, offsetof<Lead>());
    this.winnerPage = history.coverOf(winner);
    this.loserPage = history.coverOf(loser);
  }

  /** Takes in the rounds before `end`. */
  @inline
  advance(terms: Terms, end: i32, jumps: Jumps): void {
    let r = this.rounds;
    if (r >= end) return;
    const target = terms.target;
    let winnerPage = this.winnerPage;
    let loserPage = this.loserPage;
    let sum = this.sum;
    let squareSum = this.squareSum;
    let cubeSum = this.cubeSum;
    let steps = this.steps;
    let last = this.last;
    let bases = this.bases;
    do {
      winnerPage = History.pageAt(winnerPage, r);
      loserPage = History.pageAt(loserPage, r);
      const winner = History.valueAt(winnerPage, r);
      const loser = History.valueAt(loserPage, r);
      const base = terms.base(winner, loser);
      if (r === 0) this.first = winner - loser + target * base;
      const lead = winner - loser + target * base - this.first;
      // n times the surprise, against a variance that is never above the cautious one.
      const surprise = lead * r - sum;
      if (
        surprise * surprise > OUTLIER * OUTLIER * (squareSum * r - sum * sum) &&
        r >= FIRST_OUTLIER &&
        terms.width === 0
      )
        this.noteJump(abs(surprise) / r, squareSum - (sum * sum) / r, r, jumps);
      sum += lead;
      squareSum += lead * lead;
      cubeSum += lead * lead * lead;
      steps += (lead - last) * (lead - last);
      last = lead;
      bases += base;
    } while (++r < end);
    this.winnerPage = winnerPage;
    this.loserPage = loserPage;
    this.sum = sum;
    this.squareSum = squareSum;
    this.cubeSum = cubeSum;
    this.steps = steps;
    this.last = last;
    this.bases = bases;
    this.rounds = r;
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
    return this.bases;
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
    const cubes = this.cubeSum - 3 * mean * this.squareSum + 2 * mean * mean * this.sum;
    const streak = squares > 0 ? min(MOST_STREAK, max(0, 1 - this.steps / (2 * squares) - NOISE / sqrt(n))) : 0;
    const plain = squares / (n - 1);
    const variance = (plain * (1 + streak)) / (1 - streak) + jumpVariance(plain, n, this.ownJump, jump);
    return standardErrors(z, n, squares, -cubes, NOISE) * sqrt(variance * n);
  }
}
