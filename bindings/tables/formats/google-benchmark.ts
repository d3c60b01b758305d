// Google Benchmark's --benchmark_format=json: an entry for each repetition, and aggregates that are left out.
import { badFile } from "../file-error.js";
import type { Table } from "../types.js";
import { type Fields, isFields, listWith } from "./json.js";
import { pathOf, timingsTable } from "./timings.js";

export function googleBenchmark(json: unknown): Table | undefined {
  const entries = isFields(json) && isFields(json.context) ? listWith(json.benchmarks, "name") : undefined;
  if (!entries?.some((entry) => "real_time" in entry)) return undefined;
  // Versions without `run_type` mark aggregates by name alone.
  const runs = entries.filter(({ run_type: type, name }) =>
    type ? type === "iteration" : !/_(mean|median|stddev|cv|BigO|RMS)$/.test(String(name)),
  );
  if (runs.length === 0)
    throw badFile(
      "This file has only aggregates. Run with --benchmark_repetitions, and without reporting aggregates only.",
    );
  const byName = new Map<string, Fields[]>();
  for (const run of runs) {
    const name = String(run.run_name ?? run.name);
    byName
      .set(name, byName.get(name) ?? [])
      .get(name)
      ?.push(run);
  }
  const benchmarks = Array.from(byName, ([name, own]) => ({
    name,
    ...pathOf(name),
    unit: String(own[0].time_unit ?? "ns"),
    runs: own.map((run) => ({
      cells: [run.real_time, run.cpu_time],
      hasFailed: Boolean(run.error_occurred || run.skipped),
    })),
  }));
  return timingsTable("Google Benchmark", benchmarks, ["the value is the real time"], ["value", "cpu_time"]);
}
