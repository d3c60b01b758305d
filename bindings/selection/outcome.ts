import { PROCEDURES } from "../options/procedures.js";
import { guaranteeOf, isForegone, signOf } from "../options/spec.js";
import type { Estimate, Outcome } from "../options/types.js";
import { judgeAssumptions } from "./assumptions.js";
import type { SelectionState } from "./state.js";

function survivorsHold({ spec, ledger }: SelectionState): boolean {
  return PROCEDURES[spec.procedure].anytime === true && ledger.status !== "not-positive";
}

/** The claim is about the leader after a whole stage. */
function toleranceHolds({ spec, ledger, status }: SelectionState): boolean {
  return (
    status === "budget" &&
    PROCEDURES[spec.procedure].hasTolerance === true &&
    ledger.column("stageCount").every((n) => n === 0)
  );
}

/** Those that failed or never answered count too, once the run has shown that it did not need them. */
function unusedCalls(state: SelectionState): number {
  return Math.max(state.unused, state.done ? state.callsMade - state.ledger.scalars.observations : 0);
}

export function outcomeOf(state: SelectionState): Outcome {
  const { spec, goal, ledger } = state;
  const status =
    state.status === "not-positive" ? "running" : state.status === "infeasible" ? "complete" : state.status;
  const hasAnswer = ledger.status !== "infeasible";
  const selected = ledger.leaders(spec.top ?? 1);
  const estimates = estimatesOf(state);
  const hasTolerance = toleranceHolds(state);
  const { doubt, caution } = judgeAssumptions(state);
  const claims = status === "complete" || hasTolerance || survivorsHold(state);
  return {
    bestIndex: selected[0],
    selected: hasAnswer ? selected : [],
    survivors: hasAnswer ? state.survivors() : [],
    status,
    guarantee: !claims
      ? "none"
      : doubt || droppedLate(state) || state.retriedTimeouts.size > 0
        ? "heuristic"
        : guaranteeOf(spec),
    ...(hasTolerance && { tolerance: ledger.tolerance }),
    procedure: spec.procedure,
    goal,
    confidence: spec.confidence ?? 0,
    ...(spec.delta !== undefined && { delta: spec.delta }),
    observations: ledger.scalars.observations,
    estimates,
    warnings: isForegone(spec) ? [] : [doubt ?? caution ?? [], failureWarnings(state), runWarnings(state)].flat(),
    ...(spec.relativeDelta !== undefined && { relativeDelta: spec.relativeDelta }),
    ...(spec.constraints && { constraints: spec.constraints }),
    ...((state.looksAhead || state.offered.size > 0) && { unusedObservations: unusedCalls(state) }),
  };
}

function estimatesOf({
  spec,
  ledger,
  goal,
  objective,
  metrics,
  failures,
  countsFailures,
  dropped,
  retried,
}: SelectionState): Estimate[] {
  const sign = signOf(goal);
  const origin = ledger.column("origin");
  const sum = ledger.column("sum");
  const squares = ledger.column("squares");
  const eliminatedAt = ledger.column("eliminatedAt");
  const verdicts = spec.constraints ? ledger.verdicts() : [];
  return ledger.column("count").map((count, i) => {
    // Adding 0 turns −0 into 0, as a checkpoint's JSON would.
    const mean = count > 0 ? sign * (origin[i] + sum[i] / count) + 0 : 0;
    const variance = count > 1 ? squares[i] / (count - 1) : 0;
    const estimate: Estimate = { count, mean, variance };
    if (eliminatedAt[i] > 0) estimate.eliminatedAt = eliminatedAt[i];
    if (objective !== undefined) estimate.metrics = metrics.of(i);
    if (countsFailures || failures.size > 0) estimate.failures = failures.get(i) ?? 0;
    if (dropped.has(i)) estimate.dropped = true;
    if (verdicts[i]) estimate.feasible = verdicts[i] < 0;
    if (verdicts[i] > 0) estimate.violated = verdicts[i] - 1;
    if (retried.size > 0) estimate.retried = retried.get(i) ?? 0;
    return estimate;
  });
}

/** Once bets have been settled, a dropped alternative may have helped to eliminate the best of the rest. */
function droppedLate({ dropped, ledger, spec }: SelectionState): boolean {
  return [...dropped].some((index) => ledger.entry("count", index) >= (spec.n0 ?? 0));
}

function failureWarnings(state: SelectionState): string[] {
  const { failures, dropped, retriedTimeouts } = state;
  const warnings: string[] = [];
  if (retriedTimeouts.size > 0) {
    const total = [...retriedTimeouts.values()].reduce((sum, count) => sum + count);
    const whose = state.listed([...retriedTimeouts.keys()].sort((i, j) => i - j));
    warnings.push(
      `${total} slow ${total > 1 ? "calls" : "call"} of ${whose} timed out and ${total > 1 ? "were" : "was"} retried, so the means leave out what slow calls return. If their results differ from the quick ones', the choice may be wrong, and the confidence is not proven. Raise \`timeout\`, or count a slow call as a bad result with \`onFailure\` and no \`retries\`.`,
    );
  }
  const replaced = [...failures]
    .map(([index, count]) => [index, count - Number(dropped.has(index))])
    .filter(([, count]) => count > 0);
  if (replaced.length > 0) {
    const total = replaced.reduce((sum, [, count]) => sum + count, 0);
    const whose = state.listed(replaced.map(([index]) => index));
    warnings.push(
      `\`onFailure\` replaced ${total} failed ${total > 1 ? "calls" : "call"}, of ${whose}. The means include that value, so one that is better than a real result rewards failing.`,
    );
  }
  if (dropped.size > 0) {
    const claim = droppedLate(state)
      ? "That came after the first stage, and may have followed the elimination of the best of the rest, so the confidence is not proven."
      : "The selection is among the rest.";
    warnings.push(`\`onFailure\` dropped ${state.listed([...dropped])}, after a call failed. ${claim}`);
  }
  return warnings;
}

function runWarnings(state: SelectionState): string[] {
  const { spec, ledger } = state;
  const { procedure, n0, maxObservations, confidence } = spec;
  const { caution, spendsBudget } = PROCEDURES[procedure];
  const warnings: string[] = [];
  if (state.simulators.size > 1) {
    warnings.push(
      `The workers ran ${state.simulators.size} different simulator files. Unless those compute the same, the result means nothing: restart every worker with one file, give any other simulator its own queue, and start again.`,
    );
  }
  if (ledger.scalars.tie) {
    warnings.push(
      "The last survivors were tied, and more observations would not part them. Ties go to the lowest index.",
    );
  }
  if (spec.constraints && ledger.scalars.observations > 0 && ledger.verdicts()[ledger.leaders(1)[0]] === 0)
    warnings.push("None has yet been shown to meet the constraints. The leader may not, and perhaps none does.");
  const shortfall = n0 !== undefined && caution?.(procedure, n0);
  if (shortfall) warnings.push(shortfall);
  const lead = spec.delta ?? spec.relativeDelta;
  const subset =
    survivorsHold(state) &&
    `The confidence of ${confidence} is that the best is among the ${ledger.survivorCount} survivors${lead === undefined ? "" : ", if it leads by the delta"}; not that it is the leader.`;
  const claim = toleranceHolds(state)
    ? "The confidence is that the selected mean is within `tolerance` of the best."
    : subset || "The leader is reported with no guarantee.";
  if (state.isSpent) {
    warnings.push(
      `The run stopped at its budget: \`maxObservations\` (${maxObservations}) includes calls that were made ahead and not taken (${unusedCalls(state)}). A larger one goes on from here. ${claim}`,
    );
  } else if (ledger.status === "budget" && !spendsBudget) {
    warnings.push(
      `The run stopped at its budget: the next stage of ${ledger.stageTotal} observations would pass \`maxObservations\` (${maxObservations}). ${claim}`,
    );
  } else if (ledger.status === "running" && subset) {
    warnings.push(`The run is not complete. ${subset}`);
  }
  return warnings;
}
