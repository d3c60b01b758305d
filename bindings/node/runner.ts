import { setTimeout as sleep } from "node:timers/promises";
import type { Runner } from "../options/types.js";
import { expected, fieldsOf, invalid } from "../validate.js";
import type { RunnerOptions } from "./types.js";

/** The options of `withRunner`. */
type WithRunnerOptions = RunnerOptions & {
  /** The path of a module whose default export is a `simulate` function, for threads to load. */
  simulator?: string | undefined;
};

/** Milliseconds to wait for threads to close. */
const CLOSING = 500;

async function runnerFor({ threads, redis, queue, simulator }: WithRunnerOptions): Promise<Runner | undefined> {
  if (redis !== undefined) {
    if (threads !== undefined) throw invalid("With `redis`, give `threads` to each worker instead.");
    return (await import("../runners/bullmq.js")).queueRunner({ url: redis, queue });
  }
  if (queue !== undefined) throw invalid("`queue` needs `redis`.");
  return threads === undefined
    ? undefined
    : (await import("../runners/threads.js")).threadRunner({ threads, simulator });
}

/** Gives `task` the runner that the options ask for, if any, and closes it afterwards. Threads load the `simulator`. */
export async function withRunner<T>(
  options: WithRunnerOptions,
  task: (runner: Runner | undefined) => Promise<T>,
): Promise<T> {
  fieldsOf(options, "withRunner", ["threads", "redis", "queue", "simulator"]);
  if (typeof task !== "function") throw expected("task", "a function", task);
  const runner = await runnerFor(options);
  try {
    return await task(runner);
  } finally {
    // A thread inside a blocking call cannot be closed until that returns, and must not hold back the result.
    await Promise.race([
      runner?.close(),
      ...(options.threads === undefined ? [] : [sleep(CLOSING, 0, { ref: false })]),
    ]);
  }
}
