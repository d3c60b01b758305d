import { type Diagnostic, diagnostic, type Warned } from "../diagnostics.js";
import { gateFrom, withGateChecked } from "../options/gate.js";
import type { Within } from "../options/types.js";
import { partsOfWithin, withinFrom } from "../options/within.js";
import { fieldsOf, wholeNumber } from "../validate.js";
import type { ComparisonColumns } from "../wasm/comparison.js";
import { type Analysis, analyse, doubtOfOutputs, judged } from "./analyse.js";
import { ANALYSIS_OPTIONS, type Checked, checkData } from "./data.js";
import type { CompareOptions, Comparison, ComparisonDetails, Interval } from "./types.js";

const TOO_NARROW =
  ". The intervals assume normal outputs, and can be much too narrow. Make each observation the mean of several runs.";
const MEANS_TOO_NARROW =
  ". The intervals for the means can be too narrow. Those for the gaps rest on the differences, which show no such fault.";

/** Adding 0 turns −0 into 0. */
const interval = (low: number, high: number): Interval => [low + 0, high + 0];

/** Where the doubts were of differences, or of nothing, the means' own intervals may still have one. */
function warningOfMeans(data: Checked, { doubts, settings }: Analysis): Diagnostic[] {
  if (settings.binary || !(data.paired || data.k === 1) || doubts.length > 0) return [];
  const found = doubtOfOutputs(data, () => (data.k === 1 ? TOO_NARROW : MEANS_TOO_NARROW), false);
  if (!found) return [];
  return [data.k === 1 ? found : { ...found, doubt: false }];
}

/** The best mean is between the highest of the low ends and the highest of the high ends. */
function marginOf(within: Within, { low, high }: ComparisonColumns): number {
  const { margin, share } = partsOfWithin(within);
  if (share === 0) return margin;
  const [least, most] = [low, high].map((ends) => ends.reduce((a, b) => Math.max(a, b)));
  return share * Math.max(0, least, -most);
}

/** `leader` is the one to measure the others from, if not the one with the best mean. */
export function compareChecked(
  data: Checked,
  { leader, baseline, within }: Pick<CompareOptions, "baseline" | "within"> & { leader?: number },
): Comparison & Warned & ComparisonDetails {
  const allowed = within === undefined ? undefined : withinFrom(within);
  const analysis = analyse(data, { leader, baseline, advice: () => TOO_NARROW });
  const { found, survivors, settings } = analysis;
  const margin = allowed === undefined ? undefined : marginOf(allowed, found);
  const own = warningOfMeans(data, analysis);
  if (found.low.includes(-Infinity))
    own.push(diagnostic("too-few", "Some intervals are infinite, since there are too few observations to bound them."));
  if (margin === 0 && allowed) {
    const message = "The best mean could be 0, so a percentage of it allows nothing. Give `within` as a number.";
    own.push(diagnostic("too-few", message));
  }
  const negated = (column: Float64Array): number[] => Array.from(column, (x) => 0 - x);
  return {
    leader: found.leader,
    survivors,
    alternatives: data.summaries.map(({ count, mean }, i) => ({
      count,
      mean,
      interval: data.sign > 0 ? interval(found.low[i], found.high[i]) : interval(-found.high[i], -found.low[i]),
      behind: interval(found.leastBehind[i], found.mostBehind[i]),
      versusBest: interval(found.versusLow[i], Math.max(0, found.mostAhead[i])),
      ...(baseline !== undefined && {
        versusBaseline: interval(-found.mostBehindBaseline[i], -found.leastBehindBaseline[i]),
      }),
    })),
    ...judged(data, analysis, own),
    ...settings,
    gaps: Array.from(found.gap),
    leastGaps: negated(found.mostAhead),
    ...(baseline !== undefined && { baseline, gains: negated(found.baselineGap) }),
    ...(margin !== undefined && {
      within,
      margin,
      goodEnough: data.summaries.flatMap((_, i) => (-found.versusLow[i] <= margin ? [i] : [])),
    }),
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
  const fields = fieldsOf(options, "compare", [...ANALYSIS_OPTIONS, "baseline", "within", "gate"]);
  const data = checkData(fields);
  const baseline = fields.baseline === undefined ? undefined : wholeNumber("baseline", fields.baseline, 0, data.k - 1);
  const gateIndex = fields.gate === undefined ? undefined : gateFrom(fields, data.k);
  const result = compareChecked(data, { baseline, within: options.within });
  if (gateIndex === undefined) return result;
  const { goodEnough, survivors } = result;
  const gate = goodEnough?.includes(gateIndex) ? "pass" : survivors.includes(gateIndex) ? "undecided" : "fail";
  return withGateChecked({ ...result, gate, gateIndex });
}
