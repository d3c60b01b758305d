// Reads a list of alternatives: a JSON array, or a CSV with a row for each.

import { type Diagnostic, type DiagnosticCode, diagnostic, type Place, show, warned } from "../diagnostics.js";
import { type Row, siftRows } from "./closing-rows.js";
import { decode } from "./decode.js";
import { badFile } from "./file-error.js";
import { parseJson } from "./formats/json.js";
import { checkWidth, findHeader, gridOf, keyOf } from "./grid.js";
import { checkExtent } from "./limits.js";
import { alternativeName } from "./names.js";
import { type Cell, type Decimal, decimalOf, looksNumeric, parseNumber } from "./numbers.js";
import { checkContent, checked, OF_ALTERNATIVES } from "./options.js";
import type { Alternatives, AlternativesOptions, TextOptions } from "./types.js";

function fromJson(text: string): unknown[] {
  const parsed = parseJson(text);
  const list = Array.isArray(parsed) ? parsed : (parsed as { alternatives?: unknown } | null)?.alternatives;
  if (!Array.isArray(list)) throw badFile("The JSON must be an array of alternatives.");
  return list;
}

/** Leaves out rows such as Total, and says so. A row that is kept but may be one has its `index` in its note. */
function alternativesAmong(rows: Row[], header: string[], marks: Decimal[], notes: Diagnostic[]): Row[] {
  const { kept, summaries, remarks, doubtful } = siftRows(rows, { header, marks });
  const note = (code: DiagnosticCode, { cells, r }: Row, text: string, place?: Place): void => {
    const message = `Row ${r + 1} (${show(cells.filter(Boolean).join(", "))}) ${text}`;
    notes.push(diagnostic(code, message, { ...place, note: true }));
  };
  const remedy = "If it is an alternative, rename it and move it to the top.";
  for (const row of summaries) note("row-left-out", row, `is left out, since it sums up other rows. ${remedy}`);
  for (const row of remarks) note("row-left-out", row, `is left out, since it is a remark. ${remedy}`);
  const advice = "is taken for an alternative. Delete it if it only sums up the others, or is a remark.";
  for (const [index, row] of kept.entries()) if (doubtful.has(row)) note("summary-rows", row, advice, { index });
  return kept;
}

/** Each row becomes an object. A column of numbers gives numbers, unless it holds names or codes that a number would change, such as 007. */
function fromCsv(text: string, options: TextOptions, notes: Diagnostic[]): unknown[] {
  const grid = gridOf(text, options);
  const index = findHeader(grid, options);
  const all = grid.rows.map((cells, r) => ({ cells, r })).filter(({ cells, r }) => r > index && cells.length > 0);
  const header = index >= 0 ? grid.rows[index] : (all[0]?.cells.map((_, c) => `column${c + 1}`) ?? []);
  if (options.headerRow === undefined && header.every(looksNumeric)) {
    throw badFile(`Row ${index + 1} should name the columns. If there is no header, set \`headerRow\` to 0.`);
  }
  checkExtent(all.length, header.length);
  const seen = new Set<string>();
  const repeated = header.find((name) => name !== "" && seen.size === seen.add(name).size);
  if (repeated) throw badFile(`Row ${index + 1}: two columns are named ${show(repeated)}.`);
  for (const { cells, r } of all) checkWidth(cells, r, header.length);
  const marks: Decimal[] = grid.delimiter === ";" ? ["comma", "point"] : ["point", "comma"];
  const rows = alternativesAmong(all, header, options.decimal ? [options.decimal] : marks, notes);

  const columns = header.map((_, c) => rows.map(({ cells, r }): Cell => ({ text: cells[c] ?? "", row: r + 1 })));
  const isNumeric = columns.map(
    (cells, c) =>
      !["name", "alternative", "label"].includes(keyOf(header[c])) &&
      2 * cells.filter(({ text }) => looksNumeric(text)).length >= cells.length &&
      !cells.some(({ text }) => /^\d+$/.test(text) && (/^0./.test(text) || !Number.isSafeInteger(Number(text)))),
  );
  const decimal = options.decimal ?? decimalOf(columns.filter((_, c) => isNumeric[c]).flat(), grid.delimiter);
  const valueAt = (n: number, c: number): string | number => {
    const { text, row } = columns[c][n];
    const value = isNumeric[c] ? parseNumber(text, decimal) : text;
    if (typeof value === "string" || Number.isFinite(value)) return value;
    throw badFile(
      `Row ${row}, column ${c + 1} (${show(header[c])}): ${show(text)} is not a number, unlike the rest of its column. Use JSON for mixed values.`,
    );
  };
  return rows.map((_, n) => Object.fromEntries(header.flatMap((key, c) => (key ? [[key, valueAt(n, c)]] : []))));
}

/** Reads a JSON array, or a CSV with a row for each alternative. `runSelection` takes the result as it is. */
export function readAlternatives(content: string | Uint8Array, options: AlternativesOptions = {}): Alternatives {
  checkContent(content, "readAlternatives");
  const { format, ...settings }: AlternativesOptions = checked(options, "readAlternatives", OF_ALTERNATIVES);
  const text = typeof content === "string" ? content : decode(content, settings.encoding);
  const isJson = format === undefined ? /^\s*[[{]/.test(text) : format === "json";
  const notes: Diagnostic[] = [];
  const alternatives = isJson ? fromJson(text) : fromCsv(text, settings, notes);
  if (alternatives.length === 0) throw badFile("The file lists no alternatives.");
  return { alternatives, names: alternatives.map(alternativeName), ...warned(notes) };
}
