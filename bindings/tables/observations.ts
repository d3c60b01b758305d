// The one reader of observation files, for the command line and the example page. It runs in browsers too.
import { show } from "../diagnostics.js";
import { isObservation } from "../validate.js";
import { bodyOf } from "./body.js";
import { type Column, columnsOf, listed, place } from "./columns.js";
import { badFile } from "./file-error.js";
import { footerWarnings } from "./footers.js";
import { tableOf } from "./formats/index.js";
import { layoutOf } from "./layout.js";
import { checkReading } from "./misreadings.js";
import { booleanOf, type Cell, type Decimal, decimalOf, isMissing, parseNumber } from "./numbers.js";
import { type CellReader, readByName, readPairs, readSummaries, readWide, withoutMissing } from "./samples.js";
import type { Body, Layout, Observations, ReadOptions, Samples } from "./types.js";

function* cellsOf({ rows, start }: Body, { values, spread }: Layout): Generator<Cell> {
  const wanted = new Set([...values, ...spread]);
  for (let r = start; r < rows.length; r++) {
    for (let c = 0; c < rows[r].length; c++) if (wanted.has(c)) yield { text: rows[r][c], row: r + 1 };
  }
}

function cellReader(
  body: Body,
  columns: readonly Column[],
  layout: Layout,
  decimal: Decimal,
  skipMissing: boolean,
): CellReader {
  const hintFor = (cell: string, r: number): string => {
    if (isMissing(cell)) return layout.kind === "summaries" ? "" : " `skipMissing` passes over such cells.";
    if (!Number.isNaN(parseNumber(cell, decimal === "point" ? "comma" : "point")))
      return ` Numbers are being read with a decimal ${decimal}; \`decimal\` changes that.`;
    const mayBeHeader =
      layout.kind === "wide" &&
      r <= body.start + 1 &&
      body.rows[r].every((other) => Number.isNaN(parseNumber(other, decimal)));
    return mayBeHeader ? ` If this row is the header, set \`headerRow\` to ${r + 1}.` : "";
  };
  return (r, c) => {
    const cell = body.rows[r][c] ?? "";
    let value = parseNumber(cell, decimal);
    // Among measurements, "failed" is not a 0.
    if (Number.isNaN(value) && (columns[c].kind === "booleans" || columns[c].cells.length === 0))
      value = booleanOf(cell);
    if (isObservation(value)) return value;
    if (!Number.isNaN(value)) throw badFile(`${place(body, r, c)}: ${show(cell)} is too large; the limit is 1e100.`);
    if (skipMissing && layout.kind !== "summaries" && isMissing(cell)) return NaN;
    throw badFile(`${place(body, r, c)}: ${cell ? show(cell) : "an empty cell"} is not a number.${hintFor(cell, r)}`);
  };
}

function gather(
  body: Body,
  layout: Layout,
  read: CellReader,
  skipMissing: boolean,
): Samples & Pick<Observations, "summaries"> {
  if (layout.kind === "summaries") return readSummaries(body, layout, read);
  if (layout.kind === "wide") return readWide(body, layout, read, skipMissing);
  return layout.pairs.length > 0 ? readPairs(body, layout, read, skipMissing) : readByName(body, layout, read);
}

function describe({ header }: Body, { kind, names, values, pairs, spread, width }: Layout): string[] {
  const used = new Set([...names, ...values, ...pairs, ...spread]);
  const ignored = Array.from({ length: width }, (_, c) => c).filter((c) => !used.has(c));
  const parts: [string, number[]][] = [
    ["names from", names],
    [kind === "summaries" ? "means from" : "values from", values],
    ["counts and deviations from", spread],
    ["paired by", pairs],
    ["ignored", ignored],
  ];
  return parts.flatMap(([label, columns]) => (columns.length > 0 ? [`${label} ${listed(header, columns)}`] : []));
}

/** Reads a file's bytes, or text that is already decoded. */
export async function readObservations(source: Uint8Array | string, given: ReadOptions = {}): Promise<Observations> {
  const table = await tableOf(source, given);
  const options: ReadOptions = {
    ...table.known,
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined)),
  };
  const { skipMissing = false } = options;
  const notes = table.notes ?? [];
  const body = bodyOf(table, options, notes);
  const columns = columnsOf(body);
  const layout = layoutOf(body.header, columns, options);
  const warnings = checkReading(body, columns, layout, options, table.ownColumns);
  const decimal = options.decimal ?? decimalOf(cellsOf(body, layout), table.delimiter);
  const found = gather(body, layout, cellReader(body, columns, layout, decimal, skipMissing), skipMissing);
  const isPaired = options.paired ?? layout.pairs.length > 0;
  const { samples, note } = withoutMissing(found.samples, isPaired);
  if (layout.kind === "wide") warnings.push(...footerWarnings(samples));
  const counts = found.summaries?.map(({ count }) => count) ?? samples.map((sample) => sample.length);
  const reading = [
    `Read ${table.format}, ${layout.kind} layout: ${counts.length} alternatives, ${counts.reduce((sum, n) => sum + n, 0)} observations`,
    ...describe(body, layout),
    ...notes,
    ...(note ? [note] : []),
  ];
  return {
    ...found,
    samples,
    isPaired,
    isFromRun: table.isFromRun ?? false,
    reading: `${reading.join("; ")}.`,
    warnings,
  };
}
