// The one reader of observation files, for the command line and the example page. It runs in browsers too.
import { show } from "../errors.js";
import { isObservation } from "../validate.js";
import { badFile } from "./file-error.js";
import { checkWidth, gridOf } from "./grid.js";
import { type Layout, type LayoutOptions, layoutOf } from "./layout.js";
import { type Cell, decimalOf, parseNumber } from "./numbers.js";

/** Alternatives in order of first appearance, and each one's observations in the file's order. */
export interface Observations {
  names: string[];
  samples: number[][];
}

/** The apostrophe that `csvCell` puts before what a spreadsheet would take for a formula. */
const GUARDED = /^'(?=[=+\-@])/;

type Reader = (row: number, column: number) => number;

function* cellsOf(rows: readonly string[][], { start, valueColumns }: Layout): Generator<Cell> {
  for (let r = start; r < rows.length; r++) {
    for (const c of valueColumns) {
      if (c >= rows[r].length) break;
      yield { text: rows[r][c], row: r + 1 };
    }
  }
}

function place(row: number, column: number, { header }: Layout): string {
  return `Row ${row + 1}, column ${column + 1}${header[column] ? ` (${show(header[column])})` : ""}`;
}

function readLong(rows: readonly string[][], layout: Layout, nameColumn: number, read: Reader): Observations {
  const byName = new Map<string, number[]>();
  const [valueColumn] = layout.valueColumns;
  const width = layout.header.length || Math.max(nameColumn, valueColumn) + 1;
  for (let r = layout.start; r < rows.length; r++) {
    if (rows[r].length === 0) continue;
    checkWidth(rows[r], r, width);
    const name = rows[r][nameColumn]?.replace(GUARDED, "").normalize();
    if (!name) throw badFile(`${place(r, nameColumn, layout)}: the alternative's name is missing.`);
    if (!byName.has(name)) byName.set(name, []);
    byName.get(name)?.push(read(r, valueColumn));
  }
  if (byName.size === 0) throw badFile("The file has a header but no observations.");
  return { names: [...byName.keys()], samples: [...byName.values()] };
}

function wideNames(layout: Layout): string[] {
  const { header, valueColumns, start } = layout;
  const seen = new Set<string>();
  for (const c of valueColumns) {
    const name = header.length > 0 ? header[c].normalize() : `column ${c + 1}`;
    if (!name) throw badFile(`${place(start - 1, c, layout)}: this column has no name.`);
    if (seen.has(name)) throw badFile(`${place(start - 1, c, layout)}: two columns have this name.`);
    seen.add(name);
  }
  return [...seen];
}

function readWide(rows: readonly string[][], layout: Layout, read: Reader): Observations {
  const { valueColumns, header } = layout;
  const names = wideNames(layout);
  if (names.length === 0) throw badFile("No column holds observations.");
  const samples = names.map((): number[] => []);
  const filled: number[] = [];
  for (let r = layout.start; r < rows.length; r++) {
    const row = rows[r];
    checkWidth(row, r, header.length || valueColumns.length);
    let any = false;
    for (let i = 0; i < valueColumns.length && valueColumns[i] < row.length; i++) {
      if (row[valueColumns[i]] === "") continue;
      if (samples[i].length < filled.length) {
        throw badFile(
          `${place(filled[samples[i].length], valueColumns[i], layout)}: the cell is empty, but there are values below it.`,
        );
      }
      samples[i].push(read(r, valueColumns[i]));
      any = true;
    }
    if (any) filled.push(r);
  }
  return { names, samples };
}

export function readObservations(text: string, options: LayoutOptions = {}): Observations {
  const grid = gridOf(text, options);
  const { rows } = grid;
  const layout = layoutOf(grid, options);
  const decimal = options.decimal ?? decimalOf(cellsOf(rows, layout), grid.delimiter);
  const read: Reader = (r, c) => {
    const cell = rows[r][c] ?? "";
    const value = parseNumber(cell, decimal);
    if (isObservation(value)) return value;
    if (!Number.isNaN(value)) throw badFile(`${place(r, c, layout)}: ${show(cell)} is too large; the limit is 1e100.`);
    const mayBeHeader =
      layout.nameColumn === undefined &&
      r <= layout.start + 1 &&
      rows[r].every((other) => Number.isNaN(parseNumber(other, decimal)));
    const otherMark = !Number.isNaN(parseNumber(cell, decimal === "point" ? "comma" : "point"));
    const hint = otherMark
      ? ` Numbers are being read with a decimal ${decimal}; \`decimal\` changes that.`
      : mayBeHeader && cell
        ? ` If this row is the header, set \`headerRow\` to ${r + 1}.`
        : "";
    throw badFile(`${place(r, c, layout)}: ${cell ? show(cell) : "an empty cell"} is not a number.${hint}`);
  };
  return layout.nameColumn === undefined
    ? readWide(rows, layout, read)
    : readLong(rows, layout, layout.nameColumn, read);
}
