// @module-tag statistical
import { evaluate } from "select-best";
import { describe, expect, test } from "vitest";
import { measure, nameOf, ROWS, shortfalls } from "../../../bench/duel-problems.js";
import { range } from "../../support/data.js";
import { expectRight, runsFor } from "../../support/rates.js";

const RUNS = runsFor(0.05);

/** `npm run bench -- duel` runs every row in full. These are the ones that take seconds. */
const QUICK_ROWS = ROWS.filter(({ meanObservations }) => meanObservations * RUNS < 4e6);

test.each(QUICK_ROWS.map((row) => [nameOf(row), row] as const))("it meets its baseline: %s", async (_, row) => {
  const runs = row.truthful < 0.95 ? 2 * RUNS : RUNS;
  const { truth, cost } = shortfalls(row, runs, await measure(row, runs, 1));
  expect(truth).toBeLessThanOrEqual(3);
  expect(cost).toBeLessThanOrEqual(3);
});

describe.each([true, false])("with paired: %s", (paired) => {
  /** In each, a wrong choice is wrong by the least that counts. */
  const HARDEST = {
    "a margin": { within: 1, means: [0, 0, 1], variances: [25, 4, 9] },
    "a share of gains": { within: "10%", means: [10, 10, 11], variances: 9 },
    "a share of costs": { within: "10%", means: [11, 11, 10], variances: 9, goal: "min" },
    "a share of rates": { within: "50%", means: [0.2, 0.2, 0.3], noise: "binary" },
    "rare defects": { within: 0.03, means: [0.04, 0.01], noise: "binary", goal: "min" },
    "the top two": { within: 1, top: 2, means: [0, 0, 1, 1], variances: 9 },
    "a baseline that ties": { within: 1, baseline: 0, means: [0, 0, 0], variances: 4 },
    "a baseline that is behind": { within: 1, baseline: 0, means: [0, 1], variances: 4 },
    "a baseline, stopped early": { within: 0.1, baseline: 0, means: [0, 0, 0], variances: 4, maxObservations: 200 },
    "no margin, stopped early": { within: 0, means: [0, 0, 0.5], variances: 4, maxObservations: 300 },
    "a share, stopped early": { within: "0.1%", means: [20, 20, 20.7], variances: 4, maxObservations: 150 },
    "means near 1e9": { within: 0.3, means: [1e9, 1e9, 1e9 + 0.3], variances: 1 },
  };

  test.each(Object.entries(HARDEST))("the claim is true: %s", async (_, problem) => {
    const replications = 4 * RUNS;
    const { trueClaims } = await evaluate({ ...problem, paired, replications, seed: 3 });
    expectRight(trueClaims, 0.95, replications);
  });

  const AWKWARD = {
    "two that tie": { means: [0, 0], variances: 4 },
    "four that tie": { means: [0, 0, 0, 0], variances: 4 },
    "half a margin beside a baseline": { means: [0, 0.5], variances: 2, baseline: 0 },
    constants: { means: [3, 3, 2.5], variances: 0 },
    "counts that are mostly 0": { means: [0.01, 0.01, 0], noise: "binary", within: 0.05 },
    "one wild alternative": { means: [0, 0, -3e4], variances: [1, 1, 1e8] },
    "a tie near 1e9": { means: [1e9, 1e9], variances: 1 },
  };

  test.each(Object.entries(AWKWARD))("every run ends: %s", async (_, problem) => {
    const options = { within: 1, ...problem, paired, maxObservations: 50_000, replications: 5000, seed: 4 };
    expect((await evaluate(options)).truncated).toBe(0);
  });
});

test.each([
  ["one that is unacceptable leads", [1, 0, 0], [1.3, 0, 0]],
  ["the best is barely desirable", [0, 0, 1], [0, 0, 0.8]],
  ["none is acceptable", [0, 0, 1], [1.21, 1.21, 1.21]],
])("the claim is true under constraints: %s", async (_, means, waits) => {
  const constraints = [{ metric: "wait", atMost: 1, tolerance: 0.2, means: waits, variances: 1 }];
  const replications = 4 * RUNS;
  const { trueClaims } = await evaluate({ within: 1, means, variances: 4, constraints, replications, seed: 5 });
  expectRight(trueClaims, 0.95, replications);
});

test("unpaired, thirty times the alternatives do not cost more for each", async () => {
  const costOfEach = async (k: number, replications: number) => {
    const means = range(k).map((i) => Number(i === k - 1));
    const found = await evaluate({ within: 1, paired: false, means, variances: 4, replications, seed: 7 });
    return [found.meanObservations / k, found.observationsStdError / k];
  };
  const [[few, fewError], [many, manyError]] = [await costOfEach(1000, 100), await costOfEach(30_000, 24)];
  expect(many - few).toBeLessThan(3 * Math.hypot(fewError, manyError));
  // A few very long runs would widen that tolerance, so it is held too.
  expect(manyError).toBeLessThan(0.1 * few);
});

test("a thousand alternatives cost less unpaired than the 147,000 of biz with known variances", async () => {
  const means = range(1000).map((i) => Number(i === 999));
  const options = { within: 1, paired: false, means, variances: 25, replications: 60, seed: 6 };
  const { meanObservations, observationsStdError } = await evaluate(options);
  expect(meanObservations + 3 * observationsStdError).toBeLessThan(147_000);
});
