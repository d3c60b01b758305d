// Selection by betting, among the alternatives that meet some constraints.
//
// An alternative is desirable if every constraint's mean is at least a tolerance inside its limit, and unacceptable if
// any is at least a tolerance outside. Let b be the best desirable one, leading by δ all that are not unacceptable.
// Each stage observes every survivor once. feasibility.ts has the wealths I and F. With r the leading survivor among
// those already found feasible,
//
//     Wᵢ bets on X_r + δ − Xᵢ,   and i ≠ r goes once (Wᵢ + Iᵢ)/2 ≥ 2/α.
//
// The run ends with one feasible survivor, or with none.
//
// Proof. By Ville's inequality, some unacceptable alternative is found feasible with a probability of at most α/2 (α if
// all k are unacceptable). Until then (W_b + I_b)/2 is a supermartingale, which reaches 2/α with at most α/2.
import { Reals, unset } from "../../math/columns";
import { Pair } from "../../math/pair";
import { Limits } from "../../state/limits";
import { Offer } from "../../state/offer";
import { Procedure, Status } from "../../state/procedure";
import { SavedState } from "../../state/saved-state";
import { Settings } from "../../state/settings";
import { Entry, Extra, Feasibility } from "./feasibility";
import { patienceOf, Values, valuesAfter, valuesAtFirst } from "./values";
import { settle, stakeOn } from "./wager";

/** Bets start after this many stages. */
const FIRST_BET: f64 = 3;
/** In deltas. The edge is 2 against the best, and 1 against an equal. */
const LEAST_EDGE: f64 = 1.4;

/** The columns of `memory`, by id. A surprise is X_r − Xᵢ, less what the means foretold. */
enum Column {
  Wealth = 0,
  Count = 1,
  Sum = 2,
  Surprises = 3,
  SquaredSurprises = 4,
  LargestSurprise = 5,
  /** A `Verdict`; or 1 more than the constraint that it went for. */
  Verdict = 6,
  Length = 7,
}

/** Of an alternative under constraints. A positive one is 1 more than the constraint that it went for. */
export enum Verdict {
  Undecided = 0,
  Feasible = -1,
}

function lengthOfMemory(k: i32, constraints: i32): i32 {
  return k * (Column.Length + 1 + constraints * (Entry.Length + Extra.Length)) + constraints + 1;
}

@final
export class Constrained extends Procedure {
  /**
   * All the state: the columns; `Feasibility`'s entries; whether each constraint is 0/1; the objective's `Values`; the
   * reserves of W; and `Feasibility`'s extras.
   */
  private memory: Reals = unset<Reals>();
  feasibility: Feasibility = unset<Feasibility>();
  private values: Reals = unset<Reals>();
  private reserve: Reals = unset<Reals>();
  /** The stage's observations, by id. */
  private x: Reals = unset<Reals>();

  constructor(
    settings: Settings,
    private readonly limits: Limits,
  ) {
    super(settings, true);
    const k = settings.k;
    const entries = k * limits.size * Entry.Length;
    const memory = Reals.zeros(lengthOfMemory(k, limits.size));
    const flags = memory.from(k * Column.Length + entries);
    const enoughToPass = (2 * <f64>max(1, k - 1)) / (1 - settings.confidence);
    this.memory = memory;
    this.values = flags.from(limits.size);
    this.reserve = flags.from(limits.size + 1);
    this.feasibility = new Feasibility(
      limits,
      memory.from(k * Column.Length),
      this.reserve.from(k),
      flags,
      0,
      enoughToPass,
    );
    this.x = Reals.zeros(k);
    this.centresNearZero = true;
    this.fewest = 0;
    this.stage.keepRows(k, <i32>settings.n0);
  }

  @inline
  private column(column: Column): Reals {
    return this.memory.from(column * this.settings.k);
  }

  protected begin(): void {
    const k = this.settings.k;
    this.memory.clear(k * Column.Length);
    this.startWealths();
    this.values[0] = valuesAtFirst(this.settings);
    this.feasibility.reset(k);
    this.samples.n = 0;
    for (let round = 0; round < <i32>this.settings.n0; round++) {
      for (let p = 0; p < this.survivors.size; p++) {
        const id = this.survivors.id[p];
        this.x[id] = this.stage.row(id)[round] + this.stage.rowOrigin[id];
      }
      this.play(round);
    }
    this.eliminate();
  }

  private startWealths(): void {
    this.column(Column.Wealth).fill(1, this.settings.k);
    this.reserve.clear(this.settings.k);
  }

  protected step(): void {
    const offer = this.stage.offer;
    const size = this.survivors.size;
    const noise = offer.take(size);
    for (let p = 0; p < size; p++)
      this.x[this.survivors.id[p]] = Pair.first(Offer.pair(offer.offset, offer.scale, noise, p));
    this.play(0);
    this.eliminate();
  }

  /** The survivor with the largest mean, among the feasible or among all; −1 if there is none. Ties go to the first. */
  private leader(feasibleOnly: bool): i32 {
    const sum = this.column(Column.Sum);
    let leader = -1;
    for (let p = 0; p < this.survivors.size; p++) {
      const id = this.survivors.id[p];
      if (feasibleOnly && this.column(Column.Verdict)[id] !== Verdict.Feasible) continue;
      if (leader < 0 || sum[id] > sum[leader] || (sum[id] === sum[leader] && id < leader)) leader = id;
    }
    return leader;
  }

  /** One stage. Until some survivor is feasible, W waits, and only learns the variance of its bet. */
  private play(round: i32): void {
    const n = this.samples.n;
    const size = this.survivors.size;
    const feasible = this.leader(true);
    const hadOnlyZeros = this.values[0] === Values.OnlyZeros;
    const rival = feasible >= 0 ? feasible : this.leader(false);
    for (let p = 0; p < size; p++) {
      const id = this.survivors.id[p];
      if (n >= FIRST_BET) this.feasibility.bet(id, this.limits.valuesOf(round, id), n);
      if (n > 0 && id !== rival) this.face(id, rival, feasible >= 0);
    }
    for (let p = 0; p < size; p++) {
      const id = this.survivors.id[p];
      this.values[0] = valuesAfter(<Values>this.values[0], this.outputOf(this.x[id]));
      this.feasibility.learn(id, this.limits.valuesOf(round, id), n);
      this.column(Column.Sum)[id] += this.x[id];
      this.column(Column.Count)[id] = n + 1;
      if (this.feasibility.isFeasible(id)) this.column(Column.Verdict)[id] = Verdict.Feasible;
    }
    if (hadOnlyZeros && this.values[0] === Values.Any) this.startWealths();
    this.samples.n = n + 1;
  }

  /** An observation or a mean, as the user gave it. */
  @inline
  private outputOf(x: f64): f64 {
    return this.settings.sign * (x + this.shift);
  }

  @inline
  private deltaAt(x: f64): f64 {
    return this.settings.delta + this.settings.relativeDelta * this.outputOf(x);
  }

  private face(id: i32, rival: i32, bets: bool): void {
    const settings = this.settings;
    const n = this.samples.n;
    const sum = this.column(Column.Sum);
    const surprises = this.column(Column.Surprises)[id];
    const lead = (sum[rival] - sum[id]) / n;
    const difference = this.x[rival] - this.x[id];
    if (bets && surprises >= FIRST_BET) {
      const delta = max(0, this.deltaAt(sum[rival] / n));
      const hasRange = settings.highest > settings.lowest;
      const isBounded = hasRange || this.values[0] !== Values.Any;
      const width = hasRange
        ? settings.highest - settings.lowest + settings.relativeDelta * max(0, -settings.lowest)
        : 1;
      const worstLoss = isBounded ? width : this.column(Column.LargestSurprise)[id] - lead - delta;
      const variance = this.column(Column.SquaredSurprises)[id] / surprises;
      const stake = stakeOn(lead + delta, variance, n, LEAST_EDGE * delta, worstLoss, isBounded);
      settle(
        this.column(Column.Wealth).from(id),
        this.reserve.from(id),
        stake * (difference + this.deltaAt(this.x[rival])),
      );
    }
    const surprise = difference - lead;
    const largest = this.column(Column.LargestSurprise);
    largest[id] = max(largest[id], abs(surprise));
    this.column(Column.SquaredSurprises)[id] += (surprise * surprise * n) / (n + 1);
    this.column(Column.Surprises)[id] = surprises + 1;
  }

  /** The drivers need a survivor, so the last of all stays, with its verdict. */
  private eliminate(): void {
    const survivors = this.survivors;
    const leader = this.leader(true);
    const enough = 2 / (1 - this.settings.confidence);
    const waits = this.values[0] === Values.OnlyZeros && this.samples.n < patienceOf(this.settings);
    for (let p = 0; p < survivors.size; p++) {
      const id = survivors.id[p];
      const beaten = waits ? min(1, this.column(Column.Wealth)[id]) : this.column(Column.Wealth)[id];
      const against = this.feasibility.wealthAgainst(id);
      if (id === leader || (beaten + against) / 2 < enough) continue;
      if (against > beaten || leader < 0) this.column(Column.Verdict)[id] = this.feasibility.likeliestViolation(id) + 1;
      if (survivors.remaining > 1) survivors.drop(p);
    }
    survivors.compact();
    this.rebuild();
  }

  protected rebuild(): void {
    const verdict = this.column(Column.Verdict)[this.survivors.id[0]];
    const leader = this.leader(true);
    if (this.survivors.size === 1 && verdict !== Verdict.Undecided) {
      this.status = verdict === Verdict.Feasible ? Status.Complete : Status.Infeasible;
    } else if (leader >= 0 && this.settings.relativeDelta > 0) {
      if (this.outputOf(this.column(Column.Sum)[leader] / this.samples.n) <= 0) this.status = Status.NotPositive;
    }
  }

  /** The leading feasible survivor; else the leading one whose means are within the limits; else the nearest to them. */
  choice(): i32 {
    if (this.samples.n === 0) return -1;
    let choice = this.leader(true);
    if (choice >= 0) return choice;
    const amongAll = this.status === Status.Infeasible;
    const sum = this.column(Column.Sum);
    let nearest = -Infinity;
    const size = amongAll ? this.settings.k : this.survivors.size;
    for (let p = 0; p < size; p++) {
      const id = amongAll ? p : this.survivors.id[p];
      if (this.column(Column.Count)[id] === 0) continue;
      const margin = amongAll ? this.feasibility.margin(id) : min(0, this.feasibility.margin(id));
      if (choice >= 0 && (margin < nearest || (margin === nearest && sum[id] <= sum[choice]))) continue;
      choice = id;
      nearest = margin;
    }
    return choice;
  }

  get counts(): Reals {
    return this.column(Column.Count);
  }

  get verdicts(): Reals {
    return this.column(Column.Verdict);
  }

  declareState(saved: SavedState): void {
    saved.block("state", this.memory, lengthOfMemory(this.settings.k, this.limits.size));
  }
}
