// Checks the options of the readers.
import { expected, type Fields, fieldsOf, flag, invalid, oneOf, wholeNumber } from "../validate.js";
import type { AlternativesOptions, ReadOptions } from "./types.js";

type Check = (name: string, value: unknown) => unknown;

function text(name: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw expected(name, "a string", value);
}

function character(name: string, value: unknown): string {
  if (/^[^"\r\n]$/.test(text(name, value))) return value as string;
  throw expected(name, "one character", value);
}

function nameOrNumber(name: string, value: unknown): string {
  if (typeof value === "string" || Number.isInteger(value)) return String(value);
  throw expected(name, "a name, or a number from 1", value);
}

const oneOrMore: Check = (name, value) => [value].flat().map((one) => nameOrNumber(name, one));
const skipOrKeep: Check = (name, value) => oneOf(name, value, ["skip", "keep"]);

const OF_TEXT = {
  encoding: text,
  delimiter: character,
  decimal: (name, value) => oneOf(name, value, ["point", "comma"]),
  headerRow: (name, value) => wholeNumber(name, value, 0, Infinity),
} satisfies Record<string, Check>;

export const OF_ALTERNATIVES: Record<keyof AlternativesOptions, Check> = {
  ...OF_TEXT,
  format: (name, value) => oneOf(name, value, ["csv", "json"]),
};

export const OF_OBSERVATIONS: Record<keyof ReadOptions, Check> = {
  ...OF_TEXT,
  sheet: nameOrNumber,
  hidden: skipOrKeep,
  records: text,
  layout: (name, value) => oneOf(name, value, ["long", "wide", "rows"]),
  nameColumn: oneOrMore,
  valueColumn: oneOrMore,
  pairColumn: oneOrMore,
  sharedItems: flag,
  averageBy: oneOrMore,
  trialsColumn: oneOrMore,
  perColumn: nameOrNumber,
  ignoreColumn: oneOrMore,
  countColumn: nameOrNumber,
  count: (name, value) => wholeNumber(name, value, 1),
  sdColumn: nameOrNumber,
  where: (name, value) => [value].flat().map((one) => text(name, one)),
  skipMissing: flag,
  failedRuns: skipOrKeep,
  keepUnmeasured: flag,
  goal: (name, value) => oneOf(name, value, ["max", "min"]),
  paired: flag,
};

/** Those that were given, each as its check returns it. */
export function checked(options: unknown, caller: string, checks: Readonly<Record<string, Check>>): Fields {
  const given = Object.entries(fieldsOf(options, caller, Object.keys(checks))).filter(
    ([, value]) => value !== undefined,
  );
  return Object.fromEntries(given.map(([name, value]) => [name, checks[name](name, value)]));
}

export function checkContent(content: unknown, caller: string): void {
  if (
    typeof content === "string" ||
    (ArrayBuffer.isView(content) && content.byteLength === (content as Uint8Array).length)
  )
    return;
  throw invalid(`${caller} takes a file's contents, as a string or a Uint8Array.`);
}
