// GitHub's Markdown, for a pull request. All that is filled in stays text.
import type { Format, Table } from "../model.js";
import { readable } from "../rounding.js";
import type { Cell } from "../types.js";

/** Inline markup, a table's bar, mathematics, and the marks that make an address a link. */
const MARKUP = /[\\`*_[\]|~#$@]|:(?=\/\/)|(?<=www)\./gi;
const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

function inline(cell: Cell): string {
  return readable(cell)
    .replace(MARKUP, "\\$&")
    .replace(/[&<>]/g, (character) => ENTITIES[character]);
}

/** Its start must not open a list, a rule or a block of code. */
function paragraph(line: string): string {
  return inline(line.trim())
    .replace(/^[-+=]/, "\\$&")
    .replace(/^(\d+)([.)])(?=\s|$)/, "$1\\$2");
}

function blocksOf({ caption, columns, rows, rest = [] }: Table): string[] {
  const lines = [
    columns.map(({ heading }) => inline(heading)),
    columns.map(({ isNumeric }) => (isNumeric ? "---:" : "---")),
    ...rows.map((row) => row.map(inline)),
  ];
  return [
    ...(caption ? [paragraph(caption)] : []),
    lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n"),
    ...rest.map(paragraph),
  ];
}

export const markdown: Format = {
  description: "the verdict and the table as Markdown",
  write({ verdict, conditions = [], tables, notes, warnings }) {
    const blocks = [
      ...verdict.map((line, n) => (n === 0 ? `### ${inline(line)}` : paragraph(line))),
      ...warnings.map((warning) => `> **Warning:** ${inline(warning)}`),
      ...tables.flatMap(blocksOf),
      ...conditions.map(paragraph),
      ...notes.map(paragraph),
    ];
    return `${blocks.join("\n\n")}\n`;
  },
};
