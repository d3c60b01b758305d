// The table that every benchmark tool's results become.
import { diagnostic, show } from "../../diagnostics.js";
import { tally } from "../columns.js";
import { badFile } from "../file-error.js";
import { trimmed } from "../grid.js";
import { checkBenchmarks, checkExtent } from "../limits.js";
import type { Table } from "../types.js";
import { type Fields, isFields } from "./json.js";

export interface Benchmark {
  /** Entries that share a name stay apart. */
  name: string;
  /** What its name is without its parameters. */
  family?: string;
  /** Benchmarks are meant to be compared only within one group. */
  group?: string;
  /** Each becomes a column, for `where` and `nameColumn`. */
  parameters?: unknown;
  /** Such as "ms", "us/op" or "ops/s". Undefined if the columns are named by their units. */
  unit?: string;
  /** Each has a cell for each of the table's `columns`. */
  runs: readonly { cells: readonly unknown[]; hasFailed?: boolean }[];
}

export const runsOf = (values: readonly unknown[]): Benchmark["runs"] => values.map((value) => ({ cells: [value] }));

const textOf = (value: unknown): string =>
  typeof value === "object" && value ? JSON.stringify(value) : String(value ?? "");

/** Names that recur are numbered. */
export function numbered(names: readonly string[]): string[] {
  const [counts, seen] = [tally(names), new Map<string, number>()];
  return names.map((name) => {
    seen.set(name, (seen.get(name) ?? 0) + 1);
    return counts.get(name) === 1 ? name : `${name} #${seen.get(name)}`;
  });
}

/** For a name such as "Sort/quick/size=100": its first part, and the others as parameters. */
export function pathOf(name: string): { family: string; parameters: Fields } {
  const [family, ...parts] = name.split("/");
  const entries = parts.map((part, n) => /^([^=:]+)[=:](.*)$/.exec(part)?.slice(1) ?? [`arg${n + 1}`, part]);
  return { family, parameters: Object.fromEntries(entries) };
}

/**
 * The parameters that may describe the task rather than the alternative: those at which several functions were each
 * run, and numbers at which several named variants were.
 */
function tasksAmong(settings: readonly (readonly string[])[], families: readonly string[]): number[] {
  const levels = settings[0].map((_, n) => tally(settings.flatMap((own) => own[n] || [])));
  const isWords = levels.map((own) => own.size > 1 && [...own.keys()].some((value) => !/^\d/.test(value)));
  const [hasFamilies, hasWords] = [new Set(families).size > 1, isWords.includes(true)];
  return levels.flatMap((own, n) => {
    const isCrossed = [...own.values()].filter((count) => count > 1).length > 1;
    return isCrossed && (hasFamilies || (hasWords && !isWords[n])) ? [n] : [];
  });
}

/** The first of the `columns` is compared, unless the user names another. */
export function timingsTable(
  format: string,
  benchmarks: readonly Benchmark[],
  notes: string[] = [],
  columns: readonly string[] = ["value"],
): Table {
  if (benchmarks.length === 0) throw badFile(`This file of ${format} has no results.`);
  checkBenchmarks(benchmarks.length);
  const parametersOf = ({ parameters }: Benchmark): Fields => (isFields(parameters) ? parameters : {});
  const keys = [...new Set(benchmarks.flatMap((one) => Object.keys(parametersOf(one))))];
  checkExtent(benchmarks.length, keys.length + columns.length);
  const settings = benchmarks.map((one) =>
    keys.map((key) => (Object.hasOwn(parametersOf(one), key) ? textOf(parametersOf(one)[key]) : "")),
  );
  const families = benchmarks.map(({ family = "" }) => family);
  const hasUnit = benchmarks.some(({ unit }) => unit);
  const hasGroup = benchmarks.some(({ group }) => group);
  const hasFamily =
    !keys.includes("function") && new Set(families).size > 1 && benchmarks.some(({ family, name }) => family !== name);
  const own = ["benchmark", ...columns, ...(hasUnit ? ["unit"] : []), "status"];
  const labels = [...(hasGroup ? ["group"] : []), ...(hasFamily ? ["function"] : [])];
  const reserved = new Set([...own, ...labels]);
  const parameters = keys.map((key) => (reserved.has(key) ? `params.${key}` : key));
  const rows = [[...own, ...labels, ...parameters]];
  const names = numbered(benchmarks.map(({ name }) => name));
  for (const [n, { runs, unit = "", group = "" }] of benchmarks.entries()) {
    if (runs.length === 0) throw badFile(`${show(names[n])} has no raw repetitions.`);
    checkExtent(rows.length + runs.length, rows[0].length);
    const last = [...(hasGroup ? [group] : []), ...(hasFamily ? [families[n]] : []), ...settings[n]];
    for (const { cells, hasFailed } of runs) {
      const values = columns.map((_, c) => textOf(cells[c]));
      rows.push(trimmed([names[n], ...values, ...(hasUnit ? [unit] : []), hasFailed ? "failed" : "ok", ...last]));
    }
  }
  return {
    format,
    rows,
    delimiter: ",",
    known: { headerRow: 1, decimal: "point", nameColumn: "benchmark", valueColumn: columns[0], failedRuns: "skip" },
    roles: {
      parameters: [...labels, ...parameters],
      tasks: [...(hasGroup ? ["group"] : []), ...tasksAmong(settings, families).map((n) => parameters[n])],
      quantities: hasUnit ? ["unit"] : [],
      status: "status",
      own,
    },
    isBenchmark: true,
    notes,
    rowName: (index) => `Repetition ${index}`,
  };
}

/** For timings that follow each other in one process, and share its compiled code and its layout in memory. */
export function ofOneProcess(table: Table, remedy: string): Table {
  const message = `The samples of one process are not independent, so the intervals are too narrow: another process may differ by more than they allow. ${remedy}`;
  return { ...table, diagnostics: [diagnostic("one-process", message, { doubt: true })] };
}
