import { Indices, Reals } from "../math/columns";
import { MinTree } from "../math/min-tree";
import { Samples } from "./samples";
import { SavedState } from "./saved-state";
import { Settings } from "./settings";
import { Stage } from "./stage";
import { Survivors } from "./survivors";

export enum Status {
  Running = 0,
  Complete = 1,
  Budget = 2,
  /** The leading mean is not positive, so a relative delta cannot go on. */
  NotPositive = 3,
  /** No alternative meets the constraints. */
  Infeasible = 4,
}

/** Things that happened in a run which its user should hear of. Bits of `Procedure.notes`. */
export enum Note {
  Tie = 1,
  ConstantDifference = 2,
}

/**
 * A state machine that never draws a sample. Its driver calls `start`, and then answers `stage`
 * and calls `advance` for as long as it is running.
 */
export abstract class Procedure {
  readonly survivors: Survivors;
  readonly samples: Samples;
  readonly stage: Stage;
  /** Scratch space for ordering the survivors. */
  readonly order: MinTree;
  status: Status = Status.Running;
  observations: f64 = 0;
  notes: i32 = 0;
  /** Set by rules whose own state can tie, or is laid out by position, even when outputs cannot tie. */
  needsOrder: bool = false;
  /** Whether the rule can take its listed stages, after the one in hand, from `stage.offer`. */
  takesListedOffers: bool = false;
  /** The probability that the run must still secure. Only BIZ changes it. */
  target: f64 = 0;
  /** What the driver has taken off every observation. */
  shift: f64 = 0;
  /** Whether that is to be the first observation nearest 0, which a wild alternative cannot set, or the largest. */
  centresNearZero: bool = false;
  /** With no more survivors than this, the run is complete. 0 leaves that to the rule. */
  fewest: i32 = 0;
  /** Whether it is an `OpenProcedure`, which the drivers feed in its own way. */
  isOpen: bool = false;

  constructor(
    readonly settings: Settings,
    evenCounts: bool,
  ) {
    const survivors = new Survivors(settings.k);
    this.survivors = survivors;
    this.samples = new Samples(survivors, evenCounts, !settings.variancesAreKnown);
    this.stage = new Stage(settings.k);
    this.order = new MinTree(settings.k);
    this.fewest = settings.top;
  }

  /** Takes in the first stage, which `samples` already holds, and applies the rule. */
  protected abstract begin(): void;

  /** Takes in a later stage, and applies the rule. */
  protected abstract step(): void;

  /** Fills `stage`, from the state alone. The default is one observation per survivor. */
  protected plan(): void {
    this.stage.askEveryone(this.survivors.size, 1);
  }

  /** Recomputes whatever is derived from the state, after a checkpoint has been loaded into it. */
  protected rebuild(): void {}

  /** The driver will run the procedure many times, so tables may be worth their memory. */
  expectRepeats(): void {}

  /** The driver has taken survivors out, before a stage is answered. Only rules that say so in the table allow it. */
  afterWithdrawal(): void {}

  /** Lists what a checkpoint must hold, beyond `samples`. `rebuild` derives the rest. */
  declareState(_saved: SavedState): void {}

  /** For a rule that declares rows: the one of the survivor at this position. */
  savedRow(_position: i32): Reals {
    return this.stage.sum;
  }

  savedRowLength(_position: i32): i32 {
    return 0;
  }

  /** How far from the best a leader may be if the run stops here; NaN if nothing is known. */
  tolerance(): f64 {
    return NaN;
  }

  /** Those that are still in the running: the survivors, unless the rule can call some back. */
  contenderIds(): Indices {
    return this.survivors.id;
  }

  countContenders(): i32 {
    return this.survivors.size;
  }

  /** The id to name if the run stops here, or −1 if that is the survivor with the largest mean. */
  choice(): i32 {
    return -1;
  }

  /** False if the options' constants could not be computed. */
  isSound(): bool {
    return true;
  }

  start(): void {
    this.survivors.reset();
    this.samples.n = 0;
    this.observations = 0;
    this.notes = 0;
    this.target = this.settings.confidence;
    this.stage.askEveryone(this.settings.k, this.settings.n0);
    this.status = this.settings.k <= this.fewest ? Status.Complete : Status.Running;
  }

  /** Whether the stage is to be answered through `stage.offer`. */
  @inline
  get wantsRound(): bool {
    return this.stage.each === 1 && this.samples.n > 0;
  }

  /** Takes the stage's answer, and any further stages that the rule can from `stage.offer`. */
  @inline
  advance(): void {
    const stage = this.stage;
    this.observations += (this.wantsRound ? 0 : stage.total) + stage.offer.left;
    if (this.samples.n > 0) {
      this.step();
    } else {
      this.samples.takeFirstStage(stage);
      this.begin();
    }
    this.observations -= stage.offer.left;
    this.proceed();
  }

  resume(): void {
    if (this.survivors.size > this.fewest) this.rebuild();
    this.proceed();
  }

  /** A stage is taken whole or not at all, so a larger budget continues exactly where this one stops. */
  @inline
  protected proceed(): void {
    if (this.survivors.size <= this.fewest) {
      this.status = Status.Complete;
      return;
    }
    if (this.status !== Status.Running) return;
    this.plan();
    if (this.observations + this.stage.total > this.settings.budget) this.status = Status.Budget;
  }

  /** Ends the run with the `top` largest means. */
  selectLeaders(): void {
    this.survivors.compact();
    for (let p = 0; p < this.survivors.size; p++) this.order.leaves[p] = -this.samples.meanAt(p);
    this.survivors.keepLeast(this.order, this.settings.top);
  }
}
