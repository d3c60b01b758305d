// A run's metrics other than its objective, and how each alternative stands to the limits on them.
import { compareChecked } from "../analysis/compare.js";
import { checkData } from "../analysis/data.js";
import type { Interval } from "../analysis/types.js";
import type { Constraint, Outcome } from "../options/types.js";
import { exactCell, type Labels, type Measure, measureFrom } from "./measure.js";

export interface Metric {
  measure: Measure & { name: string };
  limits: Constraint[];
  /** By index. */
  means: (number | undefined)[];
  /** By index. They take time, so only a chart asks for them. */
  intervals(): (Interval | undefined)[];
}

export const limitValue = ({ atMost, atLeast }: Constraint): number => atMost ?? atLeast;

/** How far a mean is beyond a limit, in tolerances. It is negative inside the limit. */
export function excessOf({ atMost, atLeast, tolerance }: Constraint, mean: number): number {
  return (atMost === undefined ? atLeast - mean : mean - atMost) / tolerance;
}

/** Such as "<= 20%". */
export function boundText(measure: Measure, limit: Constraint): string {
  return `${limit.atMost === undefined ? ">=" : "<="} ${exactCell(measure, limitValue(limit))}`;
}

function intervalsOf({ estimates, goal }: Outcome, name: string, confidence: number): (Interval | undefined)[] {
  const summaries = estimates.map(({ count, metrics, metricVariances }) =>
    metrics && metricVariances && Object.hasOwn(metricVariances, name)
      ? { count, mean: metrics[name], variance: metricVariances[name] }
      : { count: 0, mean: 0, variance: 0 },
  );
  const data = checkData({ summaries, goal, confidence, sequential: true });
  return compareChecked(data, {}).alternatives.map(({ count, interval }) => (count > 1 ? interval : undefined));
}

/** Those with a limit come first. */
export function metricsOf(outcome: Outcome, labels: Labels, confidence: number): Metric[] {
  const { estimates, constraints = [] } = outcome;
  const seen = estimates.flatMap(({ metrics }) => Object.keys(metrics ?? {}));
  const others = seen.filter((name) => name !== outcome.objective);
  return [...new Set([...constraints.map(({ metric }) => metric), ...others])].map((name) => ({
    measure: { ...measureFrom(labels, name), name },
    limits: constraints.filter(({ metric }) => metric === name),
    means: estimates.map(({ metrics }) => (metrics && Object.hasOwn(metrics, name) ? metrics[name] : undefined)),
    intervals: () => intervalsOf(outcome, name, confidence),
  }));
}

/** The limits on a metric that an alternative's observed mean is beyond. */
export function brokenBy({ limits, means }: Metric, index: number): Constraint[] {
  return limits.filter((limit) => excessOf(limit, means[index] ?? NaN) > 0);
}

/** A mean to three digits, or as many more as keep it on its own side of each limit. */
export function metricCell({ measure, limits, means }: Metric, index: number): string {
  const mean = means[index];
  if (mean === undefined) return "";
  const isSafe = (shown: number): boolean =>
    limits.every((limit) => Math.sign(excessOf(limit, shown)) === Math.sign(excessOf(limit, mean)));
  let digits = Math.min(15, Math.max(3, Math.floor(Math.log10(Math.abs(mean))) + 1));
  while (digits < 6 && !isSafe(Number(mean.toPrecision(digits)))) digits++;
  const write = (x: number): string => {
    const text = x.toPrecision(digits);
    return x === 0 || text.includes("e") ? String(Number(text)) : text;
  };
  return exactCell(measure, mean, false, write);
}
