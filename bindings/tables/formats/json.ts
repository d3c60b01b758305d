// Parses JSON and JSON Lines, within the limits on size.
import { messageOf } from "../../diagnostics.js";
import { badFile } from "../file-error.js";
import { checkJson } from "../limits.js";

export type Fields = Record<string, unknown>;

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The value as a list of objects that all have this key, if it is one. */
export function listWith(value: unknown, key: string): Fields[] | undefined {
  const fits = Array.isArray(value) && value.length > 0 && value.every((entry) => isFields(entry) && key in entry);
  return fits ? value : undefined;
}

/** A bracket alone is not enough: a CSV's header may be "[run number]". */
export function looksLikeJson(text: string): boolean {
  return /^\s*(\{\s*["}]|\[\s*([[\]"]|\{\s*["}]))/.test(text);
}

function parse(text: string, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw badFile(`${what} is not valid JSON: ${messageOf(error)}`);
  }
}

export function parseJson(text: string): unknown {
  checkJson(text);
  return parse(text, "It");
}

/** Python writes NaN and Infinity, which JSON lacks; and a long id would lose digits as a number. */
const NOT_PORTABLE = /(?<=[:,[]\s{0,40})(NaN|-?Infinity|-?\d{16,})(?=\s*[,\]}])/;
/** A string that is never closed also matches, so that it is searched only once. */
const STRING_OR_NOT_PORTABLE = new RegExp(String.raw`"[^"\\]*(?:\\.[^"\\]*)*"?|${NOT_PORTABLE.source}`, "g");

/** JSON, or JSON Lines as an array. */
export function parseData(given: string): unknown {
  checkJson(given);
  const text = NOT_PORTABLE.test(given)
    ? given.replace(STRING_OR_NOT_PORTABLE, (whole, bare?: string) => (bare ? `"${bare}"` : whole))
    : given;
  if (!/[}\]][ \t]*[\r\n]\s*[{[]/.test(text)) return parse(text, "It");
  return text.split(/\r\n|\n|\r/).flatMap((line, n) => (line.trim() ? [parse(line, `Line ${n + 1}`)] : []));
}
