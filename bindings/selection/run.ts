import { abortedBy, failure, messageOf, type SelectBestError } from "../errors.js";
import type { SelectOptions } from "../options/types.js";
import { Pacer } from "../pacer.js";
import { judgeAssumptions } from "./assumptions.js";
import { saveCheckpoint } from "./checkpoint/save.js";
import type { SelectionState } from "./state.js";

type Hooks = Pick<SelectOptions<unknown>, "signal" | "onProgress" | "onCheckpoint"> & {
  onDoubt?: (warning: string) => void;
};

/** Milliseconds that an interrupted run waits for the calls in flight: after an abort, and at least after a failure. */
const ABORT_GRACE = 50;
const FAILURE_GRACE = 1000;
/** The assumptions are first looked at after this many observations, and then whenever those have grown by a tenth. */
const FIRST_LOOK = 16;
/** Checkpoints are this many times their own cost apart. */
const CHECKPOINT_SPACING = 10;

/** What one call of `selectBest` does besides sampling: work in flight, interruptions, progress and checkpoints. */
export class Run {
  /** The first thing that went wrong. Once it is set, no more work starts. */
  error: SelectBestError | undefined;
  inFlight: number = 0;
  private readonly pacer: Pacer = new Pacer();
  private wake: (() => void) | undefined;
  private closed: boolean = false;
  /** The longest that a piece of work has taken. */
  private slowest: number = 0;
  /** Counts of the observations made by this call. */
  private observed: number = 0;
  private reportedAt: number = 0;
  private savedAt: number = 0;
  private nextLook: number = Infinity;
  private nextSaveTime: number = 0;
  private lastReportTime: number = performance.now();
  private readonly onAbort = (): void => {
    this.fail(abortedBy(this.hooks.signal as AbortSignal));
    this.wake?.();
  };

  constructor(
    readonly state: SelectionState,
    private readonly hooks: Hooks,
  ) {
    if (hooks.onDoubt)
      this.nextLook = Math.max(1, Math.max(FIRST_LOOK, 2 * state.spec.k) - state.ledger.scalars.observations);
    hooks.signal?.addEventListener("abort", this.onAbort);
    if (hooks.signal?.aborted) this.onAbort();
  }

  fail(error: SelectBestError): void {
    this.error ??= error;
  }

  simulatorThrew(cause: unknown, index: number, replication: number): void {
    const message = `The simulator failed on alternative ${this.state.label(index)}, replication ${replication}: ${messageOf(cause)}`;
    this.fail(failure("simulator-failed", message, { cause }));
  }

  observe(index: number, replication: number, value: unknown): void {
    if (this.closed) return;
    const fault = this.state.faultIn(value, index, replication);
    if (fault) {
      this.fail(fault);
    } else {
      this.state.accept(index, replication, Number(value));
      if (++this.observed >= this.nextLook) this.lookForDoubt();
    }
  }

  private lookForDoubt(): void {
    const { doubt } = judgeAssumptions(this.state);
    this.nextLook = doubt ? Infinity : 1.1 * this.observed;
    if (doubt) this.hooks.onDoubt?.(doubt);
  }

  /** Counts `work`, which must not reject, as in flight until it settles. */
  track(work: Promise<void>): void {
    const started = performance.now();
    this.inFlight++;
    void work.then(() => {
      this.slowest = Math.max(this.slowest, performance.now() - started);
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
    if (this.hooks.onProgress && this.observed - this.reportedAt >= this.state.ledger.survivorCount) this.report();
  }

  private report(): void {
    const { onProgress } = this.hooks;
    if (!onProgress || this.error || this.observed === this.reportedAt) return;
    const { ledger } = this.state;
    this.reportedAt = this.observed;
    this.lastReportTime = performance.now();
    try {
      onProgress({
        observations: ledger.scalars.observations,
        survivors: ledger.survivorCount,
        leader: ledger.leaders(1)[0],
      });
    } catch (cause) {
      this.callbackThrew("onProgress", cause);
    }
  }

  private callbackThrew(name: string, cause: unknown): void {
    this.fail(failure("callback-failed", `\`${name}\` failed: ${messageOf(cause)}`, { cause }));
  }

  /** Besides the spacing in time, no more than a fifth of a run goes unsaved. */
  private isSaveDue(): boolean {
    if (!this.hooks.onCheckpoint || this.observed === this.savedAt) return false;
    const unsaved = this.observed - this.savedAt;
    return unsaved >= Math.max(this.state.spec.k, this.savedAt / 4) || performance.now() >= this.nextSaveTime;
  }

  private async save(): Promise<void> {
    const started = performance.now();
    this.savedAt = this.observed;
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
    this.error ??= this.state.impasse;
    this.report();
    if (!this.error && this.hooks.onCheckpoint && this.observed > this.savedAt) await this.save();
    if (this.inFlight > 0) await this.collectStragglers();
    this.closed = true;
    this.hooks.signal?.removeEventListener("abort", this.onAbort);
    if (!this.error) return;
    try {
      // Not enumerable, so that logging the error does not print it.
      Object.defineProperty(this.error, "checkpoint", { value: saveCheckpoint(this.state), writable: true });
    } catch (cause) {
      this.error.message += ` ${messageOf(cause)}`;
    }
    throw this.error;
  }

  /** Calls in flight are paid for, so they get time to finish; but one that hangs must not hide the error. */
  private async collectStragglers(): Promise<void> {
    const started = performance.now();
    while (this.inFlight > 0) {
      const grace = this.hooks.signal?.aborted ? ABORT_GRACE : Math.max(FAILURE_GRACE, 2 * this.slowest);
      const left = started + grace - performance.now();
      if (left <= 0) return;
      const timer = setTimeout(() => this.wake?.(), left);
      await this.nextEvent();
      clearTimeout(timer);
    }
  }
}
