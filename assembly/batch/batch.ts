import { Reals } from "../math/columns";
import { BaselineVerdict, OpenProcedure } from "../state/open-procedure";
import { Procedure, Status } from "../state/procedure";
import { feed } from "./feed";
import { Metrics } from "./metrics";
import { Systems } from "./systems";
import { ROUNDING, Tallies } from "./tallies";

/** What a stage costs beyond its requests, in requests. */
const STAGE_OVERHEAD: i32 = 8;

/** Replications of one procedure on simulated systems. It can pause between any two stages. */
@final
export class Batch {
  readonly tallies: Tallies;
  /** With constraints. */
  metrics: Metrics | null = null;
  private next: f64 = 0;
  private end: f64 = 0;
  private underWay: bool = false;
  /** Whether a stage's cost grows with the square of its size. */
  private readonly quadratic: bool;

  /** @param goodWithin A selection is good if it is less than this from the best. */
  constructor(
    private readonly procedure: Procedure,
    private readonly systems: Systems,
    private readonly means: Reals,
    /** What was taken off them all. */
    private readonly bestMean: f64,
    goodWithin: f64,
    private readonly seed: f64,
  ) {
    const settings = procedure.settings;
    this.tallies = new Tallies(means, settings.k, settings.top, goodWithin, procedure.order);
    this.quadratic = settings.paired && procedure.needsOrder;
    procedure.expectRepeats();
    const limits = settings.limits;
    if (limits !== null) this.metrics = new Metrics(limits, means, settings.k);
  }

  /** Clears the tallies, and queues these replications. */
  queue(first: f64, count: f64): void {
    this.tallies.clear();
    this.next = first;
    this.end = first + count;
    this.underWay = false;
  }

  /** Works for about `allowance` requests. Returns whether the queue is finished. */
  run(allowance: i32): bool {
    const procedure = this.procedure;
    const systems = this.systems;
    const k = procedure.settings.k;
    const metrics = this.metrics;
    let left = allowance;
    for (; this.next < this.end; this.next += 1) {
      if (!this.underWay) {
        procedure.start();
        systems.restart(this.seed, this.next, k);
        if (metrics !== null) metrics.restart(this.seed, this.next);
        this.underWay = true;
        left -= STAGE_OVERHEAD * k;
      }
      while (procedure.status === Status.Running) {
        const size = procedure.stage.size;
        const requests = max(size, this.answerStage());
        left -= (this.quadratic ? requests * (1 + (size >> 3)) : requests) + STAGE_OVERHEAD;
        if (left <= 0) return false;
      }
      this.tally();
      this.underWay = false;
    }
    return true;
  }

  /** Returns about how many variates it drew. */
  @inline
  private answerStage(): i32 {
    const procedure = this.procedure;
    const metrics = this.metrics;
    if (procedure.isOpen) return feed(changetype<OpenProcedure>(procedure), this.systems, metrics);
    if (metrics !== null) metrics.answer(procedure);
    return this.systems.advance(procedure);
  }

  private tally(): void {
    const procedure = this.procedure;
    const metrics = this.metrics;
    const truncated = procedure.status !== Status.Complete && procedure.status !== Status.Infeasible;
    if (procedure.isOpen) this.tallies.recordClaim(this.isClaimTrue(changetype<OpenProcedure>(procedure), truncated));
    if (metrics !== null) {
      const choice = procedure.status === Status.Infeasible ? -1 : procedure.choice();
      this.tallies.recordChoice(choice, metrics.shortfall(procedure), procedure.observations, truncated);
      return;
    }
    if (procedure.isOpen) changetype<OpenProcedure>(procedure).keepNamed();
    else if (truncated) procedure.selectLeaders();
    this.tallies.record(procedure.survivors, procedure.observations, truncated);
  }

  /** Whether those named are as close to the best as the run says, and one that replaced the baseline is better. */
  private isClaimTrue(procedure: OpenProcedure, truncated: bool): bool {
    const settings = procedure.settings;
    const metrics = this.metrics;
    const means = this.means;
    if (!truncated) procedure.name();
    const within = truncated ? procedure.answer(false) : settings.delta + settings.relativeDelta;
    let worst = Infinity;
    for (let n = 0; n < settings.top; n++) worst = min(worst, means[procedure.named[n]]);
    if (procedure.baselineVerdict === BaselineVerdict.Replaced) {
      if (worst <= means[settings.baseline]) return false;
      // A gate that fails does not seek the best.
      if (settings.isGate) return true;
    }
    const gap = metrics !== null ? metrics.shortfall(procedure) : this.tallies.threshold - worst;
    // A share is of the smaller of the two outputs.
    const base =
      settings.relativeDelta > 0 ? settings.sign * (worst + this.bestMean) - (settings.sign < 0 ? gap : 0) : 1;
    return gap <= 0 || within === Infinity || gap < within * base * (1 - ROUNDING);
  }
}
