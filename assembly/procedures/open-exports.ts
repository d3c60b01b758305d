// What the host asks of an open procedure, as flat functions.
import { Indices, Reals } from "../math/columns";
import { History } from "../state/history";
import { BaselineVerdict, OpenProcedure } from "../state/open-procedure";

export function openName(procedure: OpenProcedure): Indices {
  procedure.name();
  return procedure.named;
}

export function openAnswer(procedure: OpenProcedure, forEach: bool): f64 {
  return procedure.answer(forEach);
}

/** After `openAnswer`, as are the next two. NaN for those that are named, infeasible or withdrawn. */
export function openCouldLeadBy(procedure: OpenProcedure): Reals {
  return procedure.couldLeadBy;
}

export function openBehindBy(procedure: OpenProcedure): Reals {
  return procedure.behindBy;
}

export function openBaselineVerdict(procedure: OpenProcedure): BaselineVerdict {
  return procedure.baselineVerdict;
}

export function openRestedAt(procedure: OpenProcedure): Reals {
  return procedure.restedAt;
}

/** For a rule that keeps its observations, as are the next two: the place before an alternative's first. */
export function historyCover(procedure: OpenProcedure, id: i32): usize {
  return changetype<History>(procedure.history).coverOf(id);
}

/** Copies out the next observations, and returns the place after them. All but the last call must take whole pages. */
export function historyRead(procedure: OpenProcedure, place: usize, length: i32, out: Reals): usize {
  return changetype<History>(procedure.history).read(place, length, out);
}

export function historyRestore(procedure: OpenProcedure, id: i32, values: Reals, length: i32): void {
  procedure.arrivalIds[0] = id;
  for (let n = 0; n < length; n++) procedure.keep(procedure.arrivalIds, values.from(n), 1);
}
