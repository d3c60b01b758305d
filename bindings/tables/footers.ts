// Rows of means or totals at the foot of a table, which their values give away.
import { type Diagnostic, diagnostic } from "../diagnostics.js";

/** The most rows that close a table. */
export const MOST_CLOSING = 8;
const MOST_FOOTERS = 4;
const LEAST_ABOVE = 4;
/** In standard deviations: room for rounding, which an observation seldom falls within by chance. */
const NEAR = 0.02;
/** A whole number below this is too coarse to be taken for a rounded one. */
const LEAST_ROUNDED = 20;

export type Statistic = "total" | "mean" | "median" | "deviation" | "least" | "greatest" | "count";
/** The deviation has the divisor n. */
export type Summaries = Record<Statistic, number>;

export function summariesOf(values: readonly number[]): Summaries {
  const count = values.length;
  const total = values.reduce((a, b) => a + b);
  const mean = total / count;
  const deviation = Math.sqrt(values.reduce((squares, x) => squares + (x - mean) ** 2, 0) / count);
  let sorted: Float64Array | undefined;
  return {
    ...{ total, mean, deviation, count },
    least: values.reduce((a, b) => Math.min(a, b)),
    greatest: values.reduce((a, b) => Math.max(a, b)),
    get median(): number {
      sorted ??= Float64Array.from(values).sort();
      return (sorted[(count - 1) >> 1] + sorted[count >> 1]) / 2;
    },
  };
}

/** Whether a value is that statistic. `places`, if known, are the decimals that it was written with. */
export function isSummary(value: number, statistic: Statistic, summaries: Summaries, places?: number): boolean {
  const { deviation, count } = summaries;
  const mayBeRounded = places !== undefined && (places > 0 || Math.abs(value) >= LEAST_ROUNDED);
  const rounding = places === undefined ? 0 : mayBeRounded ? 0.51 * 10 ** -places : 1e-9;
  const isNear = (exact: number): boolean => Math.abs(value - exact) < Math.max(NEAR * deviation, rounding);
  return (
    isNear(summaries[statistic]) || (statistic === "deviation" && isNear(deviation * Math.sqrt(count / (count - 1))))
  );
}

/** What the value that is `fromEnd` places from a sample's end is of those before it, if anything. */
function summaryIn(sample: readonly number[], fromEnd: number): "means" | "totals" | undefined {
  const above = sample.slice(0, -fromEnd);
  if (above.length < LEAST_ABOVE) return undefined;
  const summaries = summariesOf(above);
  const value = sample[above.length];
  if (isSummary(value, "mean", summaries)) return "means";
  // One success in a column of zeros is also their total.
  return isSummary(value, "total", summaries) && !above.includes(value) ? "totals" : undefined;
}

/** In a wide file, a row that has no label could hold observations. So it gets a warning, and is still read. */
export function footerWarnings(samples: readonly (readonly number[])[]): Diagnostic[] {
  for (let fromEnd = MOST_FOOTERS; fromEnd > 0 && samples.length > 1; fromEnd--) {
    const summary = summaryIn(samples[0], fromEnd);
    if (!summary || samples.some((sample) => summaryIn(sample, fromEnd) !== summary)) continue;
    const rows = fromEnd === 1 ? "last row holds" : `last ${fromEnd} rows start with`;
    return [
      diagnostic(
        "summary-rows",
        `The ${rows} the ${summary} of the rows above, and all were read as observations. Delete any row that only sums up the others.`,
      ),
    ];
  }
  return [];
}
