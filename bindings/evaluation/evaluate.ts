import { failure, messageOf } from "../errors.js";
import { PROCEDURES } from "../options/procedures.js";
import { checkSize, goalFrom, PROCEDURE_OPTIONS, signOf, specFrom } from "../options/spec.js";
import type { Procedure } from "../options/types.js";
import {
  abortSignal,
  callback,
  expected,
  type Fields,
  fieldsOf,
  isList,
  LARGEST_VALUE,
  numberList,
  positive,
  seedFrom,
  variancesFor,
  wholeNumber,
} from "../validate.js";
import { type Executor, executorOf } from "../work/executor.js";
import { batchFor, replicateHere, replicateThrough, type Watchers } from "../work/replicate.js";
import type { Experiment } from "../work/units.js";
import { summarise } from "./summary.js";
import type { BatchOptions, EvaluateOptions, Evaluation } from "./types.js";

export const BATCH_OPTIONS = ["seed", "runner", "signal", "onProgress"] as const;

/** The validated means, negated if smaller is better. */
export function meansFrom({ means, goal = "max" }: Fields): number[] {
  const sign = signOf(goalFrom(goal));
  return numberList("means", means, -LARGEST_VALUE, LARGEST_VALUE).map((mean) => sign * mean);
}

/** Validates an experiment's options. Here a `delta` also sets `pgs`, so every procedure takes one. */
export function experimentFrom(fields: Fields): Experiment {
  if (!isList(fields.means) || fields.means.length === 0) {
    throw expected("means", "an array with one number for each alternative", fields.means);
  }
  const k = checkSize(fields.means.length);
  const ignoresDelta = PROCEDURES[fields.procedure as Procedure]?.needsBudget;
  return {
    spec: specFrom(ignoresDelta ? { ...fields, delta: undefined } : fields, k),
    means: meansFrom(fields),
    variances: variancesFor("variances", fields.variances, k),
    seed: seedFrom(fields.seed),
    goodWithin: fields.delta === undefined ? 0 : positive("delta", fields.delta),
  };
}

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
 * Measures how a procedure does on independent normal systems, by running it many times.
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
export async function evaluate(options: EvaluateOptions): Promise<Evaluation> {
  const fields = fieldsOf(options, "evaluate", [
    ...PROCEDURE_OPTIONS,
    ...BATCH_OPTIONS,
    "means",
    "variances",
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
