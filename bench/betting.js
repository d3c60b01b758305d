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
