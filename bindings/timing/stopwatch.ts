// Times one function in batches of calls that suit the clock. All times here are in milliseconds.
import { failure } from "../diagnostics.js";
import { expected, isThenable } from "../validate.js";
import { type Run, repeat, repeatAwaiting, sink } from "./loops.js";
import type { Task } from "./types.js";

/** A batch lasts this long, or this many of the clock's steps. It is short, so that the runs of a round share their drift. */
const SHORTEST_BATCH = 1;
const STEPS_IN_A_BATCH = 50;
/** With its `prepare`, a batch may take this many times as long. */
const MOST_UNTIMED = 10;
/** A batch grows by at most this factor at a time, since a coarse clock reads 0 for a short one. */
const GROWTH = 4;
/** A function has become quicker once a call takes less than this share of what it took when that was last so. */
const QUICKER = 0.95;
/** A clock that is read this often without moving has been stopped, as fake timers do. */
const MOST_READINGS = 2e7;
/** How many batches the size of the next goes by. */
const REMEMBERED = 20;
const NO_INPUTS: readonly unknown[] = [];

/** The least of the times that the clock could see, or 0. */
function leastSeen(times: readonly number[]): number {
  const seen = times.filter((time) => time > 0);
  return seen.length > 0 ? Math.min(...seen) : 0;
}

export function isTask(value: unknown): value is Task {
  return typeof value === "function" || typeof (value as { run?: unknown } | null | undefined)?.run === "function";
}

/** The least time that the clock can tell from 0: tens of nanoseconds in Node, and up to a millisecond in a browser. */
export function clockStep(): number {
  let least = Infinity;
  for (let ticks = 0, readings = 0; ticks < (least < 0.01 ? 500 : 5); ticks++) {
    const before = performance.now();
    let now = performance.now();
    for (readings = 0; now === before && readings < MOST_READINGS; readings++) now = performance.now();
    if (now === before) throw failure("unsupported-host", "performance.now() does not move. Turn off any fake timers.");
    least = Math.min(least, now - before);
  }
  return least;
}

export class Stopwatch {
  /** The calls in a batch, and the most that are made between two readings of the clock. */
  calls: number = 1;
  stretch: number = 1;
  isAsync: boolean = false;
  /** Whether `prepare` has returned different inputs. Until it has, it may be resetting what the calls share. */
  makesInputs: boolean = false;
  /** Of the warm-up: a call's least time, ever and of late, its time and calls so far, and when a batch was last quicker. */
  quickest: number = Infinity;
  recent: number = Infinity;
  warmedFor: number = 0;
  warmCalls: number = 0;
  quickenedAt: number = 0;
  /** Like `recent`, but with its `prepare`. */
  recentWhole: number = Infinity;
  /** Like `warmedFor`, but with stalls and unusually slow calls. */
  elapsed: number = 0;
  /** Whether a batch has about the length that it should. */
  isSized: boolean = false;
  readonly prepare: (() => unknown) | undefined;
  private readonly run: Run;
  /** A call's time at `quickenedAt`. */
  private toBeat: number = Infinity;
  private firstInput: { value: unknown } | undefined;
  /** For the warm-up's latest batches: the time of a call, alone and with its `prepare`. */
  private readonly latest: [timed: number, whole: number][] = [];

  constructor(
    private readonly task: Task,
    readonly step: number,
  ) {
    [this.run, this.prepare] = typeof task === "function" ? [task] : [task.run, task.prepare];
    if (this.prepare !== undefined && typeof this.prepare !== "function")
      throw expected("prepare", "a function", this.prepare);
  }

  private async inputsFor(count: number, prepare: () => unknown): Promise<unknown[]> {
    const inputs: unknown[] = [];
    while (inputs.length < count) {
      const made = prepare.call(this.task);
      const value = isThenable(made) ? await made : made;
      this.firstInput ??= { value };
      this.makesInputs ||= !Object.is(value, this.firstInput.value);
      inputs.push(value);
    }
    return inputs;
  }

  /** Runs one batch, and returns the mean time of its calls. */
  async time(): Promise<number> {
    const { run, task, prepare, calls, stretch } = this;
    let total = 0;
    for (let left = calls; left > 0; left -= stretch) {
      const count = Math.min(left, stretch);
      const inputs = prepare ? await this.inputsFor(count, prepare) : NO_INPUTS;
      const started = performance.now();
      if (this.isAsync) await repeatAwaiting(run, task, count, inputs);
      else repeat(run, task, count, inputs);
      total += performance.now() - started;
      if (!isThenable(sink.result)) continue;
      // Only the start of its work was timed.
      this.isAsync = true;
      await sink.result;
      return this.time();
    }
    sink.result = undefined;
    return total / calls;
  }

  /**
   * Runs one batch that does not count, and sizes the next by the quickest of the latest. Stalls must not shorten a batch:
   * a short one is seldom stalled, and so looks quicker than a long one for many rounds.
   */
  async warm(): Promise<void> {
    const { latest, calls } = this;
    const started = performance.now();
    const each = await this.time();
    const elapsed = performance.now() - started;
    latest.push([each, elapsed / calls]);
    if (latest.length > REMEMBERED) latest.shift();
    const [recent, whole] = [0, 1].map((part) => leastSeen(latest.map((times) => times[part])));
    [this.recent, this.recentWhole] = [recent, whole];
    this.warmCalls += calls;
    // Neither a stall nor a slow first call warms anything up.
    if (latest.length > 1) this.warmedFor += whole * calls;
    if (latest.length > 1) this.elapsed += elapsed;
    if (each > 0 && each < QUICKER * this.toBeat) [this.toBeat, this.quickenedAt] = [each, this.warmedFor];
    if (each > 0) this.quickest = Math.min(this.quickest, each);
    const length = Math.max(SHORTEST_BATCH, STEPS_IN_A_BATCH * this.step);
    const fitting = length / Math.max(recent, whole / MOST_UNTIMED);
    // A long batch may have been stalled, or may have met calls that are far slower than the rest.
    const growth = each * calls > length || elapsed > MOST_UNTIMED * length ? 1 : GROWTH;
    this.calls = Math.max(1, Math.round(Math.min(growth * calls, fitting)));
    // The first call may do work that later ones do not, so it says nothing by itself.
    this.isSized = latest.length > 1 && this.calls < 2 * calls;
  }
}
