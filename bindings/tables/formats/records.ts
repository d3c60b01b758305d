// JSON in the shapes that tables are saved in: records, arrays of rows, and an object of columns.
import { show } from "../../diagnostics.js";
import { badFile } from "../file-error.js";
import { trimmed } from "../grid.js";
import { checkExtent } from "../limits.js";
import { Question, reading } from "../readings.js";
import type { Table } from "../types.js";
import { type Fields, isFields } from "./json.js";

/** Objects nested deeper than this are not taken apart. */
const DEEPEST = 4;
/** The keys of one object that are searched for lists. */
const MOST_SEARCHED = 50;

function cellOf(value: unknown): string {
  if (value === null || value === undefined) return "";
  return typeof value === "object" ? "(nested)" : String(value);
}

const isNumbers = (value: unknown): value is unknown[] =>
  Array.isArray(value) && value.some((entry) => typeof entry === "number" || typeof entry === "boolean");

/**
 * Nested fields become columns such as "params.depth". A record with a list of numbers gives a row for each,
 * unless it also has a measurement of its own. Such lists are `folded`, except for the one that is `wanted`.
 */
function rowsOfRecords(
  list: readonly unknown[],
  wanted?: string,
): { rows: string[][]; recordOf: number[]; folded: string[] } {
  const folded = new Set<number>();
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
    if (hasNumber) for (const [c] of lists) folded.add(c);
    const opened = hasNumber ? lists.filter(([c]) => wanted !== undefined && c === columns.get(wanted)) : lists;
    const length = opened.reduce((most, [, values]) => Math.max(most, values.length), 1);
    checkExtent(rows.length + length, columns.size);
    for (let i = 0; i < length; i++) {
      const copy = length === 1 ? row : [...row];
      for (const [c, values] of opened) copy[c] = cellOf(values[i]);
      rows.push(trimmed(copy));
      recordOf.push(n + 1);
    }
  });
  rows[0] = [...columns.keys()];
  return { rows, recordOf, folded: [...folded].map((c) => rows[0][c]) };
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

function fromRecords(list: readonly unknown[], wanted?: string): Table {
  if (list.length > 0 && list.every(Array.isArray)) return fromRows(list, {});
  const { rows, recordOf, folded } = rowsOfRecords(list, wanted);
  if (rows[0].length === 0) throw badFile("The JSON holds no observations.");
  const rowName = (index: number): string => `Record ${recordOf[index] || 1}`;
  const lists = new Map(wanted ? [] : folded.map((name) => [name, () => fromRecords(list, name)]));
  return { format: "JSON records", delimiter: ",", known: { headerRow: 1 }, rows, rowName, lists };
}

const isRecords = (value: unknown): value is Fields[] => Array.isArray(value) && isFields(value[0]);

/** The paths to lists that could hold observations, going by the first entry of each list on the way. */
function pathsIn(value: unknown, path: readonly string[] = []): string[] {
  if (isRecords(value)) return [path.join(".") || ".", ...pathsIn(value[0], path)];
  if (isNumbers(value)) return [path.join(".")];
  if (!isFields(value) || path.length > DEEPEST) return [];
  const entries = Object.entries(value).slice(0, MOST_SEARCHED);
  const shapes = new Set(
    entries.map(([, one]) =>
      isRecords(one) ? `[${Object.keys(one[0])}` : isFields(one) ? `{${Object.keys(one)}` : isNumbers(one),
    ),
  );
  // Entries of one shape may be alternatives, named by their keys.
  const ofAll = entries.length > 1 && shapes.size === 1 ? pathsIn(entries[0][1], [...path, "*"]) : [];
  return [
    ...ofAll,
    ...(ofAll.length > 0 && path.length > 0 ? [] : entries.flatMap(([key, one]) => pathsIn(one, [...path, key]))),
  ];
}

function askForPath(json: unknown, problem: string): Question {
  const readings = pathsIn(json).map((path) =>
    reading(path === "." ? "The outermost records" : `The records in ${show(path)}`, { records: path }),
  );
  return new Question(
    problem,
    readings,
    "`records` takes the path to a list, with dots between its keys, and * for every key.",
  );
}

/** The records at a path. Each also has the simple fields of the records around it, and the key that a * stood for. */
export function recordsAt(json: unknown, path: string): Table {
  const found: Fields[] = [];
  let cells = 0;
  function visit(value: unknown, steps: readonly string[], around: Fields, depth: number): void {
    const done = steps.length === depth;
    if (Array.isArray(value)) {
      for (const entry of value) visit(entry, steps, around, depth);
    } else if (done) {
      const own = isFields(value) ? value : { value };
      const outer = Object.entries(around).map(([key, cell]) => [key in own ? `parent.${key}` : key, cell]);
      cells += outer.length + 1;
      checkExtent(found.push({ ...Object.fromEntries(outer), ...own }), 0, cells);
    } else if (isFields(value)) {
      if (steps[depth] === "*") {
        const column = "key" in around ? `key${depth + 1}` : "key";
        for (const [key, entry] of Object.entries(value)) visit(entry, steps, { ...around, [column]: key }, depth + 1);
        return;
      }
      // A key may itself hold dots.
      const end = steps.findIndex((_, n) => n >= depth && Object.hasOwn(value, steps.slice(depth, n + 1).join(".")));
      if (end < 0) return;
      const key = steps.slice(depth, end + 1).join(".");
      const simple =
        value === json ? [] : Object.entries(value).filter(([name, entry]) => name !== key && !Array.isArray(entry));
      visit(value[key], steps, { ...around, ...Object.fromEntries(simple) }, end + 1);
    }
  }
  visit(
    json,
    path
      .replace(/^\$|\[\*?\]/g, "")
      .split(".")
      .filter(Boolean),
    {},
    0,
  );
  if (found.length === 0) throw askForPath(json, `The JSON has no records at ${show(path)}.`);
  return fromRecords(found);
}

/** A record's texts by their paths, with those of the objects within it. */
function textsIn(value: unknown, path: string = "", depth: number = 0): [string, string][] {
  if (typeof value === "string") return [[path, value]];
  if (!isFields(value) || depth > DEEPEST) return [];
  return Object.entries(value).flatMap(([key, one]) => textsIn(one, `${path}.${key}`, depth + 1));
}

/** Whether each record has a name of its own and a list of records, which may be its observations. */
function holdsLists(list: readonly unknown[]): boolean {
  const [first] = list;
  if (!isFields(first) || !Object.values(first).some((value) => isRecords(value) && value.length > 1)) return false;
  const texts = list.map((record) => new Map(textsIn(record)));
  const paths = [...texts[0].keys()].slice(0, MOST_SEARCHED);
  const counts = paths.map((path) => new Set(texts.map((own) => own.get(path))).size);
  // Without any text, its settings are its name.
  if (counts.length === 0) return true;
  return counts.includes(list.length) && counts.every((count) => count === 1 || count === list.length);
}

export function records(json: unknown, whole: unknown = json): Table {
  if (Array.isArray(json)) {
    if (holdsLists(json)) throw askForPath(whole, "These records hold further lists, which could be the observations.");
    return fromRecords(json);
  }
  const fields = json as Fields;
  const values = Object.values(fields);
  // The "split" orientation of pandas.
  if (Array.isArray(fields.columns) && Array.isArray(fields.data) && fields.data.every(Array.isArray))
    return fromRows([fields.columns, ...fields.data], { headerRow: 1 });
  const lists = values.filter((value) => Array.isArray(value) && isFields(value[0]));
  if (lists.length === 1) return records(lists[0], json);
  if (values.length > 0 && lists.length === 0) {
    const keys = Object.keys(fields);
    const isNumbered = (names: string[]): boolean => names.every((name) => /^\d+$/.test(name));
    if (values.every((value) => Array.isArray(value) || (isFields(value) && isNumbered(Object.keys(value)))))
      return fromRows(rowsOfColumns(fields), { headerRow: 1 });
    const hasLists = pathsIn(json).some(
      (path) => path.split(".").length > (values.every(isFields) && values.length > 1 ? 2 : 1),
    );
    const hasRecords = values.some((value) => isFields(value) && Object.values(value).some(isRecords));
    if (hasLists || hasRecords) throw askForPath(json, "The observations seem to be deeper in this JSON.");
    if (values.every(isFields))
      return records(isNumbered(keys) ? values : values.map((value, n) => ({ key: keys[n], ...value })));
    // JSON Lines of one line.
    if (!values.some(Array.isArray)) return records([fields]);
  }
  throw askForPath(json, "The JSON has no single list of records, nor a list of observations for each alternative.");
}
