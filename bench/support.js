import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { sphereRadii } from "select-best";
import { Bench } from "tinybench";

const BUILD = fileURLToPath(new URL("../node_modules/.cache/", import.meta.url));
/** @type {Map<string, string | undefined>} */
const built = new Map();

/** @param {string} name A C++ file here. @param {string[]} flags @returns {string | undefined} Its program, if g++ is installed. */
function programFor(name, flags = ["-O3"]) {
  if (built.has(name)) return built.get(name);
  mkdirSync(BUILD, { recursive: true });
  try {
    const source = fileURLToPath(new URL(`${name}.cpp`, import.meta.url));
    execFileSync("g++", ["-std=c++17", ...flags, "-march=native", source, "-o", BUILD + name, "-lm"]);
    built.set(name, BUILD + name);
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code !== "ENOENT") throw error;
    console.error("g++ is not installed, so there is no baseline to compare with.");
    built.set(name, undefined);
  }
  return built.get(name);
}

/**
 * @typedef {{ name: string, k: number, means: string, variance: number, confidence: number, delta: number, n0: number }} Case
 * @param {Case} row
 * @returns {() => number} Runs the baseline for about 0.15 s, and gives its nanoseconds per observation; NaN without g++.
 */
export function baselineFor({ name, k, means, variance, confidence, delta, n0 }) {
  const isDuel = name.startsWith("duel");
  const program = programFor(isDuel ? "duel" : name === "betting" ? "betting" : "textbook");
  if (!program) return () => NaN;
  const input = name.startsWith("dk") ? sphereRadii({ k, confidence }).slice(2).join("\n") : undefined;
  let seed = 0;
  const run = (/** @type {number} */ replications) => {
    const flags =
      isDuel || name === "betting"
        ? [
            means,
            k,
            Math.sqrt(variance),
            replications,
            delta,
            `confidence=${confidence}`,
            `n0=${n0}`,
            `seed=${seed++}`,
            ...(name === "duel-unpaired" ? ["unpaired"] : []),
          ]
        : [name, k, means, variance, confidence, delta, n0, replications, seed++];
    return JSON.parse(execFileSync(program, flags.map(String), { input, encoding: "utf8" }));
  };
  const pilot = run(1);
  return () => run(Math.ceil(1.5e8 / (pilot.nsPerObservation * pilot.meanObservations))).nsPerObservation;
}

/**
 * @param {Case} row
 * @returns {() => { nsPerNormal: number, nsPerObservation: number }} Runs `dk1` at the processor's full vector width; NaN without g++.
 */
export function limitFor({ k, confidence }) {
  const program = programFor("native", ["-Ofast", ...(process.arch === "x64" ? ["-mprefer-vector-width=512"] : [])]);
  if (!program) return () => ({ nsPerNormal: NaN, nsPerObservation: NaN });
  const input = sphereRadii({ k, confidence }).slice(2).join("\n");
  return () => JSON.parse(execFileSync(program, [k, Math.ceil(2e5 / k)].map(String), { input, encoding: "utf8" }));
}

/** @param {() => unknown} task @param {number} time @returns {Promise<number>} Its median time in milliseconds. */
export async function timed(task, time = 100) {
  // Left to guess whether a task is asynchronous, tinybench starts an extra call that runs beside the timed one.
  const bench = new Bench({ time, iterations: 1, warmup: false, throws: true }).add("task", task, { async: true });
  const [{ result }] = await bench.run();
  return "latency" in result ? result.latency.p50 : NaN;
}

/** @param {number[]} values */
export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/**
 * Takes measurements in turn, several times over, so that a machine whose speed wanders treats them alike.
 *
 * @param {(() => number | Promise<number>)[]} measurements @param {number} rounds
 * @returns {Promise<number[]>} The median of each.
 */
export async function inTurn(measurements, rounds = 7) {
  const results = measurements.map(() => /** @type {number[]} */ ([]));
  for (let round = 0; round < rounds; round++)
    for (const [i, measure] of measurements.entries()) results[i].push(await measure());
  return results.map(median);
}

/** @param {string} program An ES module that prints JSON. @returns {any} That value, from a new process. */
export function inOwnProcess(program) {
  const cwd = fileURLToPath(new URL(".", import.meta.url));
  return JSON.parse(execFileSync(process.execPath, ["--input-type=module", "-e", program], { cwd, encoding: "utf8" }));
}
