import { smaller } from "../math/pair";
import { MOST_ARRIVALS } from "../state/arrivals";
import { OpenProcedure } from "../state/open-procedure";
import { Metrics } from "./metrics";
import { Systems } from "./systems";

/** Answers an open procedure's stage, and advances it. Returns how many observations there were. */
export function feed(procedure: OpenProcedure, systems: Systems, metrics: Metrics | null): i32 {
  const total = procedure.stage.total;
  const position = procedure.stage.position;
  const wanted = procedure.stage.count;
  const size = procedure.stage.size;
  const arrivals = procedure.arrivals;
  const ids = arrivals.ids;
  const lengths = arrivals.lengths;
  const most = metrics === null ? MOST_ARRIVALS : 1;
  // The request in hand, and how much of it is delivered.
  let r = 0;
  let done = 0;
  while (r < size) {
    let runs = 0;
    let room = most;
    do {
      const left = wholeOf(wanted[r]) - done;
      ids[runs] = position[r];
      if (left > room) {
        lengths[runs++] = room;
        done += room;
        room = 0;
        break;
      }
      lengths[runs++] = left;
      room -= left;
      done = 0;
    } while (++r < size && room > 0);
    arrivals.runs = runs;
    arrivals.total = most - room;
    if (metrics !== null) metrics.answerOne(0, ids[0]);
    systems.deliver(procedure);
  }
  procedure.advance();
  return <i32>min(total, 1e9);
}

/** Adding 2⁵² leaves a count in the lowest bits, which is quicker than a checked conversion. A longer request is cut short. */
function wholeOf(count: f64): i32 {
  return <i32>reinterpret<i64>(smaller(count, i32.MAX_VALUE) + 4503599627370496.0);
}
