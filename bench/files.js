// Time and memory of `screen` on long files of each format, and of refusing files that are over a limit.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { workbookOf } from "../test/support/workbook.js";
import { figure, printRow, startTable } from "./markdown.js";
import { inOwnProcess } from "./support.js";

const NAMES = Array.from({ length: 10 }, (_, i) => `plan ${i}`);
const valueAt = (/** @type {number} */ n) => Number((10 + Math.sin(n * n)).toFixed(4));
/** @template T @param {number} length @param {(name: string, value: number, n: number) => T} row */
const rowsOf = (length, row) => Array.from({ length }, (_, n) => row(NAMES[n % 10], valueAt(n), n));
const timesOf = (/** @type {number} */ rows) => rowsOf(rows / 10, (_, value) => value);
const tasksOf = (/** @type {number} */ rows) =>
  rowsOf(rows, (_, mean, n) => ({ name: `t${n}`, mean, sd: 1, rme: 1, sampleCount: 99 }));

/** @type {Record<string, (rows: number) => string | Uint8Array>} */
const FORMATS = {
  CSV: (rows) => `name,value\n${rowsOf(rows, (name, value) => `${name},${value}`).join("\n")}`,
  JSON: (rows) => JSON.stringify(rowsOf(rows, (name, value) => ({ name, value }))),
  "JSON Lines": (rows) => rowsOf(rows, (name, value) => JSON.stringify({ name, value })).join("\n"),
  ".xlsx": (rows) => workbookOf({ Runs: [["name", "value"], ...rowsOf(rows, (name, value) => [name, value])] }),
  NetLogo: (rows) =>
    `"[run number]","plan","[step]","wait"\n${rowsOf(rows, (name, value, n) => `"${n}","${name}","9","${value}"`).join("\n")}`,
  hyperfine: (rows) => JSON.stringify({ results: NAMES.map((command) => ({ command, times: timesOf(rows) })) }),
  Go: (rows) => rowsOf(rows, (_, value, n) => `BenchmarkPlan${n % 10}-8 \t 1000\t ${value} ns/op`).join("\n"),
  promptfoo: (rows) =>
    rowsOf(rows, (label, score, n) =>
      JSON.stringify({ prompt: { label }, provider: { id: "p" }, testIdx: Math.floor(n / 10), success: true, score }),
    ).join("\n"),
  vitest: (rows) => JSON.stringify({ files: [{ groups: [{ fullName: "all", benchmarks: tasksOf(rows) }] }] }),
  tinybench: (rows) => JSON.stringify(tasksOf(rows)),
  JaamSim: (rows) =>
    `Scenario\tReplication\t[Queue].Wait\n${rowsOf(rows, (_, value, n) => `${n % 10}\t${n}\t${value}`).join("\n")}`,
  scavetool: (rows) =>
    `run,type,module,name,attrname,attrvalue,value\n${rowsOf(rows / 2, (name, value, n) => `r${n},itervar,,,plan,${name},\nr${n},scalar,Net,wait,,,${value}`).join("\n")}`,
  "CSV with items": (rows) =>
    `name,item,value\n${rowsOf(rows, (name, value, n) => `${name},i${Math.floor(n / 10)},${value}`).join("\n")}`,
};

/** @type {Record<string, () => string | Uint8Array>} */
const TOO_LARGE = {
  "40 million `{}`": () => `[${"{},".repeat(4e7)}{}]`,
  "a row of 5 million cells": () => "1,".repeat(5e6),
  "a workbook that unpacks to 300 MiB": () => workbookOf({ Runs: " ".repeat(300 * 2 ** 20) }),
};

/** @param {string | Uint8Array} content @returns {{ seconds: number, megabytes: number, code?: string }} */
function measure(content) {
  const folder = mkdtempSync(join(tmpdir(), "select-best-"));
  try {
    const path = join(folder, "data");
    writeFileSync(path, content);
    return inOwnProcess(`
      const { readObservations } = await import("${new URL("../dist/tables/observations.js", import.meta.url)}");
      const bytes = (await import("node:fs")).readFileSync(${JSON.stringify(path)});
      const started = performance.now();
      const code = await readObservations(bytes).then(() => undefined, (error) => error.code === "too-large" ? error.code : error.message);
      const megabytes = Number(/VmHWM:\\s*(\\d+)/.exec((await import("node:fs")).readFileSync("/proc/self/status", "utf8"))[1]) / 1024;
      console.log(JSON.stringify({ seconds: (performance.now() - started) / 1000, megabytes, code }));`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function files() {
  startTable("Reading files", ["format", "10⁵ rows, s", "10⁶ rows, s", "10⁵ rows, MB", "10⁶ rows, MB"]);
  for (const [format, write] of Object.entries(FORMATS)) {
    const runs = [1e5, 1e6].map((rows) => measure(write(rows)));
    for (const { code } of runs) if (code) throw new Error(`${format} was refused: ${code}`);
    printRow([format, ...runs.map((run) => figure(run.seconds)), ...runs.map((run) => figure(run.megabytes))]);
  }
  startTable("Files over a limit", ["file", "error", "s", "MB"]);
  for (const [name, write] of Object.entries(TOO_LARGE)) {
    const { code = "none", seconds, megabytes } = measure(write());
    printRow([name, code, figure(seconds), figure(megabytes)]);
  }
}
