import { expected, LARGEST_VALUE } from "../validate.js";

/** How far behind the best is still good enough. */
export interface Within {
  size: number;
  /** Whether `size` is a share of the best mean. Else it is in the outputs' units. */
  isShare: boolean;
}

export function withinFrom(value: unknown): Within {
  if (typeof value === "number" && value >= 0 && value <= LARGEST_VALUE) return { size: value, isShare: false };
  const percent = typeof value === "string" && /^\S+%$/.test(value) ? Number(value.slice(0, -1)) : NaN;
  if (percent >= 0 && percent < 100) return { size: Number((percent / 100).toPrecision(15)), isShare: true };
  throw expected("within", 'a number that is at least 0, or a percentage below 100, such as "2%"', value);
}
