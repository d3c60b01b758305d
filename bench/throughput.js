import { evaluate, monotoneMeans, selectBest, slippageMeans } from "select-best";
import { newEngine, useWholeEngine } from "../dist/wasm/engine.js";
import { figure, printRow, startTable } from "./markdown.js";
import { baselineFor, inTurn, limitFor, timed } from "./support.js";

const SLIPPAGE = { means: "slippage", variance: 100, confidence: 0.9, delta: 1, n0: 30 };
const FAN_HONG = { k: 100, means: "monotone", variance: 10, confidence: 0.95, delta: 0.5, n0: 10 };
const CASES = [
  ...["betting", "dk1", "dk2", "biz-known", "dk3", "biz", "kn-known", "kn"].flatMap((name) =>
    [64, 1024].map((k) => ({ ...SLIPPAGE, name, k })),
  ),
  ...["kn++", "fan-hong"].map((name) => ({ ...FAN_HONG, name })),
];

/** @returns {() => Promise<number>} Measures the normal generator alone, in nanoseconds per variate. */
function generatorAlone() {
  useWholeEngine();
  const engine = newEngine();
  const stream = engine.createStream(1024);
  engine.restartStream(stream, 1, 0);
  const millionVariates = () => {
    for (let i = 0; i < 1000; i++) engine.takeNormals(stream, 1024);
  };
  return async () => (await timed(millionVariates, 30)) / 1.024;
}

/** @param {import("./support.js").Case} row @returns {Promise<() => Promise<number>>} Measures nanoseconds per observation. */
async function evaluateFor({ name, k, means, variance, confidence, delta, n0 }) {
  const options = {
    procedure: /** @type {import("select-best").Procedure} */ (name.replace(/-(known|unpaired)/, "")),
    means: (means === "slippage" ? slippageMeans : monotoneMeans)({ k, delta }),
    ...{ variances: variance, confidence, seed: 1 },
    ...(name.startsWith("duel") ? { within: delta, paired: name === "duel" } : { delta }),
    ...(name === "dk1" || name.endsWith("-known") ? { knownVariances: variance } : { n0 }),
    ...(name === "fan-hong" && { maxObservations: 1e9 }),
  };
  const pilot = await evaluate({ ...options, replications: 2 });
  // A duel's runs differ widely in length, and so in their cost for each observation.
  const [fewest, effort] = name.startsWith("duel") ? [6, 2e7] : [1, 3e7];
  const replications = Math.max(fewest, Math.ceil(effort / pilot.meanObservations));
  const { meanObservations } = await evaluate({ ...options, replications });
  return async () =>
    ((await timed(() => evaluate({ ...options, replications }))) * 1e6) / (replications * meanObservations);
}

/** @param {string[]} only Names of procedures; all if empty. */
export async function throughput(only) {
  const generator = generatorAlone();
  startTable("evaluate, on one thread", [
    "procedure",
    "k",
    "ns per observation",
    "baseline, ns",
    "times as fast",
    "generator, ns",
    "times the generator",
  ]);
  for (const row of CASES.filter(({ name }) => only.length === 0 || only.includes(name))) {
    const [ours, baseline, limit] = await inTurn([await evaluateFor(row), baselineFor(row), generator]);
    printRow([row.name, row.k, ...[ours, baseline, baseline / ours, limit, ours / limit].map(figure)]);
  }
}

export async function duelSpeed() {
  const columns = ["ns per observation", "times betting's time", "duel.cpp, ns", "times as fast"];
  startTable("evaluate with within, on one thread", ["rule", "k", ...columns]);
  for (const k of [64, 1024]) {
    const rows = ["betting", "duel", "duel-unpaired"].map((name) => ({ ...SLIPPAGE, name, k }));
    const measures = [];
    for (const row of rows) measures.push(await evaluateFor(row));
    const [betting, ...times] = await inTurn([...measures, ...rows.slice(1).map(baselineFor)], 5);
    for (const [n, { name }] of rows.slice(1).entries())
      printRow([name, k, ...[times[n], times[n] / betting, times[n + 2], times[n + 2] / times[n]].map(figure)]);
  }
  const sizes = [1e3, 1e4, 1e5];
  startTable("Slippage with σ = 3δ: ns per observation", ["rule", ...sizes.map((k) => `k = ${k}`)]);
  for (const name of ["duel", "duel-unpaired"]) {
    const measures = [];
    for (const k of sizes) measures.push(await evaluateFor({ ...SLIPPAGE, variance: 9, n0: 10, name, k }));
    printRow([name, ...(await inTurn(measures, 3)).map(figure)]);
  }
}

export async function native() {
  const generator = generatorAlone();
  startTable("dk1, against C++ at the processor's full vector width", [
    "k",
    "ns per observation",
    "native, ns",
    "times native's time",
    "generator, ns",
    "native generator, ns",
  ]);
  for (const row of CASES.filter(({ name }) => name === "dk1")) {
    const limit = limitFor(row);
    const [ours, theirs, ...generators] = await inTurn([
      await evaluateFor(row),
      () => limit().nsPerObservation,
      generator,
      () => limit().nsPerNormal,
    ]);
    printRow([row.k, ...[ours, theirs, ours / theirs, ...generators].map(figure)]);
  }
}

export async function simulator() {
  const { variance, confidence, delta, n0 } = SLIPPAGE;
  const select = () =>
    selectBest({
      alternatives: slippageMeans({ k: 64, delta }),
      simulate: (mean, { random }) => mean + Math.sqrt(variance) * random.normal(),
      ...{ goal: "max", seed: 1, confidence, delta, n0 },
    });
  const { observations } = await select();
  const [ours, baseline] = await inTurn([
    async () => ((await timed(select)) * 1e6) / observations,
    baselineFor({ ...SLIPPAGE, name: "kn", k: 64 }),
  ]);
  startTable("selectBest with kn, k = 64 and a one-line simulator", [
    "ns per observation",
    "baseline, ns",
    "times the baseline's time",
  ]);
  printRow([ours, baseline, ours / baseline].map(figure));
}
