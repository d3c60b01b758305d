// pytest-benchmark's --benchmark-json: each benchmark's `stats.data` has every round's time in seconds.
import { badFile } from "../file-error.js";
import type { Table } from "../types.js";
import { isFields, listWith } from "./json.js";
import { runsOf, timingsTable } from "./timings.js";

export function pytestBenchmark(json: unknown): Table | undefined {
  const benchmarks = isFields(json) && listWith(json.benchmarks, "stats");
  if (!benchmarks) return undefined;
  const areNamesUnique = new Set(benchmarks.map(({ name }) => name)).size === benchmarks.length;
  const timings = benchmarks.map(({ name, fullname, group, params, stats }) => {
    if (!isFields(stats) || !Array.isArray(stats.data))
      throw badFile("This file has only summaries. Save it with --benchmark-json, or add --benchmark-save-data.");
    return {
      name: String(areNamesUnique ? name : fullname),
      family: String(name).split("[")[0],
      group: group ? String(group) : "",
      parameters: params,
      unit: "s",
      runs: runsOf(stats.data),
    };
  });
  return timingsTable("pytest-benchmark", timings);
}
