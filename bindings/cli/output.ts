// Everything that the command prints passes through here, so that users' text stays text.
import { withoutSecrets } from "../diagnostics.js";
import type { Page } from "../report/page.js";
import { csvCell, printable, printableLines } from "../tables/safe-text.js";

export type Value = string | number | boolean | undefined;

export interface Table {
  columns: string[];
  rows: Value[][];
}

/** One result, in each of the forms that can be asked for. */
export interface Report {
  json: unknown;
  table: Table;
  /** Where it differs from the table for people. */
  csv?: Table;
  /** Lines above and below the readable table. */
  above?: string[];
  below?: string[];
  /** A ranking that goes before the table, and the line that then introduces the table. */
  standings?: Table;
  lead?: string;
  warnings?: string[];
  /** For --report. */
  page?: Page;
}

export interface Format {
  json?: boolean;
  csv?: boolean;
}

/** Resolves once all is written to standard output: to the first error, if there was one. */
export let written: Promise<NodeJS.ErrnoException | undefined> = Promise.resolve(undefined);

export function writeOut(text: string): void {
  const now = new Promise<Error | undefined>((resolve) =>
    process.stdout.write(text, (error) => resolve(error ?? undefined)),
  );
  written = written.then((error) => error ?? now);
}

/** Writes to standard error, without control characters or the credentials of a URL. */
export function complain(text: string): void {
  process.stderr.write(printableLines(withoutSecrets(text)));
}

/** Six significant digits, but never fewer than two decimals: large outputs can differ by little. */
export function readable(value: Value): string {
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value !== "number") return printable(value ?? "");
  return String(Math.abs(value) >= 1e4 ? Number(value.toFixed(2)) : Number(value.toPrecision(6)));
}

function aligned({ columns, rows }: Table): string[] {
  const cells = [columns, ...rows].map((row) => row.map(readable));
  const widths = columns.map((_, c) =>
    Math.min(
      60,
      cells.reduce((most, row) => Math.max(most, row[c].length), 0),
    ),
  );
  const isNumeric = columns.map(
    (_, c) =>
      rows.some((row) => typeof row[c] === "number") ||
      (c > 0 && rows.every((row) => /^([-+(]?\d|no spread$|unbounded$|$)/.test(String(row[c] ?? "")))),
  );
  return cells.map((row) =>
    row
      .map((cell, c) => (isNumeric[c] ? cell.padStart(widths[c]) : cell.padEnd(widths[c])))
      .join("  ")
      .trimEnd(),
  );
}

export function print(
  { json, table, csv = table, standings, lead, above = [], below = [], warnings = [] }: Report,
  format: Format,
): void {
  let text: string;
  if (format.json) {
    text = printableLines(JSON.stringify(json, null, 2));
  } else if (format.csv) {
    text = [csv.columns, ...csv.rows].map((row) => row.map(csvCell).join(",")).join("\n");
  } else {
    const blocks = [
      above.map(printable),
      standings ? aligned(standings) : [],
      [...(lead ? [lead] : []), ...aligned(table)],
      below.map(printable),
    ];
    text = blocks.flatMap((lines) => (lines.length > 0 ? [lines.join("\n")] : [])).join("\n\n");
  }
  writeOut(`${text}\n`);
  if (!format.json) for (const warning of warnings) warn(warning);
}

export function note(text: string): void {
  complain(`${inFlags(text)}\n`);
}

export function warn(warning: string): void {
  complain(`Warning: ${inFlags(warning)}\n`);
}

/** Options that the library's messages name, and the flags that they are here. */
const SPECIAL_NAMES: Readonly<Record<string, string>> = {
  "paired: false": "--no-paired",
  constraints: "--constraint",
  url: "URL (--redis)",
  tolerance: "the tolerance",
  compare: "select-best compare",
  calibrate: "calibrate()",
  recommend: "select-best recommend",
  evaluate: "select-best evaluate",
};

/** An escaped quote opens nothing, so text with no closing quote is searched only once. */
const QUOTED_OR_NAME = /(?<!\\)"[^"\\]*(?:\\.[^"\\]*)*"|`([a-z][A-Za-z0-9]*(?:\[\d+\]|: false)?)`/g;

/** Rewrites a library message's `optionNames` as --option-names, but leaves quoted text as it is. */
export function inFlags(message: string): string {
  return message.replace(QUOTED_OR_NAME, (whole, name?: string) => {
    if (name === undefined) return whole;
    return Object.hasOwn(SPECIAL_NAMES, name)
      ? SPECIAL_NAMES[name]
      : `--${name.replace(/[A-Z]/g, (c) => `-${c.toLowerCase()}`)}`;
  });
}
