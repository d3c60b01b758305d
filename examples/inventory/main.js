// npm start [-- SEED]
import { selectBest } from "select-best";
import { problem } from "./problem.js";

const result = await selectBest({
  ...problem,
  seed: process.argv[2] === undefined ? undefined : Number(process.argv[2]),
});
const { best, confidence, within = 0, guarantee, observations, estimates, seed } = result;

console.log(`The cheapest of ${estimates.length} (s, S) inventory policies, with random demand and lead times\n`);
console.log(`Winner:       reorder below s = ${best.s}, up to S = ${best.S}`);
console.log(
  `Confidence:   ${confidence} that it costs at most ${Math.ceil(1000 * within) / 1000} a day more than the cheapest`,
);
console.log(`Guarantee:    ${guarantee}, for a year's mean cost, which is close to normal`);
console.log(`Observations: ${observations} simulated years (seed ${seed})\n`);

const printRow = (/** @type {(string | number)[]} */ ...cells) =>
  console.log(cells.map((cell, c) => String(cell).padStart(c < 2 ? 5 : 15)).join(""));
printRow("s", "S", "daily cost", "years", "could lead by");
const rows = estimates.map((estimate, i) => ({ ...problem.alternatives[i], ...estimate }));
for (const { s, S, mean, count, couldLeadBy } of rows.sort((a, b) => a.mean - b.mean)) {
  printRow(s, S, mean.toFixed(2), count, couldLeadBy?.toFixed(3) ?? "winner");
}
for (const warning of result.warnings) console.log(`\nWarning: ${warning}`);
