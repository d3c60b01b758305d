// pytest-benchmark's --benchmark-json: each benchmark's `stats.data` has every round's time in seconds.
import { badFile } from "../file-error.js";
import type { Table } from "../types.js";
import { isFields, listWith } from "./json.js";
import { timingsTable } from "./timings.js";

export function pytestBenchmark(json: unknown): Table | undefined {
  const benchmarks = isFields(json) && listWith(json.benchmarks, "stats");
  if (!benchmarks) return undefined;
  const areNamesUnique = new Set(benchmarks.map(({ name }) => name)).size === benchmarks.length;
  const timings = benchmarks.map(({ name, fullname, group, params, stats }) => {
    if (!isFields(stats) || !Array.isArray(stats.data))
      throw badFile("This file has only summaries. Save it with --benchmark-json, or add --benchmark-save-data.");
    const parameters = { ...(isFields(params) && params), ...(group ? { group } : {}) };
    return { name: String(areNamesUnique ? name : fullname), values: stats.data, unit: "s", parameters };
  });
  return timingsTable("pytest-benchmark", timings);
}
