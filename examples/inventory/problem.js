import { readFileSync } from "node:fs";
import simulate from "./model.js";

const [, ...rows] = readFileSync(new URL("policies.csv", import.meta.url), "utf8")
  .trim()
  .split(/\r?\n/);

/** The options of `selectBest`: the cheapest of 25 policies, to within 0.1 a day. */
export const problem = {
  alternatives: rows.map((row) => row.split(",")).map(([name, s, S]) => ({ name, s: Number(s), S: Number(S) })),
  simulate,
  goal: /** @type {const} */ ("min"),
  within: 0.1,
  confidence: 0.95,
  commonRandomNumbers: true,
};
