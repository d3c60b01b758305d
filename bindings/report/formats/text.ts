import { printable } from "../../tables/safe-text.js";
import type { Format, Table } from "../model.js";
import { readable } from "../rounding.js";

/** A longer cell does not widen its column. */
const WIDEST = 60;

function aligned({ caption, columns, rows }: Table): string[] {
  const cells = [columns.map(({ heading }) => heading), ...rows].map((row) => row.map(readable));
  const widths = columns.map((_, c) =>
    Math.min(
      WIDEST,
      cells.reduce((most, row) => Math.max(most, row[c].length), 0),
    ),
  );
  const lines = cells.map((row) =>
    row
      .map((cell, c) => (columns[c].isNumeric ? cell.padStart(widths[c]) : cell.padEnd(widths[c])))
      .join("  ")
      .trimEnd(),
  );
  return caption === undefined ? lines : [caption, ...lines];
}

export const text: Format = {
  description: "the verdict and the table, for a terminal",
  write({ verdict, tables, notes, warnings }) {
    const blocks = [verdict, ...tables.map(aligned), notes, warnings.map((warning) => `Warning: ${warning}`)];
    return blocks.flatMap((lines) => (lines.length > 0 ? [`${lines.map(printable).join("\n")}\n`] : [])).join("\n");
  },
};
