// What the long-running subcommands share: where they run, their progress line, and Ctrl-C.
import type { Runner } from "../options/types.js";
import { invalid } from "../validate.js";
import { ProgressLine } from "./output.js";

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

export function onInterrupt(action: () => void): void {
  let interrupted = false;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => {
      // A wrapper such as npx passes on the Ctrl-C that the terminal has already sent.
      if (!interrupted) action();
      interrupted = true;
    });
  }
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
): Promise<T> {
  const runner = await runnerFor(flags, simulator);
  const interruption = new AbortController();
  const progress = new ProgressLine();
  onInterrupt(() => interruption.abort());
  try {
    return await task({ runner, signal: interruption.signal, progress });
  } finally {
    progress.clear();
    await runner?.close();
  }
}
