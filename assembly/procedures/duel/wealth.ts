// A duel of i against j at a margin ε is a wealth that starts at 1, and runs over the replications that both have:
//
//     W ← W · (1 + clamp(λᵣ (Xᵢᵣ + ε − Xⱼᵣ), −c, c))
//
// The stake λᵣ ≥ 0 depends only on the options and on the pair's replications before r, and not on ε. So W grows with ε.
// With a share, ε is multiplied by one of the two outputs (terms.ts).
//
// If j leads i by ε or more, Xᵢᵣ + ε − Xⱼᵣ has a mean of at most 0. So has its clamp, if it is symmetric about its mean;
// or if the outputs lie in a range of width R and λ ≤ c/R, since no loss is then cut. W is then a non-negative
// supermartingale, and by Ville's inequality it ever reaches a level L with a probability of at most 1/L.
//
// W is an average of three such wealths. No choice of their stakes can break the proof, but a stake above twice Kelly's
// would send a wealth to 0, and the run would not end.
import { clearRecord, Reals, unset } from "../../math/columns";
import { larger, Pair } from "../../math/pair";
import { nextStop } from "../../math/stride";
import { History } from "../../state/history";
import { Terms } from "./terms";

/** The rule's c. */
const CLAMP: f64 = 0.8;
/** The patient wealth stakes for the margin that was asked for. */
const PATIENT_SHARE: f64 = 0.75;
/** The eager one stakes for an edge of at least this many standard errors, so that an early stop has a useful margin. */
const EAGER_SHARE: f64 = 0.15;
const EAGER_EDGE: f64 = 2;
/** The timid one stakes this much of the patient one's. With a rare loss near c, the full stake loses. */
const TIMID_SHARE: f64 = 0.1;
const TIMID_STAKE: f64 = 0.4;
/** A stake is edge/(variance + CAUTION · edge²): Kelly's, but for an estimated variance. */
const CAUTION: f64 = 1.5;
/** A variance from n rounds is taken as 1 + this/(n − 1) times larger. */
const SMALL_SAMPLE: f64 = 3;
/** The variance of bounded outputs allows for this many unseen swings across the whole range. */
export const UNSEEN_SWINGS: f64 = 0.5;
/** The variance of the true leads about the expected one is at least this many `within`². */
const LEAST_SPREAD: f64 = 0.5;
/** Bets start after this many rounds. */
const FIRST_BET: i32 = 2;
/** Outputs that have never differed may yet, in a rare event. Without a range, no bet is made on them for this long. */
export const EQUAL_FOR: i32 = 200;
/** Stakes stand for at most the rounds so far over 2 to this power. */
const STANDING_SHIFT: i32 = 2;
/** With no variance and no edge, any gain is a sure one, and all that can be is staked. */
const ALL_IN: f64 = 1e200;
/** So few rounds cannot make the product of the even or the odd ones overflow. */
const LONGEST_STRETCH: i32 = 256;

/** The variance of one round, as stakes and the search for outliers take it, from the squared deviations of n rounds. */
export function cautiousVariance(squares: f64, n: f64): f64 {
  return squares * ((n - 1 + SMALL_SAMPLE) / ((n - 1) * (n - 1)));
}

@unmanaged
@final
export class Wealth {
  /** The patient and the eager wealth, and their stakes. */
  private bold: v128 = f64x2.splat(0);
  private stakes: v128 = f64x2.splat(0);
  private timid: f64 = 0;
  /** The most that W has been. */
  peak: f64 = 0;
  /** Of the winner's leads, with a share's margin: the first; the rest's sum and squares about it; and a share's bases. */
  private first: f64 = 0;
  private sum: f64 = 0;
  private squares: f64 = 0;
  private bases: f64 = 0;
  private haveDiffered: bool = false;
  /** Whether an output has been other than 0 or 1. */
  private notBinary: bool = false;
  private rounds: i32 = 0;
  /** The round at which the stakes are next fixed. */
  private dueAt: i32 = 0;
  private history: History = unset<History>();
  private winner: i32 = 0;
  private loser: i32 = 0;

  start(history: History, winner: i32, loser: i32): void {
    clearRecord(this);
    this.bold = Pair.of(PATIENT_SHARE, EAGER_SHARE);
    this.timid = TIMID_SHARE;
    this.peak = 1;
    this.history = history;
    this.winner = winner;
    this.loser = loser;
  }

  /** W, after the rounds that it has played. */
  get value(): f64 {
    return Pair.total(this.bold) + this.timid;
  }

  /** Plays on until it has played `rounds`, or has reached `enough`. The margin must be the same each time. */
  play(terms: Terms, margin: f64, rounds: i32, enough: f64): void {
    this.history.fetch(this.loser, this.rounds, rounds);
    while (this.rounds < rounds && this.peak < enough) {
      const r = this.rounds;
      if (r === this.dueAt) this.fixStakes(terms);
      // Stakes are fixed again at every power of two, so all these rounds are on one page.
      const end = min(rounds, min(this.dueAt, r + LONGEST_STRETCH));
      const winners = this.history.pageOf(this.winner, r);
      const losers = this.history.pageOf(this.loser, r);
      if (r === 0) this.first = winners[0] - losers[0] + terms.share * terms.base(winners[0], losers[0]);
      if (terms.width === 0 && !(this.haveDiffered && this.notBinary)) this.noteKind(terms.sign, winners, losers, end);
      if (!terms.isShare && r + 1 < end && Pair.first(this.stakes) === Pair.second(this.stakes))
        this.settleInPairs(margin, winners, losers, end);
      if (this.rounds < end) this.settle(terms, margin, winners, losers, end);
    }
  }

  /** From the rounds so far alone. */
  private fixStakes(terms: Terms): void {
    const n = <f64>this.rounds;
    this.stakes = f64x2.splat(0);
    this.dueAt = this.rounds + 1;
    if (this.rounds < FIRST_BET) return;
    if (!this.haveDiffered && terms.width === 0 && this.rounds < EQUAL_FOR) return;
    const each = 1 / n;
    const base = terms.isShare ? this.bases * each : 1;
    const within = terms.within * larger(0, base);
    const lead = this.first + this.sum * each - terms.share * base;
    const squares = larger(0, this.squares - this.sum * this.sum * each);

    // 0/1 outputs are bounded without being told.
    const width = terms.width > 0 ? terms.width : this.notBinary ? 0 : 1;
    const variance = cautiousVariance(squares, n) + UNSEEN_SWINGS * width * width * each;
    const error = variance * each;
    // The lead is trusted as far as it is more than noise.
    const spread = larger(LEAST_SPREAD * within * within, lead * lead - error);
    const expected = terms.lead * within;
    const likelyLead = expected + (spread > 0 ? (spread / (spread + error)) * (lead - expected) : 0);
    const edge = larger(terms.leastEdge * within, terms.margin * within + likelyLead);
    const eagerEdge = larger(edge, EAGER_EDGE * sqrt(error));
    const edges = Pair.of(within > 0 ? edge : eagerEdge, eagerEdge);
    const kelly = f64x2.div(edges, Pair.line(Pair.square(edges), CAUTION, variance));
    const largest = f64x2.splat(width > 0 ? CLAMP / width : ALL_IN);
    this.stakes = eagerEdge > 0 ? f64x2.pmin(largest, kelly) : largest;
    this.dueAt = nextStop(this.rounds, this.rounds >> STANDING_SHIFT);
  }

  /** Notes what kind of outputs the rounds before `end` have. */
  private noteKind(sign: f64, winners: Reals, losers: Reals, end: i32): void {
    for (let r = this.rounds; r < end; r++) {
      const winner = winners[r];
      const loser = losers[r];
      if (winner !== loser) this.haveDiffered = true;
      if ((winner !== 0 && winner !== sign) || (loser !== 0 && loser !== sign)) this.notBinary = true;
    }
  }

  /** Settles the bets of the rounds before `end`, at the stakes that stand. */
  private settle(terms: Terms, margin: f64, winners: Reals, losers: Reals, end: i32): void {
    const isShare = terms.isShare;
    const stakes = this.stakes;
    const timidStake = f64x2.splat(TIMID_STAKE * Pair.first(stakes));
    const one = f64x2.splat(1);
    const most = f64x2.splat(CLAMP);
    const least = f64x2.neg(most);
    const first = this.first;
    let bold = this.bold;
    let timid = f64x2.splat(this.timid);
    let peak = f64x2.splat(this.peak);
    let sum = this.sum;
    let squares = this.squares;
    let r = this.rounds;
    do {
      let lead = winners[r] - losers[r];
      let y = f64x2.splat(lead + margin);
      if (isShare) {
        const base = terms.base(winners[r], losers[r]);
        y = f64x2.splat(lead + margin * base);
        lead += terms.share * base;
        this.bases += base;
      }
      bold = f64x2.mul(bold, f64x2.add(one, Pair.clamp(f64x2.mul(stakes, y), least, most)));
      timid = f64x2.mul(timid, f64x2.add(one, Pair.clamp(f64x2.mul(timidStake, y), least, most)));
      peak = f64x2.pmax(peak, f64x2.add(timid, f64x2.add(bold, Pair.across(bold, bold))));
      sum += lead - first;
      squares += (lead - first) * (lead - first);
    } while (++r < end);
    this.bold = bold;
    this.timid = Pair.first(timid);
    this.peak = Pair.first(peak);
    this.sum = sum;
    this.squares = squares;
    this.rounds = r;
  }

  /**
   * The same, two rounds at a time, for most of a long duel: the margin is fixed, and the two bold wealths stake alike.
   * One lane multiplies the even rounds' factors and the other the odd ones', so a wealth is the product of two lanes.
   */
  private settleInPairs(margin: f64, winners: Reals, losers: Reals, end: i32): void {
    const stake = f64x2.splat(Pair.first(this.stakes));
    const timidStake = Pair.times(stake, TIMID_STAKE);
    const one = f64x2.splat(1);
    const most = f64x2.splat(CLAMP);
    const least = f64x2.neg(most);
    const first = f64x2.splat(this.first);
    const margins = f64x2.splat(margin);
    let bold = Pair.of(1, Pair.total(this.bold));
    let timid = Pair.of(1, this.timid);
    let peak = f64x2.splat(this.peak);
    let sums = f64x2.splat(0);
    let squares = f64x2.splat(0);
    let r = this.rounds;
    do {
      const leads = f64x2.sub(winners.pair(r), losers.pair(r));
      const centred = f64x2.sub(leads, first);
      sums = f64x2.add(sums, centred);
      squares = Pair.mulAdd(centred, centred, squares);
      const y = f64x2.add(leads, margins);
      const nextBold = f64x2.mul(bold, f64x2.add(one, Pair.clamp(f64x2.mul(stake, y), least, most)));
      const boldWealths = f64x2.mul(nextBold, Pair.across(bold, nextBold));
      bold = nextBold;
      const nextTimid = f64x2.mul(timid, f64x2.add(one, Pair.clamp(f64x2.mul(timidStake, y), least, most)));
      const timidWealths = f64x2.mul(nextTimid, Pair.across(timid, nextTimid));
      timid = nextTimid;
      peak = f64x2.pmax(peak, f64x2.add(boldWealths, timidWealths));
      r += 2;
    } while (r + 1 < end);
    // The bold wealths may have dwindled to nothing, and the timid one must still be able to win.
    const before = Pair.total(this.bold);
    if (before > 0) this.bold = Pair.times(this.bold, (Pair.first(bold) * Pair.second(bold)) / before);
    this.timid = Pair.first(timid) * Pair.second(timid);
    this.peak = Pair.greatest(peak);
    this.sum += Pair.total(sums);
    this.squares += Pair.total(squares);
    this.rounds = r;
  }
}
