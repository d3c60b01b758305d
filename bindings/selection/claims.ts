// What a selection can still claim, and what it has spent, when it stops early.
import { PROCEDURES } from "../options/procedures.js";
import type { SelectionState } from "./state.js";

export function survivorsHold({ spec, ledger }: SelectionState): boolean {
  return PROCEDURES[spec.procedure].anytime === true && ledger.status !== "notPositive";
}

/** The claim is about the leader after a whole stage. */
export function toleranceHolds({ spec, ledger, status }: SelectionState): boolean {
  return (
    status === "budget" &&
    PROCEDURES[spec.procedure].hasTolerance === true &&
    ledger.column("stageCount").every((n) => n === 0)
  );
}

/** Those that failed or never answered count too, once the run has shown that it did not need them. */
export function unusedCalls(state: SelectionState): number {
  return Math.max(state.unused, state.done ? state.callsMade - state.ledger.scalars.observations : 0);
}
