// `select-best/report`. It runs in browsers too.
import { withoutSecrets } from "../diagnostics.js";
import { printableLines } from "../tables/safe-text.js";
import { fieldsOf, oneOf, stringsFrom, wholeNumber } from "../validate.js";
import { FORMATS } from "./formats/index.js";
import type { Format } from "./model.js";
import { documentOf } from "./results/index.js";
import { plainModel } from "./results/plain.js";
import type { PlainTable, Reportable, ReportDetails } from "./types.js";
import { wrapped } from "./wrapping.js";

export { duration } from "./rounding.js";
export type { Cell, PlainTable, Reportable, ReportDetails, ReportedOutcome } from "./types.js";

/** The name of an output format. */
export type ReportFormat = keyof typeof FORMATS;

/** The options of `report`. */
export interface ReportOptions extends ReportDetails {
  /** The output format. Default 'text'. */
  format?: ReportFormat | undefined;
  /** For text: the terminal's columns, at least 20. Tables are made to fit, and sentences are wrapped. Default: no limit. */
  width?: number | undefined;
}

const NAMES = Object.keys(FORMATS) as ReportFormat[];

const LEAST_WIDTH = 20;

const widthFrom = (width: unknown): number =>
  width === undefined ? Infinity : wholeNumber("width", width, LEAST_WIDTH);

function formatFrom(name: unknown = "text"): Format {
  return FORMATS[oneOf("format", name, NAMES)];
}

/** Every output format, for a menu or a help text. */
export function listFormats(): { name: ReportFormat; description: string }[] {
  return NAMES.map((name) => ({ name, description: FORMATS[name].description }));
}

/**
 * The verdict and the ranked table of an outcome or a comparison. Names stay text in every format.
 *
 * @example
 * report(await selectBest(options), { format: "markdown", names: ["small", "large"] });
 */
export function report(result: Reportable, options: ReportOptions = {}): string {
  const known = ["format", "names", "samples", "warnings", "record", "width", "objective", "units", "course"];
  const { format, width } = fieldsOf(options, "report", known);
  return formatFrom(format).write({ ...documentOf(result, options), width: widthFrom(width) });
}

/** Writes a table of your own in any of the formats of `report`. */
export function reportTable(
  table: PlainTable,
  options: Pick<ReportOptions, "format" | "warnings" | "width"> = {},
): string {
  const { format, warnings, width } = fieldsOf(options, "reportTable", ["format", "warnings", "width"]);
  return formatFrom(format).write({
    ...plainModel(table),
    warnings: stringsFrom("warnings", warnings ?? []),
    record: {},
    width: widthFrom(width),
  });
}

/** For a page of your own: the verdict as lines of text. */
export function reportParts(
  result: Reportable,
  options: Pick<ReportOptions, "names" | "objective" | "units"> = {},
): { verdict: string[] } {
  fieldsOf(options, "reportParts", ["names", "objective", "units"]);
  return { verdict: documentOf(result, options).verdict.map(printableLines) };
}

/** Text that is safe for a terminal or a log: control characters are escaped, and a URL's password is hidden. */
export function safeText(text: string): string {
  return printableLines(withoutSecrets(text));
}

/** Text whose lines are broken at spaces, so that each fits a terminal of `width` columns. */
export function wrapText(text: string, width: number | undefined): string {
  const room = widthFrom(width);
  return text
    .split("\n")
    .flatMap((line) => wrapped(line, room))
    .join("\n");
}
