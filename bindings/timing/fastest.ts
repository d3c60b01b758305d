// The fastest of some functions, in this process.
import { type Diagnostic, diagnostic } from "../diagnostics.js";
import { abortSignal, expected, fieldsOf, invalid, numberBetween } from "../validate.js";
import { failureOf, RULE_OPTIONS, ruleFrom, runRace, timeLimitFrom } from "./race.js";
import { clockStep, isTask, Stopwatch } from "./stopwatch.js";
import type { Task, TimingOptions, TimingResult } from "./types.js";
import { optimisedAway, seemsEmpty, USUAL_WARMUP, warmUp } from "./warm-up.js";

/** No verdict comes before this many rounds. Quick ones go on for this many milliseconds, so that rare slow calls can show. */
const FEWEST_ROUNDS = 10;
const FIRST_STAGE = 50;

const ONE_PROCESS =
  "The times are of the code that this process compiled. Another process, other inputs or another engine may give other code.";

function namesOf(tasks: unknown): string[] {
  if (typeof tasks !== "object" || tasks === null || Array.isArray(tasks))
    throw expected("tasks", "an object of functions by name, such as { loop, reduce }", tasks);
  for (const [name, task] of Object.entries(tasks))
    if (!isTask(task)) throw expected(`tasks.${name}`, "a function, or an object with the function run", task);
  const names = Object.keys(tasks);
  if (names.length < 2) throw invalid(`Give at least two functions to compare; got ${names.length}.`);
  return names;
}

/** Waits for `work`, but not past the time limit or an abort, since a promise may never settle. Returns whether it ended. */
async function endsInTime(
  endsAt: number,
  signal: AbortSignal | undefined,
  work: (isOver: () => boolean) => Promise<void>,
): Promise<boolean> {
  let isOver = signal?.aborted === true;
  let giveUp = (): void => {};
  const givenUp = new Promise<void>((resolve) => {
    giveUp = (): void => {
      isOver = true;
      resolve();
    };
  });
  const timer = setTimeout(giveUp, endsAt - performance.now());
  signal?.addEventListener("abort", giveUp);
  try {
    await Promise.race([work(() => isOver), givenUp]);
    return !isOver;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", giveUp);
  }
}

/**
 * Names the fastest of some functions, or one within 2% of it, and stops as soon as it knows. The means are seconds for one call.
 *
 * @example
 * const { best } = await fastest({ spread: () => [...list], slice: () => list.slice() });
 */
export async function fastest<Name extends string>(
  tasks: Record<Name, Task>,
  options: TimingOptions<NoInfer<Name>> = {},
): Promise<TimingResult<Name>> {
  const startedAt = performance.now();
  const names = namesOf(tasks) as Name[];
  const fields = fieldsOf(options, "fastest", [...RULE_OPTIONS, "warmupTime"]);
  const rule = ruleFrom(fields, names);
  const endsAt = startedAt + 1000 * timeLimitFrom(fields);
  const { warmupTime = USUAL_WARMUP / 1000 } = fields;
  const least = 1000 * numberBetween("warmupTime", warmupTime, 0, 2e6);
  const signal = abortSignal(fields.signal);
  const step = clockStep();
  const watches = names.map((name) => new Stopwatch(tasks[name], step));
  const remarks: Diagnostic[] = [diagnostic("one-process", ONE_PROCESS, { note: true })];

  const isWarm = await endsInTime(endsAt, signal, async (isOver) => {
    await warmUp(watches, least, async (watch, index) => {
      if (isOver()) return false;
      return watch.warm().catch((cause) => Promise.reject(failureOf(names[index], { cause, index })));
    });
    for (const [index, watch] of watches.entries())
      if (!isOver() && (await seemsEmpty(watch))) remarks.push(optimisedAway(names[index], index));
  });
  const longest = Math.max(1, ...watches.map(({ calls, recent }) => calls * recent));
  const timing = await runRace({
    ...{ names, timed: "functions", startedAt, endsAt, signal },
    rule: { ...rule, n0: Math.max(FEWEST_ROUNDS, Math.round(FIRST_STAGE / longest)) },
    // Nothing more is started once the time is up.
    measure: async (index) => (isWarm ? (await watches[index].time()) / 1000 : new Promise(() => {})),
    remarks: () => remarks,
  });
  return { best: names[timing.bestIndex], ...timing };
}
