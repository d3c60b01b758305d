import type { SelectBestError } from "../diagnostics.js";
import type { Observation, SelectOptions } from "../options/types.js";
import type { Reading } from "../work/reading.js";
import { orderOf } from "../work/replication.js";
import { Rounds } from "./rounds.js";
import { countOne, type SelectionState } from "./state.js";

export interface IntakeHooks {
  onFailure: NonNullable<SelectOptions<unknown>["onFailure"]>;
  /** The procedure has taken an observation. */
  onTaken(index: number, replication: number, value: Observation): void;
  fail(error: SelectBestError): void;
}

/**
 * Hands answers to the procedure in the order of a serial run, however they arrive. So neither what is reported nor
 * what a failure does can depend on concurrency, and a checkpoint holds an exact prefix of the run.
 */
export class Intake {
  /** The call whose answer is next. It has ended when the stage has. */
  private turn: Rounds | undefined;
  private readonly cursor: Rounds;
  private readonly listStage = (requests: number[]): number => this.state.ledger.listRequests("whole", requests);
  /** By index: how many observations the procedure has taken. */
  private readonly counts: number[];
  /** Calls that failed for good before their turn. They are not saved: a resumed run tries them again. */
  private readonly failed: Map<number, Map<number, SelectBestError>> = new Map();
  /** Until a call has worked, failures may all be one mistake in setting up, and none is acted on. */
  anyWorked: boolean;
  /** Errors among those that end the run at their turn, whatever `onFailure` says. */
  private readonly fatal: WeakSet<SelectBestError> = new WeakSet();

  constructor(
    private readonly state: SelectionState,
    private readonly hooks: IntakeHooks,
  ) {
    this.cursor = new Rounds(state.spec.inRounds ? orderOf(state.source?.seed ?? 0) : undefined);
    this.anyWorked = state.ledger.scalars.observations > 0 || state.early.size > 0;
    this.counts = state.ledger.column("count");
  }

  /** Returns the first call to make, if any. `callAfter` gives the rest. */
  beginStage(): Rounds | undefined {
    this.turn = this.cursor.restart(this.listStage);
    this.moveOn();
    return this.turn;
  }

  /** Returns a cursor before the stage's first call. Those that `isWanted` are to be made. */
  beginStageWithCalls(): Rounds {
    const calls = new Rounds().restart(this.listStage);
    this.beginStage();
    return calls;
  }

  /**
   * The next call, after `calls` gave this one. While every call answers at once, that is simply the call whose turn it
   * is. A second cursor is only made when the calls run ahead of their answers.
   */
  callAfter(calls: Rounds, index: number, replication: number): Rounds | undefined {
    const { turn } = this;
    if (calls !== this.cursor) return calls.advance() ? calls : undefined;
    if (!turn || turn.index !== index || turn.replication !== replication) return turn;
    const ahead = turn.copy();
    return ahead.advance() ? ahead : undefined;
  }

  /** Whether the stage under way still needs an answer. */
  get isWaiting(): boolean {
    return this.turn !== undefined;
  }

  /** If the run is in rounds: the one whose turn it is, from 0. */
  get round(): number {
    return this.cursor.started - 1;
  }

  hasFailed(index: number): boolean {
    return this.failed.has(index);
  }

  /** Call it when every call of the stage has been answered. */
  endStage(): void {
    const first = this.turn && this.failed.get(this.turn.index)?.get(this.turn.replication);
    if (!first) return;
    first.message = `Every call has failed, so \`onFailure\` was not applied. ${first.message}`;
    this.hooks.fail(first);
  }

  private isSettled(index: number, replication: number): boolean {
    const { dropped } = this.state;
    return replication < this.counts[index] || (dropped.size > 0 && dropped.has(index));
  }

  isWanted(index: number, replication: number): boolean {
    const { early } = this.state;
    if (this.isSettled(index, replication) || (early.size > 0 && early.get(index)?.has(replication))) return false;
    return this.hooks.onFailure !== "drop" || !this.failed.has(index);
  }

  /** Whether this call is the one whose turn it is, with no answer or failure waiting behind it. */
  isNext(index: number, replication: number): boolean {
    const { turn, state } = this;
    const isClear = state.early.size + state.dropped.size + this.failed.size === 0;
    return isClear && turn !== undefined && turn.index === index && turn.replication === replication;
  }

  /** `receive` for a call that `isNext`, which is most of them. It does the same with less looking. */
  receiveNext(index: number, replication: number, value: number): void {
    const { counts, cursor } = this;
    this.anyWorked = true;
    this.state.takeNumber(index, replication, value);
    counts[index] = replication + 1;
    if (!cursor.advance()) this.turn = undefined;
    else if (cursor.replication < counts[cursor.index]) this.moveOn();
  }

  /** `reading` must be valid. */
  receive(index: number, replication: number, reading: Reading): void {
    const { turn } = this;
    if (this.isSettled(index, replication)) return;
    if (turn?.index === index && turn.replication === replication) {
      this.anyWorked = true;
      this.take(turn, reading);
      this.moveOn();
      return;
    }
    this.state.hold(index, replication, reading);
    if (this.anyWorked) return;
    this.anyWorked = true;
    if (turn && this.takeWaiting(turn)) this.moveOn();
  }

  /** A call's tries are spent. With lookahead, even a fatal fault waits for its turn, which may never come. */
  receiveFailure(index: number, replication: number, error: SelectBestError): void {
    const { turn } = this;
    if (this.isSettled(index, replication)) return;
    if (this.hooks.onFailure === "stop" || !error.callFailed) this.fatal.add(error);
    if (this.fatal.has(error) && !this.state.makesGuesses) {
      this.hooks.fail(error);
      return;
    }
    this.failed.set(index, (this.failed.get(index) ?? new Map()).set(replication, error));
    if (turn && this.takeWaiting(turn)) this.moveOn();
  }

  private take({ index, replication }: Rounds, reading: Reading): void {
    this.state.take(index, replication, reading);
    this.counts[index] = replication + 1;
    this.hooks.onTaken(index, replication, reading);
  }

  /** Moves the turn past every answer that is in hand. */
  private moveOn(): void {
    const turn = this.turn as Rounds;
    while (turn.advance()) {
      if (!this.isSettled(turn.index, turn.replication) && !this.takeWaiting(turn)) return;
    }
    this.turn = undefined;
  }

  /** Returns whether the turn's answer was in hand, and has been dealt with. */
  private takeWaiting(turn: Rounds): boolean {
    const { state, failed } = this;
    const { index, replication } = turn;
    const reading = state.early.size > 0 ? state.release(index, replication) : undefined;
    if (reading !== undefined) {
      this.take(turn, reading);
      return true;
    }
    const error = failed.size > 0 ? failed.get(index)?.get(replication) : undefined;
    if (error && this.fatal.has(error)) this.hooks.fail(error);
    if (!error || this.fatal.has(error) || !this.anyWorked) return false;
    const { onFailure } = this.hooks;
    if (typeof onFailure !== "number" && !state.ledger.withdraw(index)) {
      failed.delete(index);
      error.message = `The last alternative that was left failed too. ${error.message}`;
      this.hooks.fail(error);
      return false;
    }
    countOne(state.failures, index);
    if (typeof onFailure === "number") {
      if (failed.get(index)?.delete(replication) && failed.get(index)?.size === 0) failed.delete(index);
      this.take(turn, state.objective === undefined ? onFailure : { [state.objective]: onFailure });
    } else {
      failed.delete(index);
      state.early.delete(index);
      state.dropped.add(index);
    }
    return true;
  }
}
