// hyperfine's --export-json: each result has its command, and every run's time in seconds.
import { show } from "../../diagnostics.js";
import { badFile } from "../file-error.js";
import type { Table } from "../types.js";
import { isFields, listWith } from "./json.js";
import { timingsTable } from "./timings.js";

export function hyperfine(json: unknown): Table | undefined {
  const results = isFields(json) && listWith(listWith(json.results, "command"), "times");
  if (!results) return undefined;
  const timings = results.map(({ command, times, parameters, exit_codes: codes }) => {
    // With --ignore-failure, a command that crashes at once would be the fastest.
    if (Array.isArray(codes) && new Set(codes).size > 1)
      throw badFile(`Some runs of ${show(command)} failed, so its times are not of one task.`);
    return { name: String(command), values: [times].flat(), unit: "s", parameters };
  });
  const failed = results.filter(({ exit_codes: codes }) => Array.isArray(codes) && codes[0] !== 0);
  return timingsTable(
    "hyperfine",
    timings,
    failed.map(({ command }) => `every run of ${show(command)} failed`),
  );
}
