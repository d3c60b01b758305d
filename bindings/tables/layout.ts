// Works out which cells of a grid are observations, and whose they are.
import { show } from "../errors.js";
import { badFile } from "./file-error.js";
import { findHeader, type Grid, type GridOptions, HEAD_ROWS, keyOf } from "./grid.js";
import { looksNumeric } from "./numbers.js";

export interface LayoutOptions extends GridOptions {
  /** 'long': a row per observation, with its alternative. 'wide': a column per alternative. */
  layout?: "long" | "wide";
  /** In the long layout: a header, or a number from 1. */
  nameColumn?: string;
  valueColumn?: string;
}

export interface Layout {
  /** The index of the first row of data. */
  start: number;
  /** Empty if there is none. */
  header: string[];
  /** The column of the alternatives' names, in the long layout. */
  nameColumn?: number;
  valueColumns: number[];
}

const NAME_HEADER =
  /^(alternative|alt|name|system|design|policy|configuration|config|option|variant|treatment|scenario|candidate|arm|group)(s|name|id)?$/;
const VALUE_HEADER = /^(value|observation|output|result|response|measurement|outcome|score|y)s?$/;
const COUNTER_HEADER = /^(|#|replication|replicate|rep|run|trial|seed|index|row|obs|n)(no|number|id)?$/;

function columnNamed(option: string, wanted: string, header: readonly string[], width: number): number {
  const byName = header.findIndex((name) => name.toLowerCase() === wanted.trim().toLowerCase());
  if (byName >= 0) return byName;
  if (/^[1-9]\d*$/.test(wanted) && Number(wanted) <= width) return Number(wanted) - 1;
  throw badFile(
    `\`${option}\` is ${show(wanted)}, but the columns are ${header.slice(0, 20).map(show).join(", ") || `1 to ${width}`}.`,
  );
}

/** The first rows of data, by column, without empty cells. */
function columnsOf(rows: readonly string[][], start: number, header: readonly string[]): string[][] {
  const sample = rows.slice(start, start + 5 * HEAD_ROWS);
  const width = header.length || sample.reduce((most, row) => Math.max(most, row.length), 0);
  return Array.from({ length: width }, (_, c) => sample.flatMap((row) => (row[c] ? [row[c]] : [])));
}

const isMostlyText = (cells: readonly string[]): boolean => 2 * cells.filter(looksNumeric).length < cells.length;
const isWhole = (cell: string): boolean => /^\d+$/.test(cell);

function isLongHeader(row: readonly string[]): boolean {
  return row.some((cell) => NAME_HEADER.test(keyOf(cell))) && row.some((cell) => VALUE_HEADER.test(keyOf(cell)));
}

function headOf(grid: Grid, options: LayoutOptions): Pick<Layout, "header" | "start"> {
  const { rows } = grid;
  const headerAt = (index: number): Pick<Layout, "header" | "start"> => ({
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
    !looksNumeric(first[0]) &&
    looksNumeric(first[1]) &&
    rows.some((row, n) => n > found && row[0] === first[0]);
  if (startsLongData) return { header: [], start: found };
  if (first.some((cell) => cell !== "" && !looksNumeric(cell))) return headerAt(found);
  throw badFile(
    `Row ${found + 1} holds only numbers, which could be the alternatives' names or observations. Set \`headerRow\` to ${found + 1} if they are names, or to 0 if there is no header.`,
  );
}

function isLong(header: readonly string[], columns: readonly string[][], options: LayoutOptions): boolean {
  if (options.layout) return options.layout === "long";
  if (options.nameColumn || options.valueColumn || isLongHeader(header)) return true;
  const numeric = columns.filter((cells, c) => !isMostlyText(cells) && !COUNTER_HEADER.test(keyOf(header[c] ?? "x")));
  // Words among numbers, or a column of "n/a", are errors to report and not names.
  if (columns.some((cells) => !cells.some(looksNumeric) && new Set(cells).size > 1)) return true;
  const named = header.findIndex((name) => NAME_HEADER.test(keyOf(name)));
  if (named >= 0 && columns[named].every((cell) => isWhole(cell) || !looksNumeric(cell)) && numeric.length <= 2)
    return true;
  const [first, second] = numeric;
  if (
    numeric.length === 2 &&
    first.length === second.length &&
    first.every(isWhole) &&
    second.every(looksNumeric) &&
    !second.every(isWhole) &&
    2 * new Set(first).size <= first.length
  ) {
    throw badFile(
      "The layout is ambiguous: the first column could hold the alternatives' numbers or one alternative's observations. Set `layout` to long or wide.",
    );
  }
  return false;
}

function onlyOne(option: string, what: string, ...choices: number[][]): number {
  const found = choices.find((columns) => columns.length > 0) ?? [];
  if (found.length === 1) return found[0];
  const which =
    found.length > 1
      ? `columns ${found
          .slice(0, 10)
          .map((c) => c + 1)
          .join(", ")} could each`
      : "no column seems to";
  throw badFile(
    `In the long layout, ${which} hold the ${what}. Name one with \`${option}\`, or set \`layout\` to wide.`,
  );
}

export function layoutOf(grid: Grid, options: LayoutOptions): Layout {
  const { header, start } = headOf(grid, options);
  const columns = columnsOf(grid.rows, start, header);
  const all = columns.map((_, c) => c);
  const headed = (pattern: RegExp, among: number[]): number[] =>
    among.filter((c) => c < header.length && pattern.test(keyOf(header[c])));
  const counters = headed(COUNTER_HEADER, all);

  if (!isLong(header, columns, options)) {
    // A column that counts the rows is no alternative; nor is an unnamed, empty one.
    const counts = (c: number): boolean =>
      columns[c].every(
        (cell, n) => isWhole(cell) && (/^(rep|seed)/i.test(header[c]) || Number(cell) === Number(columns[c][0]) + n),
      );
    const isExtra = (c: number): boolean =>
      counters.includes(c) && counts(c) && (columns[c].length > 0 || header[c].length !== 1);
    return { start, header, valueColumns: all.filter((c) => !isExtra(c)) };
  }
  const others = all.filter((c) => !counters.includes(c) || isMostlyText(columns[c]) || all.length === 2);
  const nameColumn = options.nameColumn
    ? columnNamed("nameColumn", options.nameColumn, header, all.length)
    : onlyOne(
        "nameColumn",
        "alternatives' names",
        headed(/^alternatives?$/, all),
        headed(NAME_HEADER, all),
        others.filter((c) => isMostlyText(columns[c])),
        others.slice(0, 1),
      );
  const rest = others.filter((c) => c !== nameColumn);
  const valueColumn = options.valueColumn
    ? columnNamed("valueColumn", options.valueColumn, header, all.length)
    : onlyOne(
        "valueColumn",
        "observations",
        headed(/^values?$/, rest),
        headed(VALUE_HEADER, rest).filter((c) => rest.length === 1 || !columns[c].every(isWhole)),
        rest.filter((c) => columns[c].length > 0 && !isMostlyText(columns[c])),
        rest,
      );
  return { start, header, nameColumn, valueColumns: [valueColumn] };
}
