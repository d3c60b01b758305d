// Selection by duels (wealth.ts): our own combination of Ville's inequality and Shafer, "Testing by Betting".
//
// A duel is won once its wealth has reached (k − 1)/α. The run ends when the leader has won against everyone at the margin δ.
//
// Proof. Let b be the best, and gᵢ = μ_b − μᵢ. The duel of i against b at the margin gᵢ is a supermartingale on the whole
// table of replications, however much of it is ever looked at. So with the confidence 1 − α, none of those k − 1 duels
// is ever won. A wealth grows with its margin. So at every moment, one that has won all its duels at ε is within ε of the best.
//
// Top m.        Each chosen one must beat each other one. Only the m(k − m) duels of a worse against a true top one matter.
// A baseline.   It gives no margin. For a challenger that is no better, only the duel with the baseline need hold, so k − 1 suffices.
// Constraints.  The leader must be found feasible, and each other infeasible or beaten (limits.ts). Half of α is for the
//               best desirable one's being found infeasible. Each other needs its F or its duel to hold, at 2(k − 1)/α.
//
// Who is measured, and who is called the leader, may depend on anything. Here the leader is measured beside the rivals
// that it has not beaten. The beaten rest; but they may have lost to an earlier leader, so all are checked before the end.
import { Indices, Reals } from "../../math/columns";
import { Arrivals } from "../../state/arrivals";
import { History } from "../../state/history";
import { Status } from "../../state/procedure";
import { SavedState } from "../../state/saved-state";
import { Settings } from "../../state/settings";
import { Duels } from "./duels";
import { Alarm, Glance } from "./glance";
import { InStep } from "./in-step";
import { OwnLimits } from "./limits";
import { BASELINE_FAVOUR } from "./terms";

/** A rival takes a chosen one's seat once it is ahead by this many standard errors, so that few duels are replayed. */
const TAKEOVER: f64 = 0.3;
/** One with fewer observations than the chosen must be ahead by this many. */
const TAKEOVER_FROM_BEHIND: f64 = 2;
const QUIETER: f64 = 0.6;
/** With no more contenders than this, every duel is looked at in every stage. */
const FEW: i32 = 4;

function levelOf(settings: Settings): f64 {
  const duels = <f64>settings.top * max(1, settings.k - settings.top);
  return ((settings.limits === null ? 1 : 2) * duels) / (1 - settings.confidence);
}

@final
export class PairedDuel extends InStep {
  private readonly duels: Duels;
  readonly limits: OwnLimits | null;
  /** By seat: the chosen ids, or −1. */
  private readonly chosen: Indices;
  /** By id: 1 more than its seat, or 0. */
  private readonly seat: Reals;
  private readonly glance: Glance;
  private readonly alarm: Alarm;
  /** Scratch space for `meetRivals`. */
  private readonly candidates: Indices;
  private candidateCount: i32 = 0;

  constructor(settings: Settings) {
    const history = new History(settings.k);
    super(settings, history, true);
    const k = settings.k;
    const limits = settings.limits;
    const duels = new Duels(settings, history, levelOf(settings));
    this.duels = duels;
    this.alarm = new Alarm(duels.z, TAKEOVER, settings.baseline);
    this.limits = limits === null ? null : new OwnLimits(limits, k, settings.confidence);
    this.chosen = Indices.zeros(settings.top);
    this.seat = Reals.zeros(k);
    this.glance = new Glance(k, history);
    this.candidates = Indices.zeros(k);
  }

  protected clear(): void {
    const limits = this.limits;
    super.clear();
    this.glance.clear();
    if (limits !== null) limits.clear();
  }

  protected learn(arrivals: Arrivals): void {
    const limits = this.limits;
    const meetings = this.duels.meetings;
    const id = arrivals.ids[0];
    if (limits !== null) limits.learn(id, this.taken[id]);
    this.keep(arrivals);
    if (meetings !== null) meetings.note(arrivals);
  }

  protected forgetConclusions(): void {
    this.seat.clear(this.settings.k);
    for (let s = 0; s < this.settings.top; s++) this.chosen[s] = -1;
    this.duels.jumps.clear();
    this.duels.clear();
    this.glance.forgetLooks();
  }

  protected judge(): void {
    const meetings = this.duels.meetings;
    if (meetings !== null) meetings.endStage();
    this.retire();
    if (this.settings.k === 1 && this.limits === null) {
      this.seatAt(0, 0);
      this.end(Status.Complete);
      return;
    }
    if (this.chosen[0] < 0 && this.planFirstStage()) return;
    if (!this.fillSeats()) {
      this.end(Status.Infeasible);
      return;
    }
    // Each change of seats replays duels, so a stage makes only so many.
    let changes = 0;
    while (this.meetRivals(changes <= 2 * this.settings.top)) changes++;
    this.restBeaten();
    const isFeasible = this.isFeasible(this.chosen[0]);
    const mayEnd = (this.contenderCount === this.settings.top && isFeasible) || this.front >= this.settings.items;
    // Timings often end at a time limit, so a new leader meets those at rest at once. Its margin is then of use at any stop.
    if (mayEnd || (changes > 0 && meetings !== null)) this.callBack();
    if (this.contenderCount === this.settings.top && isFeasible) this.end(Status.Complete);
    if (this.settings.relativeDelta > 0) this.checkPositive(this.chosen[this.weakestSeat()]);
  }

  /** In rounds nobody catches up alone: every contender takes one more. */
  protected plan(): void {
    if (this.chosen[0] < 0 && this.planFirstStage()) return;
    if (this.settings.inRounds) this.askContenders(1);
    else this.planRounds(this.front, this.glance.areLevel);
  }

  protected listContenders(): void {
    super.listContenders();
    this.glance.areLevel = false;
  }

  /** The fewest observations that a chosen one has. */
  private get front(): f64 {
    let front = Infinity;
    for (let s = 0; s < this.settings.top; s++) front = min(front, this.samples.count[this.chosen[s]]);
    return front;
  }

  private isOut(id: i32): bool {
    const limits = this.limits;
    return this.withdrawn[id] !== 0 || (limits !== null && limits.isInfeasible(id));
  }

  private isFeasible(id: i32): bool {
    const limits = this.limits;
    return limits === null || limits.isFeasible(id);
  }

  /** Those that were withdrawn or found infeasible rest for good, and give up any seat. */
  private retire(): void {
    if (this.limits === null && !this.anyWithdrawn) return;
    for (let c = 0; c < this.contenderCount; c++) {
      const id = this.contenders[c];
      if (!this.isOut(id)) continue;
      this.rest(id);
      if (this.seat[id] > 0) this.chosen[<i32>this.seat[id] - 1] = -1;
      this.seat[id] = 0;
    }
    this.dropRested();
  }

  /** Its mean, with a baseline's favour. */
  private scoreOf(id: i32): f64 {
    const settings = this.settings;
    const mean = this.meanOf(id);
    return id === settings.baseline
      ? mean + BASELINE_FAVOUR * (settings.delta + settings.relativeDelta * abs(mean))
      : mean;
  }

  /**
   * The best score among those that are not out, and that `marks` has at 0; −1 if there is none. Ties go to the first.
   * Those with under half as many observations as another are passed over.
   */
  private likeliest(marks: Reals, mustBeFeasible: bool): i32 {
    let most: f64 = 0;
    for (let id = 0; id < this.settings.k; id++)
      if (this.isEligible(id, marks, mustBeFeasible)) most = max(most, this.taken[id]);
    let found = -1;
    for (let id = 0; id < this.settings.k; id++) {
      if (!this.isEligible(id, marks, mustBeFeasible) || 2 * this.taken[id] < most) continue;
      if (found < 0 || this.scoreOf(id) > this.scoreOf(found)) found = id;
    }
    return found;
  }

  private isEligible(id: i32, marks: Reals, mustBeFeasible: bool): bool {
    return marks[id] === 0 && !this.isOut(id) && (!mustBeFeasible || this.isFeasible(id));
  }

  /** Returns false if nobody is left to take a seat. */
  private fillSeats(): bool {
    for (let s = 0; s < this.settings.top; s++) {
      if (this.chosen[s] >= 0) continue;
      const id = this.likeliest(this.seat, false);
      if (id < 0) return false;
      this.seatAt(s, id);
      if (this.restedAt[id] === 0) continue;
      this.restedAt[id] = 0;
      this.listContenders();
    }
    return true;
  }

  private seatAt(s: i32, id: i32): void {
    if (this.chosen[s] >= 0) this.seat[this.chosen[s]] = 0;
    this.chosen[s] = id;
    this.seat[id] = s + 1;
  }

  private weakestSeat(): i32 {
    let weakest = 0;
    for (let s = 1; s < this.settings.top; s++)
      if (this.scoreOf(this.chosen[s]) <= this.scoreOf(this.chosen[weakest])) weakest = s;
    return weakest;
  }

  /**
   * Looks at the rivals' duels with the weakest chosen one, and lists those that may be beaten. If seats
   * `mayChange` and some rival is clearly ahead, the furthest ahead takes that seat, and it returns true.
   */
  private meetRivals(mayChange: bool): bool {
    const duels = this.duels;
    const candidates = this.candidates;
    const weakest = this.weakestSeat();
    const holder = this.chosen[weakest];
    const front = this.front;
    let challenger = -1;
    let furthest: f64 = 0;
    let found = 0;
    for (let c = 0, size = this.listWorthALook(holder); c < size; c++) {
      const id = candidates[c];
      if (this.seat[id] > 0) continue;
      const terms = duels.termsOf(holder, id);
      const lead = duels.leadOf(weakest, holder, id, terms);
      this.glance.noteLook(id, lead, duels.z * duels.z);
      candidates[found] = id;
      found += <i32>duels.mayBeWon(lead);
      const advantage = terms.level * lead.totalBase - lead.total;
      if (advantage <= furthest * lead.rounds) continue;
      const errors = lead.rounds < front ? TAKEOVER_FROM_BEHIND : TAKEOVER;
      if (advantage * advantage * lead.rounds <= errors * errors * lead.spread) continue;
      challenger = id;
      furthest = advantage / lead.rounds;
    }
    this.candidateCount = found;
    if (challenger < 0 || !mayChange) return false;
    // Duels with a much quieter leader are nearer to being won than their last look says.
    if (this.observed.rowOf(challenger).variance < QUIETER * this.observed.rowOf(holder).variance)
      this.glance.forgetLooks();
    this.seatAt(weakest, challenger);
    return true;
  }

  /** Lists as `candidates` the contenders whose duels with this chosen one may be won or lost by now. Returns their number. */
  private listWorthALook(holder: i32): i32 {
    const settings = this.settings;
    const count = this.contenderCount;
    // In rounds, two alternatives' sums may come from different times.
    if (count <= FEW || settings.inRounds) {
      this.candidates.copy(this.contenders, count);
      return count;
    }
    const alarm = this.alarm;
    alarm.margin = settings.delta + settings.relativeDelta * abs(this.meanOf(holder));
    alarm.favour = holder === settings.baseline ? BASELINE_FAVOUR * alarm.margin : 0;
    return this.glance.list(holder, this.contenders, count, alarm, this.candidates);
  }

  private isBeaten(id: i32, jump: f64): bool {
    for (let s = 0; s < this.settings.top; s++) if (!this.duels.isWon(s, this.chosen[s], id, jump)) return false;
    return true;
  }

  private restBeaten(): void {
    if (this.candidateCount === 0) return;
    const jump = this.duels.jumps.recent(this.front);
    let anyBeaten = false;
    for (let c = 0; c < this.candidateCount; c++) {
      const id = this.candidates[c];
      if (this.isBeaten(id, jump)) {
        this.rest(id);
        anyBeaten = true;
      } else if (this.settings.top === 1) this.glance.postpone(id, this.duels.lagOf(id));
    }
    if (anyBeaten) this.dropRested();
  }

  /** Plays the chosen against all that rest, from the stored observations, and calls back any that they have not beaten. */
  private callBack(): void {
    let jump: f64;
    // A replay may turn up an outlier, which then counts in every duel.
    do {
      jump = this.duels.jumps.recent(this.front);
      for (let id = 0; id < this.settings.k; id++) {
        if (this.restedAt[id] === 0 || this.isOut(id)) continue;
        for (let s = 1; s < this.settings.top; s++) this.duels.update(s, this.chosen[s], id);
        if (this.isBeaten(id, jump)) continue;
        this.restedAt[id] = 0;
        this.glance.forgetLook(id);
      }
    } while (this.duels.jumps.recent(this.front) > jump);
    this.listContenders();
  }

  protected rebuild(): void {
    super.rebuild();
    for (let id = 0; id < this.settings.k; id++)
      if (this.seat[id] > 0) this.chosen[min(this.settings.top, <i32>this.seat[id]) - 1] = id;
    // Seats that are partly filled come from a damaged checkpoint.
    if (this.chosen[0] >= 0 && this.status === Status.Running) this.fillSeats();
  }

  declareState(saved: SavedState): void {
    const limits = this.limits;
    super.declareState(saved);
    saved.column("seat", this.seat);
    this.duels.jumps.declareState(saved);
    this.glance.declareState(saved);
    if (limits !== null) saved.rows("limits");
  }

  savedRow(id: i32): Reals {
    return changetype<OwnLimits>(this.limits).rowOf(id);
  }

  savedRowLength(_id: i32): i32 {
    return changetype<OwnLimits>(this.limits).rowLength;
  }

  // What follows gives the answer at any moment.

  name(): void {
    const settings = this.settings;
    const limits = this.limits;
    const marks = this.couldLeadBy;
    if (this.status === Status.Complete || this.goesBySeats()) {
      for (let s = 0; s < settings.top; s++) this.named[s] = this.chosen[s];
    } else if (limits !== null) {
      marks.clear(settings.k);
      const feasible = this.likeliest(marks, true);
      this.named[0] =
        feasible >= 0
          ? feasible
          : this.status === Status.Infeasible
            ? limits.nearest(this.taken)
            : max(0, this.likeliest(marks, false));
    } else {
      this.nameLeaders();
    }
    this.sortNamed();
    this.weighBaseline();
  }

  /** In rounds, two means may come from different times, so an early stop names those that hold the seats. */
  private goesBySeats(): bool {
    if (!this.settings.inRounds || this.limits !== null) return false;
    for (let s = 0; s < this.settings.top; s++) if (this.chosen[s] < 0 || this.isOut(this.chosen[s])) return false;
    return true;
  }

  /** At an early stop, those with the best means among the contenders, whether or not they have taken a seat yet. */
  private nameLeaders(): void {
    const marks = this.couldLeadBy;
    marks.copy(this.restedAt, this.settings.k);
    for (let s = 0; s < this.settings.top; s++) {
      let id = this.likeliest(marks, false);
      if (id < 0) {
        // Some of the chosen were withdrawn in this stage.
        marks.clear(this.settings.k);
        for (let before = 0; before < s; before++) marks[this.named[before]] = 1;
        id = this.likeliest(marks, false);
      }
      this.named[s] = id;
      marks[id] = 1;
    }
  }

  private sortNamed(): void {
    const named = this.named;
    for (let s = 1; s < this.settings.top; s++) {
      const id = named[s];
      let place = s;
      for (; place > 0 && this.scoreOf(named[place - 1]) < this.scoreOf(id); place--) named[place] = named[place - 1];
      named[place] = id;
    }
  }

  protected hasBeatenBaseline(id: i32): bool {
    return this.duels.isWonAt(id, this.settings.baseline, 0, this.jumpOfNamed());
  }

  private jumpOfNamed(): f64 {
    return this.duels.jumps.recent(
      max(1, this.chosen[0] >= 0 && this.status === Status.Complete ? this.front : this.taken[this.named[0]]),
    );
  }

  answer(forEach: bool): f64 {
    const settings = this.settings;
    this.name();
    const jump = this.jumpOfNamed();
    const couldLeadBy = this.couldLeadBy;
    couldLeadBy.fill(0, settings.k);
    for (let s = 0; s < settings.top; s++) couldLeadBy[this.named[s]] = NaN;
    let within: f64 = 0;
    for (let id = 0; id < settings.k; id++) {
      if (forEach) this.behindBy[id] = this.duels.meanLead(this.named[settings.top - 1], id);
      if (this.isOut(id)) couldLeadBy[id] = NaN;
      if (couldLeadBy[id] !== 0) continue;
      // For the largest margin alone, most duels need only be checked at the largest so far.
      let margin = forEach ? 0 : within;
      for (let s = 0; s < settings.top; s++) margin = this.marginOver(this.named[s], id, margin, jump);
      couldLeadBy[id] = margin;
      within = max(within, margin);
    }
    return this.isFeasible(this.named[0]) ? within : Infinity;
  }

  private marginOver(winner: i32, loser: i32, floor: f64, jump: f64): f64 {
    const settings = this.settings;
    const isShare = settings.relativeDelta > 0;
    // What is known without a search: the margin that a complete run has won at, or the width of the range.
    const width = settings.highest > settings.lowest && !isShare ? settings.highest - settings.lowest : Infinity;
    const known = this.status === Status.Complete ? min(width, this.duels.termsOf(winner, loser).target) : width;
    if (floor >= known || (isShare && this.sawNegative)) return max(floor, known);
    return min(known, this.duels.leastMargin(winner, loser, floor, jump));
  }
}
