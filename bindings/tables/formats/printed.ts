// A table that was printed for people to read: Markdown, or the output of psql, sqlite3, mysql and the like.
// The rule under its header gives it away.
import { trimmed } from "../grid.js";
import { checkExtent, checkText } from "../limits.js";
import type { Table } from "../types.js";

/** How far down the rule is looked for. */
const HEAD_LINES = 30;
export const LINE_END = /\r\n|\n|\r/;
const BAR = /(?<!\\)[|│┃║]/;
const ROW_COUNT = /^(\(\d+ rows?( affected)?\)|\d+ rows? (in set|selected).*)$/;

/** A line such as "|---|--:|" or "-----  -----". */
export const isRule = (line: string): boolean =>
  /^[\s|+:=\-\u2500-\u257f]+$/.test(line) && /[-=─━═]{2}|:-|-:/.test(line);

/** Cells between bars. A table may also have a bar at each side. */
function cutAtBars(header: string): (line: string) => string[] {
  const isFramed = header.trimStart().search(BAR) === 0;
  return (line) =>
    line
      .split(BAR)
      .slice(Number(isFramed))
      .map((cell) => cell.replaceAll("\\|", "|"));
}

/** Cells above and below each stretch of the rule. Undefined if some line does not keep to them. */
function cutAtGaps(rule: string, lines: readonly string[]): ((line: string) => string[]) | undefined {
  const starts = Array.from(rule.matchAll(/\S+/g), ({ index }, n) => (n === 0 ? 0 : index));
  checkExtent(lines.length, starts.length);
  // One stretch may only underline a title.
  const fits = (line: string): boolean =>
    starts.length === 1 ? !/[,;\t|]|\S {2}/.test(line.trim()) : starts.every((at) => (line[at - 1] ?? " ") === " ");
  return lines.every(fits) ? (line) => starts.map((at, n) => line.slice(at, starts[n + 1])) : undefined;
}

export function printed(text: string): Table | undefined {
  const head = text.slice(0, 1 << 18).split(LINE_END, HEAD_LINES);
  const rules = head.flatMap((line, n) =>
    n > 0 && isRule(line) && head[n - 1].trim() && !isRule(head[n - 1]) ? [n] : [],
  );
  const barred = rules.find((n) => BAR.test(head[n - 1]));
  const rule = barred ?? rules[0];
  if (rule === undefined) return undefined;
  checkText(text, "|");
  // DuckDB prints the columns' types below their names.
  const top = barred && rule > 2 && isRule(head[rule - 3]) && BAR.test(head[rule - 2]) ? rule - 2 : rule - 1;
  const all = text.split(LINE_END);
  const end = barred ? all.findLastIndex((line) => BAR.test(line)) : all.length;
  // The other lines stay as blank ones, to keep the rows' numbers.
  const lines = all.map((line, n) =>
    n === top || (n > rule && n <= end && !isRule(line) && !ROW_COUNT.test(line.trim())) ? line : "",
  );
  const cut = barred ? cutAtBars(lines[top]) : cutAtGaps(head[rule], lines);
  if (!cut) return undefined;
  let cells = 0;
  const rows = lines.map((line) => {
    const row = trimmed(cut(line)).map((cell) => cell.replace(/^(`|\*\*)(.+)\1$/, "$2"));
    cells += row.length;
    checkExtent(0, row.length, cells);
    return row;
  });
  return { format: "a printed table", rows, delimiter: ",", known: { headerRow: top + 1 } };
}
