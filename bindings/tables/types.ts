// What the readers of observation files share.
import type { Summary } from "../analysis/types.js";
import type { Grid, GridOptions } from "./grid.js";

/** A column is given by its header, or its number from 1. */
export interface ReadOptions extends GridOptions {
  encoding?: string;
  /** A workbook's sheet, by name or number. */
  sheet?: string;
  /** 'long': a row per observation. 'wide': a column per alternative. 'rows': a row per alternative. */
  layout?: "long" | "wide" | "rows";
  nameColumn?: string | readonly string[];
  /** In a header, `*` stands for any text. */
  valueColumn?: string | readonly string[];
  pairColumn?: string | readonly string[];
  countColumn?: string;
  sdColumn?: string;
  /** Each is `column=value`. */
  where?: readonly string[];
  skipMissing?: boolean;
  /** Entry r of every sample belongs with the others, so a missing one takes them all out. */
  paired?: boolean;
}

/** A file of any format, as rows of text. */
export interface Table extends Grid {
  /** The format's name, for the user. */
  format: string;
  /** What the format itself says about its columns. The user's options win. */
  known?: ReadOptions;
  /** Columns that the format accounts for, so that they are no sign of a misreading. */
  ownColumns?: number[];
  isFromRun?: boolean;
  /** What was left out or converted. */
  notes?: string[];
  /** What a message calls the row at an index, if not "Row n". */
  rowName?: (index: number) => string;
}

/** A table's rows of data under their header. Rows that are passed over are empty, so the rest keep their numbers. */
export interface Body {
  rows: string[][];
  /** The index of the first row of data. */
  start: number;
  /** Empty if there is none. */
  header: string[];
  rowName: (index: number) => string;
}

/** The part that each column plays, by index. */
export interface Layout {
  kind: "long" | "wide" | "rows" | "summaries";
  names: number[];
  values: number[];
  pairs: number[];
  /** For summaries: the count's column, then the standard deviation's. */
  spread: number[];
  width: number;
}

/** Alternatives in order of first appearance, and each one's observations in the file's order. */
export interface Samples {
  names: string[];
  samples: number[][];
}

export interface Observations extends Samples {
  /** If the rows were summaries. The samples are then empty. */
  summaries?: Summary[];
  isPaired: boolean;
  /** Whether it is the log of a selection, whose sample sizes depended on the data. */
  isFromRun: boolean;
  /** One line on how the file was read. */
  reading: string;
  warnings: string[];
}
