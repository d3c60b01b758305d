import { failure, messageOf } from "../diagnostics.js";
import { PROCEDURE_OPTIONS } from "../options/spec.js";
import { abortSignal, callback, fieldsOf, wholeNumber } from "../validate.js";
import { type Executor, executorOf } from "../work/executor.js";
import { batchFor, replicateHere, replicateThrough, type Watchers } from "../work/replicate.js";
import type { Experiment } from "../work/units.js";
import { experimentFrom } from "./experiment.js";
import { summarise } from "./summary.js";
import type { BatchOptions, EvaluateOptions, Evaluation, WithBinaryNoise } from "./types.js";

export const BATCH_OPTIONS = ["seed", "runner", "signal", "onProgress"] as const;

/** Wraps a user's `onProgress`, so that its failure is reported as one. */
export function reporter(onProgress: BatchOptions["onProgress"]): (completed: number, total: number) => void {
  callback("onProgress", onProgress);
  return (completed, total) => {
    try {
      onProgress?.({ completed, total });
    } catch (cause) {
      throw failure("callback-failed", `\`onProgress\` failed: ${messageOf(cause)}`, { cause });
    }
  };
}

/** @internal */
export async function runExperiment(
  experiment: Experiment,
  replications: number,
  executor: Executor | undefined,
  watchers: Watchers,
): Promise<Evaluation> {
  const tally = executor
    ? await replicateThrough(executor, experiment, replications, watchers)
    : await replicateHere(batchFor(experiment), 0, replications, watchers);
  return summarise(experiment, tally);
}

/**
 * Measures how a procedure does on independent simulated systems, by running it many times.
 *
 * @example
 * const { pcs, meanObservations } = await evaluate({
 *   procedure: "kn",
 *   delta: 1,
 *   means: slippageMeans({ k: 10, delta: 1 }),
 *   variances: 25,
 *   replications: 10_000,
 * });
 */
export async function evaluate(options: EvaluateOptions | WithBinaryNoise<EvaluateOptions>): Promise<Evaluation> {
  const fields = fieldsOf(options, "evaluate", [
    ...PROCEDURE_OPTIONS,
    ...BATCH_OPTIONS,
    "means",
    "variances",
    "noise",
    "goal",
    "replications",
  ]);
  const experiment = experimentFrom(fields);
  const total = wholeNumber("replications", fields.replications, 1);
  const report = reporter(options.onProgress);
  let reported = -1;
  const onCompleted = (completed: number): void => {
    reported = completed;
    report(completed, total);
  };
  const signal = abortSignal(fields.signal);
  const evaluation = await runExperiment(experiment, total, executorOf(fields.runner), { signal, onCompleted });
  if (reported < total) onCompleted(total);
  return evaluation;
}
