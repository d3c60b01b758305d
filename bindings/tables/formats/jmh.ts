// JMH's -rf json: each result's primary metric has a list of iterations for each fork.
import { parseNumber } from "../numbers.js";
import type { Table } from "../types.js";
import { type Fields, isFields, listWith } from "./json.js";
import { ofOneProcess, runsOf, timingsTable } from "./timings.js";

/** In sample mode, an iteration is a histogram of [value, count] pairs. */
function meanOf(iteration: unknown): unknown {
  if (!Array.isArray(iteration)) return iteration;
  const total = (term: (value: number, count: number) => number): number =>
    iteration.reduce((sum, pair) => sum + term(pair?.[0], pair?.[1]), 0);
  return total((value, count) => value * count) / total((_, count) => count);
}

const averageOf = (values: readonly unknown[]): number =>
  values.reduce((sum: number, x) => sum + parseNumber(String(x)), 0) / values.length;

export function jmh(json: unknown): Table | undefined {
  const results = listWith(listWith(json, "benchmark"), "primaryMetric");
  if (!results) return undefined;
  const varying = ["mode", "threads"].filter((key) => results.some((result) => result[key] !== results[0][key]));
  const declared = new Set(results.flatMap(({ params }) => (isFields(params) ? Object.keys(params) : [])));
  const columnFor = (key: string): string => (declared.has(key) ? `jmh.${key}` : key);
  let hasLoneFork = false;
  const benchmarks = results.map((result) => {
    const metric: Fields = isFields(result.primaryMetric) ? result.primaryMetric : {};
    const parametersWith = (keys: string[]): Fields => ({
      ...(isFields(result.params) && result.params),
      ...Object.fromEntries(keys.map((key) => [columnFor(key), result[key]])),
    });
    const forks = [metric.rawData ?? metric.rawDataHistogram ?? []].flat().map((fork) => [fork].flat().map(meanOf));
    hasLoneFork ||= forks.length === 1;
    return {
      name: [
        result.benchmark,
        ...Object.entries(parametersWith(varying)).map(([key, value]) => `${key}=${value}`),
      ].join(" "),
      family: String(result.benchmark),
      parameters: parametersWith(["mode", "threads"]),
      unit: String(metric.scoreUnit),
      // The iterations of a fork share its compiled code, so together they are one observation.
      runs: runsOf(forks.length === 1 ? forks[0] : forks.map(averageOf)),
    };
  });
  const note = `each fork is one observation${hasLoneFork ? ", or each iteration where there is only one fork" : ""}`;
  const table = timingsTable("JMH", benchmarks, [note]);
  table.roles?.tasks?.push(columnFor("mode"));
  return hasLoneFork ? ofOneProcess(table, "Run JMH with several forks, as in -f 5.") : table;
}
