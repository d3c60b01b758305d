// What a selection's user should hear of, besides the observations' own shape.
import { type Diagnostic, diagnostic, roundedUp } from "../diagnostics.js";
import { PROCEDURES } from "../options/procedures.js";
import { MOST_KEPT } from "../options/spec.js";
import { survivorsHold, toleranceHolds, unusedCalls } from "./claims.js";
import type { SelectionState } from "./state.js";

/** The total of some counts by index, and whose they are. An index is given if there is only one. */
function totalOf(state: SelectionState, counts: readonly (readonly number[])[]): [number, string, { index?: number }] {
  const indices = counts.map(([index]) => index);
  const total = counts.reduce((sum, [, count]) => sum + count, 0);
  return [total, state.listed(indices), indices.length === 1 ? { index: indices[0] } : {}];
}

function ofTimeouts(state: SelectionState): Diagnostic | undefined {
  if (state.retriedTimeouts.size === 0) return undefined;
  const [total, whose, place] = totalOf(
    state,
    [...state.retriedTimeouts].sort(([i], [j]) => i - j),
  );
  return diagnostic(
    "retried-timeouts",
    `${total} slow ${total > 1 ? "calls" : "call"} of ${whose} timed out and ${total > 1 ? "were" : "was"} retried, so the means leave out what slow calls return. If their results differ from the quick ones', the choice may be wrong, and the confidence is not proven. Raise \`timeout\`, or count a slow call as a bad result with \`onFailure\` and no \`retries\`.`,
    { doubt: true, ...place },
  );
}

function ofReplaced(state: SelectionState): Diagnostic | undefined {
  const replaced = [...state.failures]
    .map(([index, count]) => [index, count - Number(state.dropped.has(index))])
    .filter(([, count]) => count > 0);
  if (replaced.length === 0) return undefined;
  const [total, whose, place] = totalOf(state, replaced);
  return diagnostic(
    "failed-runs",
    `\`onFailure\` replaced ${total} failed ${total > 1 ? "calls" : "call"}, of ${whose}. The means include that value, so one that is better than a real result rewards failing.`,
    place,
  );
}

function ofDropped(state: SelectionState): Diagnostic | undefined {
  const { dropped, ledger, spec } = state;
  if (dropped.size === 0) return undefined;
  const [, whose, place] = totalOf(
    state,
    [...dropped].map((index) => [index, 1]),
  );
  // Once bets have been settled, a dropped alternative may have helped to eliminate the best of the rest.
  const isLate = [...dropped].some((index) => ledger.entry("count", index) >= (spec.n0 ?? 0));
  const claim = isLate
    ? `That came after the first stage, ${ledger.open ? "so who is left depends on what was observed, and" : "and may have followed the elimination of the best of the rest, so"} the confidence is not proven.`
    : "The selection is among the rest.";
  const message = `\`onFailure\` dropped ${whose}, after a call failed. ${claim}`;
  return diagnostic("dropped", message, { ...(isLate && { doubt: true }), ...place });
}

function ofWorkers({ simulators }: SelectionState): Diagnostic | undefined {
  if (simulators.size < 2) return undefined;
  return diagnostic(
    "mixed-simulators",
    `The workers ran ${simulators.size} different simulator files. Unless those compute the same, the result means nothing: restart every worker with one file, give any other simulator its own queue, and start again.`,
  );
}

function ofTie({ ledger }: SelectionState): Diagnostic | undefined {
  if (!ledger.scalars.tie) return undefined;
  return diagnostic(
    "tie",
    "The last survivors were tied, and more observations would not part them. Ties go to the lowest index.",
  );
}

function ofFeasibility({ spec, ledger }: SelectionState): Diagnostic | undefined {
  if (!spec.constraints || ledger.scalars.observations === 0 || ledger.verdicts()[ledger.leaders(1)[0]] !== 0)
    return undefined;
  return diagnostic(
    "none-feasible-yet",
    "None has yet been shown to meet the constraints. The leader may not, and perhaps none does.",
  );
}

function ofFirstStage({ spec: { procedure, n0 } }: SelectionState): Diagnostic | undefined {
  const shortfall = n0 !== undefined && PROCEDURES[procedure].caution?.(procedure, n0);
  return shortfall ? diagnostic("falls-short", shortfall) : undefined;
}

/** What can still be said of a run that is not complete. `within` is an open procedure's margin. */
function claimAtStop(state: SelectionState, within: number | undefined): string | undefined {
  const { spec, ledger } = state;
  if (within !== undefined) {
    const margin = typeof spec.within === "string" ? `${roundedUp(100 * within)}%` : roundedUp(within);
    const { top = 1, constraints } = spec;
    const [subject, best] = top > 1 ? ["each one named", `the true top ${top}`] : ["the one named", "the best"];
    if (within < Infinity)
      return `The confidence of ${spec.confidence} is that ${subject} is within ${margin} of ${best}${constraints ? " that clearly meets the constraints" : ""}.`;
    return "The observations so far cannot say how far from the best the leader is.";
  }
  if (toleranceHolds(state)) return "The confidence is that the selected mean is within `tolerance` of the best.";
  if (!survivorsHold(state)) return undefined;
  const lead = spec.delta ?? spec.relativeDelta;
  return `The confidence of ${spec.confidence} is that the best is among the ${ledger.survivorCount} survivors${lead === undefined ? "" : ", if it leads by the delta"}; not that it is the leader.`;
}

/** Why the run stopped with the status 'budget'. */
function causeOfStop(state: SelectionState): string {
  const { spec, ledger } = state;
  const { maxObservations = Infinity, items } = spec;
  if (state.isOutOfTime) return "The run stopped at its `timeLimit`.";
  if (state.isSpent)
    return `The run stopped at its budget: \`maxObservations\` (${maxObservations}) includes calls that were made ahead and not taken (${unusedCalls(state)}). A larger one goes on from here.`;
  if (ledger.stageTotal === 0) return `The run has used all ${items} \`items\`. A closer answer needs more of them.`;
  if (ledger.scalars.observations + ledger.stageTotal <= maxObservations)
    return `The run stopped at ${MOST_KEPT} observations, which is the most that it can keep.`;
  return `The run stopped at its budget: the next stage of ${ledger.stageTotal} observations would pass \`maxObservations\` (${maxObservations}).`;
}

function ofEarlyStop(state: SelectionState, within: number | undefined): Diagnostic | undefined {
  const { spec, status } = state;
  if (status !== "running" && status !== "budget") return undefined;
  const claim = claimAtStop(state, within);
  if (status === "running") return claim ? diagnostic("incomplete", `The run is not complete. ${claim}`) : undefined;
  // For these, a limit is the ordinary end.
  if (
    (PROCEDURES[spec.procedure].spendsBudget && !state.isOutOfTime && !state.isSpent) ||
    (spec.within === 0 && within !== Infinity)
  )
    return undefined;
  return diagnostic("budget", `${causeOfStop(state)} ${claim ?? "The leader is reported with no guarantee."}`);
}

const CHECKS = [ofTimeouts, ofReplaced, ofDropped, ofWorkers, ofTie, ofFeasibility, ofFirstStage, ofEarlyStop];

export function runWarnings(state: SelectionState, within: number | undefined): Diagnostic[] {
  return [...state.sourceDoubts, ...CHECKS.flatMap((check) => check(state, within) ?? [])];
}
