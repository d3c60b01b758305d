// Finds the margins of a table by their values: a column that is each row's total or mean, and such a row at the foot.
import { type Diagnostic, diagnostic } from "../diagnostics.js";
import { isMarginLabel } from "./closing-rows.js";
import { listed, references } from "./columns.js";
import { isMissing, parseNumber } from "./numbers.js";
import { Question, reading } from "./readings.js";
import type { Body, Sheet } from "./types.js";

/** The rows by which a column is judged. */
const SAMPLE_ROWS = 50;
/** Each column costs a pass over the others, so wider tables are judged only at their ends. */
const MOST_TESTED = 8;

const numberOf = (cell: string = ""): number => {
  const value = parseNumber(cell, "point");
  return Number.isNaN(value) ? parseNumber(cell, "comma") : value;
};

/** Half of the last decimal place. A whole number is taken to be exact. */
const roundingOf = (cell: string): number => 0.5 * 10 ** -(/[.,](\d+)$/.exec(cell)?.[1].length ?? Infinity);

/** Whether a cell is the total or the mean of some others. With `mayBeRounded`, each may be off by its last place. */
function sumsUp(cell: string, parts: readonly string[], as: "total" | "mean", mayBeRounded: boolean): boolean {
  const present = parts.filter((part) => !isMissing(part));
  const divisor = as === "mean" ? present.length : 1;
  const exact = present.reduce((sum, part) => sum + numberOf(part), 0) / divisor;
  const rounding = roundingOf(cell) + present.reduce((sum, part) => sum + roundingOf(part), 0) / divisor;
  return Math.abs(numberOf(cell) - exact) <= 1e-9 * Math.abs(exact) + (mayBeRounded ? rounding : 0);
}

/** Whether every number in a row is the total of those above it, or every one is their mean. */
export function sumsUpAbove({ rows, start }: Body, r: number): boolean {
  const above = rows.slice(start, r).filter((row) => row.length > 0);
  const figures = rows[r].flatMap((cell, c) => (Number.isNaN(numberOf(cell)) ? [] : [c]));
  const fits = (as: "total" | "mean"): boolean =>
    figures.slice(0, MOST_TESTED).every((c) =>
      sumsUp(
        rows[r][c],
        above.map((row) => row[c] ?? ""),
        as,
        true,
      ),
    );
  return above.length > 1 && figures.length > 0 && (fits("total") || fits("mean"));
}

/** Whether column c is the total or the mean of the `parts`, in each of these rows. */
function sumsUpAcross(
  rows: readonly string[][],
  c: number,
  parts: readonly number[],
  as: "total" | "mean",
  mayBeRounded: boolean,
): boolean {
  return rows.every((row) => {
    const cells = parts.map((part) => row[part] ?? "");
    return sumsUp(row[c] ?? "", cells, as, mayBeRounded);
  });
}

function firstRows({ rows, start }: Body): string[][] {
  const found: string[][] = [];
  for (let r = start; r < rows.length && found.length < SAMPLE_ROWS; r++) if (rows[r].length > 0) found.push(rows[r]);
  return found;
}

const atEnds = (columns: readonly number[]): number[] =>
  columns.filter((_, n) => n < MOST_TESTED / 2 || n >= columns.length - MOST_TESTED / 2);

/** Those of these columns whose header and values both say that they are the total or the mean of the rest. */
export function marginsAmong(body: Body, columns: readonly number[]): number[] {
  const labelled = atEnds(columns).filter((c) => isMarginLabel(body.header[c] ?? ""));
  const parts = columns.filter((c) => !labelled.includes(c));
  const rows = firstRows(body);
  if (parts.length < 2 || rows.length < 2) return [];
  return labelled.filter((c) => (["total", "mean"] as const).some((as) => sumsUpAcross(rows, c, parts, as, true)));
}

/** Asks about a column of any name that is exactly the sum of the others. */
export function checkTotals({ body, layout, settings }: Sheet): Diagnostic[] {
  const { values } = layout;
  const rows = firstRows(body);
  // Few or small numbers may add up by chance.
  const isTelling = (c: number): boolean =>
    new Set(rows.map((row) => row[c]).filter((cell) => !/^\d?$/.test(cell ?? ""))).size > 2;
  const total = atEnds(values.length > 2 ? values : []).find((c) => {
    const parts = values.filter((other) => other !== c);
    return sumsUpAcross(rows, c, parts, "total", false) && parts.filter(isTelling).length > 1;
  });
  if (total === undefined) return [];
  const problem = `In each row, ${listed(body.header, [total])} is the sum of the other columns.`;
  const readings = [reading("Leave it out", { ignoreColumn: references(body.header, [...layout.ignored, total]) })];
  if (!settings.layout) throw new Question(problem, readings, "If it is an alternative, give `valueColumn` for each.");
  return [diagnostic("summary-rows", problem, { doubt: true, readings })];
}
