// What `run --log` writes. Its other columns are metrics, however regular they look.
import type { Table } from "../types.js";

export function runLog(table: Table): Table | undefined {
  const [header] = table.rows;
  if (header?.slice(0, 4).join() !== "index,replication,alternative,value") return undefined;
  return { ...table, format: "a run's log", isFromRun: true, roles: { own: header } };
}
