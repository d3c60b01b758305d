// Timing on a real machine, steady or under a drifting load: how often a gate is wrong, and `fastest` beside other tools.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { fastestCommand } from "select-best/node";
import { fastest as fastestFunction } from "select-best/timing";
import { Bench } from "tinybench";
import { figure, printRow, startTable } from "./markdown.js";
import { median } from "./support.js";

/** @typedef {import("select-best/timing").Timing} Timing */
/** @typedef {{ means: number[], separates(i: number, j: number): boolean }} Reading What another tool shows. */
/**
 * @typedef {object} Kind Candidates are given by their work, where the fastest has 1.
 * @property {(works: number[], options: object) => Promise<Timing>} ours
 * @property {string} other
 * @property {(works: number[]) => Promise<Reading>} theirs
 */

/** Each core is busy for a share of every 2 ms, which rises and falls between 0 and 1 over five seconds. */
const DRIFT = `for (const cell = new Int32Array(new SharedArrayBuffer(4)); ; ) {
  const busy = 1 + Math.sin((2 * Math.PI * Date.now()) / 5000);
  for (const end = performance.now() + busy; performance.now() < end; );
  Atomics.wait(cell, 0, 0, 2 - busy);
}`;

/** A chain of multiplications, whose time is in proportion to its length. */
const SPIN = `#include <cstdlib>
int main(int, char** a) { unsigned x = 1; for (long n = atol(a[1]); n > 0; n--) x = (x ^ n) * 16777619u; return x == 7; }`;

/** @param {number[]} values */
const mean = (values) => values.reduce((a, b) => a + b) / values.length;

/** @param {string} folder @returns {Promise<Kind>} */
async function commands(folder) {
  const [spin, report] = [join(folder, "spin"), join(folder, "report.json")];
  writeFileSync(`${spin}.cpp`, SPIN);
  execFileSync("g++", ["-O1", "-static", `${spin}.cpp`, "-o", spin]);
  // Work counts the start of the process too, so that 1.1 takes 10% longer as `fastest` times it.
  const [least, most] = [500_000, 3_000_000];
  const pilot = await fastestCommand({
    commands: [`${spin} ${least}`, `${spin} ${most}`],
    n0: 150,
    maxObservations: 300,
  });
  const [short, long] = pilot.samples.map(median);
  const linesOf = (/** @type {number[]} */ works) =>
    works.map((work) => `${spin} ${Math.round(least + ((work - 1) * short * (most - least)) / (long - short))}`);
  return {
    ours: (works, options) => fastestCommand({ commands: linesOf(works), ...options }),
    other: "hyperfine",
    async theirs(works) {
      execFileSync("hyperfine", ["--export-json", report, ...linesOf(works)], { stdio: "ignore" });
      /** @type {{ mean: number, stddev: number }[]} */
      const rows = JSON.parse(readFileSync(report, "utf8")).results;
      return {
        means: rows.map((row) => row.mean),
        // Its summary says "r ± s times faster". This is whether r − s is over 1.
        separates(i, j) {
          const ratio = Math.max(rows[i].mean / rows[j].mean, rows[j].mean / rows[i].mean);
          return ratio * (1 - Math.hypot(rows[i].stddev / rows[i].mean, rows[j].stddev / rows[j].mean)) > 1;
        },
      };
    },
  };
}

/** @returns {Promise<Kind>} */
async function functions() {
  let copies = 0;
  // Each is a new text, so that it is compiled by itself, as a copy in a program is.
  const tasksOf = (/** @type {number[]} */ works) =>
    works.map((work) => {
      const loop = `let x = ${copies++}; for (let n = ${Math.round(5000 * work)}; n > 0; n--) x = Math.imul(x ^ n, 16777619);`;
      return /** @type {() => number} */ (new Function(`${loop} return x & 255;`));
    });
  return {
    ours: (works, options) =>
      fastestFunction(Object.fromEntries(tasksOf(works).map((task, i) => [`f${i}`, task])), options),
    other: "tinybench",
    async theirs(works) {
      const bench = new Bench();
      for (const [i, task] of tasksOf(works).entries()) bench.add(`f${i}`, task);
      const rows = (await bench.run()).map(
        ({ result }) => /** @type {{ latency: { mean: number, moe: number } }} */ (result).latency,
      );
      return {
        means: rows.map((row) => row.mean),
        // Its table gives each mean with a margin of error. This is whether those do not overlap.
        separates: (i, j) => Math.abs(rows[i].mean - rows[j].mean) > rows[i].moe + rows[j].moe,
      };
    },
  };
}

/**
 * @param {string[]} flags Any of "commands", "functions", "steady" and "drifting", to run only those; and a number of trials.
 * @param {(kind: Kind, labels: string[], trials: number | undefined) => Promise<void>} measure
 */
async function forEachCase(flags, measure) {
  const chosen = (/** @type {string[]} */ all) =>
    all.some((name) => flags.includes(name)) ? all.filter((name) => flags.includes(name)) : all;
  const trials = flags.map(Number).find((number) => number > 0);
  const folder = mkdtempSync(join(tmpdir(), "select-best-"));
  for (const name of chosen(["commands", "functions"])) {
    const kind = await (name === "commands" ? commands(folder) : functions());
    for (const load of chosen(["steady", "drifting"])) {
      const count = load === "steady" ? 0 : availableParallelism();
      const loaders = Array.from({ length: count }, () => spawn(process.execPath, ["-e", DRIFT]));
      try {
        await measure(kind, [name, load], trials);
      } finally {
        for (const loader of loaders) loader.kill();
      }
    }
  }
  rmSync(folder, { recursive: true });
}

const GATE_LIMIT = 0.6;

/** @param {string[]} flags As for `forEachCase`. */
export async function timingGates(flags) {
  const headings = ["timed", "load", "candidate", "its ratio", "pass", "fail", "undecided", "warned", "mean seconds"];
  startTable(`A gate at 5%, with a time limit of ${GATE_LIMIT} s`, headings);
  await forEachCase(flags, async ({ ours }, labels, trials = 100) => {
    for (const work of [1, 1.1]) {
      /** @type {Timing[]} */
      const runs = [];
      while (runs.length < trials) runs.push(await ours([1, work], { gate: "2", within: "5%", timeLimit: GATE_LIMIT }));
      const ratios = runs.map(({ estimates: [old, candidate] }) => Number(candidate.ratio) / Number(old.ratio));
      printRow([
        ...[...labels, work === 1 ? "a copy" : "10% slower", median(ratios.filter(Number.isFinite)).toFixed(2)],
        ...["pass", "fail", "undecided"].map((verdict) => runs.filter(({ gate }) => gate === verdict).length),
        runs.filter(({ guarantee }) => guarantee === "heuristic").length,
        figure(mean(runs.map(({ seconds }) => seconds))),
      ]);
    }
  });
}

/** Ours alone has a time limit: what hyperfine spends on one command. */
const LIMIT = 3;

/** @param {string[]} flags As for `forEachCase`. */
export async function fastest(flags) {
  if (spawnSync("hyperfine", ["--version"]).error) return console.error("hyperfine is not installed.");
  const headings = [
    "timed",
    "load",
    "tool",
    "names the fastest",
    "seconds",
    "separates copies",
    "their gap, %",
    "seconds for those",
  ];
  startTable("Three candidates, two of them copies that are 10% slower than the third", headings);
  await forEachCase(flags, async ({ ours, other, theirs }, labels, trials = 10) => {
    /** @typedef {{ isRight: boolean, seconds: number, separates: boolean, ratio: number, pairSeconds: number }} Trial */
    /** @type {Record<string, Trial[]>} */
    const tools = { "select-best": [], [other]: [] };
    for (let n = 0; n < trials; n++) {
      const [best, i, j] = [n % 3, (n + 1) % 3, (n + 2) % 3];
      const works = [0, 1, 2].map((index) => (index === best ? 1 : 1.1));
      const [all, pair] = [await ours(works, { timeLimit: LIMIT }), await ours([1.1, 1.1], { timeLimit: LIMIT })];
      tools["select-best"].push({
        ...{ isRight: all.bestIndex === best, seconds: all.seconds, separates: pair.within === 0 },
        ...{ ratio: Number(pair.estimates[1 - pair.bestIndex].ratio), pairSeconds: pair.seconds },
      });
      // The others time each candidate by itself, so one run answers both questions.
      const started = performance.now();
      const { means, separates } = await theirs(works);
      const seconds = (performance.now() - started) / 1000;
      tools[other].push({
        ...{ isRight: means[best] === Math.min(...means), seconds, separates: separates(i, j) },
        ...{ ratio: means[i] / means[j], pairSeconds: (2 / 3) * seconds },
      });
    }
    for (const [tool, runs] of Object.entries(tools)) {
      const share = (/** @type {"isRight" | "separates"} */ field) =>
        `${runs.filter((run) => run[field]).length} of ${trials}`;
      printRow([
        ...[...labels, tool, share("isRight"), figure(mean(runs.map((run) => run.seconds))), share("separates")],
        (100 * mean(runs.map(({ ratio }) => Math.max(ratio, 1 / ratio) - 1))).toFixed(1),
        figure(mean(runs.map((run) => run.pairSeconds))),
      ]);
    }
  });
}
