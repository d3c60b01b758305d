// What a number measures, and so how it is written in a cell, a heading and a sentence.
import type { Interval } from "../analysis/types.js";
import { significant } from "../diagnostics.js";
import { atMost, rounded, unitOf } from "./rounding.js";

export interface Measure {
  name?: string | undefined;
  /** With "%", the numbers are shares, and 0.2 is written as 20%. */
  unit?: string | undefined;
  /** The numbers are seconds, and each is written in the unit that suits it. */
  isTime?: boolean | undefined;
}

/** What a report is told of the metrics, beside the result. */
export interface Labels {
  objective?: string | undefined;
  /** By the metric's name. "" stands for the objective. */
  units?: Readonly<Record<string, string>> | undefined;
}

export const isShare = ({ unit }: Measure): boolean => unit === "%";

/** A metric of 0/1 outputs is a share, unless it is given another unit. */
export function measureFrom({ objective, units = {} }: Labels, name = objective, isBinary = false): Measure {
  const keys = name === objective ? [name ?? "", ""] : [name ?? ""];
  const key = keys.find((one) => Object.hasOwn(units, one));
  return { name, unit: key === undefined ? (isBinary ? "%" : undefined) : units[key] || undefined };
}

/** What numbers of about this size are multiplied by, and what then follows each. */
export function scaleOf(measure: Measure, size: number): [number, string] {
  return measure.isTime ? unitOf(size) : isShare(measure) ? [100, "%"] : [1, ""];
}

/** A heading or an axis, with the unit that its numbers leave out. */
export function titled(title: string, measure: Measure, isGap = false): string {
  const unit = isShare(measure) ? isGap && "points" : !measure.isTime && measure.unit;
  return unit ? `${title} (${unit})` : title;
}

/** Such as "mean cost", or "rate of conversions". */
export function meanName(measure: Measure): string {
  const { name } = measure;
  if (name === undefined) return isShare(measure) ? "rate" : "mean";
  return isShare(measure) && /[^s]s$/.test(name) ? `rate of ${name}` : `mean ${name}`;
}

/** For cells: a mean and its interval. */
export function meanCells(measure: Measure, mean: number, interval: Interval): [string, string] {
  if (!isShare(measure)) return rounded(mean, interval, measure.isTime);
  const [value, ends] = rounded(100 * mean, [100 * interval[0], 100 * interval[1]]);
  return [`${value}%`, /\d$/.test(ends) ? `${ends}%` : ends];
}

/** For cells: a difference between means of about this `size`, and its interval. */
export function gapCells(measure: Measure, gap: number, [low, high]: Interval, size: number): [string, string] {
  const scale = isShare(measure) ? 100 : 1;
  return rounded(scale * gap, [scale * low, scale * high], measure.isTime, scale * size);
}

/** For sentences: a cell, or an interval of two, with its unit. */
export function spoken(measure: Measure, cell: string, isGap = false): string {
  const { unit, isTime } = measure;
  if (unit === undefined || isTime) return cell;
  if (isShare(measure)) return isGap ? `${cell} percentage ${cell === "1" ? "point" : "points"}` : cell;
  return /^\p{Sc}$/u.test(unit)
    ? cell.replace(/(^| )(-?)(?=\d)/g, (_, start, sign) => start + sign + unit)
    : `${cell} ${unit}`;
}

/** For cells: a number that was given, such as a limit. `write` rounds it. */
export function exactCell(
  measure: Measure,
  value: number,
  isGap = false,
  write: (x: number) => string = (x) => String(Number(x.toPrecision(15))),
): string {
  const [scale, suffix] = scaleOf(measure, Math.abs(value));
  return write(scale * value) + (isGap && isShare(measure) ? "" : suffix);
}

/** For sentences: a difference that was given, such as a delta. */
export const givenGap = (measure: Measure, gap: number): string =>
  spoken(measure, exactCell(measure, gap, true, significant), true);

/** For sentences: the most that a difference can be, rounded up. */
export const greatestGap = (measure: Measure, gap: number): string =>
  spoken(measure, exactCell(measure, gap, true, atMost), true);
