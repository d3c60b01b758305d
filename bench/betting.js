import { measure, nameOf, ROWS } from "./betting-problems.js";
import { figure, printRow, startTable } from "./markdown.js";

/** Every problem of betting.cpp, with as many runs as it had. @param {string[]} only Names of problems; all if empty. */
export async function betting(only) {
  startTable("betting, against betting.cpp", [
    "problem",
    "good selections",
    "baseline's",
    "observations",
    "over the baseline's",
  ]);
  for (const row of ROWS.filter(({ problem }) => only.length === 0 || only.includes(problem))) {
    const { pgs, pgsStdError, meanObservations, observationsStdError } = await measure(row, row.replications, 1);
    const ratioError = Math.hypot(observationsStdError, row.observationsStdError) / row.meanObservations;
    printRow([
      nameOf(row),
      `${pgs.toFixed(3)} ± ${pgsStdError.toFixed(3)}`,
      row.pgs.toFixed(3),
      figure(meanObservations),
      `${(meanObservations / row.meanObservations).toFixed(3)} ± ${ratioError.toFixed(3)}`,
    ]);
  }
}

/** The rows of the manual's table: a problem, k, the spread, and words for them. */
const HEADLINES = /** @type {const} */ ([
  ["slippage", 2, 5, "slippage, σ = 5δ, k = 2"],
  ["slippage", 3, 5, "the same, k = 3"],
  ["slippage", 10, 5, "the same, k = 10"],
  ["slippage", 100, 5, "the same, k = 100"],
  ["slippage", 1000, 5, "the same, k = 1000"],
  ["binary", 8, 0.95, "0/1: seven at 0.95, one at 0.97"],
  ["binary", 5, 0.98, "0/1: four at 0.98, one at 0.99"],
  ["twins", 10, 5, "two duplicates as the best, k = 10"],
  ["skewed-cost", 10, 1, "lognormal costs (the log's σ is 1), k = 10"],
  ["skewed-cost", 10, 1.5, "the same, with 1.5"],
  ["skewed-best", 5, 1, "only the best is skewed, k = 5"],
  ["rare-loss", 6, 0.3, "a rare large loss, k = 6"],
  ["stall", 2, 0.02, "a 2% stall in one of two"],
]);

export async function versus() {
  startTable("betting, against kn", ["problem", "`betting`", "`kn`"]);
  for (const [problem, k, spread, words] of HEADLINES) {
    const [row] = ROWS.filter((row) => row.problem === problem && row.k === k && row.spread === spread);
    const cells = [];
    for (const procedure of /** @type {const} */ (["betting", "kn"])) {
      const { pgs, meanObservations } = await measure(row, row.replications, 1, procedure);
      cells.push(`${pgs.toFixed(2)}; ${Number(meanObservations.toPrecision(3)).toLocaleString("en")}`);
    }
    printRow([words, ...cells]);
  }
}
