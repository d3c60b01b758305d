// Selection by a bound on each mean (bounds.ts), after Ma and Henderson, "An Efficient Fully Sequential Selection
// Procedure Guaranteeing Probably Approximately Correct Selection" (2017). It keeps no observations.
//
// The run ends when the leader's lower bound, plus δ, is at least every other one's upper bound.
//
// Proof. Let b be the best. Its upper bound holds but for 0.85α, with no union. Each other one's lower bound holds but for
// 0.15α/(k − 1). If they all do, and w ≠ b has L_w + ε ≥ U_b, then μ_w + ε > μ_b: at every moment, and for every ε.
// Stakes use the other alternatives' observations, so the alternatives must be independent.
//
// A share.      The same, with L_w(1 + r) in place of L_w + ε; or with L_w/(1 + r), if the outputs were negated.
// Top m.        If one that is chosen is not among the true top m, one of those is not chosen. So m upper bounds share
//               their error, and k − m lower bounds theirs.
// A baseline.   It is replaced only if L_w ≥ U_baseline. So that upper bound must hold as well as the best's.
//
// Who is measured may depend on anything (aims.ts). A stage looks only at those that it measured. All k are reviewed
// once there have been enough observations to pay for that, or when the stages have nothing left to do.
import { Indices, Reals } from "../../math/columns";
import { Pair } from "../../math/pair";
import { Arrivals } from "../../state/arrivals";
import { OpenProcedure } from "../../state/open-procedure";
import { Status } from "../../state/procedure";
import { SavedState } from "../../state/saved-state";
import { Settings } from "../../state/settings";
import { Aim, Aims, LARGEST_BLOCK, LEAST_BLOCK } from "./aims";
import { FAR } from "./bounds";
import { Jumps } from "./jumps";
import { FIRST_BET, OwnSample, OwnSamples, SAMPLE_LENGTH } from "./own-sample";
import { BASELINE_FAVOUR } from "./terms";

/** A review waits for this many observations for each alternative. */
const REVIEW_AFTER: f64 = 0.25;
/** Leaders are chosen by their means less this many standard errors; in the first stage, by √(FIRST_CAUTION · ln k) of them. */
const LEADER_CAUTION: f64 = 0.9;
const FIRST_CAUTION: f64 = 0.4;
/** The level is planned from a leader's mean less this many standard errors. */
const LEVEL_CAUTION: f64 = 0.15;
/** At a review, a leader that lacks less than this share of its count takes none. */
const LEADER_STEP: f64 = 0.04;
/** Otherwise it takes up to this share of its count, and an allowance besides. */
const LEADER_GROWTH: f64 = 0.15;
/** The allowance is this many observations for each rival. */
const GROWTH_FOR_A_RIVAL: f64 = 0.1;
/** One alternative takes no more of the allowance than this share of its count. */
const TRIAL_GROWTH: f64 = 0.4;
/** A lower bound is held back if it is this many times as far from the mean as a plain one, and this many margins from it. */
const HELD_BACK: f64 = 3;
const HARMLESS_SLACK: f64 = 0.2;
/**
 * An output that is always 0, or always 1, may be a 0/1 output with a rare other value. Ruling that out takes about five
 * observations for each margin in 1. Beyond this many margins, it is taken for a constant if other outputs are not 0/1.
 */
export const MOST_MARGINS_IN_A_BIT: i32 = 1000;

/** The rows of fewer alternatives than this are likely to be in the cache. */
const FEWEST_TO_FETCH: i32 = 20_000;
const FETCHED_AT_ONCE: i32 = 32;

@final
export class UnpairedDuel extends OpenProcedure {
  private readonly own: OwnSamples;
  private readonly aims: Aims;
  private readonly jumps: Jumps = new Jumps();
  /** By id: the count that the stage under way is to bring it to. */
  private readonly due: Reals;
  /** By id: the least that the leaders' bounds, plus the margin, must come to if it is to be passed over. */
  private readonly ceiling: Reals;
  /** By id: 1 for a leader. */
  private readonly leads: Reals;
  /** By id: its mean less `LEADER_CAUTION` standard errors. */
  private readonly promise: Reals;
  /** By id: its present weight (aims.ts), so that a review need not visit every row. */
  private readonly weight: Reals;
  /** The ids of those that are being measured, in rising order. */
  private readonly active: Indices;
  private activeCount: i32 = 0;
  private readonly leaders: Indices;
  private anyNotBinary: bool = false;

  constructor(settings: Settings) {
    super(settings);
    const k = settings.k;
    this.own = OwnSamples.reserve(k);
    this.aims = new Aims(settings);
    this.due = Reals.zeros(k);
    this.ceiling = Reals.zeros(k);
    this.leads = Reals.zeros(k);
    this.promise = Reals.zeros(k);
    this.weight = Reals.zeros(k);
    this.active = Indices.zeros(k);
    this.leaders = Indices.zeros(settings.top);
  }

  protected clear(): void {
    for (let id = 0; id < this.settings.k; id++) this.own[id].start();
    this.anyNotBinary = false;
    this.jumps.clear();
    this.aims.forget();
  }

  protected learn(arrivals: Arrivals): void {
    const values = arrivals.values;
    let n = 0;
    for (let run = 0, runs = arrivals.runs; run < runs; run++) {
      const id = arrivals.ids[run];
      this.fetchAhead(arrivals.ids, run, runs);
      const own = this.own[id];
      const end = n + arrivals.lengths[run];
      do {
        // Observations that nobody asked for make blocks of their own.
        if (own.left === 0) this.open(id, max(1, floor(LARGEST_BLOCK * own.n)));
        const from = n;
        const stop = own.left >= end - n ? end : n + <i32>own.left;
        n = own.addCalm(values, n, stop);
        if (n < stop) this.addWithCare(own, values[n++]);
        this.taken[id] += n - from;
        own.left -= n - from;
        if (own.left === 0) this.aims.close(own);
      } while (n < end);
    }
  }

  @inline
  private addWithCare(own: OwnSample, value: f64): void {
    this.jumps.note(<i32>own.n + 1, own.addWithCare(value, this.settings.sign));
    if (own.notBinary !== 0) this.anyNotBinary = true;
  }

  /** Call it before the n-th row of a list is read. */
  @inline
  private fetchAhead(ids: Indices, n: i32, size: i32): void {
    if (n % FETCHED_AT_ONCE === 0 && this.settings.k >= FEWEST_TO_FETCH)
      this.own.fetch(ids.from(n), min(size - n, FETCHED_AT_ONCE));
  }

  private open(id: i32, size: f64): void {
    const own = this.own[id];
    own.open(size, this.aims.edgesOf(own, this.levelFor(id, this.aims.plan[Aim.Level])), this.aims.range);
    this.due[id] = this.taken[id] + size;
  }

  protected forgetConclusions(): void {
    const k = this.settings.k;
    this.aims.forget();
    this.leads.clear(k);
    this.due.copy(this.taken, k);
    for (let id = 0; id < k; id++) {
      this.active[id] = id;
      if (this.taken[id] === 0) continue;
      this.own[id].forgetLowerBound();
      this.aims.close(this.own[id]);
    }
    this.activeCount = k;
  }

  /** The highest mean that this one is within the margin of. */
  @inline
  private withMargin(mean: f64): f64 {
    const settings = this.settings;
    const share = 1 + settings.relativeDelta;
    return (settings.sign > 0 ? mean * share : mean / share) + settings.delta;
  }

  /** A baseline is given no margin, so its upper bound must come that much lower. */
  @inline
  private levelFor(id: i32, level: f64): f64 {
    return id === this.settings.baseline && level > -FAR ? level - this.aims.marginAt(level) : level;
  }

  @inline
  private ceilingOf(id: i32, upper: f64): f64 {
    return id === this.settings.baseline && upper < FAR ? this.withMargin(upper) : upper;
  }

  private scoreOf(id: i32, mean: f64, caution: f64): f64 {
    if (this.withdrawn[id] !== 0) return -2 * FAR;
    if (this.taken[id] === 0) return -FAR;
    const favour = id === this.settings.baseline ? BASELINE_FAVOUR * this.aims.marginAt(mean) : 0;
    return mean + favour - caution * this.own[id].error;
  }

  /** The outlier that still counts. */
  private get jump(): f64 {
    return this.jumps.recent(max(1, this.observations / this.settings.k));
  }

  protected judge(): void {
    const plan = this.aims.plan;
    if (this.settings.k === 1) {
      this.end(Status.Complete);
      return;
    }
    this.weighActive();
    const isDue = this.observations - plan[Aim.ReviewedAt] >= REVIEW_AFTER * this.settings.k;
    if (isDue || plan[Aim.Bar] === -FAR || !this.keepUnfinished()) this.review();
  }

  /** Brings the ceilings and promises of those that were measured up to date. */
  private weighActive(): void {
    const aims = this.aims;
    const bar = aims.plan[Aim.Bar];
    const jump = this.jump;
    const takesBitsForConstants = this.anyNotBinary && aims.marginAt(aims.plan[Aim.Level]) * MOST_MARGINS_IN_A_BIT < 1;
    for (let a = 0, size = this.activeCount; a < size; a++) {
      const id = this.active[a];
      const own = this.own[id];
      this.fetchAhead(this.active, a, size);
      if (own.left > 0) aims.close(own);
      if (own.isStuckBit && takesBitsForConstants) {
        own.notBinary = 1;
        aims.close(own);
      }
      this.due[id] = this.taken[id];
      this.promise[id] = this.scoreOf(id, own.mean, LEADER_CAUTION);
      this.weight[id] = aims.weightOf(own);
      // The plain mean is heard only when the wealth is satisfied, and again before the end.
      const ceiling = this.ceilingOf(id, own.leastUpperBound);
      this.ceiling[id] =
        this.withdrawn[id] !== 0 ? -FAR : ceiling > bar ? ceiling : this.ceilingOf(id, own.bound(1, aims.zUpper, jump));
    }
  }

  /** Gives each active rival that is still above the bar another block. Returns whether there is any. */
  private keepUnfinished(): bool {
    const bar = this.aims.plan[Aim.Bar];
    const size = this.activeCount;
    this.activeCount = 0;
    for (let a = 0; a < size; a++) {
      const id = this.active[a];
      if (this.withdrawn[id] !== 0 && this.leads[id] !== 0) return false;
      if (this.leads[id] === 0 && this.ceiling[id] > bar) this.active[this.activeCount++] = id;
    }
    this.openBlocks();
    return this.activeCount > 0;
  }

  /** Chooses the leaders, ends the run if it can, and plans who is measured until the next review. */
  private review(): void {
    const settings = this.settings;
    const plan = this.aims.plan;
    const isReopened = plan[Aim.ReviewedAt] === 0;
    const isPaidFor = this.observations - plan[Aim.ReviewedAt] >= REVIEW_AFTER * this.contenderCount;
    plan[Aim.ReviewedAt] = this.observations;
    const fewest = plan[Aim.Bar] === -FAR ? this.fewestTaken() : Infinity;
    if (fewest < min(FIRST_BET, settings.n0)) {
      this.askFirstStage(min(FIRST_BET, settings.n0));
      return;
    }
    const isFirstStage = fewest < settings.n0;
    if (fewest < Infinity) this.aims.poolVariances(this.own);
    const caution = isFirstStage ? sqrt(FIRST_CAUTION * Math.log(settings.k)) : LEADER_CAUTION;
    this.chooseLeaders(isFirstStage ? caution : 0);
    // Observations in hand were staked on with no plan, so they are given the tightest bounds that they allow.
    const isThorough = isReopened && !isFirstStage;
    const line = isFirstStage ? -FAR : this.lineOfLeaders(isThorough);
    let weight = this.restBelow(line);
    if (isThorough || this.contenderCount === settings.top) {
      this.weighAll(isThorough);
      weight = this.restBelow(line);
    }
    if (this.contenderCount === settings.top) this.end(Status.Complete);
    const weakest = this.own[this.leaders[settings.top - 1]];
    if (!isFirstStage) this.demandPositive(weakest.n, weakest.mean, weakest.error);
    if (this.status !== Status.Running) return;
    const atTheEnd = isPaidFor || isFirstStage ? this.weightAtTheEnd() : weight;
    this.planLevel(line, atTheEnd / settings.top, isFirstStage ? caution : LEVEL_CAUTION);
    if (isFirstStage) this.askFirstStage(min(2 * fewest, settings.n0));
    else this.chooseActive(line, weight / settings.top);
  }

  private fewestTaken(): f64 {
    let fewest = Infinity;
    for (let id = 0; id < this.settings.k; id++) if (this.withdrawn[id] === 0) fewest = min(fewest, this.taken[id]);
    return fewest;
  }

  private askFirstStage(count: f64): void {
    this.activeCount = 0;
    for (let id = 0; id < this.settings.k; id++) {
      if (this.withdrawn[id] !== 0 || this.taken[id] >= count) continue;
      this.active[this.activeCount++] = id;
      // The usual variance has changed.
      if (this.taken[id] > 0) this.aims.close(this.own[id]);
      this.open(id, count - this.taken[id]);
    }
  }

  /** By their promise, or with this much caution if it is not 0. */
  private chooseLeaders(caution: f64): void {
    const k = this.settings.k;
    const leaves = this.order.leaves;
    const promise = this.promise;
    if (caution > 0) for (let id = 0; id < k; id++) leaves[id] = -this.scoreOf(id, this.own[id].mean, caution);
    else for (let id = 0; id < k; id += 2) leaves.setPair(id, f64x2.neg(promise.pair(id)));
    this.order.build(k);
    for (let s = 0; s < this.settings.top; s++) this.leads[this.leaders[s]] = 0;
    for (let s = 0; s < this.settings.top; s++) {
      this.leaders[s] = this.order.pop();
      this.leads[this.leaders[s]] = 1;
    }
  }

  private reachOf(id: i32, isThorough: bool = false): f64 {
    const lower = isThorough ? this.boundAtStop(id, -1) : this.own[id].bound(-1, this.aims.zLower, this.jump);
    return lower > -FAR ? this.withMargin(lower) : -FAR;
  }

  /** The highest mean that all the leaders are surely within the margin of. */
  private lineOfLeaders(isThorough: bool): f64 {
    let line = FAR;
    for (let s = 0; s < this.settings.top; s++) line = min(line, this.reachOf(this.leaders[s], isThorough));
    return line;
  }

  /** Those whose ceilings are not above the line rest, and the others contend. Returns the rivals' weight. */
  private restBelow(line: f64): f64 {
    const ceiling = this.ceiling;
    const leads = this.leads;
    const restedAt = this.restedAt;
    const now = max(1, this.observations);
    const weight = this.weight;
    const contenders = this.contenders;
    let total: f64 = 0;
    let size = 0;
    for (let id = 0, k = this.settings.k; id < k; id++) {
      if (ceiling[id] > line || leads[id] !== 0) {
        restedAt[id] = 0;
        contenders[size++] = id;
        if (leads[id] === 0) total += weight[id];
      } else if (restedAt[id] === 0) restedAt[id] = now;
    }
    this.contenderCount = size;
    return total;
  }

  private weightAtTheEnd(): f64 {
    let total: f64 = 0;
    for (let c = 0; c < this.contenderCount; c++) {
      const id = this.contenders[c];
      const weight = this.weight[id];
      if (this.leads[id] !== 0 || weight === 0) continue;
      // Both follow from columns, which is quicker than a visit to its row.
      const error = this.taken[id] / weight;
      total += this.aims.lastWeightOf(this.promise[id] + LEADER_CAUTION * error, error, weight);
    }
    return total;
  }

  /** Before the end, every ceiling takes in its plain mean, and the outliers that have been seen since. */
  private weighAll(isThorough: bool): void {
    const jump = this.jump;
    for (let id = 0; id < this.settings.k; id++) {
      if (this.withdrawn[id] !== 0) continue;
      const upper = isThorough ? this.boundAtStop(id, 1) : this.own[id].bound(1, this.aims.zUpper, jump);
      this.ceiling[id] = this.ceilingOf(id, upper);
    }
  }

  /** The level is where the weakest leader's bound, plus the margin, is expected to end. */
  private planLevel(line: f64, weight: f64, caution: f64): void {
    const plan = this.aims.plan;
    // The leaders have been taken out of the order, so its least entry is the strongest rival's.
    const rival = -this.order.minimum;
    let level = FAR;
    for (let s = 0; s < this.settings.top; s++) {
      const id = this.leaders[s];
      const own = this.own[id];
      const slack = this.aims.slackFor(own, weight, this.promise[id] - rival);
      const reach = this.withMargin(own.mean - caution * own.error - slack);
      if (reach >= level) continue;
      level = reach;
      plan[Aim.Slack] = slack;
      plan[Aim.LeaderVariance] = own.variance;
    }
    plan[Aim.Level] = max(line, level);
  }

  /** Rivals that the leaders' planned bounds will clear wait for them, unless the leaders have had their share. */
  private chooseActive(line: f64, weight: f64): void {
    const level = this.aims.plan[Aim.Level];
    const allowance = GROWTH_FOR_A_RIVAL * (this.contenderCount - this.settings.top);
    let spare: f64 = 0;
    for (let s = 0; s < this.settings.top; s++) {
      const id = this.leaders[s];
      const own = this.own[id];
      const reach = this.reachOf(id);
      const most = LEADER_GROWTH * own.n + min(allowance, TRIAL_GROWTH * own.n);
      // A very quiet one's bound is held back by its stakes and not by its noise, so its balanced count is too small.
      const fairSlack = max(HELD_BACK * this.aims.zLower * own.error, HARMLESS_SLACK * this.aims.marginAt(own.mean));
      const isHeldBack = reach < this.withMargin(own.mean - fairSlack);
      const least =
        reach > -FAR && !isHeldBack ? 0 : 1 + own.n * (own.isBlank(this.aims.range) ? LARGEST_BLOCK : LEAST_BLOCK);
      // A count that crept up by less than a block would cost a review each time.
      const lacking = this.aims.countFor(own, weight) - own.n;
      const wanted = lacking > LEADER_STEP * own.n ? min(most, lacking) : 0;
      if (reach > level) continue;
      this.due[id] += floor(max(least, wanted));
      spare = max(spare, min(allowance, lacking) - wanted);
    }
    this.tryRunnersUp(spare, line);
    // The bar is never as low as −FAR, which marks the first stage.
    if (!this.listActive(max(level, -0.9 * FAR))) this.listActive(max(line, -0.9 * FAR));
    this.openBlocks();
  }

  /**
   * Among very many, a leader with few observations has probably been lucky, and so have thousands behind it. So what
   * it cannot take of a review's allowance goes to those that are next in promise, which are then found out together.
   */
  private tryRunnersUp(allowance: f64, line: f64): void {
    let left = floor(allowance);
    for (let place = this.settings.top; place < this.settings.k && left > 0; place++) {
      const id = this.order.pop();
      if (this.ceiling[id] <= line) return;
      const block = min(left, ceil(TRIAL_GROWTH * this.own[id].n));
      this.due[id] += block;
      left -= block;
    }
  }

  private listActive(bar: f64): bool {
    let size = 0;
    for (let c = 0; c < this.contenderCount; c++) {
      const id = this.contenders[c];
      if (this.due[id] > this.taken[id] || (this.leads[id] === 0 && this.ceiling[id] > bar)) this.active[size++] = id;
    }
    this.aims.plan[Aim.Bar] = bar;
    this.activeCount = size;
    return size > 0;
  }

  private openBlocks(): void {
    const aims = this.aims;
    const level = aims.plan[Aim.Level];
    const bar = aims.plan[Aim.Bar];
    for (let a = 0, size = this.activeCount; a < size; a++) {
      const id = this.active[a];
      const own = this.own[id];
      this.fetchAhead(this.active, a, size);
      const edges = aims.edgesOf(own, this.levelFor(id, level));
      const block =
        this.due[id] > this.taken[id]
          ? this.due[id] - this.taken[id]
          : aims.blockOf(own, Pair.first(edges), this.levelFor(id, bar));
      own.open(block, edges, aims.range);
      this.due[id] = this.taken[id] + block;
    }
  }

  protected plan(): void {
    const stage = this.stage;
    stage.askNobody();
    for (let a = 0; a < this.activeCount; a++) {
      const id = this.active[a];
      stage.ask(id, this.due[id] - this.samples.count[id]);
    }
  }

  protected rebuild(): void {
    super.rebuild();
    this.activeCount = 0;
    for (let id = 0, seat = 0; id < this.settings.k; id++) {
      if (this.due[id] > this.samples.count[id]) this.active[this.activeCount++] = id;
      if (this.leads[id] !== 0 && seat < this.settings.top) this.leaders[seat++] = id;
      this.promise[id] = this.scoreOf(id, this.own[id].mean, LEADER_CAUTION);
      this.weight[id] = this.aims.weightOf(this.own[id]);
      if (this.own[id].notBinary !== 0) this.anyNotBinary = true;
    }
  }

  declareState(saved: SavedState): void {
    super.declareState(saved);
    saved.column("due", this.due);
    saved.column("ceiling", this.ceiling);
    saved.column("leads", this.leads);
    saved.block("plan", this.aims.plan, Aim.Length);
    this.jumps.declareState(saved);
    saved.rows("bounds");
  }

  savedRow(id: i32): Reals {
    return changetype<Reals>(this.own[id]);
  }

  savedRowLength(_id: i32): i32 {
    return SAMPLE_LENGTH;
  }

  // What follows gives the answer at any moment.

  private boundAtStop(id: i32, side: f64): f64 {
    const aims = this.aims;
    const unit = this.settings.delta > 0 ? this.settings.delta : 1;
    return this.own[id].boundAtStop(side, side > 0 ? aims.logUpper : aims.logLower, this.jump, aims.range, unit);
  }

  name(): void {
    const settings = this.settings;
    const isComplete = this.status === Status.Complete;
    for (let id = 0; id < settings.k; id++) {
      const score = this.scoreOf(id, this.own[id].latestMean, isComplete ? 0 : LEADER_CAUTION);
      this.order.leaves[id] = isComplete && this.leads[id] === 0 ? 3 * FAR : -score;
    }
    this.order.build(settings.k);
    for (let s = 0; s < settings.top; s++) this.named[s] = this.order.pop();
    this.weighBaseline();
  }

  protected hasBeatenBaseline(id: i32): bool {
    return this.boundAtStop(id, -1) >= this.boundAtStop(this.settings.baseline, 1);
  }

  answer(forEach: bool): f64 {
    const settings = this.settings;
    const couldLeadBy = this.couldLeadBy;
    this.name();
    const last = this.own[this.named[settings.top - 1]];
    let lower = FAR;
    couldLeadBy.fill(0, settings.k);
    for (let s = 0; s < settings.top; s++) {
      lower = min(lower, this.boundAtStop(this.named[s], -1));
      couldLeadBy[this.named[s]] = NaN;
    }
    let within: f64 = 0;
    for (let id = 0; id < settings.k; id++) {
      this.behindBy[id] = this.taken[id] > 0 ? last.latestMean - this.own[id].latestMean : NaN;
      if (this.withdrawn[id] !== 0) couldLeadBy[id] = NaN;
      if (couldLeadBy[id] !== 0) continue;
      // For the largest margin alone, most need only the quicker bound.
      if (!forEach && this.marginBetween(lower, this.own[id].bound(1, this.aims.zUpper, this.jump)) <= within) continue;
      couldLeadBy[id] = this.marginBetween(lower, this.boundAtStop(id, 1));
      within = max(within, couldLeadBy[id]);
    }
    return within;
  }

  /** The least margin that takes a lower bound to an upper one. A share is of the smaller of the two outputs. */
  private marginBetween(lower: f64, upper: f64): f64 {
    const settings = this.settings;
    const range = this.aims.range;
    if (upper <= lower) return 0;
    const gap = upper === FAR || lower === -FAR ? Infinity : upper - lower;
    const base = settings.sign > 0 ? lower : -upper;
    const margin = settings.relativeDelta > 0 ? (base > 0 ? gap / base : Infinity) : range > 0 ? min(range, gap) : gap;
    // Rounding must not take a complete run past what was asked.
    return this.status === Status.Complete ? min(margin, settings.delta + settings.relativeDelta) : margin;
  }
}
