// Checks for users' options. Every message names the option, its range and the value given.
import { type ErrorFacts, failure, type SelectBestError, show } from "./diagnostics.js";

/** Outputs and their scales stay below this, so that sums of squares cannot overflow. */
export const LARGEST_VALUE = 1e100;
const HIGHEST_CONFIDENCE = 1 - 1e-12;
/** It keeps the engine's memory under its cap of 2 GiB. */
const MOST_ALTERNATIVES = 5_000_000;

export type Fields = Readonly<Record<string, unknown>>;

export function invalid(message: string): SelectBestError {
  return failure("invalid-option", message);
}

export function expected(name: string, what: string, value: unknown): SelectBestError {
  return invalid(
    value === undefined ? `\`${name}\` is required: ${what}.` : `\`${name}\` must be ${what}; got ${show(value)}.`,
  );
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(row[j] + (a[i] === b[j] ? 0 : 1), row[j + 1] + 1, next[j] + 1));
    }
    row = next;
  }
  return row[b.length];
}

function suggestion(word: string, choices: readonly string[]): string {
  const distances = choices.map((choice) => editDistance(word.toLowerCase().slice(0, 40), choice.toLowerCase()));
  const least = Math.min(...distances);
  return least <= Math.max(1, word.length / 3) ? ` Did you mean \`${choices[distances.indexOf(least)]}\`?` : "";
}

/** The options object of `caller`, which may have no other keys than `names`. */
export function fieldsOf(options: unknown, caller: string, names: readonly string[]): Fields {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw invalid(`${caller} takes an object of options; got ${show(options)}.`);
  }
  for (const key of Object.keys(options)) {
    if (names.includes(key)) continue;
    throw invalid(`${caller} has no option \`${key}\`.${suggestion(key, names) || ` It takes ${names.join(", ")}.`}`);
  }
  return options as Fields;
}

export function oneOf<const T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  const error = expected(name, `one of ${choices.map((choice) => `'${choice}'`).join(", ")}`, value);
  throw typeof value === "string" ? invalid(error.message + suggestion(value, choices)) : error;
}

export function checkSize(k: number): number {
  if (k <= MOST_ALTERNATIVES) return k;
  throw failure(
    "too-large",
    `There can be at most ${MOST_ALTERNATIVES} alternatives; got ${k}. Select within groups first.`,
  );
}

export function alternativeIndex(name: string, value: unknown, k: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= 0 && value < k) return value + 0;
  throw invalid(`\`${name}\` must be the index of one of the alternatives, from 0 to ${k - 1}; got ${show(value)}.`);
}

export function wholeNumber(name: string, value: unknown, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  const range = most === Number.MAX_SAFE_INTEGER ? `${least} to 2^53 − 1` : `${least} to ${most}`;
  throw expected(name, `a whole number from ${range}`, value);
}

export function numberBetween(name: string, value: unknown, least: number, most: number): number {
  if (typeof value === "number" && value >= least && value <= most) return value;
  throw expected(name, `a finite number from ${least} to ${most}`, value);
}

export function positive(name: string, value: unknown, most = LARGEST_VALUE): number {
  if (typeof value === "number" && value >= 1 / most && value <= most) return value;
  throw expected(name, `a positive number (greater than 0: from ${1 / most} to ${most})`, value);
}

export function flag(name: string, value: unknown): boolean | undefined {
  if (value === undefined || typeof value === "boolean") return value;
  throw expected(name, "true or false", value);
}

export function stringsFrom(name: string, value: unknown): string[] {
  if (Array.isArray(value) && value.every((entry) => typeof entry === "string")) return value;
  throw expected(name, "an array of strings", value);
}

export function callback<F>(name: string, value: F): F {
  if (value === undefined || typeof value === "function") return value;
  throw expected(name, "a function", value);
}

/** @internal */
export function abortSignal(value: unknown, name: string = "signal"): AbortSignal | undefined {
  const signal = value as AbortSignal | null | undefined;
  if (signal === undefined || typeof signal?.addEventListener === "function") return signal;
  throw expected(name, "an AbortSignal", value);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === "function";
}

/** In seconds, up to the longest that a timer can wait. */
export function secondsFrom(name: string, value: unknown): number {
  return numberBetween(name, value, 0.001, 2e6);
}

export function timeoutFrom(value: unknown): number | undefined {
  return value === undefined ? undefined : secondsFrom("timeout", value);
}

/** A confidence for k alternatives: a blind guess already achieves 1/k. */
export function confidenceFor(k: number, value: unknown): number {
  const least = k > 1 ? 1 / k : 0;
  if (typeof value === "number" && value > least && value <= HIGHEST_CONFIDENCE) return value;
  const lower = k > 1 ? `1/k = ${Number(least.toPrecision(4))}` : "0";
  const error = expected("confidence", `a probability above ${lower} and below 1 (at most 1 − 1e-12)`, value);
  const percent = typeof value === "number" && value > 1 && value < 100;
  throw percent ? invalid(`${error.message} For ${value}%, write ${Number((value / 100).toPrecision(12))}.`) : error;
}

/** The given seed, or a random one. */
export function seedFrom(value: unknown): number {
  if (value === undefined) return Math.floor(Math.random() * 2 ** 32);
  if (Number.isSafeInteger(value)) return (value as number) + 0;
  throw expected("seed", "a whole number of at most 2^53 − 1 in size", value);
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return typeof value === "object" && value !== null && Number.isInteger((value as ArrayLike<unknown>).length);
}

export function numberList(name: string, value: unknown, least: number, most: number): number[] {
  if (!isList(value)) throw expected(name, "an array of numbers", value);
  return Array.from(value, (entry, i) => {
    if (typeof entry === "number" && entry >= least && entry <= most) return entry;
    throw invalid(`\`${name}[${i}]\` must be a finite number from ${least} to ${most}; got ${show(entry)}.`);
  });
}

/** One number for all k alternatives, or one each. A list of equal numbers comes back as one. */
export function perAlternative(
  name: string,
  value: unknown,
  k: number,
  least: number,
  most: number,
): number | number[] {
  if (typeof value === "number") return numberBetween(name, value, least, most);
  if (!isList(value)) throw expected(name, "a number, or an array with one for each alternative", value);
  if (value.length !== k)
    throw invalid(`\`${name}\` must have length ${k}, one for each alternative; got ${value.length}.`);
  const list = numberList(name, value, least, most);
  return list.every((entry) => entry === list[0]) ? list[0] : list;
}

export function variancesFor(name: string, value: unknown, k: number): number | number[] {
  return perAlternative(name, value, k, 0, 1e200);
}

export function isObservation(value: unknown): value is number {
  return typeof value === "number" && Math.abs(value) <= LARGEST_VALUE;
}

/** An observation as a number: a boolean counts as 0 or 1. NaN if it is neither. */
export function numberOf(value: unknown): number {
  if (isObservation(value)) return value;
  return typeof value === "boolean" ? Number(value) : NaN;
}

/** `shown` is the value as `show` renders it, and `label` the alternative as `labelOf` does. */
export function badObservation(
  shown: string,
  label: string,
  facts: ErrorFacts,
  rule: string = "a boolean or a finite number, at most 1e100 in size",
): SelectBestError {
  return failure(
    "invalid-observation",
    `Got ${shown} for alternative ${label}, replication ${facts.replication}. An observation must be ${rule}.`,
    facts,
  );
}
