import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { sphereRadii } from "select-best";
import { Bench } from "tinybench";

const BUILD = fileURLToPath(new URL("../node_modules/.cache/", import.meta.url));
/** @type {boolean | undefined} */
let built;

/** @returns {boolean} Whether the C++ baseline could be built. */
export function buildBaseline() {
  if (built !== undefined) return built;
  mkdirSync(BUILD, { recursive: true });
  try {
    const source = fileURLToPath(new URL("textbook.cpp", import.meta.url));
    execFileSync("g++", ["-std=c++17", "-O3", "-march=native", source, "-o", `${BUILD}textbook`]);
    built = true;
  } catch (error) {
    if (error.code !== "ENOENT") throw error;
    console.log("g++ is not installed, so there is no baseline to compare with.");
    built = false;
  }
  return built;
}

/**
 * @typedef {{ name: string, k: number, means: string, variance: number, confidence: number, delta: number, n0: number }} Case
 * @param {Case} row
 * @returns {number} The baseline's nanoseconds per observation: the median of three runs. NaN without g++.
 */
export function baselineNanoseconds({ name, k, means, variance, confidence, delta, n0 }) {
  if (!buildBaseline()) return NaN;
  const input = name.startsWith("dk") ? sphereRadii({ k, confidence }).slice(2).join("\n") : undefined;
  const run = (replications, seed) => {
    const flags = [name, k, means, variance, confidence, delta, n0, replications, seed].map(String);
    return JSON.parse(execFileSync(`${BUILD}textbook`, flags, { input, encoding: "utf8" }));
  };
  const pilot = run(1, 0);
  const replications = Math.ceil(3e8 / (pilot.nsPerObservation * pilot.meanObservations));
  return [1, 2, 3].map((seed) => run(replications, seed).nsPerObservation).sort((a, b) => a - b)[1];
}

/**
 * @param {() => unknown} task
 * @returns {Promise<number>} Its median time in milliseconds.
 */
export async function median(task, { time = 700, iterations = 5 } = {}) {
  const bench = new Bench({ time, iterations, warmupTime: time / 4, warmupIterations: 1, throws: true });
  const [{ result }] = await bench.add("task", task).run();
  return result.latency.p50;
}

/** @param {number} x */
export function figure(x) {
  return Number.isNaN(x) ? "n/a" : String(Number(x.toPrecision(3)));
}

/** Prints a Markdown table's head. @param {string} title @param {string[]} columns */
export function startTable(title, columns) {
  console.log(`\n### ${title}\n`);
  printRow(columns);
  printRow(columns.map(() => "---"));
}

/** @param {(string | number)[]} cells */
export function printRow(cells) {
  console.log(`| ${cells.join(" | ")} |`);
}
