import { abortSignal } from "../validate.js";
import { carryOut } from "./carry-out.js";
import { jobFrom } from "./job.js";
import { listenersFrom } from "./listeners.js";
import { carryOutSupervised } from "./supervised.js";
import type { RunOptions, RunResult } from "./types.js";

/**
 * `selectBest` on an outside program, a module or a queue's workers, with a checkpoint file and a log. It leaves no
 * process behind. An error has the standings as its `outcome`, which `report` takes as it does the result.
 *
 * @example
 * const { best } = await runSelection({
 *   grid: ["agents=3..6"],
 *   exec: "python3 model.py --agents {agents} --seed {seed}",
 *   goal: "min",
 *   within: 0.5,
 *   checkpoint: "run.json",
 * });
 */
export async function runSelection<T = unknown, Item = unknown>(options: RunOptions<T, Item>): Promise<RunResult<T>> {
  const job = jobFrom(options as RunOptions);
  const listeners = listenersFrom(options);
  const killSignal = abortSignal(options.killSignal, "killSignal");
  const result = await (job.simulator === undefined
    ? carryOut(job, listeners)
    : carryOutSupervised(job, listeners, { divertOutput: options.divertOutput, killSignal }));
  return { ...result, best: job.selection.alternatives[result.bestIndex] as T };
}
