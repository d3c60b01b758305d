// Benchmark.js's benchmarks, saved as JSON: `stats.sample` has the seconds for one operation in each cycle.
import type { Table } from "../types.js";
import { type Fields, isFields, listWith } from "./json.js";
import { ofOneProcess, runsOf, timingsTable } from "./timings.js";

export function benchmarkJs(json: unknown): Table | undefined {
  const found = listWith(listWith(json, "hz"), "stats");
  if (!found?.every(({ stats }) => isFields(stats) && Array.isArray(stats.sample))) return undefined;
  const benchmarks = found.map(({ name, stats, error }, n) => {
    const sample = (stats as Fields).sample as unknown[];
    const runs = error || sample.length === 0 ? [{ cells: [], hasFailed: true }] : runsOf(sample);
    return { name: String(name ?? `benchmark ${n + 1}`), unit: "s", runs };
  });
  return ofOneProcess(
    timingsTable("Benchmark.js", benchmarks, [], ["stats.sample"]),
    "Trust only a large gap, or run it several times and compare the runs' means.",
  );
}
