// The duel procedure on the problems of its C++ baseline.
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
