// Makes duels fast. Each rival keeps its duel with each chosen one, and plays only the rounds that are new. A change of
// leader replays the plain means alone. A wealth is not played until they agree, which changes no decision: both must.
import { History } from "../../state/history";
import { Settings } from "../../state/settings";
import { Jumps } from "./jumps";
import { Lead } from "./lead";
import { Meetings } from "./meetings";
import { Terms } from "./terms";
import { Wealth } from "./wealth";

/** A least margin is found to this share of a standard error. */
const PRECISION: f64 = 1e-3;
/** Beyond any difference between two outputs. */
const WIDEST_MARGIN: f64 = 1e105;
const MOST_LAG: f64 = 2;
const MOST_STEPS: i32 = 60;

function leadsFor(count: i32): usize {
  return heap.alloc(<usize>count * offsetof<Lead>());
}

function wealthsFor(count: i32): usize {
  return heap.alloc(<usize>count * offsetof<Wealth>());
}

@final
export class Duels {
  jumps: Jumps = new Jumps();
  /** The level at which a wealth has won, and the normal score that matches it. */
  readonly enough: f64;
  readonly z: f64;
  /** If the run is in rounds. A gate needs none: it calls nobody back, so replication r is always round r. */
  readonly meetings: Meetings | null;
  private readonly usual: Terms;
  private readonly ofBaseline: Terms;
  private readonly againstBaseline: Terms;
  /** By loser, then by the winner's seat; and one more of each for `leastMargin`. */
  private readonly leads: usize;
  private readonly wealths: usize;
  private readonly size: i32;
  /** Where `leastMargin` notes outliers, so that asking for an answer changes nothing. */
  private readonly spareJumps: Jumps = new Jumps();

  /** @param level The number of duels that the error is shared among, over the error. */
  constructor(
    private readonly settings: Settings,
    private readonly history: History,
    level: f64,
  ) {
    const size = settings.k * settings.top;
    this.enough = level;
    this.z = sqrt(2 * Math.log(level));
    this.usual = Terms.usual(settings);
    this.ofBaseline = Terms.ofBaseline(settings);
    this.againstBaseline = Terms.againstBaseline(settings);
    this.meetings = settings.inRounds && !settings.isGate ? new Meetings(settings.k, size + 1) : null;
    this.size = size;
    this.leads = leadsFor(size + 1);
    this.wealths = wealthsFor(size + 1);
  }

  /** Forgets the duels, which are played again when they are needed. */
  clear(): void {
    for (let n = 0; n < this.size; n++) this.leadAt(n).opponent = 0;
  }

  @inline
  private leadAt(place: i32): Lead {
    return changetype<Lead>(this.leads + <usize>place * offsetof<Lead>());
  }

  @inline
  private wealthAt(place: i32): Wealth {
    return changetype<Wealth>(this.wealths + <usize>place * offsetof<Wealth>());
  }

  @inline
  termsOf(winner: i32, loser: i32): Terms {
    const baseline = this.settings.baseline;
    return loser === baseline ? this.againstBaseline : winner === baseline ? this.ofBaseline : this.usual;
  }

  @inline
  private roundsOf(place: i32, winner: i32, loser: i32): i32 {
    const meetings = this.meetings;
    if (meetings !== null) return meetings.share(place, winner, loser);
    return min(this.history.lengthOf(winner), this.history.lengthOf(loser));
  }

  /** In a gate, the one that is the same in all the duels may be the loser. */
  @inline
  private placeOf(seat: i32, winner: i32, loser: i32): i32 {
    const settings = this.settings;
    return loser === settings.baseline && settings.isGate ? winner : loser * settings.top + seat;
  }

  /** Starts a `Lead` or a `Wealth` on the observations of the duel at this place. */
  private start<T>(duel: T, place: i32, winner: i32, loser: i32): void {
    const meetings = this.meetings;
    if (meetings === null) duel.start(this.history, winner, loser);
    else duel.start(meetings.copies, 2 * place, 2 * place + 1);
  }

  /** The plain means of a duel, up to date. */
  @inline
  leadOf(seat: i32, winner: i32, loser: i32, terms: Terms): Lead {
    const place = this.placeOf(seat, winner, loser);
    const lead = this.leadAt(place);
    if (lead.opponent !== winner + 1) {
      this.start(lead, place, winner, loser);
      this.start(this.wealthAt(place), place, winner, loser);
      lead.opponent = winner + 1;
    }
    lead.advance(terms, this.roundsOf(place, winner, loser), this.jumps);
    return lead;
  }

  /** The same, where speed matters less than size. */
  update(seat: i32, winner: i32, loser: i32): Lead {
    return this.leadOf(seat, winner, loser, this.termsOf(winner, loser));
  }

  @inline
  mayBeWon(lead: Lead): bool {
    return lead.mayPass(this.z * this.z);
  }

  /** Whether the duel is won at the margin that was asked for. */
  isWon(seat: i32, winner: i32, loser: i32, jump: f64): bool {
    const lead = this.update(seat, winner, loser);
    if (!this.mayBeWon(lead)) return false;
    const terms = this.termsOf(winner, loser);
    const wealth = this.wealthAt(this.placeOf(seat, winner, loser));
    wealth.play(terms, terms.target, lead.rounds, this.enough);
    return wealth.peak >= this.enough && lead.total >= lead.needed(this.z, jump);
  }

  /**
   * After `isWon` has failed with one seat: the least that the plain means' squared score is likely to be when the
   * wealth has won, over what they need themselves. A wealth's logarithm grows about half as fast as that score, so this
   * goes half way. It is rounded, since a wealth's last digits depend on the stretches that it was played in.
   */
  lagOf(loser: i32): f64 {
    const lead = this.leadAt(loser);
    const wealth = this.wealthAt(loser);
    if (!(lead.spread > 0 && wealth.peak < this.enough)) return 1;
    const score = (lead.total * lead.total * lead.rounds) / lead.spread;
    return min(MOST_LAG, (score + floor(4 * Math.log(this.enough / wealth.value)) / 4) / (this.z * this.z));
  }

  /** The plain means of any duel. Valid until the next call. */
  private spareLead(winner: i32, loser: i32): Lead {
    const lead = this.leadAt(this.size);
    this.start(lead, this.size, winner, loser);
    lead.advance(this.termsOf(winner, loser), this.roundsOf(this.size, winner, loser), this.spareJumps);
    return lead;
  }

  /** Over the rounds that both have. */
  meanLead(winner: i32, loser: i32): f64 {
    const lead = this.spareLead(winner, loser);
    return (lead.total - this.termsOf(winner, loser).target * lead.totalBase) / lead.rounds;
  }

  /** The logarithm of the peak of a duel's wealth, over the level at which it has won. Unless `isExact`, only its sign is. */
  private surplus(winner: i32, loser: i32, margin: f64, isExact: bool): f64 {
    const wealth = this.wealthAt(this.size);
    const rounds = this.roundsOf(this.size, winner, loser);
    this.start(wealth, this.size, winner, loser);
    wealth.play(this.termsOf(winner, loser), margin, rounds, isExact ? Infinity : this.enough);
    return Math.log(wealth.peak / this.enough);
  }

  /** Whether any duel is won at this margin. */
  isWonAt(winner: i32, loser: i32, margin: f64, jump: f64): bool {
    return this.plainMargin(winner, loser, jump) <= margin && this.surplus(winner, loser, margin, false) >= 0;
  }

  /** The least margin at which the plain means agree. It leaves `spareLead` set. */
  private plainMargin(winner: i32, loser: i32, jump: f64): f64 {
    const lead = this.spareLead(winner, loser);
    if (lead.rounds < 2) return Infinity;
    const lacking = lead.needed(this.z, jump) - lead.total;
    const target = this.termsOf(winner, loser).target;
    if (!(lead.totalBase > 0)) return lacking <= 0 ? target : Infinity;
    return target + lacking / lead.totalBase;
  }

  /**
   * The least margin, from `floor` up, at which a duel is won; infinite if there is none. The plain means usually decide
   * it, and one play then confirms it. Otherwise it is found by false position, and is never too small.
   */
  leastMargin(winner: i32, loser: i32, floor: f64, jump: f64): f64 {
    let low = max(floor, this.plainMargin(winner, loser, jump));
    if (!(low < Infinity)) return Infinity;
    let lowSurplus = this.surplus(winner, loser, low, false);
    if (lowSurplus >= 0) return low;
    if (this.surplus(winner, loser, WIDEST_MARGIN, false) < 0) return Infinity;

    const lead = this.leadAt(this.size);
    const error = sqrt(max(0, lead.spread) / lead.rounds) / lead.totalBase;
    const unit = max(error > 0 ? error : abs(lead.total / lead.totalBase), max(1e-9 * low, 1e-150));
    let high = low + unit;
    let highSurplus = this.surplus(winner, loser, high, true);
    for (let reach = 4 * unit; highSurplus < 0; reach *= 4) {
      low = high;
      lowSurplus = highSurplus;
      high += reach;
      highSurplus = this.surplus(winner, loser, high, true);
    }
    const tolerance = PRECISION * max(unit, high - low);
    for (let step = 0; step < MOST_STEPS && high - low > tolerance; step++) {
      // A little past the secant's root, so that both ends move; and every third step halves the bracket.
      const secant = lowSurplus / (lowSurplus - highSurplus);
      const nudge = (((step & 1) === 0 ? 0.4 : -0.4) * tolerance) / (high - low);
      const share = step % 3 === 2 || !(secant > 0) ? 0.5 : min(0.99, max(0.01, secant + nudge));
      const middle = low + share * (high - low);
      const surplus = this.surplus(winner, loser, middle, true);
      if (surplus >= 0) {
        high = middle;
        highSurplus = surplus;
      } else {
        low = middle;
        lowSurplus = surplus;
      }
    }
    return high;
  }
}
