// The confidence and the cost of constraints, with every mean a tolerance from its limit; and the fixed-budget rules.
import { evaluate, slippageMeans } from "select-best";
import { figure, printRow, startTable } from "./markdown.js";

const QUANTILES = Array.from({ length: 20_000 }, (_, n) => (n + 0.5) / 20_000);
/** @type {Record<string, "normal" | number[]>} */
const NOISES = {
  normal: "normal",
  exponential: QUANTILES.map((u) => -Math.log(u)),
  lognormal: QUANTILES.map((u, n) => Math.exp(Math.sqrt(-2 * Math.log(u)) * Math.cos(2.399963 * n))),
};
/** Alternatives, how many are unacceptable, and constraints. */
const CASES = [
  [10, 0, 1],
  [10, 4, 1],
  [10, 9, 1],
  [10, 4, 3],
  [5, 5, 1],
  [1, 1, 1],
];

export async function constraints() {
  startTable("Constraints: PCS (observations)", ["k", "unacceptable", "constraints", ...Object.keys(NOISES)]);
  for (const [k, bad, m] of CASES) {
    const ids = Array.from({ length: k }, (_, i) => i);
    const cells = [];
    for (const noise of Object.values(NOISES)) {
      const { pcs, meanObservations } = await evaluate({
        ...{ means: ids.map((i) => (i >= k - bad ? 2 : Number(i === 0))), variances: 25, noise },
        constraints: Array.from({ length: m }, (_, c) => ({
          ...{ metric: `y${c}`, atMost: 0, tolerance: 1, variances: 25, noise },
          means: ids.map((i) => (i >= k - bad && i % m === c ? 1 : -1)),
        })),
        ...{ delta: 1, replications: 2000, seed: 2 },
      });
      cells.push(`${pcs.toFixed(3)} (${figure(meanObservations)})`);
    }
    printRow([k, bad, m, ...cells]);
  }
}

export async function budgets() {
  startTable("Fixed budgets, under slippage", ["procedure", "k", "PCS", "ns per observation"]);
  for (const procedure of /** @type {const} */ (["ocba", "knowledge-gradient"])) {
    for (const [k, replications] of [
      [10, 4000],
      [1000, 100],
      [100_000, 1],
    ]) {
      const started = performance.now();
      const means = slippageMeans({ k, delta: 1 });
      const { pcs, pcsStdError } = await evaluate({
        procedure,
        means,
        variances: 25,
        n0: 10,
        maxObservations: 100 * k,
        replications,
        seed: 2,
      });
      const time = (1e6 * (performance.now() - started)) / (100 * k * replications);
      printRow([procedure, k, replications > 1 ? `${pcs.toFixed(2)} ± ${pcsStdError.toFixed(2)}` : "", figure(time)]);
    }
  }
}
