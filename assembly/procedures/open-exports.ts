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

/** For a rule that keeps its observations, as is the next: copies out `length` of them, after the first `from`. */
export function historyRead(procedure: OpenProcedure, id: i32, from: i32, length: i32, out: Reals): void {
  for (let n = 0; n < length; n++) out[n] = changetype<History>(procedure.history).valueAt(id, from + n);
}

/** At most `MOST_ARRIVALS`. */
export function historyRestore(procedure: OpenProcedure, id: i32, values: Reals, length: i32): void {
  procedure.arrivals.setOneRun(id, length);
  procedure.arrivals.values.copy(values, length);
  procedure.keep(procedure.arrivals);
}
