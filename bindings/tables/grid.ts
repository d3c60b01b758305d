// Splits delimited text into rows of cells, and finds the header among them.

import { parse } from "#csv-parse";
import { messageOf } from "../diagnostics.js";
import { badFile } from "./file-error.js";
import { checkText } from "./limits.js";
import { looksNumeric } from "./numbers.js";
import type { Grid, TextOptions } from "./types.js";

/** In order of preference: commas also occur within numbers and names. */
const DELIMITERS = ["\t", ";", "|", ","];
/** How far down a header is looked for. */
export const HEAD_ROWS = 200;
const LONGEST_NAME = 1000;

/** csv-parse builds an Error for every row unlike the first in width, even when it allows them. */
function splitQuoted(text: string, delimiter: string, most: number | undefined): string[][] {
  const options = {
    delimiter,
    record_delimiter: text.includes("\r") ? ["\r\r\n", "\r\n", "\n", "\r"] : "\n",
    relax_column_count: true,
    relax_quotes: true,
    // Spaces around quotes need this, but it would also swallow a tab that delimits an empty cell.
    trim: delimiter.trim() !== "" && /[^\S\r\n]"|"[^\S\r\n]/.test(text),
  };
  if (most !== undefined) return parse(text, { ...options, to: most });
  // So an empty row of the data's width goes first, ahead of any title, and the errors that remain get no stack.
  const head: string[][] = parse(`\n${text}`, { ...options, to: 20 });
  const errors = Error as { stackTraceLimit?: number };
  const { stackTraceLimit } = errors;
  errors.stackTraceLimit = 0;
  try {
    return parse(`${delimiter.repeat(head[head.length - 1].length - 1)}\n${text}`, options).slice(1);
  } finally {
    errors.stackTraceLimit = stackTraceLimit;
  }
}

/** Trims a row's cells and drops the empty ones at its end, in place. */
export function trimmed(row: string[]): string[] {
  for (let i = 0; i < row.length; i++) row[i] = row[i].trim();
  while (row.at(-1) === "") row.pop();
  return row;
}

/** Text without quotes needs no parser, which makes ragged files several times faster. */
function split(text: string, delimiter: string, most?: number): string[][] {
  const rows = text.includes('"')
    ? splitQuoted(text, delimiter, most)
    : text.split(/\r\r\n|\r\n|\n|\r/, most).map((line) => line.split(delimiter));
  return rows.map(trimmed);
}

/** The delimiter under which most of the first rows look like data. */
function delimiterOf(text: string): string {
  const head = text.slice(0, 1 << 18);
  // The quote comes first, so that only a quote looks back over spaces.
  const unquoted = head.replace(/"(?<=(?:^|[\t;|,] *)")[^"]*(""[^"]*)*"(?= *([\t;|,]|$))/gm, "");
  const scored = DELIMITERS.filter((delimiter) => unquoted.includes(delimiter)).map((delimiter) => {
    let rows: string[][] = [];
    try {
      rows = split(head, delimiter, HEAD_ROWS).filter((row) => row.length > 0);
    } catch {
      // Quotes that do not fit this delimiter rule it out.
    }
    const wide = rows.filter((row) => row.length > 1).length;
    return { delimiter, wide, data: rows.filter((row) => row.some(looksNumeric)).length };
  });
  const likely = scored.some(({ wide }) => wide > 1)
    ? scored.filter(({ wide }) => wide > 1)
    : scored.filter(({ wide }) => wide > 0);
  const measure = likely.some(({ data }) => data > 0) ? "data" : "wide";
  return likely.sort((a, b) => b[measure] - a[measure])[0]?.delimiter ?? ",";
}

export function gridOf(text: string, options: TextOptions): Grid {
  // Excel's own way to name the delimiter. Its line stays as a blank one, to keep the rows' numbers.
  const declared = /^"?sep=(.)"?(?=\r|\n)/i.exec(text);
  const body = declared ? text.slice(declared[0].length) : text;
  const delimiter = options.delimiter ?? declared?.[1] ?? delimiterOf(body);
  checkText(body, delimiter);
  let rows: string[][];
  try {
    rows = split(body, delimiter);
  } catch (error) {
    // The count includes the row that `splitQuoted` adds.
    const row = Number((error as { records?: number }).records);
    throw badFile(`${row ? `Row ${row}` : "The file"} has broken quotes: ${messageOf(error).slice(0, 120)}`);
  }
  if (rows.every((row) => row.length === 0)) throw badFile("The file is empty.");
  return { rows, delimiter };
}

/** The index of the first row that is neither blank, a comment nor a title; or of the row that the user named. */
export function findHeader({ rows }: Grid, { headerRow }: TextOptions): number {
  if (headerRow !== undefined) {
    if (headerRow > 0 && !rows[headerRow - 1]?.length)
      throw badFile(`\`headerRow\` is ${headerRow}, but that row is empty.`);
    return headerRow - 1;
  }
  const filled = rows.slice(0, HEAD_ROWS).flatMap((row, index) => (row.length > 0 ? [index] : []));
  if (filled.length === 0) return rows.findIndex((row) => row.length > 0);
  const width = (index: number): number => rows[index].length;
  const widest = Math.max(...filled.map(width));
  const isText = (index: number): boolean => !rows[index].some(looksNumeric);
  // A line that starts with # is the header if it is as wide as the table, and data follows it.
  const isComment = (index: number, n: number): boolean =>
    /^#\s*\S/.test(rows[index][0]) &&
    !(width(index) === widest && n + 1 < filled.length && !isText(filled[n + 1]) && isText(index));
  // A title is narrower than the table. One of several cells must also be followed by something like a header.
  const isTitle = (index: number, n: number): boolean =>
    isComment(index, n) ||
    (width(index) < widest &&
      (width(index) === 1 || filled.slice(n + 1, n + 6).some((later) => width(later) === widest && isText(later))));
  // A title as wide as the table is only told from a header by the blank row after it.
  const isSetApart = (index: number, n: number): boolean =>
    n + 2 < filled.length &&
    filled[n + 1] > index + 1 &&
    filled[n + 2] === filled[n + 1] + 1 &&
    isText(filled[n + 1]) &&
    !isText(filled[n + 2]);
  return filled.find((index, n) => !isTitle(index, n) && !isSetApart(index, n)) ?? filled[0];
}

/** A header as it is compared: without case, spaces or punctuation. */
export function keyOf(header: string): string {
  return header.toLowerCase().replace(/[^\p{L}\p{N}#]/gu, "");
}

/** A name with its accents composed. That is quadratic in a run of accents, so text too long to be a name is left. */
export function composed(name: string): string {
  return name.length > LONGEST_NAME ? name : name.normalize();
}

export function checkWidth(row: readonly string[], index: number, width: number): void {
  if (row.length <= width) return;
  throw badFile(
    `Row ${index + 1}, column ${row.length}: this cell has no header above it. Look for an unquoted decimal comma, or use \`delimiter\` or \`headerRow\`.`,
  );
}
