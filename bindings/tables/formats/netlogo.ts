// BehaviorSpace's table output, from NetLogo 6 and 7: six lines about the experiment, then a header of
// "[run number]", the settings, "[step]" and the metrics. Runs on several processors are interleaved.
import { diagnostic } from "../../diagnostics.js";
import { badFile } from "../file-error.js";
import { gridOf } from "../grid.js";
import type { Table } from "../types.js";
import { namingSettings, unquoted } from "./experiments.js";

/** A spreadsheet that does not split at commas saves each row as one quoted cell. */
function unwrapped(rows: string[][]): string[][] {
  const isWrapped = rows.slice(0, 10).some((row) => row.length === 1 && row[0].startsWith("[run number],"));
  return isWrapped ? gridOf(rows.map((row) => row.join(",")).join("\n"), { delimiter: "," }).rows : rows;
}

/**
 * The runs that were under way when an experiment was aborted: the last to start, which stop before the step at which
 * the others all end. Those whose settings never reached that step may have met a stop condition.
 */
function cutShort(runs: readonly string[][], step: number): { sure: Set<string[]>; doubtful: number } {
  const limit = runs.reduce((most, run) => Math.max(most, Number(run[step])), 0);
  const short = runs.filter((run) => Number(run[step]) < limit);
  const last = runs.reduce((most, run) => Math.max(most, Number(run[0])), 0);
  const full = runs.filter((run) => Number(run[step]) === limit);
  if (full.length < Math.max(2, short.length / 2) || short.some((run) => Number(run[0]) <= last - 2 * short.length - 1))
    return { sure: new Set(), doubtful: 0 };
  const settingsOf = (run: readonly string[]): string => run.slice(1, step).join("\0");
  const reached = new Set(full.map(settingsOf));
  const sure = new Set(2 * short.length < runs.length ? short.filter((run) => reached.has(settingsOf(run))) : []);
  return { sure, doubtful: short.length - sure.size };
}

export function netLogo(table: Table): Table | undefined {
  const isHeader = (row: readonly string[]): boolean => row[0]?.startsWith("[run number]");
  if (!table.rows.slice(0, 10).some(isHeader)) return undefined;
  const rows = unwrapped(table.rows);
  const at = rows.findIndex(isHeader);
  const header = rows[at];
  const step = header.indexOf("[step]");
  if (step < 0) throw badFile("This is BehaviorSpace's spreadsheet output, or its lists. Use its table output.");
  const lastOf = new Map<string, string[]>();
  const steps = rows.slice(at + 1).filter((row) => row.length > 0);
  for (const row of steps) if (!(Number(row[step]) < Number(lastOf.get(row[0])?.[step]))) lastOf.set(row[0], row);
  const runs = [...lastOf.values()];
  const [settings, metrics] = [header.slice(1, step), header.slice(step + 1)];
  const naming = namingSettings(
    settings,
    runs.map((run) => run.slice(1, step)),
  );
  // A run that is measured only at its end has no row until then.
  const { sure, doubtful } = cutShort(
    steps.length > runs.length && metrics.length > 0 ? runs.filter((run) => run[step]) : [],
    step,
  );
  const status = header.includes("status") ? "[status]" : "status";
  const message = `The last ${sure.size + doubtful} runs stop before the step at which the others end, as if they were cut short.`;
  return {
    ...table,
    format: "NetLogo BehaviorSpace",
    rows: rows.map((row, r) => {
      if (r <= at) return r === at && sure.size > 0 ? [...row, status] : row;
      if (lastOf.get(row[0]) !== row) return [];
      return sure.has(row) ? [...header.map((_, c) => unquoted(row[c] ?? "")), "failed"] : row.map(unquoted);
    }),
    known: {
      headerRow: at + 1,
      failedRuns: "skip",
      ...(naming.length > 0 && { nameColumn: naming }),
      ...(metrics.length < 2 && { valueColumn: metrics[0] ?? "[step]" }),
    },
    roles: {
      naming,
      parameters: naming,
      own: [header[0], ...settings, "[step]"],
      metrics,
      ...(sure.size > 0 && { status }),
    },
    notes: ["each run's last step"],
    diagnostics: sure.size + doubtful > 0 ? [diagnostic("failed-runs", message, { doubt: true })] : [],
  };
}
