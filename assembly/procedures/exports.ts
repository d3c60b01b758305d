// The procedures, as flat functions. Objects and arrays cross to the host as addresses.

import { Indices, Reals } from "../math/columns";
import { Limits } from "../state/limits";
import { Procedure, Status } from "../state/procedure";
import { Settings } from "../state/settings";
import { Constrained } from "./betting/constrained";
import { createProcedure, Kernel } from "./create";
import { Subset } from "./pairwise/subset";

/** Null if the procedure's constants could not be computed. */
export function newProcedure(
  kernel: Kernel,
  k: i32,
  delta: f64,
  confidence: f64,
  n0: f64,
  knownVariances: Reals | null,
  paired: bool,
  top: i32,
  budget: f64,
  sign: f64,
  relativeDelta: f64,
  lowest: f64,
  highest: f64,
  limits: Reals,
  limitCount: i32,
): Procedure | null {
  const settings = new Settings(k, delta, confidence, n0, knownVariances, paired, top, budget);
  settings.sign = sign;
  settings.relativeDelta = relativeDelta;
  settings.lowest = lowest;
  settings.highest = highest;
  if (limitCount > 0) settings.limits = new Limits(limits, limitCount, k, <i32>n0);
  const procedure = createProcedure(kernel, settings);
  return procedure.isSound() ? procedure : null;
}

export function procedureStatus(procedure: Procedure): Status {
  return procedure.status;
}

export function procedureTolerance(procedure: Procedure): f64 {
  return procedure.tolerance();
}

export function procedureChoice(procedure: Procedure): i32 {
  return procedure.choice();
}

/** For a procedure with constraints, as is the next. */
export function limitValues(procedure: Procedure, round: i32, id: i32): Reals {
  return changetype<Limits>(procedure.settings.limits).valuesOf(round, id);
}

export function limitIsSkewed(procedure: Constrained, constraint: i32, areIndependent: bool): bool {
  return procedure.isSkewed(constraint, areIndependent);
}

export function limitIsUnseen(procedure: Constrained, constraint: i32, id: i32): bool {
  return procedure.isUnseen(constraint, id);
}

export function stageTotal(procedure: Procedure): f64 {
  return procedure.stage.total;
}

export function firstStageRow(procedure: Procedure, id: i32): Reals {
  return procedure.stage.row(id);
}

export function survivorCount(procedure: Procedure): i32 {
  return procedure.survivors.size;
}

export function survivorIds(procedure: Procedure): Indices {
  return procedure.survivors.id;
}

export function survivorSums(procedure: Procedure): Reals {
  return procedure.samples.sum;
}

export function survivorSquares(procedure: Procedure): Reals {
  return procedure.samples.squares;
}

export function survivorExtra(procedure: Procedure, position: i32): Reals {
  return procedure.extra(position);
}

export function survivorExtraLength(procedure: Procedure, position: i32): i32 {
  return procedure.extraLength(position);
}

export function savedColumn(procedure: Procedure, which: i32): Reals {
  return procedure.savedColumn(which);
}

export function savedScalars(procedure: Procedure): Reals {
  return procedure.savedScalars();
}

export function createSubset(k: i32, confidence: f64): Subset {
  return new Subset(k, confidence);
}

export function subsetAdd(subset: Subset, index: i32, values: Reals, count: i32, sign: f64): f64 {
  return subset.add(index, values, count, sign);
}

/** Returns how many survive. */
export function subsetScreen(subset: Subset): i32 {
  subset.screen();
  return subset.survivors.size;
}

export function subsetIds(subset: Subset): Indices {
  return subset.survivors.id;
}
