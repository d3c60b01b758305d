import { Indices, Reals } from "../math/columns";
import { Arrivals } from "./arrivals";
import { History } from "./history";
import { Procedure, Status } from "./procedure";
import { SavedState } from "./saved-state";
import { Settings } from "./settings";

/** With a share, a leader whose mean is not positive ends the run at this count, unless it is clearly negative before. */
const RARE_EVENT_ROUNDS: f64 = 1000;
const CLEARLY_NEGATIVE: f64 = 4;
const FEWEST_TO_JUDGE: f64 = 10;

/** What has become of a baseline. */
export enum BaselineVerdict {
  Undecided = 0,
  Kept = 1,
  Replaced = 2,
}

/**
 * A procedure that eliminates nobody for good, so that it stays open to more observations, more alternatives and
 * another margin. Every alternative keeps the position of its id. Observations are handed over whole, with no
 * shift, and `samples.count` has those of the stages that are complete.
 */
export abstract class OpenProcedure extends Procedure {
  /** By id: all its observations, those of the stage under way included. */
  readonly taken: Reals;
  /** By id: the total of observations when it last left the contenders; 0 for a contender. */
  readonly restedAt: Reals;
  /** By id: 1 if the driver has withdrawn it. */
  protected readonly withdrawn: Reals;
  /** The ids of those that are not resting, in rising order. */
  readonly contenders: Indices;
  contenderCount: i32 = 0;
  /** Where a driver puts observations. */
  readonly arrivals: Arrivals = new Arrivals();
  /** Only a rule that keeps its observations has these. */
  history: History | null = null;
  /** Set by `answer`: the `top` ids that it names, and by id the most by which each could lead them. */
  readonly named: Indices;
  readonly couldLeadBy: Reals;
  /** Likewise: how far each seems to be behind the last that is named. NaN if nothing is known. */
  readonly behindBy: Reals;
  baselineVerdict: BaselineVerdict = BaselineVerdict.Undecided;
  /** The status, if the rule has ended the run. A budget does not count, since it can grow. */
  private readonly ending: Reals = Reals.zeros(1);
  private totalTaken: f64 = 0;
  protected anyWithdrawn: bool = false;

  constructor(settings: Settings) {
    super(settings, false);
    const k = settings.k;
    this.isOpen = true;
    this.fewest = 0;
    this.taken = Reals.zeros(k);
    this.restedAt = Reals.zeros(k);
    this.withdrawn = Reals.zeros(k);
    this.contenders = Indices.zeros(k);
    this.named = Indices.zeros(settings.top);
    this.couldLeadBy = Reals.reserve(k);
    this.behindBy = Reals.reserve(k);
  }

  /** Forgets all that was observed. */
  protected abstract clear(): void;

  /** Takes in the next observations, and counts them in `taken`. With constraints there is one, with its values in round 0. */
  protected abstract learn(arrivals: Arrivals): void;

  /** Forgets whom it has chosen and beaten, but not what was observed. */
  protected abstract forgetConclusions(): void;

  /** Applies the rule to the observations in hand. */
  protected abstract judge(): void;

  /**
   * Sets `named`, and returns how far behind the best they can be. It changes nothing that the run depends on. With
   * `forEach` it also sets `couldLeadBy` and `behindBy`, which takes longer.
   */
  abstract answer(forEach: bool): f64;

  /** Sets `named` alone, which is quick. */
  abstract name(): void;

  /** Whether it has been shown to be better than the baseline, in a run that is not complete. */
  protected hasBeatenBaseline(_id: i32): bool {
    return false;
  }

  /** For a rule that keeps its observations: stores these. Loading a checkpoint calls it alone. */
  keep(_arrivals: Arrivals): void {}

  start(): void {
    const k = this.settings.k;
    super.start();
    this.taken.clear(k);
    this.withdrawn.clear(k);
    this.anyWithdrawn = false;
    this.totalTaken = 0;
    this.clear();
    // To the drivers, no stage is then the first.
    this.samples.n = 1;
    this.reopen();
  }

  @inline
  observeArrivals(): void {
    this.learn(this.arrivals);
    this.totalTaken += this.arrivals.total;
  }

  @inline
  observe(id: i32, x: f64): void {
    this.arrivals.setOneRun(id, 1);
    this.arrivals.values[0] = x;
    this.observeArrivals();
  }

  /** Loading: the observations that a checkpoint's own state has already taken in. */
  restoreCount(id: i32, count: f64, isWithdrawn: bool): void {
    this.taken[id] = count;
    this.withdrawn[id] = <f64>isWithdrawn;
    if (isWithdrawn) this.anyWithdrawn = true;
    this.totalTaken += count;
  }

  /** Starts to judge afresh from all the observations in hand, however uneven. */
  reopen(): void {
    const k = this.settings.k;
    this.samples.count.copy(this.taken, k);
    this.restedAt.clear(k);
    this.listContenders();
    this.forgetConclusions();
    this.end(Status.Running);
    this.observations = this.totalTaken;
    this.judge();
    this.proceed();
  }

  /** Returns false, and changes nothing, if too few would be left. */
  withdraw(id: i32): bool {
    let left = 0;
    for (let other = 0; other < this.settings.k; other++) left += <i32>(this.withdrawn[other] === 0);
    if (left <= this.settings.top) return false;
    this.withdrawn[id] = 1;
    this.anyWithdrawn = true;
    return true;
  }

  contenderIds(): Indices {
    return this.contenders;
  }

  countContenders(): i32 {
    return this.contenderCount;
  }

  choice(): i32 {
    this.name();
    return this.named[0];
  }

  protected begin(): void {}

  protected step(): void {
    const stage = this.stage;
    const count = this.samples.count;
    const position = stage.position;
    const taken = this.taken;
    for (let r = 0, size = stage.size; r < size; r++) count[position[r]] = taken[position[r]];
    this.observations = this.totalTaken;
    this.judge();
  }

  protected end(status: Status): void {
    this.status = status;
    this.ending[0] = status;
  }

  /** A share of a mean that is not positive means nothing, so that ends the run. A rate of 0 gets time to show that it is only low. */
  protected demandPositive(count: f64, leadingMean: f64, error: f64): void {
    const mean = this.settings.sign * leadingMean;
    if (this.settings.relativeDelta === 0 || mean > 0) return;
    const isClear = count >= RARE_EVENT_ROUNDS || (count >= FEWEST_TO_JUDGE && mean + CLEARLY_NEGATIVE * error < 0);
    if (this.status === Status.Complete ? mean < 0 : isClear) this.end(Status.NotPositive);
  }

  /** The baseline is named unless the leader has beaten it. One that was withdrawn has not been beaten, but cannot be named. */
  protected weighBaseline(): void {
    const baseline = this.settings.baseline;
    const leader = this.named[0];
    this.baselineVerdict = BaselineVerdict.Undecided;
    if (baseline < 0 || this.withdrawn[baseline] !== 0) return;
    if (leader === baseline) {
      if (this.status === Status.Complete) this.baselineVerdict = BaselineVerdict.Kept;
    } else if (this.status === Status.Complete || this.hasBeatenBaseline(leader)) {
      this.baselineVerdict = BaselineVerdict.Replaced;
    } else {
      this.named[0] = baseline;
    }
  }

  protected listContenders(): void {
    let size = 0;
    for (let id = 0; id < this.settings.k; id++) if (this.restedAt[id] === 0) this.contenders[size++] = id;
    this.contenderCount = size;
  }

  @inline
  protected rest(id: i32): void {
    this.restedAt[id] = max(1, this.observations);
  }

  /** A batch tallies the survivors, so this leaves only those that are named. */
  keepNamed(): void {
    const marks = this.couldLeadBy;
    marks.clear(this.settings.k);
    for (let n = 0; n < this.settings.top; n++) marks[this.named[n]] = 1;
    for (let id = 0; id < this.settings.k; id++) if (marks[id] === 0) this.survivors.drop(id);
    this.survivors.compact();
  }

  protected rebuild(): void {
    this.status = <Status>this.ending[0];
    this.listContenders();
  }

  declareState(saved: SavedState): void {
    saved.column("restedAt", this.restedAt);
    saved.scalar("ending", this.ending);
  }
}
