import { diagnostic, type Warned } from "../diagnostics.js";
import { fieldsOf, flag } from "../validate.js";
import { computeComparison } from "../wasm/comparison.js";
import { ANALYSIS_OPTIONS, type Checked, checkData, constantDifferenceWarning, constantWarning } from "./data.js";
import { doubtOf } from "./doubts.js";
import { orderWarning } from "./order.js";
import { traced } from "./provenance.js";
import type { CompareOptions, Comparison, ComparisonDetails, Interval } from "./types.js";

const TOO_NARROW =
  ". The intervals assume normal outputs, and can be much too narrow. Make each observation the mean of several runs.";

/** `leader` is the one to measure the others from, if not the one with the best mean. */
export function compareChecked(
  data: Checked,
  sequential: boolean,
  leader?: number,
): Comparison & Warned & ComparisonDetails {
  const { summaries, sign, confidence, paired, finding } = data;
  const isBinary = finding?.kind === "binary";
  // One without observations cannot lead.
  const ranked = summaries.map((summary) =>
    summary.count > 0 || isBinary ? summary : { ...summary, mean: -sign * 1e101 },
  );
  const samples = paired ? data.samples : undefined;
  const found = computeComparison({
    summaries: ranked,
    samples,
    sign,
    confidence,
    sequential,
    binary: isBinary,
    leader,
  });

  const flat = constantWarning(data) ?? (found.sawConstantDifference ? constantDifferenceWarning() : undefined);
  const ofShape = [finding && doubtOf(finding, data.label, TOO_NARROW), flat && { ...flat, doubt: true }];
  const doubts = [...(isBinary ? [] : ofShape), orderWarning(data)].filter((doubt) => doubt !== undefined);
  const unbounded = found.low.includes(-Infinity)
    ? [diagnostic("too-few", "Some intervals are infinite, since there are too few observations to bound them.")]
    : [];
  // Adding 0 turns −0 into 0.
  const interval = (low: number, high: number): Interval => [low + 0, high + 0];
  return {
    leader: found.leader,
    survivors: summaries.flatMap((_, i) => (found.survives[i] ? [i] : [])),
    alternatives: summaries.map(({ count, mean }, i) => ({
      count,
      mean,
      interval: sign > 0 ? interval(found.low[i], found.high[i]) : interval(-found.high[i], -found.low[i]),
      behind: interval(found.leastBehind[i], found.mostBehind[i]),
      versusBest: interval(found.versusLow[i], found.versusHigh[i]),
    })),
    ...traced(data.provenance, [...doubts, ...unbounded]),
    ...{ goal: data.goal, confidence, paired, sequential },
    binary: isBinary,
    gaps: Array.from(found.gap),
  };
}

/**
 * How much better each alternative is, from data in hand. The intervals are proven for normal and for 0/1 outputs.
 *
 * @example
 * const { leader, alternatives } = compare({ samples: [[9, 11, 10], [14, 15, 13]], goal: "max" });
 * alternatives[0].behind; // how far the first is behind the leader
 */
export function compare(options: CompareOptions): Comparison & Warned & ComparisonDetails {
  const fields = fieldsOf(options, "compare", [...ANALYSIS_OPTIONS, "sequential"]);
  const sequential = flag("sequential", fields.sequential);
  const data = checkData(fields);
  return compareChecked(data, sequential ?? data.provenance.fromRun ?? false);
}
