// JMH's -rf json: each result's primary metric has a list of iterations for each fork.
import type { Table } from "../types.js";
import { type Fields, isFields, listWith } from "./json.js";
import { timingsTable } from "./timings.js";

/** In sample mode, an iteration is a histogram of [value, count] pairs. */
function meanOf(iteration: unknown): unknown {
  if (!Array.isArray(iteration)) return iteration;
  const total = (term: (value: number, count: number) => number): number =>
    iteration.reduce((sum, pair) => sum + term(pair?.[0], pair?.[1]), 0);
  return total((value, count) => value * count) / total((_, count) => count);
}

export function jmh(json: unknown): Table | undefined {
  const results = listWith(listWith(json, "benchmark"), "primaryMetric");
  if (!results) return undefined;
  const varying = ["mode", "threads"].filter((key) => results.some((result) => result[key] !== results[0][key]));
  const timings = results.map((result) => {
    const metric: Fields = isFields(result.primaryMetric) ? result.primaryMetric : {};
    const parameters = {
      ...(isFields(result.params) && result.params),
      ...Object.fromEntries(varying.map((key) => [key, result[key]])),
    };
    return {
      name: [result.benchmark, ...Object.entries(parameters).map(([key, value]) => `${key}=${value}`)].join(" "),
      values: [metric.rawData ?? metric.rawDataHistogram ?? []].flat(2).map(meanOf),
      unit: String(metric.scoreUnit),
      parameters,
    };
  });
  return timingsTable("JMH", timings, ["each iteration of each fork is one observation"]);
}
