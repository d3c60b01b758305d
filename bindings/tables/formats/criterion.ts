// Criterion.rs's raw.csv: each sample is the time of `iteration_count` iterations together.
import type { Table } from "../types.js";

export function criterion(table: Table): Table | undefined {
  const at = table.rows
    .slice(0, 10)
    .findIndex((row) => row.includes("iteration_count") && row.includes("sample_measured_value"));
  if (at < 0) return undefined;
  const naming = ["function", "group", "value"];
  return {
    ...table,
    format: "Criterion",
    known: { headerRow: at + 1, valueColumn: "sample_measured_value", perColumn: "iteration_count" },
    roles: { naming, parameters: naming, tasks: ["group", "value"], quantities: ["unit"], own: table.rows[at] },
    isBenchmark: true,
  };
}
