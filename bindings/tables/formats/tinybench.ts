// tinybench's results, and those of `vitest bench --outputJson`, which runs it. Each task has a mean and a standard
// deviation in milliseconds. Its samples are sorted, if they are there at all, so the summary is what is read.
import { keyOf } from "../grid.js";
import { checkBenchmarks } from "../limits.js";
import { parseNumber } from "../numbers.js";
import type { Table } from "../types.js";
import { type Fields, isFields, listWith } from "./json.js";
import { type Benchmark, ofOneProcess, timingsTable } from "./timings.js";

/** The least that tinybench multiplies a standard error by. With few samples it overstates the deviation a little. */
const CRITICAL = 1.96;

/** A task's statistics: under `latency` since version 3, and in the result itself before. */
function statisticsOf(task: Fields): Fields | undefined {
  const result = isFields(task.result) ? task.result : task;
  const found = isFields(result.latency) ? result.latency : result;
  return "mean" in found && "sd" in found && ("rme" in found || ("hz" in found && "samples" in found))
    ? found
    : undefined;
}

function benchmarkOf(name: string, task: Fields, group?: string): Benchmark {
  const { mean, sd, samples, df, sampleCount, samplesCount } = statisticsOf(task) ?? {};
  const count =
    sampleCount ?? samplesCount ?? (Array.isArray(samples) && samples.length > 0 ? samples.length : Number(df) + 1);
  const hasFailed = typeof mean !== "number" || Boolean((isFields(task.result) ? task.result : task).error);
  return { name, group, unit: "ms", runs: [{ cells: hasFailed ? [] : [mean, sd, count], hasFailed }] };
}

function summariesTable(format: string, benchmarks: readonly Benchmark[]): Table {
  const table = timingsTable(format, benchmarks, [], ["mean", "sd", "samples"]);
  return ofOneProcess(
    { ...table, known: { ...table.known, sdColumn: "sd", countColumn: "samples" } },
    "Trust only a large gap, or run it several times and compare the runs' means.",
  );
}

/** `bench.results`, alone or beside each task's name; in an array, under a key, or by name. */
export function tinybench(json: unknown): Table | undefined {
  const inner = isFields(json) ? Object.values(json).filter(Array.isArray) : [];
  const tasks = inner.length === 1 ? inner[0] : json;
  if (typeof tasks !== "object" || tasks === null) return undefined;
  const values = Object.values(tasks);
  if (!values.some((task) => isFields(task) && statisticsOf(task))) return undefined;
  checkBenchmarks(values.length);
  const keys = Object.keys(tasks);
  const benchmarks = values.map((value, n) => {
    const task = isFields(value) ? value : {};
    return benchmarkOf(String(task.name ?? task.task ?? (Array.isArray(tasks) ? `task ${n + 1}` : keys[n])), task);
  });
  return summariesTable("tinybench", benchmarks);
}

export function vitest(json: unknown): Table | undefined {
  if (!isFields(json)) return undefined;
  // The JSON reporter of early versions listed the benchmarks by suite.
  const groups = isFields(json.testResults)
    ? Object.entries(json.testResults).map(([fullName, benchmarks]) => ({ fullName, benchmarks }))
    : listWith(json.files, "groups")?.flatMap((file) => listWith(file.groups, "benchmarks") ?? []);
  const tasks = groups?.flatMap(({ fullName, benchmarks }) =>
    (listWith(benchmarks, "name") ?? []).map((task) => ({ task, group: String(fullName) })),
  );
  if (!tasks?.some(({ task }) => statisticsOf(task))) return undefined;
  checkBenchmarks(tasks.length);
  const areUnique = new Set(tasks.map(({ task }) => task.name)).size === tasks.length;
  return summariesTable(
    "vitest",
    tasks.map(({ task, group }) => benchmarkOf(areUnique ? String(task.name) : `${group} > ${task.name}`, task, group)),
  );
}

/** `bench.table()`, saved as JSON or CSV. It has each mean in nanoseconds, with its margin as a percentage. */
export function tinybenchTable({ rows: [header = [], ...rows] }: Table): Table | undefined {
  const [name, mean, margin, samples] = [
    /^taskname$/,
    /^(latency(avg|average)|averagetime)ns$/,
    /^margin$/,
    /^samples$/,
  ].map((pattern) => header.findIndex((cell) => pattern.test(keyOf(cell))));
  if (name < 0 || mean < 0 || samples < 0) return undefined;
  const benchmarks = rows
    .filter((row) => row[name])
    .map((row) => {
      const [value, percent] = `${row[mean] ?? ""}${row[margin] ?? ""}`
        .split("±")
        .map((part) => parseNumber(part.replace("%", "").trim()));
      const count = parseNumber(row[samples] ?? "");
      // The margin is rounded to a hundredth of a percent, perhaps to 0.
      const sd = (value * Math.max(percent, 0.005) * Math.sqrt(count)) / (100 * CRITICAL);
      return { name: row[name], unit: "ns", runs: [{ cells: [value, sd, count], hasFailed: Number.isNaN(value) }] };
    });
  return summariesTable("tinybench", benchmarks);
}
