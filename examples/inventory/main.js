// npm start [-- SEED]
import { selectBest } from "select-best";
import { problem } from "./problem.js";

const result = await selectBest({
  ...problem,
  seed: process.argv[2] === undefined ? undefined : Number(process.argv[2]),
});
const { best, confidence, delta, guarantee, procedure, observations, estimates, seed } = result;

console.log(`The cheapest of ${estimates.length} (s, S) inventory policies, with random demand and lead times\n`);
console.log(`Winner:       reorder below s = ${best.s}, up to S = ${best.S}`);
console.log(`Confidence:   ${confidence} that it is the cheapest, if that one leads by at least ${delta} a day`);
console.log(`Guarantee:    ${guarantee} (procedure ${procedure}), for a year's mean cost, which is close to normal`);
console.log(`Observations: ${observations} simulated years (seed ${seed})\n`);

const printRow = (/** @type {(string | number)[]} */ ...cells) =>
  console.log(cells.map((cell, c) => String(cell).padStart(c < 2 ? 5 : 15)).join(""));
printRow("s", "S", "daily cost", "years", "eliminated at");
const rows = estimates.map((estimate, i) => ({ ...problem.alternatives[i], ...estimate }));
for (const { s, S, mean, count, eliminatedAt } of rows.sort((a, b) => a.mean - b.mean)) {
  printRow(s, S, mean.toFixed(2), count, eliminatedAt ?? "winner");
}
for (const warning of result.warnings) console.log(`\nWarning: ${warning}`);
