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
/** As GNU time and stopwatches write it: m:ss or h:mm:ss, with any fraction. */
const CLOCK = /^(?:(\d+):(?=\d\d:))?(\d+):([0-5]\d)([.,]\d+)?$/;

/** A cell such as "1:05" as a duration. It could also be a time of day, so this is for cells that are known to be values. */
export function splitClock(cell: string): { number: string; unit: string } | undefined {
  const [, hours = "0", minutes, seconds, fraction = ""] = CLOCK.exec(cell) ?? [];
  if (!minutes) return undefined;
  return { number: `${3600 * Number(hours) + 60 * Number(minutes) + Number(seconds)}${fraction}`, unit: "s" };
}

export const isCurrency = (unit: string): boolean => /^\p{Sc}$/u.test(unit);

/** A cell's number and unit, if it has both. An unknown unit must follow a space, since "7b" may be a name. */
export function splitUnit(cell: string): { number: string; unit: string } | undefined {
  if (cell.length > LONGEST_CELL) return undefined;
  const [, minutes, seconds, fraction = ""] = MINUTES_AND_SECONDS.exec(cell) ?? [];
  if (minutes) return { number: `${60 * Number(minutes) + Number(seconds)}${fraction}`, unit: "s" };
  // No time of day has one colon and a fraction.
  if (/^\d+:\d\d[.,]\d+$/.test(cell)) return splitClock(cell);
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

const LONGEST_HEADER = 200;
const UNIT_NAMES: ReadonlyMap<string, string> = new Map(
  [...SECONDS.keys(), ...BYTES.keys()].map((name) => [name.toLowerCase(), name]),
);
const IN_BRACKETS = /^(.*)[([](?:in )?([\p{L}/]+)[)\]]$/u;
const LAST_WORD = /^(.*[\s_.-]|)([\p{L}/]+)$/u;
const LAST_HUMP = /^(.*\p{Ll})(\p{Lu}\p{L}+)$/u;
/** Without brackets these may be part of a name, as in "plan B" or "by day". */
const ALSO_A_WORD = /^(B|h|min|hour|day|minute|second)$/;

export interface HeaderUnit {
  /** The header without its unit, in lower case. */
  stem: string;
  unit: string;
  /** Whether it is hardly anything but a unit. */
  isSure: boolean;
}

/** The unit of time or size, or the rate, that ends a header such as "time_ms", "fast (s)" or "ops/s". */
export function unitOfHeader(header: string = ""): HeaderUnit | undefined {
  if (header.length > LONGEST_HEADER) return undefined;
  for (const pattern of [IN_BRACKETS, LAST_WORD, LAST_HUMP]) {
    const [, before, word] = pattern.exec(header.replace(/[\s_]per[\s_]/i, "/")) ?? [];
    const parts = word?.toLowerCase().split("/") ?? [];
    const known = parts.flatMap((part) => UNIT_NAMES.get(part) ?? []);
    // In "cache 8 GB" the unit belongs to the 8.
    if (known.length === 0 || (pattern !== IN_BRACKETS && /(^|[\s_=-])[\d.]+[\s_]$/.test(before))) continue;
    return {
      stem: before.replace(/[\s_.-]+$/, "").toLowerCase(),
      unit: parts.map((part) => UNIT_NAMES.get(part) ?? part).join("/"),
      isSure: pattern === IN_BRACKETS || !known.every((name) => ALSO_A_WORD.test(name)),
    };
  }
  return undefined;
}

/** Each header's unit, or "" if it has none. Undefined unless they surely differ, so that the numbers cannot be compared as they are. */
export function differingUnits(headers: readonly string[]): string[] | undefined {
  const found = headers.map((header) => unitOfHeader(header));
  const sure = found.find((one) => one?.isSure);
  if (!sure) return undefined;
  // "vit_s" and "vit_h" are sizes of a model.
  if (found.every((one, n) => !one || (/[\s_.-]\p{L}$/u.test(headers[n]) && !/time|elapsed|duration/.test(one.stem))))
    return undefined;
  const units = found.map((one) => (one && (one.isSure || factorBetween(one.unit, sure.unit) > 0) ? one.unit : ""));
  return units.some((unit) => unit !== "" && factorBetween(unit, sure.unit) !== 1) ? units : undefined;
}
