// `select-best/report`. It runs in browsers too.
import { withoutSecrets } from "../diagnostics.js";
import { printableLines } from "../tables/safe-text.js";
import { fieldsOf, oneOf, stringsFrom } from "../validate.js";
import { findingsOf } from "./formats/html.js";
import { FORMATS } from "./formats/index.js";
import type { Format } from "./model.js";
import { documentOf } from "./results/index.js";
import { plainModel } from "./results/plain.js";
import type { PlainTable, Reportable, ReportDetails } from "./types.js";

export { duration } from "./rounding.js";
export { REPORT_STYLE } from "./style.js";
export type { Cell, PlainTable, Reportable, ReportDetails, ReportedOutcome } from "./types.js";

/** The name of an output format. */
export type ReportFormat = keyof typeof FORMATS;

/** The options of `report`. */
export interface ReportOptions extends ReportDetails {
  /** Default 'text'. */
  format?: ReportFormat | undefined;
}

const NAMES = Object.keys(FORMATS) as ReportFormat[];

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
  const { format } = fieldsOf(options, "report", ["format", "names", "samples", "warnings", "record"]);
  return formatFrom(format).write(documentOf(result, options));
}

/** Any other table, in the same formats. */
export function reportTable(table: PlainTable, options: Pick<ReportOptions, "format" | "warnings"> = {}): string {
  const { format, warnings } = fieldsOf(options, "reportTable", ["format", "warnings"]);
  return formatFrom(format).write({
    ...plainModel(table),
    warnings: stringsFrom("warnings", warnings ?? []),
    record: {},
  });
}

/** For a page of your own: the verdict as lines of text, and the charts and the table as HTML for `REPORT_STYLE`. */
export function reportParts(
  result: Reportable,
  options: Pick<ReportOptions, "names"> = {},
): { verdict: string[]; html: string } {
  fieldsOf(options, "reportParts", ["names"]);
  const document = documentOf(result, options);
  return { verdict: document.verdict.map(printableLines), html: findingsOf(document).text };
}

/** Text that is safe for a terminal or a log: control characters are escaped, and a URL's password is hidden. */
export function safeText(text: string): string {
  return printableLines(withoutSecrets(text));
}
