// Google Benchmark's --benchmark_format=json: an entry for each repetition, and aggregates that are left out.
import { badFile } from "../file-error.js";
import type { Table } from "../types.js";
import { isFields, listWith } from "./json.js";
import { timingsTable } from "./timings.js";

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
  const finished = runs.filter((run) => !run.error_occurred && !run.skipped);
  const timings = finished.map((run) => ({
    name: String(run.run_name ?? run.name),
    values: [run.real_time],
    unit: String(run.time_unit ?? "ns"),
  }));
  const failed = runs.length - finished.length;
  return timingsTable("Google Benchmark", timings, [
    "real time",
    ...(failed > 0 ? [`left out ${failed} failed runs`] : []),
  ]);
}
