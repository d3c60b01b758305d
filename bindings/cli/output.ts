// Everything that the command prints passes through here, so that users' text stays text.

export type Value = string | number | boolean | undefined;

export interface Table {
  columns: string[];
  rows: Value[][];
}

/** One result, in each of the forms that can be asked for. */
export interface Report {
  json: unknown;
  table: Table;
  /** Lines above and below the readable table. */
  above?: string[];
  below?: string[];
  warnings?: string[];
}

export interface Format {
  json?: boolean;
  csv?: boolean;
}

/** Control characters, and those that reorder or break a line. */
const UNSAFE = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;

function escapeOf(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

function printable(text: string): string {
  return text.replace(UNSAFE, escapeOf);
}

function printableLines(text: string): string {
  return text.replace(UNSAFE, (character) => (character === "\n" ? character : escapeOf(character)));
}

/** Writes to standard error, without control characters or the credentials of a URL. */
export function complain(text: string): void {
  const hidden = text.replace(/(:\/\/)\S*@/g, "$1***@").replace(/(password=)[^\s&']*/gi, "$1***");
  process.stderr.write(printableLines(hidden));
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
  const isNumeric = columns.map((_, c) => rows.some((row) => typeof row[c] === "number"));
  return cells.map((row) =>
    row
      .map((cell, c) => (isNumeric[c] ? cell.padStart(widths[c]) : cell.padEnd(widths[c])))
      .join("  ")
      .trimEnd(),
  );
}

/** A leading apostrophe keeps a spreadsheet from reading text as a formula. */
function csvCell(value: Value): string {
  if (typeof value !== "string") return String(value ?? "");
  const text = printable(value).replace(/^\s*[=+\-@＝＋－＠]/, "'$&");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function print({ json, table, above = [], below = [], warnings = [] }: Report, format: Format): void {
  let text: string;
  if (format.json) {
    text = printableLines(JSON.stringify(json, null, 2));
  } else if (format.csv) {
    text = [table.columns, ...table.rows].map((row) => row.map(csvCell).join(",")).join("\n");
  } else {
    const blocks = [above.map(printable), aligned(table), below.map(printable)];
    text = blocks.flatMap((lines) => (lines.length > 0 ? [lines.join("\n")] : [])).join("\n\n");
  }
  process.stdout.write(`${text}\n`);
  if (!format.json) for (const warning of warnings) warn(warning);
}

export function warn(warning: string): void {
  complain(`Warning: ${inFlags(warning)}\n`);
}

/** Options that the library's messages name, and the flags that they are here. */
const SPECIAL_NAMES: Readonly<Record<string, string>> = {
  "paired: false": "--no-paired",
  url: "URL (--redis)",
  tolerance: "the tolerance",
  calibrate: "calibrate()",
  recommend: "select-best recommend",
  evaluate: "select-best evaluate",
};

/** Rewrites a library message's `optionNames` as --option-names, but leaves quoted text as it is. */
export function inFlags(message: string): string {
  return message.replace(/"(?:[^"\\]|\\.)*"|`([a-z][A-Za-z0-9]*(?:\[\d+\]|: false)?)`/g, (whole, name?: string) => {
    if (name === undefined) return whole;
    return Object.hasOwn(SPECIAL_NAMES, name)
      ? SPECIAL_NAMES[name]
      : `--${name.replace(/[A-Z]/g, (c) => `-${c.toLowerCase()}`)}`;
  });
}

/** One line on standard error that rewrites itself, on a terminal only. */
export class ProgressLine {
  private shownAt: number = -Infinity;

  show(text: () => string): void {
    if (!process.stderr.isTTY || performance.now() - this.shownAt < 100) return;
    this.shownAt = performance.now();
    process.stderr.write(`\r\x1b[K${printable(text()).slice(0, (process.stderr.columns || 80) - 1)}`);
  }

  clear(): void {
    if (this.shownAt > -Infinity) process.stderr.write("\r\x1b[K");
  }
}
