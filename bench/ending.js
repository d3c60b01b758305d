// Ties and near ties, which are betting's longest runs: whether every one of them ends by itself.
import { evaluate } from "select-best";
import { figure, printRow, startTable } from "./markdown.js";

/**
 * Each with the mean that the alternatives share. The rare loss is that of the first alternative alone.
 *
 * @type {Record<string, (k: number) => { centre: number, delta: number, variances?: number | number[],
 *   noise?: "binary" | number[], range?: [number, number] }>}
 */
export const OUTPUTS = {
  normal: () => ({ centre: 0, delta: 1, variances: 100 }),
  "0/1": () => ({ centre: 0.1, delta: 0.025, noise: "binary" }),
  bounded: () => ({ centre: 0, delta: 1, variances: 100, noise: [-1, 0, 1], range: [-13, 13] }),
  "a rare loss in a range": (k) => ({
    ...{ centre: 0, delta: 0.25, variances: new Array(k).fill(0).with(0, 49) },
    ...{ noise: [-49, ...new Array(49).fill(1)], range: [-49, 2] },
  }),
};

/**
 * A run is unfinished if it passes 200,000 observations of each alternative. It usually takes 1,000 to 5,000.
 *
 * @param {string} name @param {number} k @param {number} gap In deltas.
 * @param {boolean} isConstrained By a metric of the same shape, whose every mean is on its limit. @param {number} replications
 */
export function nearTies(name, k, gap, isConstrained, replications) {
  const { centre, ...outputs } = OUTPUTS[name](k);
  const { delta, ...shape } = outputs;
  const tied = new Array(k).fill(centre);
  const limit = gap > 0 ? { atMost: centre } : { atLeast: centre };
  const options = {
    ...{ procedure: "betting", ...outputs, means: tied.with(0, centre + gap * delta) },
    constraints: isConstrained ? [{ metric: "y", tolerance: delta, ...limit, ...shape, means: tied }] : undefined,
    ...{ maxObservations: 2e5 * k, replications, seed: 1 },
  };
  return evaluate(/** @type {import("select-best").EvaluateOptions} */ (options));
}

export async function ending() {
  const columns = ["tied", "0.1 δ apart", "tied, constrained", "0.1 δ apart, constrained"];
  startTable("Unfinished runs in 20,000 (mean observations)", ["outputs", "k", ...columns]);
  for (const name of Object.keys(OUTPUTS)) {
    for (const k of [2, 3, 4]) {
      const cells = [];
      for (const isConstrained of [false, true]) {
        for (const gap of [0, 0.1]) {
          const { truncated, meanObservations } = await nearTies(name, k, gap, isConstrained, 20_000);
          cells.push(`${truncated} (${figure(meanObservations)})`);
        }
      }
      printRow([name, k, ...cells]);
    }
  }
}
