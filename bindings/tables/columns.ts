// Finds columns by what the user calls them, and samples what they hold.
import { show } from "../diagnostics.js";
import { badFile } from "./file-error.js";
import { composed } from "./grid.js";
import { isRemarkHeader } from "./headers.js";
import { booleanOf, isMissing, looksNumeric } from "./numbers.js";
import type { Body } from "./types.js";

/** The rows from which a column's kind is judged. */
const SAMPLE_ROWS = 1000;

export interface Column {
  /** Undefined if the file has no header. */
  header: string | undefined;
  /** Its first cells, without empty ones. */
  cells: string[];
  /** 'numbers' may have a few words among them, which are errors to report. 'text' is mostly words. */
  kind: "numbers" | "booleans" | "text" | "remarks";
}

function kindOf(header: string | undefined, cells: readonly string[], rows: number): Column["kind"] {
  const present = cells.filter((cell) => !isMissing(cell));
  const numbers = present.filter(looksNumeric).length;
  if (isRemarkHeader(header) && (numbers === 0 || numbers < present.length)) return "remarks";
  if (numbers < present.length && present.every((cell) => !Number.isNaN(booleanOf(cell)) || /^[01]$/.test(cell)))
    return "booleans";
  if (2 * numbers >= present.length) return "numbers";
  return numbers === 0 && 2 * cells.length <= rows ? "remarks" : "text";
}

export function columnsOf({ rows, start, header }: Body): Column[] {
  const cells = header.map((): string[] => []);
  let sampled = 0;
  for (let r = start; r < rows.length && sampled < SAMPLE_ROWS; r++) {
    if (rows[r].length > 0) sampled++;
    rows[r].forEach((cell, c) => {
      if (header.length === 0) cells[c] ??= [];
      if (cell) cells[c]?.push(cell);
    });
  }
  return cells.map((own, c) => ({ header: header[c], cells: own, kind: kindOf(header[c], own, sampled) }));
}

export const isWhole = (cell: string): boolean => /^\d+$/.test(cell);

/** Whether the cells count up by one. */
export function countsUp(cells: readonly string[]): boolean {
  return cells.every((cell, n) => isWhole(cell) && Number(cell) === Number(cells[0]) + n);
}

/** Some columns, for a message. */
export function listed(header: readonly string[], columns: readonly number[], most = 8): string {
  const shown = columns.slice(0, most).map((c) => (header[c] ? show(header[c]) : `column ${c + 1}`));
  return shown.join(", ") + (columns.length > most ? ` and ${columns.length - most} more` : "");
}

/** Whether the text is the parts in order, with anything between them. */
function fits(text: string, parts: readonly string[]): boolean {
  const last = parts[parts.length - 1];
  let at = text.startsWith(parts[0]) ? parts[0].length : -1;
  for (const part of parts.slice(1, -1)) {
    const found = at < 0 ? -1 : text.indexOf(part, at);
    at = found < 0 ? -1 : found + part.length;
  }
  return at >= 0 && text.length - last.length >= at && text.endsWith(last);
}

/** The columns that an option names: by header, in any case if none is exact; by number; or by a pattern with `*`. */
export function columnsNamed(
  option: string,
  given: string | readonly string[] | undefined,
  header: readonly string[],
  width = header.length,
): number[] {
  const all = header.map((_, c) => c);
  const found = [given ?? []].flat().flatMap((wanted) => {
    const lower = composed(wanted.trim()).toLowerCase();
    const exact = header.indexOf(wanted);
    const byName = exact >= 0 ? exact : header.findIndex((name) => composed(name).toLowerCase() === lower);
    if (byName >= 0) return [byName];
    if (/^[1-9]\d*$/.test(wanted) && Number(wanted) <= width) return [Number(wanted) - 1];
    const parts = lower.split("*");
    const fitting = parts.length > 1 ? all.filter((c) => fits(header[c].toLowerCase(), parts)) : [];
    if (fitting.length > 0) return fitting;
    throw badFile(
      `\`${option}\` is ${show(wanted)}, but the columns are ${listed(header, all, 20) || `1 to ${width}`}.`,
    );
  });
  return [...new Set(found)];
}

export function place({ header, rowName }: Body, row: number, column: number): string {
  return `${rowName(row)}, column ${column + 1}${header[column] ? ` (${show(header[column])})` : ""}`;
}
