import { failure, labelOf, messageOf, nameOf, SelectBestError } from "../../errors.js";
import type { Executor } from "../../work/executor.js";
import type { Reply, ResultOf, SimulateResult, SimulateUnit, Unit } from "../../work/units.js";
import { cancelled, closed, whenCancelled } from "../cancellation.js";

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
        const call =
          unit.kind === "simulate"
            ? ` on alternative ${labelOf(unit.calls[0].index, nameOf(unit.calls[0].alternative))}, replication ${unit.calls[0].replication}`
            : "";
        throw failure("runner-failed", `A worker died ${deaths} times in a row${call}: ${messageOf(cause)}`, { cause });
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
    let stopWatching: (() => void) | undefined;
    try {
      if (this.isClosed) throw closed();
      if (signal.aborted) throw cancelled();
      const taken = this.idle.pop() ?? this.spawn();
      lane = taken;
      const reply = await new Promise<Reply>((resolve, reject) => {
        this.busy.set(taken, reject);
        stopWatching = whenCancelled(signal, () => reject(cancelled()));
        taken.run(unit).then(resolve, reject);
      });
      this.idle.push(lane);
      return reply;
    } catch (error) {
      void lane?.stop();
      throw error;
    } finally {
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
