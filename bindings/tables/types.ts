// What the readers of observation files share.
import type { Summary } from "../analysis/types.js";
import type { Warned } from "../diagnostics.js";
import type { Decimal } from "./numbers.js";

/** How to read delimited text. Each is found from the file, unless it is given. */
export interface TextOptions {
  /** Such as 'utf-8' or 'windows-1250'. */
  encoding?: string | undefined;
  /** One character. */
  delimiter?: string | undefined;
  /** The decimal mark. */
  decimal?: Decimal | undefined;
  /** Counts from 1; 0 says that there is no header. */
  headerRow?: number | undefined;
}

/** The options of `readObservations`. A `Column` is a header, or a number from 1. */
export interface ReadOptions<Column = string | number> extends TextOptions {
  /** A workbook's sheet, by name or number. */
  sheet?: Column | undefined;
  /** 'long': a row per observation. 'wide': a column per alternative. 'rows': a row per alternative. */
  layout?: "long" | "wide" | "rows" | undefined;
  /** The alternatives' names. Several give names such as "cranes=2 rule=fifo". */
  nameColumn?: Column | readonly Column[] | undefined;
  /** The observations. In a header, `*` stands for any text. */
  valueColumn?: Column | readonly Column[] | undefined;
  /** Matches observations by seed, item or instance. */
  pairColumn?: Column | readonly Column[] | undefined;
  /** For rows that are summaries: the number of observations. */
  countColumn?: Column | undefined;
  /** For rows that are summaries: their standard deviation. */
  sdColumn?: Column | undefined;
  /** Keeps only these rows. Each is `column=value`. */
  where?: readonly string[] | undefined;
  /** Passes over NA and empty cells, and counts them. */
  skipMissing?: boolean | undefined;
  /** Entry r of every sample belongs with the others, so a missing one takes them all out. */
  paired?: boolean | undefined;
}

/** The options once they are checked. */
export type Settings = ReadOptions<string>;

/** The options of `readAlternatives`. */
export interface AlternativesOptions extends TextOptions {
  /** Default: JSON if it starts with a bracket or a brace. */
  format?: "csv" | "json" | undefined;
}

/** The result of `readAlternatives`. */
export interface Alternatives extends Warned {
  /** The entries of a JSON array, or an object for each row. */
  alternatives: unknown[];
  /** From a field such as `name`, or else from all of them. */
  names: string[];
}

export interface Grid {
  /** Element n is a spreadsheet's row n + 1. Cells are trimmed, and empty ones at the end are dropped. */
  rows: string[][];
  delimiter: string;
}

/** A file of any format, as rows of text. */
export interface Table extends Grid {
  /** The format's name, for the user. */
  format: string;
  /** What the format itself says about its columns. The user's options win. */
  known?: Settings;
  /** Columns that the format accounts for, so that they are no sign of a misreading. */
  ownColumns?: number[];
  isFromRun?: boolean;
  /** Phrases for the line on how the file was read, such as its unit. */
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

/** What a file says beside its numbers. */
export interface FileFacts extends Warned {
  /** In order of first appearance. */
  names: string[];
  /** Whether entry r of every sample shares a seed, an item or an instance. */
  paired: boolean;
  /** Whether it is the log of a selection, whose sample sizes depended on the data. */
  fromRun: boolean;
  /** One line on how the file was read. */
  reading: string;
}

/** The result of `readObservations`: each alternative's `samples` in the file's order, or `summaries` if the rows were such. */
export type Observations = FileFacts &
  ({ samples: number[][]; summaries?: undefined } | { summaries: Summary[]; samples?: undefined });
