import { type Warned, warned } from "../diagnostics.js";
import { withGateChecked } from "../options/gate.js";
import { guaranteeOf, isForegone, signOf } from "../options/spec.js";
import type { Estimate, Outcome } from "../options/types.js";
import type { Answer } from "../wasm/open-rule.js";
import { judgeAssumptions } from "./assumptions.js";
import { cheaperUnpaired } from "./cheaper-rule.js";
import { survivorsHold, toleranceHolds, unusedCalls } from "./claims.js";
import type { SelectionState } from "./state.js";
import { runWarnings } from "./warnings.js";

/** The engine holds a gate's candidate as it does a baseline. */
const GATE_VERDICTS = { kept: "pass", replaced: "fail", undecided: "undecided" } as const;

export function outcomeOf(state: SelectionState): Outcome & Warned {
  const { spec, goal, ledger } = state;
  const status = state.status === "notPositive" ? "running" : state.status === "infeasible" ? "complete" : state.status;
  const hasAnswer = ledger.status !== "infeasible";
  const selected = ledger.leaders(spec.top ?? 1);
  const answer = ledger.open?.answer();
  const estimates = estimatesOf(state, answer);
  const hasTolerance = toleranceHolds(state);
  const { warnings, diagnostics } = warned(
    isForegone(spec)
      ? []
      : [judgeAssumptions(state) ?? cheaperUnpaired(state, estimates) ?? [], runWarnings(state, answer?.within)].flat(),
  );
  const hasMargin = answer !== undefined && answer.within < Infinity && ledger.status !== "notPositive";
  const claims = status === "complete" || hasTolerance || hasMargin || survivorsHold(state);
  return withGateChecked({
    bestIndex: selected[0],
    selected: hasAnswer ? selected : [],
    survivors: hasAnswer ? state.survivors() : [],
    status,
    guarantee: !claims ? "none" : diagnostics.some(({ doubt }) => doubt) ? "heuristic" : guaranteeOf(spec),
    ...(hasTolerance && { tolerance: ledger.tolerance }),
    procedure: spec.procedure,
    goal,
    confidence: spec.confidence ?? 0,
    ...(spec.delta !== undefined && { delta: spec.delta }),
    observations: ledger.scalars.observations,
    estimates,
    warnings,
    ...(spec.relativeDelta !== undefined && { relativeDelta: spec.relativeDelta }),
    ...(spec.constraints && { constraints: spec.constraints }),
    ...((state.looksAhead || state.offered.size > 0) && { unusedObservations: unusedCalls(state) }),
    ...(answer && answerFields(state, answer)),
    diagnostics,
    ...(state.objective !== undefined && { objective: state.objective }),
  });
}

function answerFields(state: SelectionState, { within, baseline }: Answer): Partial<Outcome> {
  const { spec, ledger } = state;
  const { k, items } = spec;
  return {
    within: ledger.status === "notPositive" ? Infinity : within,
    withinAsked: spec.within,
    ...(!spec.paired && { unpaired: true }),
    ...(spec.baseline !== undefined && { baseline, baselineIndex: spec.baseline }),
    ...(spec.gate !== undefined && { gate: GATE_VERDICTS[baseline], gateIndex: spec.gate }),
    ...(items !== undefined && { items, callsSaved: k * items - ledger.scalars.observations - unusedCalls(state) }),
  };
}

function estimatesOf(
  { spec, ledger, goal, objective, metrics, failures, countsFailures, dropped, retried }: SelectionState,
  { couldLeadBy = [], behindBy = [] }: Partial<Answer> = {},
): Estimate[] {
  const sign = signOf(goal);
  const origin = ledger.column("origin");
  const sum = ledger.column("sum");
  const squares = ledger.column("squares");
  const eliminatedAt = ledger.open?.restedAt() ?? ledger.column("eliminatedAt");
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
    if (Number.isFinite(behindBy[i])) estimate.behindBy = behindBy[i] + 0;
    if (couldLeadBy[i] >= 0) estimate.couldLeadBy = couldLeadBy[i] + 0;
    if (objective !== undefined) estimate.metricVariances = metrics.variancesOf(i, count);
    return estimate;
  });
}
