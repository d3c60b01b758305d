// Whether data in hand comes in streaks or has a trend, which independent observations would not.
import type { Diagnostic } from "../diagnostics.js";
import { examineOrder, MOST_TRACED } from "../wasm/traces.js";
import type { Checked } from "./data.js";
import { doubtOf } from "./doubts.js";

/** Whether it varies, and only ever rises or only ever falls. */
function isSorted(sample: ArrayLike<number>): boolean {
  let [rises, falls] = [false, false];
  for (let r = 1; r < sample.length && !(rises && falls); r++) {
    rises ||= sample[r] > sample[r - 1];
    falls ||= sample[r] < sample[r - 1];
  }
  return rises !== falls;
}

/** A warning, if the differences between the leading alternatives depend on their order. */
export function orderWarning({ samples, summaries, sign, label }: Checked): Diagnostic | undefined {
  if (!samples) return undefined;
  const leading = summaries
    .map((_, index) => index)
    .sort((i, j) => sign * (summaries[j].mean - summaries[i].mean))
    .slice(0, MOST_TRACED);
  // Values that were sorted, or written out from counts, have lost the order in which they were observed.
  if (leading.some((index) => isSorted(samples[index]))) return undefined;
  const finding = examineOrder(leading.map((index) => samples[index]));
  if (!finding) return undefined;
  const [index, rival] = [finding.index, finding.rival].map((rank) => leading[rank] ?? -1);
  return doubtOf(
    { ...finding, index, rival },
    label,
    ". If each observation depends on the one before, or on when it was taken, the confidence does not hold: make each the mean of a longer stretch. If the rows are only sorted, as by category, and none is left out, it stands.",
  );
}
