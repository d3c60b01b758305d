// The one reader of observation files.
import type { Summary } from "../analysis/types.js";
import { diagnostic, show, warned } from "../diagnostics.js";
import { isObservation } from "../validate.js";
import { bodyOf } from "./body.js";
import { type Column, columnsOf, listed, place } from "./columns.js";
import { badFile } from "./file-error.js";
import { footerWarnings } from "./footers.js";
import { tableOf } from "./formats/index.js";
import { layoutOf } from "./layout.js";
import { checkReading } from "./misreadings.js";
import { booleanOf, type Cell, type Decimal, decimalOf, isMissing, parseNumber } from "./numbers.js";
import { checkContent, checked, OF_OBSERVATIONS } from "./options.js";
import { type CellReader, readByName, readPairs, readSummaries, readWide, withoutMissing } from "./samples.js";
import type { Body, Layout, Observations, ReadOptions, Samples, Settings } from "./types.js";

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
): Samples & { summaries?: Summary[] } {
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

/**
 * Reads a file's bytes, or text that is already decoded. `compare` and `screen` take the result as it is.
 *
 * @example
 * const observations = await readObservations("a,b\n1.5,4\n2.5,5\n");
 * compare({ ...observations, goal: "max" });
 */
export async function readObservations(content: string | Uint8Array, options: ReadOptions = {}): Promise<Observations> {
  checkContent(content, "readObservations");
  const given: Settings = checked(options, "readObservations", OF_OBSERVATIONS);
  const table = await tableOf(content, given);
  const settings: Settings = { ...table.known, ...given };
  const { skipMissing = false, where = [] } = settings;
  const { closingRows, ...body } = bodyOf(table, settings);
  const columns = columnsOf(body);
  const layout = layoutOf(body.header, columns, settings);
  const doubts = checkReading(body, columns, layout, settings, table.ownColumns);
  const decimal = settings.decimal ?? decimalOf(cellsOf(body, layout), table.delimiter);
  const read = cellReader(body, columns, layout, decimal, skipMissing);
  const { names, summaries, samples: withGaps } = gather(body, layout, read, skipMissing);
  const paired = settings.paired ?? layout.pairs.length > 0;
  const { samples, skipped } = withoutMissing(withGaps, paired);
  const counts = summaries?.map(({ count }) => count) ?? samples.map((sample) => sample.length);
  const passedOver = closingRows.map((label) => `passed over the closing row ${show(label)}`);
  const reading = [
    `Read ${table.format}, ${layout.kind} layout: ${counts.length} alternatives, ${counts.reduce((sum, n) => sum + n, 0)} observations`,
    ...describe(body, layout),
    ...(table.notes ?? []),
    ...passedOver,
    ...(where.length > 0 ? [`only rows with ${where.map(show).join(", ")}`] : []),
    ...(skipped ? [skipped] : []),
  ];
  return {
    names,
    ...(summaries ? { summaries } : { samples }),
    paired,
    fromRun: table.isFromRun ?? false,
    reading: `${reading.join("; ")}.`,
    ...warned([
      ...doubts,
      ...(layout.kind === "wide" ? footerWarnings(samples) : []),
      ...passedOver.map((phrase) => diagnostic("row-left-out", `The reader ${phrase}.`, { note: true })),
      ...(skipped ? [diagnostic("skipped-missing", `The reader ${skipped}.`, { note: true })] : []),
    ]),
  };
}
