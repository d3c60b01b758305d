// The public types of `select-best/report`.
import type { Comparison, ComparisonDetails, Screening, ScreeningDetails, Traced } from "../analysis/types.js";
import type { Outcome, Progress } from "../options/types.js";

/** An outcome, with what `replay` and `select-best/node` add to one. */
export interface ReportedOutcome extends Outcome, Traced {
  /** The observations that the procedure took. They allow paired intervals, checks of shape, and a chart of the run. */
  samples?: readonly ArrayLike<number>[] | undefined;
  /** Whether entry r of every sample shares its noise, by design. */
  paired?: boolean | undefined;
  /** How the margin `within` narrowed. */
  course?: readonly Progress[] | undefined;
  /** It is printed below the table. */
  seed?: number | undefined;
}

/** What `report` takes: the result of a selection, of `compare` or of `screen`. */
export type Reportable = ReportedOutcome | (Comparison & ComparisonDetails) | (Screening & ScreeningDetails);

/** What a report can be given beside the result. */
export interface ReportDetails {
  /** One for each alternative. Default: the result's own, or else "alternative 0" and so on. */
  names?: readonly string[] | undefined;
  /** Each alternative's observations, for the chart of the run. Default: the result's own. */
  samples?: readonly ArrayLike<number>[] | undefined;
  /** What `onProgress` was given, for the chart of how `within` narrowed. Default: the result's own. */
  course?: readonly Progress[] | undefined;
  /** What the observations measure, such as "latency", if the result has no `objective` of its own. */
  objective?: string | undefined;
  /** Each metric's unit, such as `{ cost: "$", wait: "min" }`. The key "" stands for the objective. "%" shows 0.2 as 20%. */
  units?: Readonly<Record<string, string>> | undefined;
  /** What to show in place of the result's warnings. JSON keeps the result's, and CSV has none. */
  warnings?: readonly string[] | undefined;
  /** For HTML: what is needed to repeat it, by label. */
  record?: Readonly<Record<string, string | number | undefined>> | undefined;
}

/** One value in a table. A boolean is shown to people as yes or no. */
export type Cell = string | number | boolean | undefined;

/** What `reportTable` takes. */
export interface PlainTable {
  /** The headline, then what qualifies it. */
  above?: readonly string[] | undefined;
  /** The headings. */
  columns: readonly string[];
  /** Each has a cell for each column. */
  rows: readonly (readonly Cell[])[];
  /** Lines below the table. */
  below?: readonly string[] | undefined;
  /** What JSON has. Default: an object for each row. */
  data?: unknown;
}
