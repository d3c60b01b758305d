// Numbers cut to the digits that their uncertainty leaves meaningful.
import type { Interval } from "../analysis/types.js";
import { significant } from "../diagnostics.js";
import { printable } from "../tables/safe-text.js";
import type { Cell } from "./types.js";

const MOST_DIGITS = 15;
const ROUNDING_ERROR = 1e-13;
/** However wide its interval, a mean keeps this many digits. */
const LEAST_DIGITS = 3;

export const percent = (share: number): string => `${Number((100 * share).toPrecision(MOST_DIGITS))}%`;

/** A cell as people see it. */
export function readable(cell: Cell): string {
  if (typeof cell === "boolean") return cell ? "yes" : "no";
  return typeof cell === "number" ? significant(cell) : printable(String(cell ?? ""));
}

/** A length of time in round words, such as "3 min". */
export function duration(seconds: number): string {
  if (seconds < 90) return `${Math.round(seconds)} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  return seconds < 172_800 ? `${(seconds / 3600).toFixed(1)} h` : `${Math.round(seconds / 86_400)} days`;
}

/** Whether an interval's width is only the rounding error of numbers of this size. */
export function hasNoSpread([low, high]: Interval, size: number): boolean {
  return (high - low) / 2 <= ROUNDING_ERROR * size;
}

/** What a time in seconds is multiplied by, and the unit that it then has. */
export function unitOf(seconds: number): [number, string] {
  if (seconds > 0 && seconds < 9.995e-7) return [1e9, " ns"];
  return seconds >= 0.9995 ? [1, " s"] : seconds >= 0.0009995 ? [1e3, " ms"] : [1e6, " µs"];
}

const magnitude = (x: number): number => Math.floor(Math.log10(Math.abs(x)));

/** A positive limit, rounded up to two digits. */
export function atMost(limit: number): string {
  return toPlace(limit, magnitude(limit) - 1, Math.ceil);
}

/** `place` is the power of ten of the last digit that is kept. */
function toPlace(value: number, place: number, round: (x: number) => number): string {
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "-∞";
  const steps = round(Number((value / 10 ** place).toPrecision(MOST_DIGITS))) + 0;
  if (place < -9 || place > 9) return String(Number(`${steps}e${place}`).toExponential());
  return (steps * 10 ** place).toFixed(Math.max(0, -place));
}

/**
 * An estimate and its interval, to two digits of the interval's half-width; but the estimate goes at least as far as
 * the third digit of `size`, which for a gap is that of its means. The interval is rounded outwards. A width that is only
 * the rounding error of numbers of that size counts as none.
 */
export function rounded(
  estimate: number,
  interval: Interval,
  isTime = false,
  size = Math.abs(estimate),
): [string, string] {
  const halfWidth = (interval[1] - interval[0]) / 2;
  const [scale, unit] = isTime ? unitOf(Math.abs(estimate) || halfWidth % Infinity || 0) : [1, ""];
  const [value, low, high] = [estimate, ...interval].map((x) => x * scale);
  if (hasNoSpread(interval, size)) {
    const exact = Math.abs(estimate) <= ROUNDING_ERROR * size ? 0 : value;
    return [`${significant(exact)}${unit}`, "no spread"];
  }
  if (!(halfWidth < Infinity)) {
    const words = low > 0 ? `at least ${toPlace(low, magnitude(low) - 1, Math.floor)}${unit}` : "unbounded";
    return [`${Math.abs(value) < 1e4 ? Number(value.toPrecision(4)) : Math.round(value)}${unit}`, words];
  }
  const place = Math.max(magnitude(halfWidth * scale) - 1, magnitude(value) - MOST_DIGITS + 1);
  // An interval that excludes 0 must not be rounded out to it.
  const lowPlace = low > 0 ? Math.min(place, magnitude(low)) : place;
  const highPlace = high < 0 ? Math.min(place, magnitude(high)) : place;
  const isZero = size <= ROUNDING_ERROR * halfWidth;
  return [
    toPlace(value, isZero ? place : Math.min(place, magnitude(size * scale) - LEAST_DIGITS + 1), Math.round) + unit,
    `${toPlace(low, lowPlace, Math.floor)} to ${toPlace(high, highPlace, Math.ceil)}${unit}`,
  ];
}
