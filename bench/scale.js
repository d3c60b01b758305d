import { figure, printRow, startTable } from "./markdown.js";
import { inOwnProcess, median } from "./support.js";

const PROCEDURES = [
  { procedure: "betting", delta: 1 },
  { procedure: "dk3", delta: 1 },
  { procedure: "biz", delta: 1 },
  { procedure: "kn", delta: 1, paired: false },
  { procedure: "kn++", delta: 1, paired: false },
  { procedure: "fan-hong", maxObservations: 1e9, paired: false },
  { procedure: "duel", within: 1, paired: false },
];

/**
 * One selection with a variance of 100, in a process of its own.
 *
 * @param {object} options @param {number} k @param {"monotone" | "slippage"} means @param {"selectBest" | "evaluate"} call
 * @returns {{ seconds: number, observations: number, peak: number, growth: number }} Memory is in bytes.
 */
function measure(options, k, means, call) {
  return inOwnProcess(`import * as api from "select-best";
    const run = (k) => {
      const options = { ...${JSON.stringify(options)}, seed: 1 };
      const means = api.${means}Means({ k, delta: 1 });
      const simulate = (mean, { random }) => mean + 10 * random.normal();
      return ${call === "evaluate"} ? api.evaluate({ ...options, means, variances: 100, replications: 1 })
        : api.selectBest({ ...options, alternatives: means, simulate, goal: "max" });
    };
    await run(3000);
    const [before, start] = [process.memoryUsage.rss(), performance.now()];
    const result = await run(${k});
    const peak = 1024 * process.resourceUsage().maxRSS;
    const seconds = (performance.now() - start) / 1000;
    console.log(JSON.stringify({ seconds, observations: result.observations ?? result.meanObservations, peak, growth: peak - before }));`);
}

/** @param {string[]} only Names of procedures; all if empty. */
export async function scale(only) {
  const isWanted = (/** @type {{ procedure: string }} */ { procedure }) =>
    only.length === 0 || only.includes(procedure);
  startTable("selectBest with monotone means", [
    "procedure",
    "k = 10⁶: seconds",
    "peak MB",
    "k = 10⁴ to 10⁵: ns per observation",
    "bytes per alternative",
  ]);
  for (const options of PROCEDURES.filter(isWanted)) {
    const [small, middle] = [1e4, 1e5].map((k) => {
      const runs = [1, 2, 3].map(() => measure(options, k, "monotone", "selectBest"));
      return {
        time: median(runs.map((run) => (1e9 * run.seconds) / run.observations)),
        bytes: median(runs.map((run) => run.growth / k)),
      };
    });
    const { seconds, peak } = measure(options, 1e6, "monotone", "selectBest");
    printRow([
      options.procedure,
      figure(seconds),
      figure(peak / 1e6),
      `${figure(small.time)} to ${figure(middle.time)}`,
      `${figure(small.bytes)} to ${figure(middle.bytes)}`,
    ]);
  }
  startTable("evaluate under slippage: ns per observation", ["procedure", "k = 10⁴", "k = 10⁵"]);
  for (const options of PROCEDURES.slice(0, 5).filter(isWanted)) {
    const runs = [1e4, 1e5].map((k) => measure(options, k, "slippage", "evaluate"));
    printRow([options.procedure, ...runs.map(({ seconds, observations }) => figure((1e9 * seconds) / observations))]);
  }
}

export async function memory() {
  const loops = {
    "10⁸ replications": `await api.evaluate({ procedure: "kn", means: [3, 0], variances: 1, knownVariances: 1, delta: 3, replications: 1e7 })`,
    "10⁵ selections": `for (let i = 0; i < 1e4; i++) await api.selectBest({ alternatives: [0, 3, 6], simulate: (x, { random }) => x + random(), goal: "max", delta: 1 })`,
    "10⁵ abandoned selections, k = 100": `for (let i = 0; i < 1e4; i++) api.createSelection({ k: 100, goal: "max", delta: 1 }).ask()`,
  };
  startTable("Resident memory, MB", ["work", "after a tenth", "at the end"]);
  for (const [name, tenth] of Object.entries(loops)) {
    const sizes = inOwnProcess(`import * as api from "select-best"; const sizes = [];
      for (let part = 0; part < 10; part++) { ${tenth}; sizes.push(process.memoryUsage.rss() / 1e6); }
      console.log(JSON.stringify(sizes));`);
    printRow([name, figure(sizes[0]), figure(sizes[9])]);
  }
}
