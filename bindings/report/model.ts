// The one model of a result. results/ makes it from each kind of result, and formats/ writes it.
import type { Ranking } from "./ranking.js";
import type { Cell } from "./types.js";

/** A column of a table whose rows are of this type. */
export interface Column<Row> {
  heading: string;
  cell(row: Row): Cell;
  /** Its cells are numbers, even where they are already rounded to text. */
  isNumeric?: boolean;
}

export interface Table {
  /** A line that introduces it. */
  caption?: string;
  columns: { heading: string; isNumeric: boolean }[];
  rows: Cell[][];
}

export interface ResultModel {
  /** The headline, then what qualifies it. */
  verdict: readonly string[];
  /** For people: rounded, and cut to the top rows. */
  tables: Table[];
  /** What goes below the tables. */
  notes: readonly string[];
  /** For programs: every row, unrounded. */
  records: Table;
  /** For programs: everything. */
  fields: unknown;
  /** If the alternatives are ranked: what the charts show, and the table that goes with them. */
  ranked?: { ranking: Ranking; table: Table };
}

/** A result, with what its caller adds. */
export interface Document extends ResultModel {
  warnings: readonly string[];
  /** Each alternative's observations, if they are at hand. */
  samples?: readonly ArrayLike<number>[];
  /** What is needed to repeat it, by label. */
  record: Readonly<Record<string, string | number | undefined>>;
}

export interface Format {
  /** A phrase for a help text. */
  description: string;
  /** The whole text, with a line's end after its last line. */
  write(document: Document): string;
}

export function tableOf<Row>(rows: readonly Row[], columns: readonly Column<Row>[]): Table {
  const cells = rows.map((row) => columns.map(({ cell }) => cell(row)));
  return {
    columns: columns.map(({ heading, isNumeric }, c) => ({
      heading,
      isNumeric: isNumeric ?? cells.some((row) => typeof row[c] === "number"),
    })),
    rows: cells,
  };
}
