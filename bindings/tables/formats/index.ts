// Tells a file's format from its contents. To add one, write its file and list it here.
import { decode, startsWith } from "../decode.js";
import { badFile } from "../file-error.js";
import { gridOf } from "../grid.js";
import type { Settings, Table } from "../types.js";
import { benchmarkDotNet } from "./benchmark-dotnet.js";
import { benchmarkJs } from "./benchmark-js.js";
import { countsAcross } from "./counts-across.js";
import { criterion } from "./criterion.js";
import { go, goEvents } from "./go.js";
import { googleBenchmark } from "./google-benchmark.js";
import { hyperfine, hyperfineTable } from "./hyperfine.js";
import { jaamSim } from "./jaamsim.js";
import { jmh } from "./jmh.js";
import { looksLikeJson, parseData } from "./json.js";
import { linedUp } from "./lined-up.js";
import { netLogo } from "./netlogo.js";
import { printed } from "./printed.js";
import { promptfoo, promptfooCsv } from "./promptfoo.js";
import { pytestBenchmark } from "./pytest-benchmark.js";
import { records, recordsAt } from "./records.js";
import { runLog } from "./run-log.js";
import { scavetool, scavetoolJson } from "./scavetool.js";
import { statisticsAcross } from "./statistics-across.js";
import { tinybench, tinybenchTable, vitest } from "./tinybench.js";

/** Each returns undefined if the file is not of its kind. */
const JSON_FORMATS = [
  hyperfine,
  jmh,
  googleBenchmark,
  pytestBenchmark,
  goEvents,
  promptfoo,
  vitest,
  benchmarkJs,
  tinybench,
  scavetoolJson,
];
const GRID_FORMATS = [
  netLogo,
  runLog,
  jaamSim,
  scavetool,
  promptfooCsv,
  tinybenchTable,
  hyperfineTable,
  criterion,
  benchmarkDotNet,
  statisticsAcross,
  countsAcross,
];

function recognised<T>(formats: readonly ((content: T) => Table | undefined)[], content: T): Table | undefined {
  return formats.reduce<Table | undefined>((table, format) => table ?? format(content), undefined);
}

const interpreted = (table: Table): Table => recognised(GRID_FORMATS, table) ?? table;

function tableOf(source: Uint8Array | string, options: Settings): Table {
  if (options.sheet !== undefined) throw badFile("`sheet` is for .xlsx workbooks, and this is not one.");
  const text = typeof source === "string" ? source.replace(/^\uFEFF/, "") : decode(source, options.encoding);
  if (options.delimiter === undefined && looksLikeJson(text)) {
    const json = parseData(text);
    if (options.records !== undefined) return recordsAt(json, options.records);
    return recognised(JSON_FORMATS, json) ?? interpreted(records(json));
  }
  if (options.records !== undefined) throw badFile("`records` is for JSON, and this is not that.");
  const delimited = (): Table => ({ ...gridOf(text, options), format: "CSV" });
  if (options.delimiter !== undefined) return interpreted(delimited());
  return go(text) ?? interpreted(linedUp(text) ?? printed(text) ?? delimited());
}

/** Returns the file's table under any options. It is made again only if those that bear on it have changed. */
export async function opened(source: Uint8Array | string): Promise<(options: Settings) => Table> {
  const isWorkbook = typeof source !== "string" && startsWith(source, 0x50, 0x4b, 3, 4);
  const sheets = isWorkbook ? (await import("./workbook.js")).workbook(source) : undefined;
  let last: { key: string; table: Table } | undefined;
  return (options) => {
    const key = JSON.stringify([options.encoding, options.delimiter, options.sheet, options.hidden, options.records]);
    if (last?.key !== key) last = { key, table: sheets ? interpreted(sheets(options)) : tableOf(source, options) };
    const [wanted = ""] = [options.valueColumn ?? []].flat();
    return last.table.lists?.get(wanted)?.() ?? last.table;
  };
}
