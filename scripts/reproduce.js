// npm run reproduce [-- --full] [--largest-k K] [--replications N]
import { parseArgs } from "node:util";
import { decreasingVariances, evaluate, increasingVariances, monotoneMeans, slippageMeans } from "select-best";
import { twoStageExpectedObservations } from "select-best/asymptotics";
import { threadRunner } from "select-best/threads";
import { printRow, startTable } from "../bench/markdown.js";
import { TABLES } from "./published.js";

const { values: flags } = parseArgs({
  options: { full: { type: "boolean" }, "largest-k": { type: "string" }, replications: { type: "string" } },
});
const largestK = Number(flags["largest-k"] ?? (flags.full ? 8192 : 256));
const runner = threadRunner();

/** Fewer as k grows, to keep the time in hand. @param {number} k */
const replicationsAt = (k) => Number(flags.replications ?? Math.max(100, Math.min(10_000, Math.round(256_000 / k))));
const withError = (/** @type {import("select-best").Evaluation} */ { pcs, pcsStdError }) =>
  `${pcs.toFixed(4)} ± ${pcsStdError.toFixed(4)}`;

/** @returns {Promise<number>} How many entries are out of tolerance. */
async function publishedTables() {
  let misses = 0;
  for (const [title, compute] of Object.entries(TABLES)) {
    startTable(title, ["entry", "paper", "ours", ""]);
    for (const { entry, paper, ours, tolerance, note = "" } of await compute({ replications: 4000, runner })) {
      const agrees = Math.abs(ours - paper) <= tolerance;
      misses += Number(!agrees);
      printRow([entry, paper, Number(ours.toPrecision(6)), agrees ? note : "OUT OF TOLERANCE"]);
    }
  }
  return misses;
}

/** @param {string} title @param {typeof monotoneMeans} means @param {typeof increasingVariances} [unequal] */
async function diekerKimComparison(title, means, unequal) {
  /** @type {[import("select-best").Procedure, boolean][]} Each with whether it is told the variances. */
  const columns = [
    ["dk3", false],
    ["kn", false],
    ["biz", false],
  ];
  if (!unequal) columns.push(["dk2", false], ["dk1", true], ["kn", true], ["biz", true]);
  const names = columns.map(([procedure, known]) => (known ? `${procedure}, known` : procedure));
  startTable(`Dieker and Kim, ${title}: observations per system (PCS), at a confidence of 0.9`, [
    "k",
    "replications",
    ...names,
  ]);
  for (let k = 2; k <= largestK; k *= 2) {
    const variances = unequal?.({ k }) ?? 100;
    const batch = {
      means: means({ k, delta: 1 }),
      variances,
      delta: 1,
      confidence: 0.9,
      replications: replicationsAt(k),
      seed: k,
      runner,
    };
    const cells = [];
    for (const [procedure, known] of columns) {
      const { meanObservations, pcs } = await evaluate({
        ...batch,
        procedure,
        ...(known ? { knownVariances: variances } : { n0: 30 }),
      });
      cells.push(`${(meanObservations / k).toFixed(0)} (${pcs.toFixed(3)})`);
    }
    printRow([k, batch.replications, ...cells]);
  }
}

async function twoStageInPractice() {
  const procedures = /** @type {const} */ (["dudewicz-dalal", "rinott", "rinott-bound"]);
  const columns = procedures.flatMap((name) => [`${name}: PCS`, "observations per system (expected)"]);
  startTable("What two-stage procedures achieve under slippage, at a confidence of 0.9 and σ = 10δ", [
    "k",
    "n0",
    ...columns,
  ]);
  for (const k of [2, 10, 100, 1000]) {
    for (const n0 of [5, 20, 100]) {
      const cells = [];
      for (const procedure of procedures) {
        const level = { procedure, n0, confidence: 0.9, delta: 1, variances: 100 };
        const result = await evaluate({
          ...level,
          means: slippageMeans({ k, delta: 1 }),
          replications: 20 * replicationsAt(k),
          seed: k + n0,
          runner,
        });
        const expected = twoStageExpectedObservations({ ...level, k });
        cells.push(withError(result), `${(result.meanObservations / k).toFixed(0)} (${(expected / k).toFixed(0)})`);
      }
      printRow([k, n0, ...cells]);
    }
  }
}

const misses = await publishedTables();
for (const [name, means] of /** @type {const} */ ([
  ["SC", slippageMeans],
  ["MDM", monotoneMeans],
])) {
  await diekerKimComparison(`${name}-Equal`, means);
  await diekerKimComparison(`${name}-INC`, means, increasingVariances);
  await diekerKimComparison(`${name}-DEC`, means, decreasingVariances);
}
await twoStageInPractice();
console.log(
  `\n${misses === 0 ? "Every published entry is within its tolerance." : `${misses} published entries are out of tolerance.`}`,
);
process.exitCode = misses === 0 ? 0 : 1;
