// BehaviorSpace's table output, from NetLogo 6 and 7: six lines about the experiment, then a header of
// "[run number]", the settings, "[step]" and the metrics. Runs on several processors are interleaved.
import { badFile } from "../file-error.js";
import { gridOf } from "../grid.js";
import type { Table } from "../types.js";

/** A spreadsheet that does not split at commas saves each row as one quoted cell. */
function unwrapped(rows: string[][]): string[][] {
  const isWrapped = rows.slice(0, 10).some((row) => row.length === 1 && row[0].startsWith("[run number],"));
  return isWrapped ? gridOf(rows.map((row) => row.join(",")).join("\n"), { delimiter: "," }).rows : rows;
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
  for (const row of rows.slice(at + 1)) {
    if (row.length > 0 && !(Number(row[step]) < Number(lastOf.get(row[0])?.[step]))) lastOf.set(row[0], row);
  }
  const runs = [...lastOf.values()];
  const varying = header.filter(
    (name, c) =>
      c > 0 &&
      c < step &&
      !/seed|^rep(etition|lication|licate)?s?$/i.test(name) &&
      runs.some((run) => run[c] !== runs[0][c]),
  );
  const metrics = header.slice(step + 1);
  return {
    ...table,
    format: "NetLogo BehaviorSpace",
    // A setting that is a string keeps its own quotes within the cell.
    rows: rows.map((row, r) => {
      if (r <= at) return row;
      return lastOf.get(row[0]) === row ? row.map((cell) => cell.replace(/^"(.*)"$/, "$1")) : [];
    }),
    known: {
      headerRow: at + 1,
      ...(varying.length > 0 && { nameColumn: varying }),
      ...(metrics.length < 2 && { valueColumn: metrics[0] ?? "[step]" }),
    },
    ownColumns: [0, step],
    notes: ["each run's last step"],
  };
}
