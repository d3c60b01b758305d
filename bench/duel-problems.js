// The problems of duel.cpp, and how select-best does on them. Larger is better, and the last system is the best.
import { readFileSync } from "node:fs";
import { createSelection, evaluate } from "select-best";
import { callCentreCosts, DAYS } from "./call-centre.js";
import { generator } from "./streams.js";

/**
 * @typedef {{ problem: string, k: number, spread: number, lead: number, delta: number, top: number, baseline: number,
 *   each: number, paired: boolean, replications: number, truthful: number, truthfulStdError: number, meanWithin: number,
 *   meanObservations: number, observationsStdError: number }} Row
 * @typedef {import("./streams.js").Random} Random
 * @typedef {{ means: number[], deviations?: number[], draw?: (i: number, replication: number) => number }} Systems
 *   Independent normal systems have only their deviations.
 */

/** @type {Row[]} */
export const ROWS = readFileSync(new URL("../test/reference/duel.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

/** @param {Row} row */
export function nameOf({ problem, k, spread, lead, delta, top, baseline, each, paired }) {
  const extras = [
    ...[delta !== lead && `lead ${lead}, within ${delta}`, top > 1 && `top ${top}`],
    ...[baseline >= 0 && "a baseline", each > 0 && `${each} items`, !paired && "unpaired"],
  ];
  return [problem, `k = ${k}`, `spread ${spread}`, ...extras.filter(Boolean)].join(", ");
}

/** @param {number} k @param {(i: number) => number} f */
const each = (k, f) => Array.from({ length: k }, (_, i) => f(i));
/** @param {Row} row @param {number} rest */
const slippage = ({ k, lead }, rest) => each(k, (i) => (i === k - 1 ? rest + lead : rest));
/** Their means or deviations are drawn afresh in every run. */
const REDRAWN = ["random", "scattered"];

/** @param {Row} row @param {Random} random @returns {Systems | undefined} */
function normalSystems(row, random) {
  const { problem, k, spread, lead } = row;
  const means = slippage(row, 0);
  const deviations = each(k, () => spread);
  const side = Math.floor(Math.sqrt(k));
  /** @param {number} noisy How many trail, with the usual noise. @param {number} quiet The others' deviation. */
  const quietBest = (noisy, quiet) => ({
    means: each(k, (i) => (i < noisy ? 0 : lead)),
    deviations: each(k, (i) => (i < noisy ? spread : quiet)),
  });
  /** @type {Record<string, () => Partial<Systems>>} */
  const changes = {
    slippage: () => ({}),
    tied: () => ({ means: each(k, () => 0) }),
    increasing: () => ({ deviations: each(k, (i) => spread * (0.5 + i / (k - 1))) }),
    monotone: () => ({ means: each(k, (i) => lead * (i - k)) }),
    ladder: () => ({ means: each(k, (i) => (2 * lead * i) / (k - 1)) }),
    random: () => ({ means: each(k, () => 2 * lead * random.normal()) }),
    scattered: () => ({ deviations: each(k, () => spread * Math.exp(random.normal())) }),
    bowl: () => ({
      means: each(
        k,
        (i) => -40 * lead * (((i % side) / (side - 1) - 0.37) ** 2 + (Math.floor(i / side) / (side - 1) - 0.58) ** 2),
      ),
    }),
    "top-three": () => ({ means: means.fill(lead, k - 3) }),
    "steady-best": () => quietBest(k / 4, 0.1),
    "quiet-best": () => quietBest(k - 10, 0.01),
    "noisy-loser": () => ({ deviations: each(k, (i) => (i === 0 ? spread : 1)) }),
    "noisy-best": () => ({ deviations: each(k, (i) => (i === k - 1 ? spread : 1)) }),
    "wild-worst": () => ({ means: means.with(0, -3000 * spread), deviations: deviations.with(0, 1000 * spread) }),
  };
  return changes[problem] && { means, deviations, ...changes[problem]() };
}

/** @param {Row} row @param {Random} random @returns {Systems} */
function otherSystems(row, random) {
  const { problem, k, spread, lead } = row;
  const lognormal = () => Math.exp(spread * random.normal() - spread ** 2 / 2);
  const isBest = (/** @type {number} */ i) => i === k - 1;
  /** @type {number[]} */
  const shared = [];
  const sharedAt = (/** @type {number} */ replication) => (shared[replication] ??= random.normal());
  /** @param {number[]} means @param {(mean: number, i: number, replication: number) => number} draw @returns {Systems} */
  const around = (means, draw) => ({ means, draw: (i, replication) => draw(means[i], i, replication) });
  const duplicates = (/** @type {number} */ count) =>
    around(slippage(row, 0).fill(lead, k - count), (mean, i, r) =>
      i < k - count ? spread * random.normal() : mean + spread * (sharedAt(r) + 0.1 * (count - 2) * random.normal()),
    );
  /** @type {Record<string, () => Systems>} */
  const problems = {
    common: () => around(slippage(row, 0), (mean, _, r) => mean + spread * (random.normal() + 4 * sharedAt(r))),
    twins: () => duplicates(2),
    triplets: () => duplicates(3),
    "sure-rival": () => around(slippage(row, spread), (mean, i) => (isBest(i) ? Number(random() < mean) : mean)),
    "skewed-cost": () => around(slippage(row, -1), (mean) => mean * lognormal()),
    "skewed-gain": () => around(slippage(row, 1), (mean) => mean * lognormal()),
    "skewed-best": () => around(slippage(row, 0), (mean, i) => mean + (isBest(i) ? lognormal() - 1 : random.normal())),
    "steady-cost": () =>
      around(slippage(row, -1 - lead), (mean, i) =>
        isBest(i) ? -1 : mean * (spread > 0 ? lognormal() : -Math.log(random())),
      ),
    "rare-loss": () =>
      around(slippage(row, -1), (mean) => spread * random.normal() - 50 * Number(random() < -0.02 * mean)),
    stall: () =>
      around(
        slippage(row, 0),
        (mean, i) => mean + random.normal() + (isBest(i) ? 0 : ((spread - Number(random() < spread)) * 2) / spread),
      ),
    revenue: () =>
      around(slippage(row, 1), (mean, i) => {
        const rate = isBest(i) ? 0.02 : 0.05;
        return random() < rate ? (mean / rate) * lognormal() : 0;
      }),
    streaky: () => {
      const noise = each(k, random.normal);
      return around(slippage(row, 0), (mean, i) => {
        noise[i] = 0.5 * noise[i] + Math.sqrt(0.75) * random.normal();
        return mean + spread * noise[i];
      });
    },
    "call-centre": () => {
      const [costs, first] = [callCentreCosts(), Math.floor(DAYS * random())];
      const day = (/** @type {number} */ r) => (spread > 0 ? (first + r) % DAYS : Math.floor(DAYS * random()));
      return around(callCentreMeans(), (_, i, r) => -costs[i][day(r)]);
    },
  };
  return problems[problem]();
}

/** @type {number[] | undefined} */
let negatedMeans;
const callCentreMeans = () => (negatedMeans ??= callCentreCosts().map((days) => -days.reduce((a, b) => a + b) / DAYS));

/** @param {Row} row */
function optionsOf({ problem, delta, top, baseline, each: items, paired }) {
  // The baseline program is told the range of 0/1 outputs.
  const isBounded = ["binary", "defects", "sure-rival"].includes(problem);
  return {
    ...{ within: delta, top, paired, baseline: baseline < 0 ? undefined : baseline, items: items || undefined },
    range: isBounded ? /** @type {const} */ ([0, 1]) : undefined,
  };
}

/** @typedef {{ truthful: number, meanObservations: number, squares: number, longest: number }} Tally The squares are a mean. */

/** One run of a row whose outputs `evaluate` cannot make. @param {Row} row @param {Random} random @returns {Tally} */
function runOnce(row, random) {
  const { means, draw = () => NaN } = otherSystems(row, random);
  const selection = createSelection({ ...optionsOf(row), k: row.k, goal: "max" });
  while (!selection.done) {
    for (const request of selection.ask())
      selection.tell(
        request,
        each(request.count, (n) => draw(request.index, request.from + n)),
      );
  }
  const { bestIndex, within = 0, observations } = selection.outcome();
  const gap = Math.max(...means) - means[bestIndex];
  const truthful = Number(gap === 0 || gap < Math.min(within, row.delta * (1 - 1e-9)));
  return { truthful, meanObservations: observations, squares: observations ** 2, longest: observations };
}

/** @param {Row} row @param {object} systems @param {number} replications @param {number} seed @returns {Promise<Tally>} */
async function runBatch(row, systems, replications, seed) {
  const options = /** @type {import("select-best").EvaluateOptions} */ ({
    ...optionsOf(row),
    ...systems,
    replications,
    seed,
  });
  const { trueClaims = 0, meanObservations, observationsStdError, mostObservations = 0 } = await evaluate(options);
  const squares = meanObservations ** 2 + (replications - 1) * observationsStdError ** 2;
  return { truthful: trueClaims, meanObservations, squares, longest: mostObservations };
}

/** @param {Row} row @param {number} replications @param {number} seed @returns {Promise<Tally[]>} Of equal weight. */
async function talliesOf(row, replications, seed) {
  const random = generator(seed);
  const rates = slippage(row, row.spread);
  if (row.problem === "binary") return [await runBatch(row, { noise: "binary", means: rates }, replications, seed)];
  if (row.problem === "defects") {
    const means = slippage(row, -row.spread).map((rate) => -rate);
    return [await runBatch(row, { noise: "binary", means, goal: "min" }, replications, seed)];
  }
  if (!normalSystems(row, random)) return Array.from({ length: replications }, () => runOnce(row, random));
  const batches = REDRAWN.includes(row.problem) ? Math.min(replications, 400) : 1;
  const tallies = [];
  for (let batch = 0; batch < batches; batch++) {
    const { means, deviations = [] } = /** @type {Systems} */ (normalSystems(row, random));
    const systems = { means, variances: deviations.map((x) => x * x) };
    tallies.push(await runBatch(row, systems, Math.ceil(replications / batches), 1000 * seed + batch));
  }
  return tallies;
}

/** The share of true claims and the observations of a run. @param {Row} row @param {number} replications @param {number} seed */
export async function measure(row, replications, seed) {
  const tallies = await talliesOf(row, replications, seed);
  const average = (/** @type {keyof Tally} */ name) =>
    tallies.reduce((sum, tally) => sum + tally[name], 0) / tallies.length;
  const meanObservations = average("meanObservations");
  // Runs that share their drawn means count as one.
  const independent = tallies.length > 1 ? tallies.length : replications;
  return {
    truthful: average("truthful"),
    meanObservations,
    observationsStdError: Math.sqrt(Math.max(0, average("squares") - meanObservations ** 2) / independent),
    longest: tallies.reduce((most, { longest }) => Math.max(most, longest), 0),
  };
}

/** How far a measurement is from meeting its row, in standard errors: each must be at most 3. */
export function shortfalls(
  /** @type {Row} */ row,
  /** @type {number} */ replications,
  /** @type {Awaited<ReturnType<typeof measure>>} */ { truthful, meanObservations, observationsStdError },
) {
  const floor = Math.min(0.95, row.truthful);
  const error = Math.hypot(Math.sqrt((floor * (1 - floor)) / replications), floor < 0.95 ? row.truthfulStdError : 0);
  return {
    truth: (floor - truthful) / error,
    cost: (meanObservations - 1.03 * row.meanObservations) / Math.hypot(observationsStdError, row.observationsStdError),
  };
}
