// The top of a file as the reader sees it, for a person who must say how to read it.
import { SelectBestError } from "../diagnostics.js";
import { bodyOf } from "./body.js";
import { references } from "./columns.js";
import { tableReader } from "./observations.js";
import { checked, OF_OBSERVATIONS } from "./options.js";
import type { Body, NamedFile, ReadOptions, Settings, Table } from "./types.js";

const MOST_ROWS = 10;
const MOST_COLUMNS = 50;

/** The result of `previewRows`. */
export interface Preview {
  /** The first 50 columns. `header` is empty if there is none, and `reference` is what an option calls the column. */
  columns: { header: string; reference: string }[];
  /** The first 10 rows of data, with a cell for each of those columns. */
  rows: string[][];
  /** How many rows of data there are in all. */
  rowCount: number;
  /** How many columns the header and those rows have in all. */
  columnCount: number;
}

/** If the header itself is in question, every row counts as data. */
function bodyOrAll(table: Table, given: Settings): Pick<Body, "rows" | "start" | "header"> {
  try {
    return bodyOf(table, { ...table.known, ...given, where: [] });
  } catch (error) {
    if (!(error instanceof SelectBestError)) throw error;
    return { rows: table.rows, start: 0, header: [] };
  }
}

/**
 * The header and the first rows of a file, as text. It takes the same arguments as `readObservations`, and works even
 * where that cannot tell what the columns mean.
 */
export async function previewRows(
  content: string | Uint8Array | readonly NamedFile[],
  options: ReadOptions = {},
): Promise<Preview> {
  const given: Settings = checked(options, "previewRows", OF_OBSERVATIONS);
  const { tableFor } = await tableReader(content, "previewRows");
  const { rows, start, header } = bodyOrAll(tableFor(given), given);
  const data = rows.filter((row, r) => r >= start && row.length > 0);
  const first = data.slice(0, MOST_ROWS);
  const columnCount = Math.max(header.length, ...first.map(({ length }) => length));
  const shown = Array.from({ length: Math.min(columnCount, MOST_COLUMNS) }, (_, c) => c);
  return {
    columns: references(header, shown).map((reference, c) => ({ header: header[c] ?? "", reference })),
    rows: first.map((row) => shown.map((c) => row[c] ?? "")),
    rowCount: data.length,
    columnCount,
  };
}
