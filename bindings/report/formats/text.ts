import { printable } from "../../tables/safe-text.js";
import type { Format } from "../model.js";
import { wrapped } from "../wrapping.js";
import { tableLines } from "./text-table.js";

export const text: Format = {
  description: "the verdict and the table, for a terminal",
  write({ verdict, conditions = [], tables, notes, warnings, width = Infinity }) {
    const prose = (lines: readonly string[]): string[] => lines.flatMap((line) => wrapped(printable(line), width));
    const blocks = [
      prose(verdict),
      ...tables.map((table) => [
        ...prose(table.caption ? [table.caption] : []),
        ...tableLines(table, width),
        ...prose(table.rest ?? []),
      ]),
      prose(conditions),
      prose(notes),
      prose(warnings.map((warning) => `Warning: ${warning}`)),
    ];
    return blocks.flatMap((lines) => (lines.length > 0 ? [`${lines.join("\n")}\n`] : [])).join("\n");
  },
};
