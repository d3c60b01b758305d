// A table in aligned columns, made to fit a width. In turn, it folds the headings, leaves out spare columns, and folds
// the cells of text. A number is never cut: if the table still does not fit, each row becomes a paragraph.
import { printable } from "../../tables/safe-text.js";
import type { Table } from "../model.js";
import { readable } from "../rounding.js";
import { UNBROKEN_SPACE, widthOf, withBoundsJoined, wrapped } from "../wrapping.js";

const GAP = "  ";
/** Where there is no width to fit, a longer cell does not widen its column. */
const WIDEST = 60;
/** Text is folded to the first width before any column is left out, and to the second after. */
const [ROOMY, NARROWEST] = [30, 10];

interface Laid {
  heading: string;
  cells: string[];
  isNumeric: boolean;
  spare: number;
  /** Of its widest cell, and of its heading on two lines. */
  least: number;
  width: number;
}

const widest = (texts: readonly string[]): number => texts.reduce((most, text) => Math.max(most, widthOf(text)), 0);

function laidOut({ columns, rows }: Table): Laid[] {
  return columns.map(({ heading: given, isNumeric, spare = 0 }, c) => {
    const [heading, cells] = [withBoundsJoined(printable(given)), rows.map((row) => readable(row[c]))];
    let least = Math.max(1, widest(cells), widest(heading.split(" ")));
    while (wrapped(heading, least).length > 2) least++;
    return { heading, cells, isNumeric, spare, least, width: Math.max(least, widthOf(heading)) };
  });
}

const totalOf = (widths: readonly number[]): number =>
  widths.reduce((sum, width) => sum + width + GAP.length, -GAP.length);

/** Narrows the widest columns first, until they fit or each is at its `floor`. */
function narrow(columns: readonly Laid[], room: number, floor: (column: Laid) => number): boolean {
  for (const column of columns) column.width = Math.min(column.width, Math.max(room, floor(column)));
  while (totalOf(columns.map(({ width }) => width)) > room) {
    const [next] = columns.filter((column) => column.width > floor(column)).sort((a, b) => b.width - a.width);
    if (!next) return false;
    next.width--;
  }
  return true;
}

function fitted(all: readonly Laid[], room: number): Laid[] | undefined {
  const foldedTo = (width: number) => (column: Laid) =>
    column.isNumeric ? column.least : Math.min(column.least, width);
  let columns = [...all];
  for (const spare of all.filter((column) => column.spare > 0).sort((a, b) => b.spare - a.spare)) {
    if (totalOf(columns.map(foldedTo(ROOMY))) > room) columns = columns.filter((column) => column !== spare);
  }
  return narrow(columns, room, ({ least }) => least) || narrow(columns, room, foldedTo(NARROWEST))
    ? columns
    : undefined;
}

/** Each column has its lines of one row. A heading stands on the last line, and a cell on the first. */
function linesOf(columns: readonly Laid[], folded: readonly string[][], isHeading: boolean): string[] {
  const height = Math.max(1, ...folded.map(({ length }) => length));
  return Array.from({ length: height }, (_, n) =>
    columns
      .map(({ width, isNumeric }, c) => {
        const text = folded[c][isHeading ? n - height + folded[c].length : n] ?? "";
        const padding = " ".repeat(Math.max(0, width - widthOf(text)));
        return isNumeric ? padding + text : text + padding;
      })
      .join(GAP)
      .trimEnd(),
  );
}

function asParagraphs([first, ...rest]: readonly Laid[], room: number): string[] {
  return first.cells.flatMap((name, r) => {
    const facts = rest.filter(({ cells }) => cells[r] !== "").map(({ heading, cells }) => `${heading}: ${cells[r]}`);
    const below = facts.length > 0 ? wrapped(facts.join("; "), room - GAP.length) : [];
    return [...wrapped(`${first.heading}: ${name}`, room), ...below.map((line) => GAP + line)];
  });
}

function linesWithin(table: Table, room: number): string[] {
  const all = laidOut(table);
  const isFree = room === Infinity;
  const columns = isFree
    ? all.map((column) => ({ ...column, width: Math.min(WIDEST, column.width) }))
    : fitted(all, room);
  if (!columns) return asParagraphs(all, room);
  const row = (textOf: (column: Laid) => string, isHeading = false): string[] => {
    const folded = columns.map((column) => wrapped(textOf(column), isFree ? room : column.width));
    return linesOf(columns, folded, isHeading);
  };
  const left = isFree ? [] : all.filter((column) => !columns.includes(column)).map(({ heading }) => heading);
  return [
    ...row(({ heading }) => heading, true),
    ...table.rows.flatMap((_, r) => row(({ cells }) => cells[r])),
    ...(left.length > 0 ? wrapped(`(A wider terminal also shows: ${left.join(", ")}.)`, room) : []),
  ];
}

export const tableLines = (table: Table, room: number): string[] =>
  linesWithin(table, room).map((line) => line.replaceAll(`=${UNBROKEN_SPACE}`, "= "));
