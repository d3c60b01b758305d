import { failure, messageOf, SelectBestError } from "../../diagnostics.js";
import type { Executor } from "../../work/executor.js";
import {
  type Reply,
  type ResultOf,
  type SimulateResult,
  type SimulateUnit,
  timedOut,
  type Unit,
} from "../../work/units.js";
import { cancelled, closed, whenCancelled } from "../cancellation.js";
import { checkCopies } from "./copies.js";

/** One worker thread, which runs one unit at a time. */
export interface Lane {
  /** Rejects if the worker dies. */
  run(unit: Unit): Promise<Reply>;
  stop(): Promise<void>;
}

const MOST_DEATHS = 4;

/** Runs units on threads that start when they are first needed, and are replaced when they die. */
export class Lanes implements Executor {
  readonly unitMilliseconds: number = 50;
  private readonly idle: Lane[] = [];
  /** Each busy lane, and how to give up on its unit. */
  private readonly busy: Map<Lane, (reason: SelectBestError) => void> = new Map();
  private readonly waiting: (() => void)[] = [];
  private isClosed: boolean = false;

  constructor(
    readonly slots: number,
    readonly hasSimulator: boolean,
    private readonly spawn: () => Lane,
  ) {}

  get threads(): number {
    return this.slots;
  }

  checkAlternatives(alternatives: readonly unknown[]): void {
    checkCopies(alternatives);
  }

  async run<U extends Unit>(unit: U, signal: AbortSignal): Promise<ResultOf<U>> {
    for (let deaths = 1; ; deaths++) {
      try {
        const reply = await this.attempt(unit, signal);
        if ("error" in reply) throw new SelectBestError(reply.error.code, reply.error.message);
        return reply.result as ResultOf<U>;
      } catch (cause) {
        if (cause instanceof SelectBestError) throw cause;
        if ((cause as Error | undefined)?.name === "DataCloneError") {
          throw failure(
            "invalid-option",
            `\`alternatives\` must be plain data, to be copied to a worker: ${messageOf(cause)}`,
          );
        }
        if (unit.kind === "simulate" && unit.calls.length > 1)
          return (await this.runInHalves(unit, signal)) as ResultOf<U>;
        if (deaths < MOST_DEATHS) continue;
        const message = messageOf(cause);
        if (unit.kind === "simulate")
          return {
            values: [],
            died: { times: deaths, message },
            milliseconds: this.unitMilliseconds,
          } as SimulateResult as ResultOf<U>;
        throw failure("runner-failed", `A worker died ${deaths} times in a row: ${message}`, { cause });
      }
    }
  }

  /** Smaller units get past a simulator that dies every so often, and single out a call that always kills. */
  private async runInHalves(unit: SimulateUnit, signal: AbortSignal): Promise<SimulateResult> {
    const middle = unit.calls.length >> 1;
    const first = await this.run({ ...unit, calls: unit.calls.slice(0, middle) }, signal);
    if (first.values.length < middle) return first;
    const second = await this.run({ ...unit, calls: unit.calls.slice(middle) }, signal);
    return {
      ...second,
      values: [...first.values, ...second.values],
      milliseconds: first.milliseconds + second.milliseconds,
    };
  }

  private async attempt(unit: Unit, signal: AbortSignal): Promise<Reply> {
    while (this.busy.size >= this.slots && !this.isClosed) await new Promise<void>((wake) => this.waiting.push(wake));
    let lane: Lane | undefined;
    let timer: ReturnType<typeof setTimeout> | undefined;
    let stopWatching: (() => void) | undefined;
    try {
      if (this.isClosed) throw closed();
      if (signal.aborted) throw cancelled();
      const isWarm = this.idle.length > 0;
      const taken = this.idle.pop() ?? this.spawn();
      lane = taken;
      const timeout = unit.kind === "simulate" ? unit.timeout : undefined;
      const reply = await new Promise<Reply | undefined>((resolve, reject) => {
        this.busy.set(taken, reject);
        stopWatching = whenCancelled(signal, () => reject(cancelled()));
        const run = (): void => {
          if (timeout !== undefined) timer = setTimeout(() => resolve(undefined), 1000 * timeout);
          taken.run(unit).then(resolve, reject);
        };
        // The time that a new thread takes to load the simulator is not the call's.
        if (timeout === undefined || isWarm) run();
        else taken.run({ ...(unit as SimulateUnit), calls: [] }).then(run, reject);
      });
      if (reply) {
        this.idle.push(lane);
        return reply;
      }
      void lane.stop();
      return { result: { values: [], thrown: timedOut(timeout as number), milliseconds: this.unitMilliseconds } };
    } catch (error) {
      void lane?.stop();
      throw error;
    } finally {
      clearTimeout(timer);
      stopWatching?.();
      if (lane) this.busy.delete(lane);
      this.waiting.shift()?.();
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    const lanes = [...this.idle.splice(0), ...this.busy.keys()];
    for (const giveUp of this.busy.values()) giveUp(closed());
    await Promise.all(lanes.map((lane) => lane.stop()));
  }
}
