// Finds a table's header, and passes over the rows that are not wanted.
import { show } from "../diagnostics.js";
import { columnsNamed, countsUp, isNumberLike, isWhole } from "./columns.js";
import { badFile } from "./file-error.js";
import { MOST_CLOSING } from "./footers.js";
import { findHeader, keyOf } from "./grid.js";
import { isCounterHeader, isLongHeader } from "./headers.js";
import { sumsUpAbove } from "./margins.js";
import { booleanOf, looksNumeric, parseNumber } from "./numbers.js";
import { Remedy, reading } from "./readings.js";
import type { Body, Grid, Settings, Table } from "./types.js";

const CLOSING_LABEL = /^((grand)?totals?|sum|mean|average|avg|median|overall|sd|std|stdev|stddev)$/;

/** Each costs a pass over the rows. */
const MOST_LABELLED = 32;

const isValue = (cell: string): boolean => isNumberLike(cell) || !Number.isNaN(booleanOf(cell));

function headOf(grid: Grid, options: Settings): Pick<Body, "header" | "start"> {
  const { rows } = grid;
  const headerAt = (index: number): Pick<Body, "header" | "start"> => ({
    header: rows[index] ?? [],
    start: index + 1,
  });
  const found = findHeader(grid, options);
  if (options.headerRow !== undefined) return headerAt(found);
  // A recognised header wins, even below a few lines that hold numbers.
  const known = rows.slice(0, found + 8).findIndex(isLongHeader);
  if (known >= 0) return headerAt(known);
  const first = rows[found];
  const startsLongData =
    first.length === 2 &&
    !isValue(first[0]) &&
    isValue(first[1]) &&
    rows.some((row, n) => n > found && row[0] === first[0]);
  if (startsLongData) return { header: [], start: found };
  if (first.some((cell) => cell !== "" && !looksNumeric(cell))) return headerAt(found);
  throw new Remedy(`Row ${found + 1} holds only numbers, which could be the alternatives' names or observations.`, [
    reading("They are names", { headerRow: found + 1 }),
    reading("There is no header", { headerRow: 0 }),
  ]);
}

/** Keeps the rows that have, in each column named, one of the values given for it. 1 and 1.0 are the same. Returns those columns. */
function filter({ rows, start, header }: Body, conditions: readonly string[]): number[] {
  const wanted = new Map<number, string[]>();
  const width = header.length || (rows[start]?.length ?? 0);
  for (const condition of conditions) {
    const named = header.find((name) => name !== "" && condition.startsWith(`${name}=`));
    const at = named?.length ?? condition.indexOf("=");
    if (at < 1) throw badFile(`\`where\` must be column=value, not ${show(condition)}.`);
    const [column] = columnsNamed("where", condition.slice(0, at), header, width);
    wanted.set(column, [...(wanted.get(column) ?? []), condition.slice(at + 1).trim()]);
  }
  for (const [column, values] of wanted) {
    const numbers = values.map((value) => (value.length < 16 ? parseNumber(value, "point") : NaN));
    const others = new Set<string>();
    const unmet = new Set(values);
    for (let r = start; r < rows.length; r++) {
      if (rows[r].length === 0) continue;
      const cell = rows[r][column] ?? "";
      const match = values.find((value, n) => value === cell || numbers[n] === parseNumber(cell, "point"));
      if (match !== undefined) unmet.delete(match);
      else rows[r] = [];
      if (others.size < 10) others.add(cell);
    }
    if (unmet.size === 0) continue;
    throw badFile(
      `\`where\`: no row has ${show([...unmet][0])} in column ${show(header[column] ?? column + 1)}. It has ${[...others].map(show).join(", ")}.`,
    );
  }
  return [...wanted.keys()];
}

/**
 * Passes over closing rows such as Total, and returns their labels. A label that also occurs higher up is an
 * alternative's name, and so is "mean" or "sum" where every row has a name of its own.
 */
function dropClosingRows(body: Body, hasRowPerName: boolean): string[] {
  const { rows, start } = body;
  const labels: string[] = [];
  for (let r = rows.length - 1; r > start && labels.length < MOST_LABELLED; r--) {
    if (rows[r].length === 0) continue;
    const column = rows[r].findIndex((cell) => cell !== "");
    const label = rows[r][column];
    const isLabelled = CLOSING_LABEL.test(keyOf(label)) && (!hasRowPerName || /total/i.test(label));
    if (!isLabelled && !(keyOf(label) === "all" && sumsUpAbove(body, r))) break;
    if (rows.some((row, n) => n >= start && n < r && row[column] === label)) break;
    labels.unshift(label);
    rows[r] = [];
  }
  return labels;
}

/** In any language, the rows below the end of a column that numbers the replications are about them all. */
function dropUnnumberedRows({ rows, start, header }: Body): string[] {
  if (!isCounterHeader(header[0])) return [];
  const end = rows.findLastIndex((row) => isWhole(row[0] ?? "")) + 1;
  const numbered = rows.slice(start, end).flatMap((row) => row.slice(0, 1));
  const closing = rows.slice(end).filter((row) => row.length > 0);
  // More, or any that name an alternative, may be observations whose numbers were left out.
  if (numbered.length < 3 || !countsUp(numbered) || closing.length > MOST_CLOSING) return [];
  if (closing.some((row) => row[0] === "" || !row.slice(1).every((cell) => cell === "" || looksNumeric(cell))))
    return [];
  rows.fill([], end);
  return closing.map(([label]) => label);
}

/** Files that were joined end to end repeat their header. */
function dropRepeatedHeaders({ rows, start, header }: Body): void {
  if (header.length < 2 || header.every(isValue)) return;
  for (let r = start; r < rows.length; r++)
    if (rows[r].length === header.length && rows[r].every((cell, c) => cell === header[c])) rows[r] = [];
}

/** `closingRows` are the labels of those that it passes over. */
export function bodyOf(table: Table, options: Settings): Body & { closingRows: string[] } {
  const { rowName = (index: number): string => `Row ${index + 1}` } = table;
  // The table may be read again with other options, so it stays as it is.
  const body = {
    rows: [...table.rows],
    rowName,
    filtered: [],
    ...headOf(table, table.isJoined ? { headerRow: 1 } : options),
  };
  dropRepeatedHeaders(body);
  const hasRowPerName = options.layout === "rows" || (options.sdColumn ?? options.count) !== undefined;
  // A tool's benchmark may be called "sum".
  const closing = table.isBenchmark || table.isJoined ? [] : dropClosingRows(body, hasRowPerName);
  const closingRows = [...dropUnnumberedRows(body), ...closing];
  return { ...body, closingRows, filtered: filter(body, options.where ?? []) };
}
