// BenchmarkDotNet's report: "Method", the job's settings and the parameters, then "Mean", "Error", "StdDev" and more.
// It does not say how many iterations there were.
import type { Table } from "../types.js";

/** The fewest iterations that it measures, unless it is told otherwise. */
const USUAL_ITERATIONS = 15;

export function benchmarkDotNet(table: Table): Table | undefined {
  const at = table.rows
    .slice(0, 10)
    .findIndex((row) => ["Method", "Mean", "Error", "StdDev"].every((name) => row.includes(name)));
  if (at < 0) return undefined;
  const header = table.rows[at];
  const settings = header.slice(0, header.indexOf("Mean"));
  return {
    ...table,
    format: "BenchmarkDotNet",
    known: { headerRow: at + 1, valueColumn: "Mean" },
    roles: {
      naming: settings,
      tasks: settings.filter((name) => name !== "Method"),
      own: header.filter((name) => name !== "StdDev"),
    },
    isBenchmark: true,
    usualCount: USUAL_ITERATIONS,
  };
}
