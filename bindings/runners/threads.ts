// `select-best/threads` in Node.
import { availableParallelism } from "node:os";
import type { Runner } from "../options/types.js";
import { invalid } from "../validate.js";
import { runnerOver } from "../work/executor.js";
import { nodeLanes } from "./threads/node-lanes.js";
import { type ThreadOptions, threadOptionsFrom } from "./threads/options.js";

export type { ThreadOptions };

/**
 * Spreads replications, and the calls of a `simulator` module, over threads. Results are the same to
 * the bit as without it. An idle runner does not keep the process alive.
 *
 * @example
 * const runner = threadRunner({ simulator: new URL("./model.js", import.meta.url) });
 * const { best } = await selectBest({ alternatives, goal: "min", delta: 1, runner });
 */
export function threadRunner(options: ThreadOptions = {}): Runner {
  const { threads, simulator, worker } = threadOptionsFrom(options, availableParallelism());
  if (worker) throw invalid("`worker` is for browsers. In Node, pass a `simulator` module.");
  const lanes = nodeLanes(threads, simulator);
  return runnerOver(lanes, () => lanes.close());
}
