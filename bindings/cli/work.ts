// What the long-running subcommands share: where they run, their progress line, and Ctrl-C.
import { setTimeout as sleep } from "node:timers/promises";
import type { Runner } from "../options/types.js";
import { invalid } from "../validate.js";
import { ProgressLine } from "./progress.js";

export interface RunnerFlags {
  threads?: number;
  redis?: string;
  queue?: string;
}

export interface Work {
  runner: Runner | undefined;
  signal: AbortSignal;
  progress: ProgressLine;
}

export const INTERRUPTED = 130;
/** A wrapper such as npx passes on, within this many milliseconds, the Ctrl-C that the terminal has already sent. */
const ECHO = 50;
/** Milliseconds to wait for threads to close. */
const CLOSING = 500;

/** The first Ctrl-C calls `action`, and a second calls `again`, which must end the command at once. */
export function onInterrupt(action: () => void, again: () => void = () => process.exit(INTERRUPTED)): void {
  let firstAt: number | undefined;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => {
      if (firstAt === undefined) action();
      else if (performance.now() - firstAt > ECHO) again();
      firstAt ??= performance.now();
    });
    // Exiting waits for a thread that is inside a blocking call. One more signal then kills the process.
    process.on("exit", () => process.removeAllListeners(signal));
  }
}

export function interruption(): AbortSignal {
  const controller = new AbortController();
  onInterrupt(() => controller.abort("interrupt"));
  return controller.signal;
}

async function runnerFor(
  { threads, redis, queue }: RunnerFlags,
  simulator: string | undefined,
): Promise<Runner | undefined> {
  if (redis !== undefined) {
    if (threads !== undefined) throw invalid("With `redis`, give `threads` to each worker instead.");
    return (await import("../runners/bullmq.js")).queueRunner({ url: redis, queue });
  }
  if (queue !== undefined) throw invalid("`queue` needs `redis`.");
  return threads === undefined
    ? undefined
    : (await import("../runners/threads.js")).threadRunner({ threads, simulator });
}

export async function working<T>(
  flags: RunnerFlags,
  simulator: string | undefined,
  task: (work: Work) => Promise<T>,
  signal: AbortSignal = interruption(),
): Promise<T> {
  const runner = await runnerFor(flags, simulator);
  const progress = new ProgressLine();
  try {
    return await task({ runner, signal, progress });
  } finally {
    progress.clear();
    // A thread inside a blocking call cannot be closed until that returns, and must not hold back the result.
    await Promise.race([runner?.close(), ...(flags.threads === undefined ? [] : [sleep(CLOSING, 0, { ref: false })])]);
  }
}
