// What `--exec` costs beyond spawning.
import { execFileSync } from "node:child_process";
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
