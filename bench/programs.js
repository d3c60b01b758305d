// What `--exec` costs beyond spawning, and `fastest` beside hyperfine.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { figure, printRow, startTable } from "./markdown.js";
import { inOwnProcess, inTurn } from "./support.js";

const CLI = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));

/** @param {string} program @param {(string | number)[]} flags @returns {{ seconds: number, output: string }} */
function timedRun(program, flags) {
  const started = performance.now();
  const output = execFileSync(program, flags.map(String), { encoding: "utf8", stdio: ["ignore", "pipe", "ignore"] });
  return { seconds: (performance.now() - started) / 1000, output };
}

/** Each side's time per process is the difference between a long and a short run, which leaves out starting Node. A
 * thousand processes make seconds milliseconds. */
export async function exec() {
  const perProcess = (/** @type {(count: number) => number} */ seconds) => () => seconds(1040) - seconds(40);
  const ours = (/** @type {number} */ count) =>
    timedRun(process.execPath, [
      CLI,
      "run",
      "--grid",
      "n=1,2",
      "--exec",
      "echo {n}{seed}",
      "--goal",
      "max",
      "--procedure",
      "betting",
      "--delta",
      1,
      "--confidence",
      1 - 1e-9,
      "--n0",
      count / 2,
      "--max-observations",
      count,
    ]).seconds;
  const bare = (/** @type {number} */ count) => {
    const started = performance.now();
    inOwnProcess(`import { spawn } from "node:child_process";
      for (let n = 0; n < ${count}; n++) await new Promise((done) => {
        const child = spawn("echo", [String(n)], { stdio: ["ignore", "pipe", "pipe"] }).on("close", done);
        child.stdout.on("data", () => {});
        child.stderr.on("data", () => {});
      });
      console.log(0);`);
    return (performance.now() - started) / 1000;
  };
  const [withUs, alone] = await inTurn([perProcess(ours), perProcess(bare)], 5);
  startTable("--exec, on a program that does nothing", ["ms per process", "Node's spawn alone, ms", "overhead, %"]);
  printRow([withUs, alone, 100 * (withUs / alone - 1)].map(figure));
}

/** A command that spins for about as many loops as it is told. */
const SPIN = "int main(int, char** a) { for (volatile long n = strtol(a[1], 0, 10); n > 0; n = n - 1); }";
/** Work in each command, relative to the fastest. The first two are close. */
const WORK = [1, 1.04, 1.3, 1.6, 2];
/** Drifting load: each core is busy for a share of every 20 ms, which rises and falls between 0 and 1 over 16 s. */
const DRIFT = `for (const cell = new Int32Array(new SharedArrayBuffer(4)); ; ) {
  const busy = 10 + 10 * Math.sin((2 * Math.PI * Date.now()) / 16000);
  for (const end = performance.now() + busy; performance.now() < end; );
  Atomics.wait(cell, 0, 0, 20 - busy);
}`;

/** @param {string[]} flags The number of trials, if not 10. */
export async function fastest([trials = "10"]) {
  if (spawnSync("hyperfine", ["--version"]).error) return console.error("hyperfine is not installed.");
  const folder = mkdtempSync(join(tmpdir(), "select-best-"));
  const [spin, report] = [join(folder, "spin"), join(folder, "report.json")];
  writeFileSync(`${spin}.cpp`, `#include <cstdlib>\n${SPIN}`);
  execFileSync("g++", ["-O1", `${spin}.cpp`, "-o", spin]);
  const loops = (0.02 * 2e8) / timedRun(spin, [2e8]).seconds;
  const commands = WORK.map((work) => `${spin} ${Math.round(work * loops)}`);

  /** @type {Record<string, (order: string[]) => { seconds: number, winner: string }>} */
  const tools = {
    fastest(order) {
      const { seconds, output } = timedRun(process.execPath, [CLI, "fastest", ...order, "--json"]);
      return { seconds, winner: JSON.parse(output).bestName };
    },
    hyperfine(order) {
      const { seconds } = timedRun("hyperfine", ["--shell=none", "--warmup", 1, "--export-json", report, ...order]);
      /** @type {{ command: string, mean: number }[]} */
      const results = JSON.parse(readFileSync(report, "utf8")).results;
      return { seconds, winner: results.sort((a, b) => a.mean - b.mean)[0].command };
    },
  };
  startTable("Five commands of 20 to 40 ms, two of them 4% apart", ["load", "tool", "right", "mean seconds"]);
  for (const load of ["steady", "drifting"]) {
    const loaders = Array.from({ length: load === "steady" ? 0 : availableParallelism() }, () =>
      spawn(process.execPath, ["-e", DRIFT]),
    );
    try {
      for (const [name, tool] of Object.entries(tools)) {
        const runs = Array.from({ length: Number(trials) }, (_, n) =>
          tool(commands.map((_, i) => commands[(i * (1 + (n % 4)) + n) % 5])),
        );
        const seconds = runs.reduce((total, run) => total + run.seconds, 0) / runs.length;
        printRow([
          load,
          name,
          `${runs.filter(({ winner }) => winner === commands[0]).length} of ${trials}`,
          figure(seconds),
        ]);
      }
    } finally {
      for (const loader of loaders) loader.kill();
    }
  }
  rmSync(folder, { recursive: true });
}
