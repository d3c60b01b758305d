// A table with a row for each statistic, such as "count", "mean" and "std", as pandas' describe() gives. It is turned round.
import { badFile } from "../file-error.js";
import { trimmed } from "../grid.js";
import { describeSample, isCounterHeader, isQuantityHeader, isSeries, isStatisticHeader } from "../headers.js";
import { checkExtent } from "../limits.js";
import type { Table } from "../types.js";

const MOST_ROWS = 40;

export function statisticsAcross(table: Table): Table | undefined {
  if (table.rows.length > MOST_ROWS) return undefined;
  const [header = [], ...rows] = table.rows.filter((row) => row.length > 1);
  const labels = rows.map(([label]) => label);
  if (!labels.every(isStatisticHeader) || !describeSample(labels) || new Set(labels).size < labels.length)
    return undefined;
  checkExtent(header.length, rows.length + 1);
  const columns = header.flatMap((name, c) => (c === 0 || isCounterHeader(name) ? [] : [c]));
  const names = columns.map((c) => header[c]);
  if (names.some(isQuantityHeader) && !isSeries(names))
    throw badFile(
      "The rows are summary statistics, and the columns seem to be different quantities, not alternatives. Use the raw repetitions, or a summary for each alternative.",
    );
  return {
    ...table,
    rows: [["name", ...labels], ...columns.map((c) => trimmed([header[c], ...rows.map((row) => row[c] ?? "")]))],
    known: { headerRow: 1 },
    notes: ["each column sums up an alternative"],
    rowName: (index) => `The summary in column ${(columns[index - 1] ?? 0) + 1}`,
  };
}
