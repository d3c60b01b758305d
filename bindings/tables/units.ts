// Numbers that have a unit, such as "812.4 ns", "12%" or "$5.20".
import type { Goal } from "../options/types.js";
import { looksNumeric } from "./numbers.js";

const sizes = (...groups: [size: number, names: string][]): ReadonlyMap<string, number> =>
  new Map(groups.flatMap(([size, names]) => names.split(" ").map((name) => [name, size] as const)));

const SECONDS = sizes(
  [1e-12, "ps"],
  [1e-9, "ns nsec"],
  [1e-6, "us µs μs usec"],
  [1e-3, "ms msec"],
  [1, "s sec secs second seconds"],
  [60, "min mins minute minutes"],
  [3600, "h hr hrs hour hours"],
  [86400, "day days"],
);
const BYTES = sizes(
  [1, "B byte bytes"],
  [1e3, "kB KB"],
  [1e6, "MB"],
  [1e9, "GB"],
  [2 ** 10, "KiB"],
  [2 ** 20, "MiB"],
  [2 ** 30, "GiB"],
);

const LONGEST_CELL = 48;
const SUFFIXED = /^(.*\d)(\s?)\[?(%|\p{Sc}|°?\p{L}+(?:\/\p{L}+)?)\]?$/u;
const PREFIXED = /^([-+−]?)(\p{Sc})\s?(.+)$/u;
/** As the shell's `time` writes it. */
const MINUTES_AND_SECONDS = /^(\d+)m(\d+)([.,]\d+)?s$/;

export const isCurrency = (unit: string): boolean => /^\p{Sc}$/u.test(unit);

/** A cell's number and unit, if it has both. An unknown unit must follow a space, since "7b" may be a name. */
export function splitUnit(cell: string): { number: string; unit: string } | undefined {
  if (cell.length > LONGEST_CELL) return undefined;
  const [, minutes, seconds, fraction = ""] = MINUTES_AND_SECONDS.exec(cell) ?? [];
  if (minutes) return { number: `${60 * Number(minutes) + Number(seconds)}${fraction}`, unit: "s" };
  const [, sign, currency, amount] = PREFIXED.exec(cell) ?? [];
  if (currency) return looksNumeric(sign + amount) ? { number: sign + amount, unit: currency } : undefined;
  const [, number, space, unit] = SUFFIXED.exec(cell) ?? [];
  if (!unit || !looksNumeric(number)) return undefined;
  const [top] = unit.split("/");
  const isKnown = unit === "%" || isCurrency(unit) || SECONDS.has(top) || BYTES.has(top);
  return isKnown || space || cell.endsWith("]") ? { number, unit } : undefined;
}

function simpleFactor(from: string = "", to: string = ""): number {
  if (from === to) return 1;
  const scale = SECONDS.has(from) ? SECONDS : BYTES;
  return (scale.get(from) ?? NaN) / (scale.get(to) ?? NaN);
}

/** What a value in one unit is multiplied by to be in another. NaN if they measure different things. */
export function factorBetween(from: string, to: string): number {
  const [[fromTop, fromBottom], [toTop, toBottom]] = [from.split("/"), to.split("/")];
  return simpleFactor(fromTop, toTop) * simpleFactor(toBottom, fromBottom);
}

/** In a benchmark, a time or a cost for each operation should be low, and a rate high. */
export function goalFor(unit: string): Goal | undefined {
  const [top, bottom] = unit.split("/");
  if (SECONDS.has(top) || bottom === "op") return "min";
  return SECONDS.has(bottom) ? "max" : undefined;
}
