// Prints ten pilot runs of each policy as CSV, for `select-best recommend`, `screen` and `next`.
import { selectBest } from "select-best";
import { problem } from "./problem.js";

const { alternatives, simulate, goal, within } = problem;
/** @type {string[]} */
const rows = [];
// A budget of one first stage takes n0 independent runs of each.
await selectBest({
  alternatives,
  goal,
  within,
  n0: 10,
  maxObservations: 10 * alternatives.length,
  seed: 1,
  simulate: (policy, replication) => {
    const cost = simulate(policy, replication);
    rows.push(`${policy.name},${cost.toFixed(4)}`);
    return cost;
  },
});
console.log(["alternative,value", ...rows].join("\n"));
