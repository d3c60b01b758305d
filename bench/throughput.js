import { evaluate, monotoneMeans, selectBest, slippageMeans } from "select-best";
import { newEngine } from "../dist/wasm/engine.js";
import { baselineNanoseconds, figure, median, printRow, startTable } from "./support.js";

const SLIPPAGE = { means: "slippage", variance: 100, confidence: 0.9, delta: 1, n0: 30 };
const FAN_HONG = { k: 100, means: "monotone", variance: 10, confidence: 0.95, delta: 0.5, n0: 10 };
/** The least multiple of the baseline's rate that is aimed at, for k = 64 and 1024. */
const FLOORS = {
  dk1: [5, 5],
  dk2: [5, 5],
  "biz-known": [5, 5],
  dk3: [5, 15],
  biz: [5, 15],
  "kn-known": [15, 100],
  kn: [10, 50],
};
const CASES = [
  ...Object.entries(FLOORS).flatMap(([name, floors]) =>
    [64, 1024].map((k, i) => ({ ...SLIPPAGE, name, k, floor: floors[i] })),
  ),
  ...["kn++", "fan-hong"].map((name) => ({ ...FAN_HONG, name, floor: 4 })),
];

/** @returns {Promise<number>} Nanoseconds per variate of the normal generator alone. */
async function generatorNanoseconds() {
  const engine = newEngine();
  const stream = engine.createStream(1024);
  engine.restartStream(stream, 1, 0);
  const milliseconds = await median(() => {
    for (let i = 0; i < 1000; i++) engine.takeNormals(stream, 1024);
  });
  return milliseconds / 1.024;
}

/** @param {import("./support.js").Case} row @returns {Promise<number>} Nanoseconds per observation. */
async function evaluateNanoseconds({ name, k, means, variance, confidence, delta, n0 }) {
  const options = {
    procedure: name.replace("-known", ""),
    means: (means === "slippage" ? slippageMeans : monotoneMeans)({ k, delta }),
    variances: variance,
    confidence,
    delta,
    seed: 1,
    ...(name === "dk1" || name.endsWith("-known") ? { knownVariances: variance } : { n0 }),
    ...(name === "fan-hong" && { maxObservations: 1e9 }),
  };
  const pilot = await evaluate({ ...options, replications: 2 });
  const replications = Math.ceil(2e7 / pilot.meanObservations);
  const { meanObservations } = await evaluate({ ...options, replications });
  return ((await median(() => evaluate({ ...options, replications }))) * 1e6) / (replications * meanObservations);
}

/** @param {string[]} only Names of procedures; all if empty. */
export async function throughput(only) {
  const generator = await generatorNanoseconds();
  startTable(`evaluate, on one thread (the generator alone: ${figure(generator)} ns per variate)`, [
    "procedure",
    "k",
    "ns per observation",
    "baseline, ns",
    "times the baseline's rate",
    "floor",
    "times the generator's time",
  ]);
  for (const row of CASES.filter(({ name }) => only.length === 0 || only.includes(name))) {
    const ours = await evaluateNanoseconds(row);
    const baseline = baselineNanoseconds(row);
    printRow([
      row.name,
      row.k,
      figure(ours),
      figure(baseline),
      figure(baseline / ours),
      row.floor,
      figure(ours / generator),
    ]);
  }
}

export async function simulator() {
  const { variance, confidence, delta, n0 } = SLIPPAGE;
  const options = {
    alternatives: slippageMeans({ k: 64, delta }),
    simulate: (mean, { random }) => mean + Math.sqrt(variance) * random.normal(),
    goal: "max",
    seed: 1,
    confidence,
    delta,
    n0,
  };
  const { observations } = await selectBest(options);
  const ours = ((await median(() => selectBest(options))) * 1e6) / observations;
  const baseline = baselineNanoseconds({ ...SLIPPAGE, name: "kn", k: 64 });
  startTable("selectBest with kn, k = 64 and a one-line simulator", [
    "ns per observation",
    "baseline, ns",
    "times the baseline's time",
  ]);
  printRow([figure(ours), figure(baseline), figure(ours / baseline)]);
}
