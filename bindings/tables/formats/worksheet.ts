// The cells of one sheet of a workbook, as text.
import { UNCALCULATED } from "../columns.js";
import { trimmed } from "../grid.js";
import { checkExtent } from "../limits.js";
import { walk } from "./archive.js";

type Attributes = Record<string, string>;

/** What a number's format makes of it. Each but the first counts days. */
export type Style = "number" | "date" | "clock" | "duration";

/** What the whole workbook says about its cells. */
export interface Shared {
  strings: string[];
  styles: Style[];
  /** Days from the calendar's day 0 to 1970. */
  epoch: number;
  /** Whether its writer left the formulas for a spreadsheet to calculate. */
  needsCalculation: boolean;
}

export interface Worksheet {
  rows: string[][];
  /** The indices of those that hold anything. */
  hiddenRows: number[];
  hiddenColumns: number[];
}

/** The runs of hidden columns that are noted. */
const MOST_SPANS = 1000;

export const isTrue = (text: string | undefined): boolean => text === "1" || text === "true";

/** A character that XML cannot hold is written as in _x000D_. */
const unescaped = (text: string): string =>
  text.includes("_x")
    ? text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
    : text;

/** Calls `finish` with the text of each `item`: its runs of text or else its value, without formulas or phonetic guides. */
export function eachItem(
  file: Uint8Array | undefined,
  item: string,
  finish: (text: string) => void,
  open?: (tag: string, attributes: () => Attributes) => void,
): void {
  let [runs, value, within, isPhonetic] = ["", "", "", false];
  walk(file, {
    open(tag, attributes) {
      isPhonetic ||= tag === "rPh";
      within = isPhonetic ? "" : tag;
      open?.(tag, attributes);
    },
    text(more) {
      if (within === "t") runs += more;
      else if (within === "v") value += more;
    },
    close(tag) {
      within = "";
      isPhonetic &&= tag !== "rPh";
      if (tag !== item) return;
      finish(unescaped(runs || value));
      runs = value = "";
    },
  });
}

/** A date or a time of day becomes text, so that it is never taken for an observation. */
function cellOf(text: string, { t: type = "n", s: index }: Attributes, shared: Shared): string {
  if (type === "s") return shared.strings[Number(text)] ?? "";
  if (type === "b") return isTrue(text.trim().toLowerCase()) ? "TRUE" : "FALSE";
  if (type !== "n") return text;
  const style = shared.styles[Number(index ?? 0)] ?? "number";
  if (style === "number") return String(Number(text));
  const milliseconds = Math.round(Number(text) * 864e5);
  if (style === "duration") return `${milliseconds / 1000} s`;
  const moment: string | null = new Date(milliseconds - shared.epoch * 864e5).toJSON();
  return (style === "clock" && milliseconds < 864e5 ? moment?.slice(11, 19) : moment) ?? text;
}

/** From 1, for an address such as "AB12". 0 if there is none. */
function columnOf(address: string = ""): number {
  let number = 0;
  for (let i = 0; address.charCodeAt(i) >= 65; i++) number = 26 * number + address.charCodeAt(i) - 64;
  return number;
}

/** A cell that is merged down over several rows, as a name often is, holds for each of them. */
function fillMerged(rows: string[][], ranges: readonly string[]): void {
  let work = 0;
  for (const range of ranges) {
    const ends = range.split(":");
    const [top, bottom] = ends.map((end) => Number(end.replace(/\D/g, "")) - 1);
    const c = columnOf(ends[0]) - 1;
    const cell = rows[top]?.[c];
    for (let r = top + 1; cell && r <= Math.min(bottom, rows.length - 1); r++) {
      work += Math.max(1, c - rows[r].length);
      checkExtent(0, 0, work);
      if (rows[r].length === 0) continue;
      while (rows[r].length < c) rows[r].push("");
      rows[r][c] = cell;
    }
  }
}

export function worksheetOf(file: Uint8Array | undefined, shared: Shared): Worksheet {
  const rows: string[][] = [];
  const hiddenRows: number[] = [];
  const hiddenSpans: [from: number, to: number][] = [];
  const merged: string[] = [];
  /** The formulas whose saved result is 0, and whether any has another. */
  const zeros: [row: number, column: number][] = [];
  let hasResults = false;
  let [row, column, cells, isFormula] = [-1, -1, 0, false];
  let cell: Attributes = {};
  function open(tag: string, attributes: () => Attributes): void {
    if (tag === "c") {
      cell = attributes();
      column = (columnOf(cell.r) || column + 2) - 1;
      isFormula = false;
    } else if (tag === "row") {
      const { r, hidden } = attributes();
      [row, column] = [Number(r) > 0 ? Number(r) - 1 : row + 1, -1];
      if (isTrue(hidden)) checkExtent(hiddenRows.push(row), 0);
    } else if (tag === "f") isFormula = true;
    else if (tag === "mergeCell") checkExtent(merged.push(attributes().ref ?? ""), 0);
    else if (tag === "col" && isTrue(attributes().hidden) && hiddenSpans.length < MOST_SPANS)
      hiddenSpans.push([Number(attributes().min) - 1, Number(attributes().max)]);
  }
  function finish(text: string): void {
    // A formula's result may be an empty string, but then it has that type.
    if (text === "" && (!isFormula || cell.t === "str")) return;
    cells += Math.max(1, column + 1 - (rows[row]?.length ?? 0));
    checkExtent(row + 1, column + 1, cells);
    while (rows.length <= row) rows.push([]);
    while (rows[row].length < column) rows[row].push("");
    rows[row][column] = text === "" ? UNCALCULATED : cellOf(text, cell, shared);
    if (isFormula && text === "0") zeros.push([row, column]);
    else hasResults ||= isFormula && text !== "";
  }
  eachItem(file, "c", finish, open);
  // Some libraries write 0 for every formula, and ask the spreadsheet to calculate them all.
  if (shared.needsCalculation && !hasResults) for (const [r, c] of zeros) rows[r][c] = UNCALCULATED;
  fillMerged(rows, merged);
  const filled = new Set<number>();
  if (hiddenSpans.length > 0) for (const own of rows) for (const [c, text] of own.entries()) if (text) filled.add(c);
  return {
    rows: rows.map((each) => trimmed(each.slice())),
    hiddenRows: hiddenRows.filter((r) => rows[r]?.length > 0),
    hiddenColumns: [...filled].filter((c) => hiddenSpans.some(([from, to]) => from <= c && c < to)),
  };
}
