// A table of counts with a column for each variant, and rows such as "Visitors" and "Conversions". It is turned round.
import { isNumberLike } from "../columns.js";
import { isTrialsHeader } from "../headers.js";
import { checkExtent } from "../limits.js";
import { wholeOf } from "../numbers.js";
import type { Table } from "../types.js";

const MOST_ROWS = 12;

export function countsAcross(table: Table): Table | undefined {
  if (table.rows.length > 4 * MOST_ROWS) return undefined;
  const [header = [], ...rows] = table.rows.filter((row) => row.length > 2);
  const isFigures = ([label, ...cells]: readonly string[]): boolean =>
    !isNumberLike(label) && cells.length === header.length - 1 && cells.every(isNumberLike);
  const countsIn = ([, ...cells]: readonly string[]): number[] => cells.map((cell) => wholeOf(cell));
  const isTrials = (row: readonly string[]): boolean => {
    const trials = countsIn(row);
    const isPart = (other: readonly string[]): boolean =>
      other !== row && countsIn(other).every((count, c) => count <= trials[c]);
    return isTrialsHeader(row[0]) && !/^(n|total)$/i.test(row[0]) && rows.some(isPart);
  };
  const labels = new Set(rows.map(([label]) => label));
  if (
    rows.length < 2 ||
    rows.length > MOST_ROWS ||
    labels.size < rows.length ||
    !rows.every(isFigures) ||
    !rows.some(isTrials) ||
    header.some(isTrialsHeader)
  )
    return undefined;
  checkExtent(header.length, rows.length + 1);
  return {
    ...table,
    rows: header.map((name, c) => [c === 0 ? "variant" : name, ...rows.map((row) => row[c])]),
    known: { headerRow: 1 },
    notes: ["each column is a variant"],
    rowName: (index) => `The variant in column ${index + 1}`,
  };
}
