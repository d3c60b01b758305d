// What a run can still show when it ends in an error.
import { diagnostic, type Warned, warned } from "../diagnostics.js";
import type { Outcome } from "../options/types.js";

/** Errors that cast no doubt on what was observed: the user's own stop, a verdict, and a file that cannot be written. */
const HARMLESS = ["aborted", "infeasible", "callback-failed"];

/** Warnings that a run stopped early, and of what it claims all the same. */
export const EARLY_STOPS = ["budget", "incomplete"];
/** These qualify a claim. Other warnings are about what was observed, and so outlast it. */
const ABOUT_THE_CLAIM = [...EARLY_STOPS, "falls-short", "tie"];

/** Milliseconds that copies of the standings may cost in all: this many, and this share of the run's time. */
const ALLOWANCE = 50;
const SHARE = 0.01;

/**
 * The standings after an error with this code. A call that failed, or gave what it should not, may have done so because
 * of its result. Then what was observed is no fair sample, so nothing is claimed of it.
 */
export function standingsAfter<T extends Outcome & Warned>(code: string, outcome: T): T | undefined {
  if (outcome.observations === 0 && code !== "aborted") return undefined;
  if (HARMLESS.includes(code)) return outcome;
  const ended = diagnostic(
    "ended-in-error",
    "The run ended in an error. The standings show what it had observed, and claim nothing.",
  );
  const kept = outcome.diagnostics.filter(({ code }) => !ABOUT_THE_CLAIM.includes(code));
  const unclaimed = outcome.within !== undefined && {
    within: Infinity,
    baseline: outcome.baseline && "undecided",
    gate: outcome.gate && "undecided",
    estimates: outcome.estimates.map(({ couldLeadBy, ...rest }) => rest),
  };
  return {
    ...outcome,
    status: "running",
    guarantee: "none",
    tolerance: undefined,
    ...unclaimed,
    ...warned([ended, ...kept]),
  };
}

/** Makes `work` skip calls as needed to take little of the time. So it runs after every slow observation. */
export function sparingly(work: () => void): () => void {
  let nextAt = performance.now() - ALLOWANCE / SHARE;
  return () => {
    const started = performance.now();
    if (started < nextAt) return;
    work();
    nextAt += (performance.now() - started) / SHARE;
  };
}
