// hyperfine's --export-json: each result has its command, and every run's time in seconds and exit code.
import type { Table } from "../types.js";
import { isFields, listWith } from "./json.js";
import { timingsTable } from "./timings.js";

/** Each costs a pass over the command. */
const MOST_PARAMETERS = 20;

export function hyperfine(json: unknown): Table | undefined {
  const results = isFields(json) && listWith(listWith(json.results, "command"), "times");
  if (!results) return undefined;
  const settingsOf = new Map<unknown, Set<string>>();
  for (const { command, parameters } of results)
    settingsOf.set(command, (settingsOf.get(command) ?? new Set<string>()).add(JSON.stringify(parameters)));
  const benchmarks = results.map(({ command: given, times, parameters, exit_codes: codes }) => {
    const command = String(given);
    const entries = Object.entries(isFields(parameters) ? parameters : {});
    // A parameter may act through --prepare alone, and then the command does not show it.
    const unseen = settingsOf.get(given)?.size === 1 ? [] : entries.map(([key, value]) => `${key}=${value}`);
    return {
      name: [command, ...unseen].join(" "),
      family: entries.slice(0, MOST_PARAMETERS).reduce((text, [, value]) => text.replace(String(value), "…"), command),
      parameters,
      unit: "s",
      // A run that a signal ended has the code null.
      runs: [times].flat().map((time, n) => ({
        cells: [time],
        hasFailed: Array.isArray(codes) && n < codes.length && String(codes[n]) !== "0",
      })),
    };
  });
  return timingsTable("hyperfine", benchmarks);
}

/** Its --export-markdown, where "Mean [ms]" holds a mean and a standard deviation. It does not give the number of runs. */
export function hyperfineTable(table: Table): Table | undefined {
  const at = table.rows.findIndex((row) => row.length > 0);
  const [command, mean = ""] = table.rows[at] ?? [];
  const unit = /^Mean \[(.+)\]$/.exec(mean)?.[1];
  if (command !== "Command" || !unit || table.rows[at].at(-1) !== "Relative") return undefined;
  const rows = table.rows.map((row, r) => {
    if (r === at) return ["command", "mean", "stddev", "unit"];
    const [value = "", deviation = ""] = (row[1] ?? "").split(" ± ");
    return row.length > 0 ? [row[0], value, deviation, unit] : row;
  });
  const known = { headerRow: at + 1, decimal: "point", nameColumn: "command", valueColumn: "mean" } as const;
  return { ...table, format: "hyperfine", rows, known, isBenchmark: true };
}
