// Finds columns by what the user calls them, and samples what they hold.
import { show } from "../diagnostics.js";
import { badFile } from "./file-error.js";
import { composed } from "./grid.js";
import { isCounterHeader, isNameHeader, isRemarkHeader } from "./headers.js";
import { MOST_CELLS } from "./limits.js";
import { booleanOf, isMissing, looksNumeric } from "./numbers.js";
import { isNoResult } from "./outcomes.js";
import type { Body, Column, Layout, Roles, Sheet } from "./types.js";
import { splitUnit } from "./units.js";

/** The rows from which a column's kind is judged. */
const SAMPLE_ROWS = 1000;
/** Each costs a pass over the header. */
const MOST_CHECKED = 100;

/** What the workbook reader puts for a formula that has no result. */
export const UNCALCULATED = "=(never calculated)";

export const isNumberLike = (cell: string): boolean =>
  looksNumeric(cell) || cell === UNCALCULATED || splitUnit(cell) !== undefined;

/** How often each cell occurs. */
export function tally(cells: Iterable<string>): Map<string, number> {
  const counts = new Map<string, number>();
  for (const cell of cells) counts.set(cell, (counts.get(cell) ?? 0) + 1);
  return counts;
}

/** Whether a few cells recur by design, as the names "8 GB" and "16 GB" would. */
function areLabels(cells: readonly string[]): boolean {
  const counts = [...tally(cells).values()];
  const runs = cells.filter((cell, n) => cell !== cells[n - 1]).length;
  if (2 * counts.length > cells.length) return false;
  const areFew = counts.length <= 6 && 10 * counts.length <= cells.length;
  return areFew || runs === counts.length || counts.every((count) => count === counts[0]);
}

function kindOf(header: string | undefined, cells: readonly string[], rows: number, mayName: boolean): Column["kind"] {
  const present = cells.filter((cell) => !isMissing(cell));
  const isName = isNameHeader(header) || (mayName && areLabels(present) && !present.includes(UNCALCULATED));
  const numbers = present.filter(isName ? looksNumeric : isNumberLike).length;
  if (isRemarkHeader(header) && (numbers === 0 || numbers < present.length)) return "remarks";
  if (numbers < present.length && present.every((cell) => !Number.isNaN(booleanOf(cell)) || /^[01]$/.test(cell)))
    return "booleans";
  const failed = numbers > 0 && !isName ? present.filter(isNoResult).length : 0;
  if (2 * numbers >= present.length - failed) return "numbers";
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
  // Cells with a unit can be names only beside a column that holds something else to measure.
  const units = cells.map(([first = ""], c) =>
    isCounterHeader(header[c]) || !isNumberLike(first) ? undefined : (splitUnit(first)?.unit ?? ""),
  );
  const mayName = new Set(units.filter((unit) => unit !== undefined)).size > 1;
  return cells.map((own, c) => ({ header: header[c], cells: own, kind: kindOf(header[c], own, sampled, mayName) }));
}

/** Whether a column has a name only in the first row of each group, as a pivot table does. */
export function headsGroups({ rows, start }: Body, columns: readonly Column[], c: number): boolean {
  const { header, kind, cells } = columns[c];
  return (
    kind === "remarks" &&
    !isRemarkHeader(header) &&
    cells.length > 1 &&
    new Set(cells).size === cells.length &&
    Boolean(rows[start]?.[c])
  );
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

/**
 * The columns that an option names: by header, in any case if none is exact; by number; or by a pattern with `*`.
 * A pattern gives way to a later entry that picks out some of its columns.
 */
export function columnsNamed(
  option: string,
  given: string | readonly string[] | undefined,
  header: readonly string[],
  width = header.length,
): number[] {
  const all = header.map((_, c) => c);
  const found = [given ?? []].flat().map((wanted) => {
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
  const isNarrowed = (columns: number[], n: number): boolean => {
    if (columns.length < 2) return false;
    const own = new Set(columns);
    return found.slice(n + 1).some((later) => later.length < own.size && later.every((c) => own.has(c)));
  };
  return [...new Set(found.filter((columns, n) => !isNarrowed(columns, n)).flat())];
}

/** What options should call these columns: their headers, or their numbers where a header would not do. */
export function references(header: readonly string[], columns: readonly number[]): string[] {
  return columns.map((c, n) =>
    /^[^\p{C}]{1,80}$/u.test(header[c] ?? "") && n < MOST_CHECKED && header.indexOf(header[c]) === c
      ? header[c]
      : String(c + 1),
  );
}

/** The columns that have any of these roles. */
export function withRole(header: readonly string[], roles: Roles = {}, ...wanted: (keyof Roles)[]): number[] {
  const indices = new Map(header.map((name, c) => [name, c]));
  return [...new Set(wanted.flatMap((role) => roles[role] ?? []))].flatMap((name) => indices.get(name) ?? []);
}

/** The columns that are read. */
export function partsOf({ names, values, pairs, averages, trials, per, counts, deviations }: Layout): number[] {
  return [names, values, pairs, averages, trials, per, counts, deviations].flat();
}

/** Whether each value is one run's, and not a summary or a count of several. */
export function holdsRuns({ kind, trials, counts }: Layout): boolean {
  return kind !== "summaries" && trials.length + counts.length === 0;
}

/** The columns that are not read, and that neither the user nor the format accounts for. Each check passes over all rows of each. */
export function unexplained({ table, body: { header, rows }, layout }: Sheet): number[] {
  const known = withRole(
    header,
    table.roles,
    "naming",
    "parameters",
    "quantities",
    "status",
    "outputs",
    "metrics",
    "own",
  );
  const explained = new Set([...partsOf(layout), ...layout.ignored, ...known]);
  return header.flatMap((_, c) => (explained.has(c) ? [] : [c])).slice(0, Math.ceil(MOST_CELLS / rows.length));
}

export function place({ header, rowName }: Body, row: number, column: number): string {
  return `${rowName(row)}, column ${column + 1}${header[column] ? ` (${show(header[column])})` : ""}`;
}
