// JSON in the shapes that tables are saved in: records, arrays of rows, and an object of columns.
import { show } from "../../diagnostics.js";
import { badFile } from "../file-error.js";
import { trimmed } from "../grid.js";
import { checkExtent } from "../limits.js";
import type { Table } from "../types.js";
import { type Fields, isFields } from "./json.js";

/** Objects nested deeper than this are not taken apart. */
const DEEPEST = 4;

function cellOf(value: unknown): string {
  if (value === null || value === undefined) return "";
  return typeof value === "object" ? "(nested)" : String(value);
}

const isNumbers = (value: unknown): value is unknown[] =>
  Array.isArray(value) && value.some((entry) => typeof entry === "number" || typeof entry === "boolean");

/** Nested fields become columns such as "params.depth". A record with a list of numbers gives a row for each. */
function rowsOfRecords(list: readonly unknown[]): { rows: string[][]; recordOf: number[] } {
  const columns = new Map<string, number>();
  const rows: string[][] = [[]];
  const recordOf = [0];
  list.forEach((record, n) => {
    if (!isFields(record)) throw badFile(`Record ${n + 1} is ${show(record)}, not an object like the others.`);
    const row: string[] = [];
    const lists: [number, unknown[]][] = [];
    const visit = (fields: Fields, prefix: string, depth: number): void => {
      for (const key in fields) {
        const value = fields[key];
        if (isFields(value) && depth < DEEPEST) {
          visit(value, `${prefix}${key}.`, depth + 1);
          continue;
        }
        const c = columns.get(prefix + key) ?? columns.size;
        if (c === columns.size) checkExtent(list.length, columns.set(prefix + key, c).size);
        while (row.length < c) row.push("");
        row[c] = cellOf(value);
        if (isNumbers(value)) lists.push([c, value]);
      }
    };
    visit(record, "", 0);
    // A list beside a number may be a detail of that run. Repeating the number would count it many times.
    const hasNumber =
      lists.length > 0 &&
      row.some((cell) => cell !== "" && !Number.isInteger(Number(cell)) && !Number.isNaN(Number(cell)));
    const length = hasNumber ? 1 : lists.reduce((most, [, values]) => Math.max(most, values.length), 1);
    checkExtent(rows.length + length, columns.size);
    for (let i = 0; i < length; i++) {
      const copy = length === 1 ? row : [...row];
      if (!hasNumber) for (const [c, values] of lists) copy[c] = cellOf(values[i]);
      rows.push(trimmed(copy));
      recordOf.push(n + 1);
    }
  });
  rows[0] = [...columns.keys()];
  return { rows, recordOf };
}

function rowsOfColumns(fields: Fields): unknown[][] {
  const columns = Object.values(fields).map((column) => Object.values(column as object));
  const length = columns.reduce((most, column) => Math.max(most, column.length), 0);
  checkExtent(length, columns.length);
  return [Object.keys(fields), ...Array.from({ length }, (_, r) => columns.map((column) => column[r]))];
}

function fromRows(rows: readonly unknown[][], known: Table["known"]): Table {
  for (const row of rows) checkExtent(rows.length, row.length);
  return { format: "JSON", delimiter: ",", known, rows: rows.map((row) => trimmed(row.map(cellOf))) };
}

export function records(json: unknown): Table {
  if (Array.isArray(json)) {
    if (json.length > 0 && json.every(Array.isArray)) return fromRows(json, {});
    const { rows, recordOf } = rowsOfRecords(json);
    if (rows[0].length === 0) throw badFile("The JSON holds no observations.");
    const rowName = (index: number): string => `Record ${recordOf[index] || 1}`;
    return { format: "JSON records", delimiter: ",", known: { headerRow: 1 }, rows, rowName };
  }
  const fields = json as Fields;
  const values = Object.values(fields);
  // The "split" orientation of pandas.
  if (Array.isArray(fields.columns) && Array.isArray(fields.data) && fields.data.every(Array.isArray))
    return fromRows([fields.columns, ...fields.data], { headerRow: 1 });
  const lists = values.filter((value) => Array.isArray(value) && isFields(value[0]));
  if (lists.length === 1) return records(lists[0]);
  if (values.length > 0 && lists.length === 0) {
    const keys = Object.keys(fields);
    const isNumbered = (names: string[]): boolean => names.every((name) => /^\d+$/.test(name));
    if (values.every((value) => Array.isArray(value) || (isFields(value) && isNumbered(Object.keys(value)))))
      return fromRows(rowsOfColumns(fields), { headerRow: 1 });
    if (values.every(isFields))
      return records(isNumbered(keys) ? values : values.map((value, n) => ({ key: keys[n], ...value })));
    // JSON Lines of one line.
    if (!values.some(Array.isArray)) return records([fields]);
  }
  throw badFile("The JSON must be an array of records, or an object with a list of observations for each alternative.");
}
