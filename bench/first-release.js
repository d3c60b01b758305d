// The time that selectBest spends on an observation, beside the first release's. That is built from the git history.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { figure, printRow, startTable } from "./markdown.js";
import { inOwnProcess, inTurn } from "./support.js";

const RELEASE = "29c7366";
const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** @returns {Promise<string>} The URL of that release's main entry. */
async function buildRelease() {
  const cwd = join(ROOT, "node_modules/.cache", `select-best-${RELEASE}`);
  const entry = join(cwd, "index.mjs");
  if (!existsSync(entry)) {
    mkdirSync(cwd, { recursive: true });
    const input = execFileSync("git", ["archive", RELEASE, "assembly", "bindings", "asconfig.json"], {
      cwd: ROOT,
      maxBuffer: 1e8,
    });
    execFileSync("tar", ["-x"], { cwd, input });
    execFileSync(process.execPath, [join(ROOT, "node_modules/assemblyscript/bin/asc.js")], { cwd });
    const base64 = readFileSync(join(cwd, "dist/select-best.wasm"), "base64");
    writeFileSync(join(cwd, "bindings/wasm/bytes.js"), `export const base64 = "${base64}";`);
    await build({
      entryPoints: [join(cwd, "bindings/index.ts")],
      outfile: entry,
      bundle: true,
      format: "esm",
      target: "es2022",
    });
  }
  return pathToFileURL(entry).href;
}

/** Nanoseconds for an observation, at the best of several runs in a new process. @param {string} entry @param {string} procedure */
function timeOf(entry, procedure) {
  return inOwnProcess(`const { selectBest, slippageMeans } = await import(${JSON.stringify(entry)});
    const options = { alternatives: slippageMeans({ k: 64, delta: 1 }), procedure: "${procedure}", goal: "max", delta: 1, n0: 30 };
    const simulate = (mean, { random }) => mean + 10 * random.normal();
    let best = Infinity;
    for (let run = 0; run < 25; run++) {
      const started = performance.now();
      const { observations } = await selectBest({ ...options, simulate, confidence: 0.9, seed: 1 });
      best = Math.min(best, (1e6 * (performance.now() - started)) / observations);
    }
    console.log(best);`);
}

export async function firstRelease() {
  const entries = ["select-best", await buildRelease()];
  startTable("selectBest at k = 64, with a one-line simulator", [
    "procedure",
    "ns per observation",
    `at ${RELEASE}`,
    "ratio",
  ]);
  for (const procedure of ["kn", "dk3", "rinott"]) {
    const [now, before] = await inTurn(
      entries.map((entry) => () => timeOf(entry, procedure)),
      3,
    );
    printRow([procedure, ...[now, before, now / before].map(figure)]);
  }
}
