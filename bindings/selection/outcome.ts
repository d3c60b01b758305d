import { PROCEDURES } from "../options/procedures.js";
import { guaranteeOf, signOf } from "../options/spec.js";
import type { Estimate, Outcome } from "../options/types.js";
import { judgeAssumptions } from "./assumptions.js";
import type { SelectionState } from "./state.js";

function survivorsHold({ spec, ledger }: SelectionState): boolean {
  return PROCEDURES[spec.procedure].anytime === true && ledger.status !== "not-positive";
}

export function outcomeOf(state: SelectionState): Outcome {
  const { spec, goal, ledger } = state;
  const status = ledger.status === "not-positive" ? "running" : ledger.status;
  const selected = ledger.leaders(spec.top ?? 1);
  const estimates = estimatesOf(state);
  const hasTolerance = status === "budget" && PROCEDURES[spec.procedure].hasTolerance;
  const { doubt, caution } = judgeAssumptions(state);
  const claims = status === "complete" || hasTolerance || survivorsHold(state);
  return {
    bestIndex: selected[0],
    selected,
    survivors: ledger.survivors(),
    status,
    guarantee: !claims ? "none" : doubt ? "heuristic" : guaranteeOf(spec),
    ...(hasTolerance && { tolerance: ledger.tolerance }),
    procedure: spec.procedure,
    goal,
    confidence: spec.confidence ?? 0,
    ...(spec.delta !== undefined && { delta: spec.delta }),
    observations: ledger.scalars.observations,
    estimates,
    warnings: spec.k === 1 ? [] : [doubt ?? caution ?? [], runWarnings(state)].flat(),
    ...(spec.relativeDelta !== undefined && { relativeDelta: spec.relativeDelta }),
  };
}

function estimatesOf({ ledger, goal }: SelectionState): Estimate[] {
  const sign = signOf(goal);
  const origin = ledger.column("origin");
  const sum = ledger.column("sum");
  const squares = ledger.column("squares");
  const eliminatedAt = ledger.column("eliminatedAt");
  return ledger.column("count").map((count, i) => {
    // Adding 0 turns −0 into 0, as a checkpoint's JSON would.
    const mean = count > 0 ? sign * (origin[i] + sum[i] / count) + 0 : 0;
    const variance = count > 1 ? squares[i] / (count - 1) : 0;
    return eliminatedAt[i] > 0 ? { count, mean, variance, eliminatedAt: eliminatedAt[i] } : { count, mean, variance };
  });
}

function runWarnings(state: SelectionState): string[] {
  const { spec, ledger } = state;
  const { procedure, n0, maxObservations, confidence } = spec;
  const { caution, spendsBudget, hasTolerance } = PROCEDURES[procedure];
  const warnings: string[] = [];
  if (ledger.scalars.tie) {
    warnings.push(
      "The last survivors were tied, and more observations would not part them. Ties go to the lowest index.",
    );
  }
  const shortfall = n0 !== undefined && caution?.(procedure, n0);
  if (shortfall) warnings.push(shortfall);
  const subset =
    survivorsHold(state) &&
    `The confidence of ${confidence} is that the best is among the ${ledger.survivorCount} survivors, not that it is the leader.`;
  if (ledger.status === "budget" && !spendsBudget) {
    const claim = hasTolerance
      ? "The confidence is that the selected mean is within `tolerance` of the best."
      : subset || "The leader is reported with no guarantee.";
    warnings.push(
      `The run stopped at its budget: the next stage of ${ledger.stageTotal} observations would pass \`maxObservations\` (${maxObservations}). ${claim}`,
    );
  } else if (ledger.status === "running" && subset) {
    warnings.push(`The run is not complete. ${subset}`);
  }
  return warnings;
}
