// The one model of a result. results/ makes it from each kind of result, and formats/ writes it.
import type { Progress } from "../options/types.js";
import type { Ranked, Ranking } from "./ranking.js";
import type { Cell } from "./types.js";

/** A column of a table whose rows are of this type. */
export interface Column<Row> {
  heading: string;
  cell(row: Row): Cell;
  /** Its cells are numbers, even where they are already rounded to text. */
  isNumeric?: boolean;
  /** It may be left out where there is no room. The highest goes first. */
  spare?: number;
  /** Whether a row's cell should catch the eye. */
  isAlarming?(row: Row): boolean;
}

export interface Table {
  /** A line that introduces it. */
  caption?: string;
  columns: { heading: string; isNumeric: boolean; spare?: number | undefined }[];
  rows: Cell[][];
  /** Lines on the rows that it leaves out. */
  rest?: readonly string[];
}

export interface ResultModel {
  /** The headline, then what it rests on. */
  verdict: readonly string[];
  /** The headline's first sentence, if that names the choice. */
  choice?: string;
  /** When the verdict holds, and what to do if it may not. */
  conditions?: readonly string[];
  /** For people: rounded, and cut to the top rows. */
  tables: Table[];
  /** What goes below the tables. */
  notes: readonly string[];
  /** For programs: every row, unrounded. */
  records: Table;
  /** For programs: everything. */
  fields: unknown;
  /** If the alternatives are ranked: what the charts show, and the columns of the first table. */
  ranked?: { ranking: Ranking; columns: readonly Column<Ranked>[] };
}

/** A result, with what its caller adds. */
export interface Document extends ResultModel {
  warnings: readonly string[];
  /** Each alternative's observations, if they are at hand. */
  samples?: readonly ArrayLike<number>[];
  /** How the margin `within` narrowed. */
  course?: readonly Progress[] | undefined;
  /** The most columns that a line of text may take. */
  width?: number | undefined;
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
    columns: columns.map(({ heading, isNumeric, spare }, c) => ({
      heading,
      spare,
      isNumeric: isNumeric ?? cells.some((row) => typeof row[c] === "number"),
    })),
    rows: cells,
  };
}
