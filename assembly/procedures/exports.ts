// The procedures, as flat functions. Objects and arrays cross to the host as addresses.

import { Indices, Reals } from "../math/columns";
import { Procedure, Status } from "../state/procedure";
import { SavedState } from "../state/saved-state";
import { Settings } from "../state/settings";
import { createProcedure, Kernel } from "./create";

/** `record` has an entry for each `Setting`. Null if the procedure's constants could not be computed. */
export function newProcedure(kernel: Kernel, record: Reals): Procedure | null {
  const procedure = createProcedure(kernel, new Settings(record));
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

export function stageTotal(procedure: Procedure): f64 {
  return procedure.stage.total;
}

export function firstStageRow(procedure: Procedure, id: i32): Reals {
  return procedure.stage.row(id);
}

export function survivorCount(procedure: Procedure): i32 {
  return procedure.survivors.size;
}

export function contenderCount(procedure: Procedure): i32 {
  return procedure.countContenders();
}

export function contenderIds(procedure: Procedure): Indices {
  return procedure.contenderIds();
}

export function survivorSums(procedure: Procedure): Reals {
  return procedure.samples.sum;
}

export function survivorSquares(procedure: Procedure): Reals {
  return procedure.samples.squares;
}

export function declareState(procedure: Procedure): SavedState {
  const saved = new SavedState();
  procedure.declareState(saved);
  return saved;
}

export function savedPartCount(saved: SavedState): i32 {
  return saved.size;
}

export function savedParts(saved: SavedState): Reals {
  return saved.parts;
}

export function savedRow(procedure: Procedure, position: i32): Reals {
  return procedure.savedRow(position);
}

export function savedRowLength(procedure: Procedure, position: i32): i32 {
  return procedure.savedRowLength(position);
}

/** In UTF-16 code units, which start at the string's address. */
export function textLength(text: string): i32 {
  return text.length;
}
