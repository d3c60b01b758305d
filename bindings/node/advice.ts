// What an error that has ended a run should tell its user.
import { followedBy, messageOf, SelectBestError } from "../diagnostics.js";
import { BadAnswer } from "../simulators/answers.js";
import { OutOfStep } from "../simulators/command.js";
import { SimulatorCrash } from "../simulators/supervision.js";
import type { Job } from "./job.js";
import type { RunFiles } from "./run-files.js";

/** Saves what an interrupted run observed, and says what to do next. */
function saveAfter(error: SelectBestError, files: RunFiles): string | undefined {
  const path = files.checkpoint?.path;
  if (path === undefined) return undefined;
  if (error instanceof OutOfStep) return `What was observed since the last check of the lines is taken out of ${path}.`;
  if (!error.checkpoint) return undefined;
  try {
    files.save(error.checkpoint);
  } catch (cause) {
    // A write that failed has only failed again.
    return error.code === "callback-failed" ? undefined : messageOf(cause);
  }
  if (error.code === "infeasible") return undefined;
  return error.code === "simulator-failed" || error.code === "invalid-observation"
    ? `Progress is saved in ${path}. Resuming makes the same call with the same seed, so a fault that depends on those will recur.`
    : `Progress is saved in ${path}; the same command resumes it.`;
}

/** Whether a call failed with nothing to catch it, and not because `objective` or `pattern` misreads its answer. */
function isUnguarded({ callFailed, code, cause }: SelectBestError, { selection }: Job): boolean {
  const { objective, retries, onFailure } = selection;
  const mayBeMisread =
    code === "invalid-observation" ? objective !== undefined : cause instanceof BadAnswer && cause.mayBeMisread;
  return callFailed === true && !mayBeMisread && retries === undefined && onFailure === undefined;
}

/** The code and the message in terms of the run's own options, and not of the callbacks that serve them. */
function restated({ code, message, cause }: SelectBestError, job: Job): [code: string, message: string] {
  if (code === "aborted" && cause instanceof SimulatorCrash)
    return ["simulator-failed", `The simulator failed: ${cause.message}`];
  if (code === "callback-failed" && cause instanceof SelectBestError) return [code, cause.message];
  if (code === "invalid-checkpoint") return [code, `${job.checkpoint}: ${message} Move it away to start afresh.`];
  return [code, message];
}

/** Saves the progress, and returns the error with advice added. */
export function withAdvice(thrown: SelectBestError, job: Job, files: RunFiles): SelectBestError {
  const [code, message] = restated(thrown, job);
  const advice = [
    saveAfter(thrown, files),
    isUnguarded(thrown, job) ? "`retries` and `onFailure` let a run go on past a failed call." : undefined,
  ].filter((sentence) => sentence !== undefined);
  const { cause, index, replication, callFailed } = thrown;
  const whole = advice.length > 0 ? followedBy(message, advice.join(" ")) : message;
  return new SelectBestError(code, whole, { cause, index, replication, callFailed });
}
