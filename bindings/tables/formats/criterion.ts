// Criterion.rs's raw.csv: each sample is the time of `iteration_count` iterations together.
import { keyOf } from "../grid.js";
import type { Table } from "../types.js";

export function criterion(table: Table): Table | undefined {
  const at = table.rows
    .slice(0, 10)
    .findIndex((row) => ["iterationcount", "samplemeasuredvalue"].every((key) => row.map(keyOf).includes(key)));
  if (at < 0) return undefined;
  const header = table.rows[at];
  const headed = (...keys: string[]): string[] =>
    keys.flatMap((key) => header.find((name) => keyOf(name) === key) ?? []);
  const naming = headed("function", "group", "value");
  return {
    ...table,
    format: "Criterion",
    known: { headerRow: at + 1, valueColumn: headed("samplemeasuredvalue"), perColumn: headed("iterationcount")[0] },
    roles: { naming, parameters: naming, tasks: headed("group", "value"), quantities: headed("unit"), own: header },
    isBenchmark: true,
  };
}
