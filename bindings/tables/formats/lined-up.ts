// A table as it is pasted from a chat, a mail or a terminal, with columns that are lined up by spaces.
import { isNumberLike } from "../columns.js";
import type { Table } from "../types.js";
import { isRule, LINE_END } from "./printed.js";

/** Such tables are made for people to read, so they are short. This is well within the limits on rows and cells. */
const LONGEST = 2 ** 20;

/** Whether the rows are words above figures, all of one width. */
function isEven([header, ...body]: readonly string[][]): boolean {
  const fits = (row: readonly string[]): boolean => row.length === header.length && row.slice(1).every(isNumberLike);
  return header.length > 1 && !header.some(isNumberLike) && body.length > 1 && body.every(fits);
}

export function linedUp(text: string): Table | undefined {
  if (text.length > LONGEST) return undefined;
  const header = text.trimStart().split(LINE_END, 1)[0].trim();
  if (header === "" || header.includes(",") || isRule(header) || /[\t;|"]/.test(text)) return undefined;
  const lines = text.split(LINE_END).map((line) => line.trim());
  // Rules become empty rows, so that the others keep their numbers.
  const rowsBy = (cellsOf: (line: string) => string[]): string[][] =>
    lines.map((line) => (line === "" || isRule(line) ? [] : cellsOf(line)));
  const known = { headerRow: lines.indexOf(header) + 1 };
  // A lone space is no gap if a line is one number, as "812 ns" and "1 234" are.
  for (const gap of lines.some(isNumberLike) ? [/\s{2,}/] : [/\s{2,}/, /\s+/]) {
    const rows = rowsBy((line) => line.split(gap));
    if (isEven(rows.filter(({ length }) => length > 0)))
      return { format: "columns lined up by spaces", rows, delimiter: " ", known };
  }
  return undefined;
}
