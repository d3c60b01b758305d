// What the readers of observation files share.
import type { Summary } from "../analysis/types.js";
import type { Diagnostic, Warned } from "../diagnostics.js";
import type { Goal } from "../options/types.js";

/** The mark before a fraction. */
export type Decimal = "point" | "comma";

/** How to read delimited text. Each is found from the file, unless it is given. */
export interface TextOptions {
  /** The text's encoding, such as 'utf-8' or 'windows-1250'. */
  encoding?: string | undefined;
  /** The character between cells. */
  delimiter?: string | undefined;
  /** The decimal mark. */
  decimal?: Decimal | undefined;
  /** The header's row, from 1. 0 says that there is no header. */
  headerRow?: number | undefined;
}

/** The options of `readObservations`. A `Column` is a header, or a number from 1. */
export interface ReadOptions<Column = string | number> extends TextOptions {
  /** A workbook's sheet, by name or number. */
  sheet?: Column | undefined;
  /** Whether a workbook's hidden rows and columns are read. Default: they are, with a warning. */
  hidden?: "skip" | "keep" | undefined;
  /** The path to a list of records in JSON, such as "results.runs". `*` stands for every key. */
  records?: string | undefined;
  /** 'long': a row per observation. 'wide': a column per alternative. 'rows': a row per alternative. */
  layout?: "long" | "wide" | "rows" | undefined;
  /** The alternatives' names. Several give names such as "cranes=2 rule=fifo". */
  nameColumn?: Column | readonly Column[] | undefined;
  /** The observations. In a header, `*` stands for any text. */
  valueColumn?: Column | readonly Column[] | undefined;
  /** Matches observations by seed, item or instance. An alternative's rows with one key are averaged. */
  pairColumn?: Column | readonly Column[] | undefined;
  /** With `pairColumn` or `paired`: keeps only the items that every alternative has. */
  sharedItems?: boolean | undefined;
  /** For repeats that are not independent: an alternative's rows that agree here are one observation, their mean. */
  averageBy?: Column | readonly Column[] | undefined;
  /** The values are successes out of this many. Several columns are added up, as for wins and losses. */
  trialsColumn?: Column | readonly Column[] | undefined;
  /** Each value is divided by this. */
  perColumn?: Column | undefined;
  /** Columns that have no bearing on the comparison, so that nothing is asked about them. */
  ignoreColumn?: Column | readonly Column[] | undefined;
  /** The number of observations that a row sums up. Without `sdColumn`, how often the row's value occurred. */
  countColumn?: Column | undefined;
  /** For summaries that have no such column: the number of observations behind each. */
  count?: number | undefined;
  /** For rows that are summaries: their standard deviation. */
  sdColumn?: Column | undefined;
  /** Keeps only these rows. Each is `column=value`. */
  where?: readonly string[] | undefined;
  /** Passes over NA and empty cells, and counts them. */
  skipMissing?: boolean | undefined;
  /** Whether the values of runs that the file marks as failed are left out, or count as they are. */
  failedRuns?: "skip" | "keep" | undefined;
  /** Keeps an alternative that has too few values left to compare, so that `replay` can ask for more. */
  keepUnmeasured?: boolean | undefined;
  /** The goal that the data will be compared by. It tells whether failed runs look good, and is checked against a unit. */
  goal?: Goal | undefined;
  /** Entry r of every sample belongs with the others, so a missing one takes them all out. */
  paired?: boolean | undefined;
}

/** One of several files that are read together. */
export interface NamedFile {
  /** Its name or path. */
  name: string;
  /** Its bytes, or its text. */
  content: string | Uint8Array;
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

export interface Roles {
  /** Unless `nameColumn` is set, those of these that tell rows apart name the alternatives. */
  naming?: string[];
  /** The tool's settings. */
  parameters?: string[];
  /** Settings that may say what the task was, such as the size of the input. */
  tasks?: string[];
  /** Columns that say which quantity a row holds. */
  quantities?: string[];
  /** Those of them that may be averaged over within the column "run", such as the hosts in a network. */
  poolable?: string[];
  /** Says "failed" for each run that did. */
  status?: string;
  /** The columns that can be compared. The first of the `outputs` is the default, and among `metrics` the user chooses. */
  outputs?: string[];
  metrics?: string[];
  /** Any others that are no sign of a misreading. */
  own?: string[];
}

/** A file of any format, as rows of text. */
export interface Table extends Grid {
  /** The format's name, for the user. */
  format: string;
  /** What the format itself says about its columns. The user's options win. */
  known?: Settings;
  /** What the format says of its columns, by header. That is believed, and not guessed at from their words. */
  roles?: Roles;
  /** Whether it holds a benchmark tool's results, whose unit says if more or less is better. */
  isBenchmark?: boolean;
  /** Whether even one setting gives names such as "window=8". */
  spellsNames?: boolean;
  /** A likely value of `count`, for a tool that does not write it. */
  usualCount?: number;
  diagnostics?: Diagnostic[];
  isFromRun?: boolean;
  /** Whether it is several files, whose own headers have been found already. */
  isJoined?: boolean;
  /** Other names for its columns: where several files' headers differ only in their units, each stands for the first. */
  aliases?: ReadonlyMap<string, string>;
  /** Its columns of lists of numbers, by header. Each gives the table with a row for every entry of that list. */
  lists?: ReadonlyMap<string, () => Table>;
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
  /** The columns that `where` names. */
  filtered: number[];
  rowName: (index: number) => string;
}

export interface Column {
  /** Undefined if the file has no header. */
  header: string | undefined;
  /** Its first cells, without empty ones. */
  cells: string[];
  /** 'numbers' may have a few words among them, which are errors to report. 'text' is mostly words. */
  kind: "numbers" | "booleans" | "text" | "remarks";
}

/** A table as it is about to be read. */
export interface Sheet {
  table: Table;
  body: Body;
  columns: Column[];
  layout: Layout;
  /** The user's options, over the format's. */
  settings: Settings;
  /** The user's alone. */
  given: Settings;
}

/** The part that each column plays, by index. */
export interface Layout {
  kind: "long" | "wide" | "rows" | "summaries";
  names: number[];
  values: number[];
  pairs: number[];
  averages: number[];
  trials: number[];
  per: number[];
  /** For summaries, or `counts` alone for frequencies. `counts` is empty if `count` was given. */
  counts: number[];
  deviations: number[];
  ignored: number[];
  width: number;
}

/** Alternatives in order of first appearance, and each one's observations in the file's order. */
export interface Samples {
  names: string[];
  /** A value that is passed over is NaN. */
  samples: number[][];
  /** The index of the row that each came from. */
  rows: number[][];
}

/** What a file says beside its numbers. */
export interface FileFacts extends Warned {
  /** The alternatives' names, in order of first appearance. */
  names: string[];
  /** Whether entry r of every sample shares a seed, an item or an instance. */
  paired: boolean;
  /** Whether it is the log of a selection, whose sample sizes depended on the data. */
  fromRun: boolean;
  /** One line on how the file was read. */
  reading: string;
  /** What was measured, if one column's header says so. `report` takes it as `objective`. */
  metric?: string;
}

/** One of these: each alternative's `samples` in the file's order, `summaries` if the rows were such, or `counts` of successes. */
export type Data =
  | {
      /** Each alternative's observations, in the file's order. */
      samples: number[][];
      summaries?: undefined;
      counts?: undefined;
    }
  | {
      /** In place of `samples`, if the rows were summaries. */
      summaries: Summary[];
      samples?: undefined;
      counts?: undefined;
    }
  | {
      /** In place of `samples`, if the rows were successes out of trials. */
      counts: { successes: number; trials: number }[];
      samples?: undefined;
      summaries?: undefined;
    };

/** The result of `readObservations`. */
export type Observations = FileFacts & Data;
