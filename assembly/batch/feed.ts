import { MOST_ARRIVALS, OpenProcedure } from "../state/open-procedure";
import { Metrics } from "./metrics";
import { Systems } from "./systems";

/** Answers an open procedure's stage, and advances it. Returns how many observations there were. */
export function feed(procedure: OpenProcedure, systems: Systems, metrics: Metrics | null): i32 {
  const total = procedure.stage.total;
  const position = procedure.stage.position;
  const wanted = procedure.stage.count;
  const ids = procedure.arrivalIds;
  const most = metrics === null ? MOST_ARRIVALS : 1;
  let count = 0;
  for (let r = 0, size = procedure.stage.size; r < size; r++) {
    const id = position[r];
    let left = <i32>wanted[r];
    do {
      ids[count++] = id;
      if (count < most) continue;
      if (metrics !== null) metrics.answerOne(0, id);
      systems.deliver(procedure, count);
      count = 0;
    } while (--left > 0);
  }
  if (count > 0) systems.deliver(procedure, count);
  procedure.advance();
  return <i32>min(total, 1e9);
}
