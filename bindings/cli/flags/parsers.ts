// The parsers of flags' values.
import { InvalidArgumentError } from "commander";
import { parseNumber } from "../../tables/index.js";

export function toNumber(text: string): number {
  const value = text.includes(",") ? NaN : parseNumber(text.trim());
  if (!Number.isFinite(value)) throw new InvalidArgumentError("It must be a number.");
  return value;
}

export function toList(text: string): string[] {
  return text.split(",").map((entry) => entry.trim());
}

export function toNumbers(text: string): number[] {
  return toList(text).map(toNumber);
}

export function toOneOrEach(text: string): number | number[] {
  return text.includes(",") ? toNumbers(text) : toNumber(text);
}

/** `--delta 2%` is kept apart from a number until `deltaOptionsOf` makes it a `relativeDelta`. */
export type Delta = number | { share: number };

export function toDelta(text: string): Delta {
  const percent = /^(.*)%\s*$/.exec(text);
  if (!percent) return toNumber(text);
  const share = Number((toNumber(percent[1]) / 100).toPrecision(15));
  if (!(share > 0 && share < 1)) throw new InvalidArgumentError("A percentage must be above 0% and below 100%.");
  return { share };
}

export function toRange(text: string): number[] {
  const ends = text.split(/,|\.\.(?!\.)/);
  if (ends.length !== 2) throw new InvalidArgumentError("It must be the lowest and the highest, such as 0,100.");
  return ends.map(toNumber);
}

export function toBoolean(text: string): boolean {
  if (text !== "true" && text !== "false") throw new InvalidArgumentError("It must be true or false.");
  return text === "true";
}

export function toDelimiter(text: string): string {
  const delimiter =
    ({ tab: "\t", "\\t": "\t", comma: ",", semicolon: ";", space: " " } as Record<string, unknown>)[text] ?? text;
  if (typeof delimiter !== "string" || !/^[^"\r\n]$/.test(delimiter))
    throw new InvalidArgumentError("It must be one character, or tab.");
  return delimiter;
}

export function toDecimal(text: string): string {
  if ([".", "point", "dot"].includes(text)) return "point";
  if ([",", "comma"].includes(text)) return "comma";
  throw new InvalidArgumentError("It must be point or comma.");
}

export function toRow(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It must be a row's number, or 0.");
  return Number(text);
}

export function toOnFailure(text: string): "stop" | "drop" | number {
  if (text === "stop" || text === "drop") return text;
  if (!Number.isFinite(parseNumber(text))) throw new InvalidArgumentError("It must be stop, drop or a number.");
  return toNumber(text);
}

export function toWithin(text: string): number | `${number}%` {
  const percent = /^(.*)%\s*$/.exec(text);
  const size = toNumber(percent ? percent[1] : text);
  if (size < 0 || (percent && size >= 100))
    throw new InvalidArgumentError("It must be a number that is at least 0, or a percentage below 100%.");
  return percent ? `${size}%` : size;
}
