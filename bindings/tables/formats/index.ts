// Tells a file's format from its contents. To add one, write its file and list it here.
import { decode, startsWith } from "../decode.js";
import { badFile } from "../file-error.js";
import { gridOf } from "../grid.js";
import type { Settings, Table } from "../types.js";
import { googleBenchmark } from "./google-benchmark.js";
import { hyperfine } from "./hyperfine.js";
import { jmh } from "./jmh.js";
import { looksLikeJson, parseData } from "./json.js";
import { netLogo } from "./netlogo.js";
import { pytestBenchmark } from "./pytest-benchmark.js";
import { records } from "./records.js";
import { runLog } from "./run-log.js";

/** Each returns undefined if the file is not of its kind. */
const JSON_FORMATS = [hyperfine, jmh, googleBenchmark, pytestBenchmark];
const GRID_FORMATS = [netLogo, runLog];

function recognised<T>(formats: readonly ((content: T) => Table | undefined)[], content: T): Table | undefined {
  return formats.reduce<Table | undefined>((table, format) => table ?? format(content), undefined);
}

export async function tableOf(source: Uint8Array | string, options: Settings): Promise<Table> {
  if (typeof source !== "string" && startsWith(source, 0x50, 0x4b, 3, 4)) {
    const table = (await import("./workbook.js")).workbook(source, options.sheet);
    return recognised(GRID_FORMATS, table) ?? table;
  }
  if (options.sheet !== undefined) throw badFile("`sheet` is for .xlsx workbooks, and this is not one.");
  const text = typeof source === "string" ? source : decode(source, options.encoding);
  if (options.delimiter === undefined && looksLikeJson(text)) {
    const json = parseData(text);
    return recognised(JSON_FORMATS, json) ?? records(json);
  }
  const table = { ...gridOf(text, options), format: "CSV" };
  return recognised(GRID_FORMATS, table) ?? table;
}
