// JaamSim's custom output report, the .dat file: "Scenario", "Replication", the run parameters and the outputs. Each
// scenario ends with a row of means, which has no replication number. Confidence intervals take a column with no header.
import { isNumberLike } from "../columns.js";
import { badFile } from "../file-error.js";
import { keyOf, trimmed } from "../grid.js";
import { checkExtent } from "../limits.js";
import type { Table } from "../types.js";

export function jaamSim(table: Table): Table | undefined {
  // An output is an expression such as [Queue1].AverageQueueTime.
  const isHeader = (row: readonly string[]): boolean =>
    row.map(keyOf).includes("scenario") && row.some((name) => /\[[^[\]]+\]\.\w/.test(name));
  const at = table.rows.slice(0, 10).findIndex(isHeader);
  if (at < 0) return undefined;
  const header = table.rows[at];
  const [scenario, replication] = ["scenario", "replication"].map((key) => header.map(keyOf).indexOf(key));
  if (replication < 0)
    throw badFile(
      "This JaamSim report has only each scenario's means. Set the Simulation's PrintReplications to TRUE, and run it again.",
    );
  const isRun = (row: readonly string[], r: number): boolean => r > at && /^\d/.test(row[replication] ?? "");
  const runs = table.rows.filter(isRun);
  checkExtent(runs.length, header.length + 2);
  const firstOf = new Map(runs.toReversed().map((row) => [row[scenario], row]));
  const named = header.flatMap((name, c) => (c !== scenario && c !== replication && name !== "" ? [c] : []));
  // The parameters come first. An output varies within a scenario, or is followed by its interval.
  const first =
    named.find((c) => header[c + 1] === "" || runs.some((row) => row[c] !== firstOf.get(row[scenario])?.[c])) ??
    named[named.length - 1];
  const [parameters, outputs] = [named.filter((c) => c < first), named.filter((c) => c >= first)];
  const shown = parameters.filter((c) => runs.some((row) => row[c] !== runs[0][c]));
  const kept = [scenario, replication, ...named];
  // A replication that ends in an error has the message in place of its outputs.
  const hasFailed = (row: readonly string[]): boolean => !outputs.some((c) => isNumberLike(row[c] ?? ""));
  const rows = table.rows.map((row, r) => {
    if (r === at) return [...kept.map((c) => header[c]), "status", "name"];
    if (!isRun(row, r)) return [];
    const name = [`scenario ${row[scenario]}`, ...shown.map((c) => `${header[c]}=${row[c]}`)].join(" ");
    return trimmed([...kept.map((c) => row[c] ?? ""), hasFailed(row) ? "failed" : "ok", name]);
  });
  const headed = (columns: readonly number[]): string[] => columns.map((c) => header[c]);
  return {
    ...table,
    format: "JaamSim",
    rows,
    known: { headerRow: at + 1, nameColumn: "name", failedRuns: "skip" },
    roles: {
      parameters: headed([scenario, ...parameters]),
      outputs: headed(outputs),
      status: "status",
      own: [header[replication], "name"],
    },
    notes: ["each replication is one observation"],
  };
}
