// The problems of betting.cpp, and how select-best does on them. The last system is the best.
import { readFileSync } from "node:fs";
import { evaluate, selectBest } from "select-best";

/**
 * @typedef {{ problem: string, k: number, spread: number, lead: number, delta: number, relative: boolean, n0: number,
 *   replications: number, pgs: number, pgsStdError: number, meanObservations: number, observationsStdError: number }} Row
 * @typedef {{ (): number, normal(): number }} Random
 * @typedef {{ means: number[], goal?: "min", draw: (i: number, random: Random, stage: Random) => number }} Systems
 *   `stage` gives every system the same numbers.
 */

/** @type {Row[]} */
export const ROWS = readFileSync(new URL("../test/reference/betting.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

/** @param {Row} row */
export const nameOf = ({ problem, k, spread, delta, lead, relative, n0 }) =>
  `${problem}, k = ${k}, spread ${spread}${relative ? ", relative" : delta === lead ? "" : `, delta ${delta}`}${n0 > 20 ? `, n0 ${n0}` : ""}`;

/** Whether the outputs are normal, bounded or, with a relative delta, alike but for their scale. @param {Row} row */
export const isCovered = ({ problem, relative }) => relative || !/^(skewed|rare-loss|stall)/.test(problem);

/** @param {number} k @param {(i: number) => number} f */
const each = (k, f) => Array.from({ length: k }, (_, i) => f(i));
/** @param {Row} row @param {number} rest @param {number} lead */
const slippage = ({ k }, rest, lead) => each(k, (i) => (i === k - 1 ? rest + lead : rest));

/** @param {Row} row @returns {{ means: number[], deviations: number[] } | undefined} For independent normal systems. */
function normalSystems(row) {
  const { problem, k, spread, lead } = row;
  const means = slippage(row, 0, lead);
  const deviations = each(k, () => spread);
  return {
    slippage: { means, deviations },
    increasing: { means, deviations: each(k, (i) => spread * (0.5 + i / (k - 1))) },
    decreasing: { means, deviations: each(k, (i) => spread * (1.5 - i / (k - 1))) },
    monotone: { means: each(k, (i) => lead * (i - k)), deviations },
    tied: { means: each(k, () => 0), deviations },
    "wild-worst": { means: means.with(0, -3000 * spread), deviations: deviations.with(0, 1000 * spread) },
    "steady-best": {
      means: each(k, (i) => (i < k / 4 ? 0 : lead)),
      deviations: each(k, (i) => (i < k / 4 ? spread : 0.1)),
    },
  }[problem];
}

/** @param {Row} row @param {Random} once For means that are drawn afresh in every run. @returns {Systems} */
export function systemsOf(row, once) {
  const { problem, k, spread, lead } = row;
  const lognormal = (/** @type {Random} */ random) => Math.exp(spread * random.normal() - spread ** 2 / 2);
  const twins = problem === "twins" ? 2 : 3;
  const isCost = /^(defects|skewed-cost|rare-loss)$/.test(problem);
  const rest = /^(binary|defects)$/.test(problem) ? spread : /^(skewed-(cost|gain)|rare-loss)$/.test(problem) ? 1 : 0;
  let means = slippage(row, rest, isCost ? -lead : lead);
  if (problem === "random") means = each(k, () => 2 * lead * once.normal());
  if (problem === "twins" || problem === "triplets") means.fill(lead, k - twins);
  /** @type {Systems["draw"]} */
  const twin = (i, random, stage) =>
    means[i] + spread * (i < k - twins ? random.normal() : stage.normal() + 0.1 * (twins - 2) * random.normal());
  /** @type {Record<string, Systems["draw"]>} */
  const draws = {
    binary: (i, random) => Number(random() < means[i]),
    defects: (i, random) => Number(random() < means[i]),
    random: (i, random) => means[i] + spread * random.normal(),
    common: (i, random, stage) => means[i] + spread * (random.normal() + 4 * stage.normal()),
    twins: twin,
    triplets: twin,
    "skewed-cost": (i, random) => means[i] * lognormal(random),
    "skewed-gain": (i, random) => means[i] * lognormal(random),
    "skewed-best": (i, random) => means[i] + (i === k - 1 ? lognormal(random) - 1 : random.normal()),
    "rare-loss": (i, random) => spread * random.normal() + 50 * Number(random() < 0.02 * means[i]),
    stall: (i, random) =>
      means[i] + random.normal() + (i === k - 1 ? 0 : ((spread - Number(random() < spread)) * 2) / spread),
  };
  return { means, goal: isCost ? "min" : undefined, draw: draws[problem] };
}

/** A quick seeded stream: Park and Miller's, through Box and Muller's transform. @param {number} seed @returns {Random} */
function streamOf(seed) {
  let state = 1 + ((Math.imul(seed + 1, 0x9e3779b1) >>> 1) % 2147483646);
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  return Object.assign(uniform, {
    normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()),
  });
}

/** One selection. @param {Row} row @param {number} seed @param {import("select-best").ProcedureOptions} options */
export async function selectOn(row, seed, options) {
  const extra = streamOf(seed);
  const { means, goal = "max", draw } = systemsOf(row, extra);
  /** @type {number[]} */
  const shared = [];
  let now = 0;
  const stage = Object.assign(() => NaN, { normal: () => (shared[now] ??= extra.normal()) });
  const result = await selectBest({
    ...{ ...options, alternatives: means, goal, seed },
    simulate: (_, { index, replication, random }) => {
      now = replication;
      return draw(index, random, stage);
    },
  });
  const best = goal === "max" ? Math.max(...means) : Math.min(...means);
  return { ...result, isGood: Math.abs(best - result.best) < row.lead * (1 - 1e-9) };
}

/**
 * The share of good selections and the mean observations, with standard errors.
 *
 * @param {Row} row @param {number} replications @param {number} seed @param {"betting" | "kn"} procedure
 */
export async function measure(row, replications, seed, procedure = "betting") {
  const { delta, relative, n0, lead } = row;
  const target = relative ? { relativeDelta: delta } : delta > 0 ? { delta } : { maxObservations: 1e12 };
  const options = { procedure, ...(procedure === "betting" && { n0 }), ...target };
  const normal = normalSystems(row);
  let good = 0;
  let meanObservations = 0;
  let observationsStdError = 0;
  if (normal || /^(binary|defects)$/.test(row.problem)) {
    const { means, goal } = normal ? { ...normal, goal: undefined } : systemsOf(row, streamOf(seed));
    const batch = { ...options, means, goal, replications, seed };
    const result = await evaluate(
      normal ? { ...batch, variances: normal.deviations.map((x) => x * x) } : { ...batch, noise: "binary" },
    );
    good = delta === lead ? Number(result.pgs) : result.pcs;
    ({ meanObservations, observationsStdError } = result);
  } else {
    let squares = 0;
    for (let run = 0; run < replications; run++) {
      const { isGood, observations } = await selectOn(row, 1e6 * seed + run, options);
      good += Number(isGood) / replications;
      meanObservations += observations / replications;
      squares += observations ** 2 / replications;
    }
    observationsStdError = Math.sqrt((squares - meanObservations ** 2) / replications);
  }
  return {
    pgs: good,
    pgsStdError: Math.sqrt(Math.max(0, good * (1 - good)) / replications),
    meanObservations,
    observationsStdError,
  };
}
