// What the host asks of a procedure with constraints, as flat functions.
import { Reals } from "../math/columns";
import { Limits } from "../state/limits";
import { Procedure } from "../state/procedure";
import { Constrained } from "./betting/constrained";
import { Feasibility } from "./betting/feasibility";
import { OwnLimits } from "./duel/limits";
import { PairedDuel } from "./duel/paired";

function ownLimitsOf(procedure: Procedure): OwnLimits {
  return changetype<OwnLimits>(changetype<PairedDuel>(procedure).limits);
}

function feasibilityOf(procedure: Procedure): Feasibility {
  return procedure.isOpen ? ownLimitsOf(procedure).feasibility : changetype<Constrained>(procedure).feasibility;
}

function countsOf(procedure: Procedure): Reals {
  return procedure.isOpen ? changetype<PairedDuel>(procedure).taken : changetype<Constrained>(procedure).counts;
}

export function limitValues(procedure: Procedure, round: i32, id: i32): Reals {
  return changetype<Limits>(procedure.settings.limits).valuesOf(round, id);
}

/** A `Verdict` for each id. */
export function limitVerdicts(procedure: Procedure): Reals {
  return procedure.isOpen ? ownLimitsOf(procedure).verdicts() : changetype<Constrained>(procedure).verdicts;
}

export function limitIsSkewed(procedure: Procedure, constraint: i32, areIndependent: bool): bool {
  return feasibilityOf(procedure).isSkewed(constraint, procedure.settings.k, countsOf(procedure), areIndependent);
}

export function limitHasStreaks(procedure: Procedure, constraint: i32, id: i32): bool {
  return feasibilityOf(procedure).hasStreaks(constraint, id, countsOf(procedure)[id]);
}

export function limitIsUnseen(procedure: Procedure, constraint: i32, id: i32): bool {
  return feasibilityOf(procedure).isUnseen(constraint, procedure.settings.k, id);
}
