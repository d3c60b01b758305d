import { abortedBy, type Diagnostic, failure, followedBy, messageOf, SelectBestError } from "../diagnostics.js";
import { keepsAll } from "../options/spec.js";
import type { Observation, SelectOptions } from "../options/types.js";
import { nextTask, Pacer } from "../pacer.js";
import { readingOf } from "../work/reading.js";
import { pauseAfter, type RetryAdvice, retryAdviceOf } from "../work/retry.js";
import { judgeAssumptions } from "./assumptions.js";
import { saveCheckpoint } from "./checkpoint/save.js";
import { Intake } from "./intake.js";
import { outcomeOf } from "./outcome.js";
import { ProgressReporter } from "./progress.js";
import { countOne, type Fault, type SelectionState } from "./state.js";

export interface Hooks
  extends Pick<
    SelectOptions<unknown>,
    "signal" | "onProgress" | "onCheckpoint" | "onObservation" | "onFailure" | "timeLimit"
  > {
  /** Called at most once, as soon as the observations contradict what the procedure assumes. */
  onDoubt?: (warning: Diagnostic) => void;
  /** Must pass before a finished run is saved or returned. */
  verify?: () => Promise<void>;
}

/** What a simulator throws for a fault in its setting up, which no retry would mend. It ends the run as it is. */
export class SetupError extends SelectBestError {}

/** Milliseconds that an interrupted run waits for the calls in flight: after an abort, and at least after a failure. */
const ABORT_GRACE = 50;
const FAILURE_GRACE = 1000;
/** The assumptions are first looked at after this many observations, and then whenever those have grown by a tenth. */
const FIRST_LOOK = 16;
const SHARE_OF_A_LOOK = 0.02;
/** Checkpoints are this many times their own cost apart. */
const CHECKPOINT_SPACING = 10;
/** One that holds every observation also waits for this share more, so that the bytes written are linear; or for these milliseconds. */
const SHARE_WORTH_SAVING = 0.02;
const LONGEST_UNSAVED = 5000;

/** What one call of `selectBest` does besides sampling: work in flight, interruptions, progress and checkpoints. */
export class Run {
  /** The first thing that went wrong. Once it is set, no more work starts. */
  error: SelectBestError | undefined;
  inFlight: number = 0;
  readonly intake: Intake;
  /** Ends each pause before a retry. */
  private readonly sleepers: Set<() => void> = new Set();
  private readonly pacer: Pacer = new Pacer();
  private wake: (() => void) | undefined;
  private closed: boolean = false;
  /** The longest that a piece of work has taken. */
  private slowest: number = 0;
  /** Counts of the answers that this call has had, and of those that the procedure has taken. */
  private observed: number = 0;
  private taken: number = 0;
  private reportedAt: number = 0;
  private savedAt: number = 0;
  private worthSaving: number = 0;
  private nextLook: number = Infinity;
  private nextSaveTime: number = 0;
  private lastReportTime: number = performance.now();
  private readonly deadline: ReturnType<typeof setTimeout> | undefined;
  /** Stands in for an error while the run winds down at its time limit. */
  private timeIsUp: SelectBestError | undefined;
  private readonly progress: ProgressReporter;
  private readonly onAbort = (): void => {
    this.fail(abortedBy(this.hooks.signal as AbortSignal));
    this.wake?.();
  };

  constructor(
    readonly state: SelectionState,
    private readonly retries: number,
    private readonly hooks: Hooks,
  ) {
    this.intake = new Intake(state, {
      onFailure: hooks.onFailure ?? "stop",
      onTaken: (index, replication, value) => this.onTaken(index, replication, value),
      fail: (error) => this.fail(error),
    });
    if (hooks.onDoubt)
      this.nextLook = Math.max(1, Math.max(FIRST_LOOK, 2 * state.spec.k) - state.ledger.scalars.observations);
    this.progress = new ProgressReporter(state);
    if (hooks.timeLimit !== undefined) this.deadline = setTimeout(() => this.stopInTime(), 1000 * hooks.timeLimit);
    hooks.signal?.addEventListener("abort", this.onAbort);
    if (hooks.signal?.aborted) this.onAbort();
  }

  private stopInTime(): void {
    if (this.error || this.state.done) return;
    this.timeIsUp = failure("aborted", "The time limit was reached.");
    this.fail(this.timeIsUp);
    this.wake?.();
  }

  fail(error: SelectBestError): void {
    this.error ??= error;
    for (const wake of this.sleepers) wake();
  }

  thrown(cause: unknown, index: number, replication: number, advice?: RetryAdvice): Fault {
    if (cause instanceof SetupError)
      return {
        error: Object.assign(cause, { index: cause.index ?? index, replication: cause.replication ?? replication }),
      };
    const message = `The simulator failed on alternative ${this.state.label(index)}, replication ${replication}: ${messageOf(cause)}`;
    const error = failure("simulator-failed", message, { cause, index, replication, callFailed: true });
    return { error, advice: advice ?? retryAdviceOf(cause) };
  }

  /** Takes what a call returned; or says what is wrong with it, for `recover`. */
  observe(index: number, replication: number, value: unknown): Fault | undefined {
    if (this.closed) return undefined;
    const { intake } = this;
    if (!this.state.isPlain(value) || !intake.isNext(index, replication))
      return this.examine(index, replication, value);
    this.observed++;
    intake.receiveNext(index, replication, value);
    this.onTaken(index, replication, value);
    return undefined;
  }

  private examine(index: number, replication: number, value: unknown): Fault | undefined {
    const reading = readingOf(value);
    const fault = this.state.faultIn(value, reading, index, replication);
    if (fault) return fault;
    this.observed++;
    this.intake.receive(index, replication, reading);
    return undefined;
  }

  /** Deals with the fault of a call that has been tried `tries` times. `again` makes the call once more. */
  recover({ error, advice = {} }: Fault, index: number, replication: number, tries: number, again: () => void): void {
    if (this.closed || this.error || this.state.done) return;
    if (!error.callFailed && this.state.makesGuesses) {
      this.intake.receiveFailure(index, replication, error);
    } else if (!error.callFailed) {
      this.fail(error);
    } else if (tries <= this.retries) {
      this.later(this.sleep(1000 * pauseAfter(tries, advice)), () => {
        if (tries === 1) countOne(this.state.retried, index);
        if (advice.timedOut) countOne(this.state.retriedTimeouts, index);
        again();
      });
    } else {
      if (tries > 1) error.message = followedBy(error.message, `It was tried ${tries} times, with the same seed.`);
      const giveUp = (): void => {
        this.observed++;
        this.intake.receiveFailure(index, replication, error);
      };
      // Ctrl-C may be what killed the call, and its signal is only delivered by the event loop's next full turn.
      if (this.hooks.signal && this.hooks.onFailure !== undefined) this.later(nextTask().then(nextTask), giveUp);
      else giveUp();
    }
  }

  /** Holds a slot while it waits, and then acts unless the run has ended. */
  private later(wait: Promise<void>, action: () => void): void {
    this.hold(wait.then(() => (this.error || this.state.done ? undefined : action())));
  }

  private sleep(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.sleepers.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, milliseconds);
      this.sleepers.add(wake);
    });
  }

  private onTaken(index: number, replication: number, value: Observation): void {
    try {
      this.hooks.onObservation?.({ index, replication, value });
    } catch (cause) {
      this.callbackThrew("onObservation", cause);
    }
    if (++this.taken >= this.nextLook) this.lookForDoubt();
  }

  private lookForDoubt(): void {
    const found = judgeAssumptions(this.state, SHARE_OF_A_LOOK);
    this.nextLook = found?.doubt ? Infinity : 1.1 * this.taken;
    if (found?.doubt) this.hooks.onDoubt?.(found);
  }

  /** Counts `work`, which must not reject, as in flight until it settles. */
  track(work: Promise<void>): void {
    const started = performance.now();
    void work.then(() => {
      this.slowest = Math.max(this.slowest, performance.now() - started);
    });
    this.hold(work);
  }

  private hold(work: Promise<void>): void {
    this.inFlight++;
    void work.then(() => {
      this.inFlight--;
      this.wake?.();
    });
  }

  private nextEvent(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  /** Whether the sampling loop must `await pause(limit)` before it starts more work. */
  mustPause(limit: number): boolean {
    return this.inFlight >= limit || this.pacer.isDue() || this.isSaveDue();
  }

  /** Waits until fewer than `limit` pieces of work are in flight, and does the chores that are due. */
  async pause(limit: number): Promise<void> {
    while (!this.error) {
      if (this.isSaveDue()) await this.save();
      if (this.pacer.isOverdue()) {
        if (performance.now() - this.lastReportTime >= 100) this.report();
        await this.pacer.rest();
      }
      if (this.inFlight < limit || this.error) return;
      await this.nextEvent();
    }
  }

  /** A report costs O(survivors), so it waits for as many observations. */
  endStage(): void {
    if (!this.error) this.intake.endStage();
    if (!this.hooks.onProgress) return;
    const { survivorCount, heldCount } = this.state.ledger;
    if (this.observed - this.reportedAt >= Math.max(survivorCount, heldCount / 64)) this.report();
  }

  private report(): void {
    const { onProgress } = this.hooks;
    if (!onProgress || this.error || this.observed === this.reportedAt) return;
    this.reportedAt = this.observed;
    this.lastReportTime = performance.now();
    try {
      onProgress(this.progress.now());
    } catch (cause) {
      this.callbackThrew("onProgress", cause);
    }
  }

  private callbackThrew(name: string, cause: unknown): void {
    this.fail(failure("callback-failed", `\`${name}\` failed: ${messageOf(cause)}`, { cause }));
  }

  /** Besides the spacing in time, no more than a fifth of a run goes unsaved. */
  private isSaveDue(): boolean {
    if (!this.hooks.onCheckpoint || this.observed === this.savedAt || this.state.done) return false;
    const unsaved = this.observed - this.savedAt;
    if (unsaved >= Math.max(this.state.spec.k, this.savedAt / 4)) return true;
    return performance.now() >= this.nextSaveTime + (unsaved < this.worthSaving ? LONGEST_UNSAVED : 0);
  }

  private async save(): Promise<void> {
    const started = performance.now();
    this.savedAt = this.observed;
    if (keepsAll(this.state.spec)) this.worthSaving = SHARE_WORTH_SAVING * this.state.ledger.scalars.observations;
    try {
      await this.hooks.onCheckpoint?.(saveCheckpoint(this.state));
    } catch (cause) {
      this.callbackThrew("onCheckpoint", cause);
    }
    const now = performance.now();
    this.nextSaveTime = now + CHECKPOINT_SPACING * (now - started);
  }

  /** Reports and saves the end of the run, or throws what interrupted it, with all that was observed. */
  async finish(): Promise<void> {
    clearTimeout(this.deadline);
    this.error ??= this.state.impasse;
    this.report();
    for (const wake of this.sleepers) wake();
    if (this.inFlight > 0) await this.collectStragglers();
    if (this.timeIsUp) {
      // The last calls to arrive may have ended the run after all.
      this.error = this.state.impasse;
      this.state.isOutOfTime = !this.state.done;
    }
    if (this.state.done) await this.verify();
    if (!this.error && this.hooks.onCheckpoint && this.observed + this.taken > 0) await this.save();
    this.closed = true;
    this.hooks.signal?.removeEventListener("abort", this.onAbort);
    if (!this.error) return;
    this.error.seed = this.state.source?.seed;
    try {
      // Not enumerable, so that logging the error does not print them.
      Object.defineProperty(this.error, "outcome", { value: outcomeOf(this.state), writable: true });
      Object.defineProperty(this.error, "checkpoint", { value: saveCheckpoint(this.state), writable: true });
    } catch (cause) {
      this.error.message += ` ${messageOf(cause)}`;
    }
    throw this.error;
  }

  /** Its error comes before any other, since it casts doubt on what was observed. */
  private async verify(): Promise<void> {
    try {
      await this.hooks.verify?.();
    } catch (cause) {
      this.error = cause as SelectBestError;
    }
  }

  /** Calls in flight are paid for, so they get time to finish; but one that hangs must not hide the error. */
  private async collectStragglers(): Promise<void> {
    const started = performance.now();
    while (this.inFlight > 0) {
      const grace =
        this.hooks.signal?.aborted || this.timeIsUp ? ABORT_GRACE : Math.max(FAILURE_GRACE, 2 * this.slowest);
      const left = started + grace - performance.now();
      if (left <= 0) return;
      const timer = setTimeout(() => this.wake?.(), left);
      await this.nextEvent();
      clearTimeout(timer);
    }
  }
}
