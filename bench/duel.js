// The duel procedure on the problems of its C++ baseline.
import { evaluate } from "select-best";
import { measure, nameOf, ROWS, shortfalls } from "./duel-problems.js";
import { figure, printRow, startTable } from "./markdown.js";

/** @param {string[]} only Words that a row's name must have; a number is the most observations for each row. */
export async function duel(only) {
  const effort = Number(only.find(Number) ?? Infinity);
  const columns = ["true claims", "baseline's", "observations", "times the baseline's", "longest run", "meets it"];
  startTable("duel at a confidence of 0.95", ["problem", "runs", ...columns]);
  for (const row of ROWS) {
    if (!only.every((word) => Number(word) || new RegExp(word).test(nameOf(row)))) continue;
    const runs = Math.min(row.replications, Math.ceil(effort / row.meanObservations));
    const found = await measure(row, runs, 1);
    const meets = Object.values(shortfalls(row, runs, found)).every((errors) => errors <= 3);
    printRow([
      ...[nameOf(row), runs, found.truthful.toFixed(3), row.truthful.toFixed(3), figure(found.meanObservations)],
      ...[(found.meanObservations / row.meanObservations).toFixed(3), found.longest, meets ? "yes" : "NO"],
    ]);
  }
}

/** Problems on which a badly staked wealth would never win. The margin is 1 unless it is given. */
const AWKWARD = {
  "two that tie": { means: [0, 0], variances: 25 },
  "ten that tie": { means: new Array(10).fill(0), variances: 4 },
  "two rates that tie": { means: [0.1, 0.1], noise: "binary", within: 0.03 },
  "half a margin above a baseline": { means: [0, 0.5], variances: 4, baseline: 0 },
  "a sure rival": {
    means: [0.98, 0.982],
    variances: [0, 0.982 * 0.018],
    noise: [...new Array(491).fill(1), ...new Array(9).fill(0)],
    within: 0.01,
    range: [0, 1],
  },
  constants: { means: [3, 2.5, 2], variances: 0 },
  "identical outputs": { means: [3, 3, 3], variances: 0 },
  "counts that are mostly 0": { means: [0.01, 0.01, 0], noise: "binary", within: 0.02 },
  "one wild alternative": { means: [0, 0, 0, -6000], variances: [4, 4, 4, 4e6] },
  "a tie near 1e9": { means: [1e9, 1e9, 1e9], variances: 1, within: 0.5 },
};

export async function duelEnding() {
  const replications = 20_000;
  startTable(`${replications} runs of each`, ["problem", "rule", "unfinished", "mean observations", "longest run"]);
  for (const [name, problem] of Object.entries(AWKWARD)) {
    for (const paired of [true, false]) {
      const options = { within: 1, ...problem, paired, replications, maxObservations: 1e7, seed: 1 };
      const found = await evaluate(/** @type {import("select-best").EvaluateOptions} */ (options));
      const rule = paired ? "paired" : "unpaired";
      printRow([name, rule, found.truncated, figure(found.meanObservations), found.mostObservations ?? NaN]);
    }
  }
}

/** The candidate is the first. The margin is 1, and the noise has a standard deviation of 5. */
export async function duelGate() {
  const replications = 10_000;
  const columns = ["k", "worse by, in margins", "passes", "fails", "mean observations", "longest run"];
  startTable(`${replications} gates of each`, columns);
  for (const k of [2, 5]) {
    for (const gap of [-1, 0, 0.5, 1, 2]) {
      const means = [-gap, ...new Array(k - 1).fill(0)];
      const found = await evaluate({ means, variances: 25, within: 1, gate: 0, replications, seed: 1 });
      const shares = [found.gate?.pass, found.gate?.fail].map((share = NaN) => share.toFixed(3));
      printRow([k, gap, ...shares, figure(found.meanObservations), found.mostObservations ?? NaN]);
    }
  }
}
