import * as api from "select-best";
import { sizeOf } from "./bundles.js";
import { figure, printRow, startTable } from "./markdown.js";
import { inOwnProcess, inTurn, timed } from "./support.js";

export async function constants() {
  const levels = [2, 10, 1000, 1e7].flatMap((k) =>
    [2, 3, 5, 20, 1000, 10_000].flatMap((n0) =>
      [1.001 / k, 0.6, 0.95, 1 - 1e-9].map((confidence) => ({ k, n0, confidence })),
    ),
  );
  const bechhofer = (/** @type {(typeof levels)[number]} */ { k, confidence }) =>
    api.bechhoferConstant({ k, confidence });
  startTable("Constants: the slowest case, in ms", ["function", "k ≤ 1000 and n0 ≥ 5", "anywhere"]);
  const { dudewiczDalalConstant, rinottConstant, rinottBoundConstant } = api;
  for (const [name, constant] of Object.entries({
    bechhoferConstant: bechhofer,
    dudewiczDalalConstant,
    rinottConstant,
    rinottBoundConstant,
  })) {
    const times = await inTurn(
      levels.map((level) => () => timed(() => constant(level), 1)),
      3,
    );
    printRow([
      name,
      figure(Math.max(...times.filter((_, i) => levels[i].k <= 1000 && levels[i].n0 >= 5))),
      figure(Math.max(...times)),
    ]);
  }
  printRow([
    "sphereRadii, k = 8192",
    "",
    figure(await timed(() => api.sphereRadii({ k: 8192, confidence: 0.95 }), 300)),
  ]);
}

export async function planning() {
  const problem = { k: 10, delta: 1, confidence: 0.95, variances: 25 };
  const calls = {
    "calibrate, dk3": (/** @type {number} */ seed) => api.calibrate({ ...problem, procedure: "dk3", seed }),
    "calibrate, biz": (/** @type {number} */ seed) => api.calibrate({ ...problem, procedure: "biz", seed }),
    recommend: (/** @type {number} */ seed) => api.recommend({ ...problem, seed }),
  };
  startTable("Choosing a procedure at k = 10, σ = 5δ and 0.95, on one thread: seconds over 9 seeds", [
    "call",
    "median",
    "slowest",
  ]);
  for (const [name, call] of Object.entries(calls)) {
    const times = [];
    for (let seed = 0; seed < 9; seed++) times.push((await timed(() => call(seed), 0)) / 1000);
    times.sort((a, b) => a - b);
    printRow([name, figure(times[4]), figure(times[8])]);
  }
}

export async function startup() {
  const program = `const start = performance.now();
    const { selectBest } = await import("select-best");
    await selectBest({ alternatives: [0, 1, 2], simulate: (mean, { random }) => mean + random.normal(), goal: "max", delta: 1 });
    console.log(performance.now() - start);`;
  const [milliseconds] = await inTurn([() => inOwnProcess(program)], 11);
  startTable("Start-up", ["import to first result, ms"]);
  printRow([figure(milliseconds)]);
  startTable("Bundled, minified and gzipped", ["imported", "kB"]);
  for (const [names, entry] of [
    ["{ slippageMeans }", "select-best"],
    ["{ selectBest }", "select-best"],
    ["*", "select-best"],
    ["{ init, selectBest }", "select-best/slim"],
  ])
    printRow([`\`${names}\` from \`${entry}\``, figure(await sizeOf(names, entry))]);
}
