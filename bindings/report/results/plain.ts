// A table that is no ranking, such as a plan's.
import { expected, fieldsOf, stringsFrom } from "../../validate.js";
import { type ResultModel, tableOf } from "../model.js";
import type { PlainTable } from "../types.js";

export function plainModel(given: PlainTable): ResultModel {
  fieldsOf(given, "reportTable's table", ["above", "columns", "rows", "below", "data"]);
  const headings = stringsFrom("columns", given.columns);
  const { rows, data } = given;
  if (!Array.isArray(rows) || !rows.every(Array.isArray)) throw expected("rows", "an array of arrays of cells", rows);
  const table = tableOf(
    given.rows,
    headings.map((heading, c) => ({ heading, cell: (row) => row[c] })),
  );
  return {
    verdict: stringsFrom("above", given.above ?? []),
    tables: [table],
    notes: stringsFrom("below", given.below ?? []),
    records: table,
    fields: data ?? table.rows.map((row) => Object.fromEntries(headings.map((heading, c) => [heading, row[c]]))),
  };
}
