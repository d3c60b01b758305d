// @module-tag statistical
// Ties and near ties are the longest runs. Each must end by itself, long before a budget far above its usual cost.
import { evaluate, restoreSelection } from "select-best";
import { describe, expect, test } from "vitest";
import { nearTies, OUTPUTS } from "../../../bench/ending.js";
import { finish, readFixture, tape } from "../../support/data.js";

// `npm run bench -- ending` makes 20,000 runs of each.
describe.each(Object.keys(OUTPUTS))("%s", (name) => {
  const cases = [2, 3, 4].flatMap((k) => [0, 0.1].flatMap((gap) => [false, true].map((limited) => [k, gap, limited])));
  test.each(cases)("every run ends at k = %d, with a gap of %d δ; constrained: %s", async (k, gap, isConstrained) => {
    const runs = isConstrained ? 100 : k === 2 ? 1000 : 300;
    expect((await nearTies(name, k, gap, isConstrained, runs)).truncated).toBe(0);
  });
});

test.each([
  ["an A/B test with no effect", { noise: "binary", means: [0.1, 0.1], delta: 0.01, maxObservations: 4e5 }],
  ["a high confidence", { variances: 400, means: [0, 0], delta: 1, confidence: 1 - 1e-9, maxObservations: 4e5 }],
  ["a relative delta", { variances: 400, means: [50, 50], relativeDelta: 0.02, maxObservations: 4e5 }],
])("two tied alternatives end: %s", async (_, options) => {
  expect((await evaluate({ procedure: "betting", ...options, replications: 500, seed: 1 })).truncated).toBe(0);
});

// Release 324b04f saved this after 200,000 observations of two tied alternatives, when both wealths were nearly 0.
test("a run that was stuck in a checkpoint of version 2 ends", () => {
  const selection = restoreSelection(readFixture("checkpoints-v2/betting-stuck.json"), { maxObservations: 1e6 });
  const observe = tape(1, (_, random) => 20 * random.normal());
  expect(finish(selection, observe).status).toBe("complete");
});
