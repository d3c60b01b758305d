// @module-tag statistical
// The gate's two error rates, and its ending. The limits are the promise itself: α for each.
import { compare, evaluate, selectBest } from "select-best";
import { describe, expect, test } from "vitest";
import { range, tape } from "../../support/data.js";
import { expectRare, expectRight, runsFor } from "../../support/rates.js";

const ALPHA = 0.05;
const RUNS = 2000;

/** The candidate is the first. `behind(share)` is the mean that is worse than `best` by that share of the margin. */
const PROBLEMS = {
  normal: { best: 0, behind: (share: number) => -share, options: { within: 1, variances: 9 } },
  "smaller is better": { best: 0, behind: (share: number) => share, options: { within: 1, variances: 9, goal: "min" } },
  "a share": {
    best: 105,
    behind: (share: number) => 105 / (1 + 0.05 * share),
    options: { within: "5%", variances: 100 },
  },
  "a share of a time": {
    best: 100,
    behind: (share: number) => 100 * (1 + 0.05 * share),
    options: { within: "5%", variances: 100, goal: "min" },
  },
  "0/1": { best: 0.8, behind: (share: number) => 0.8 - 0.15 * share, options: { within: 0.15, noise: "binary" } },
  "a range": {
    best: 0.5,
    behind: (share: number) => 0.5 - 0.15 * share,
    options: { within: 0.15, noise: "binary", range: [0, 1] },
  },
} as const;

async function rates(means: number[], options: object, replications: number = RUNS) {
  const evaluation = await evaluate({ means, gate: 0, replications, seed: 1, maxObservations: 1e6, ...options });
  return { ...evaluation, ...(evaluation.gate as Record<"pass" | "fail" | "undecided", number>) };
}

describe.each(Object.entries(PROBLEMS))("%s", (_, { best, behind, options }) => {
  test.each([2, 6])("among %i, a tie fails at most α of the time", async (k) => {
    const { fail, undecided, trueClaims } = await rates(new Array(k).fill(best), options);
    expectRare(fail, ALPHA, RUNS);
    expect(undecided).toBe(0);
    expect(trueClaims).toBeCloseTo(1 - fail, 12);
  });

  // Rivals that are far behind are the worst case: they raise the level of a failure, and do not delay a pass.
  test.each([2, 6])("among %i, one that is worse by the margin passes at most α of the time", async (k) => {
    const { pass, undecided, trueClaims } = await rates(
      [behind(1), best, ...new Array(k - 2).fill(behind(3))],
      options,
    );
    expectRare(pass, ALPHA, RUNS);
    expect(undecided).toBe(0);
    expect(trueClaims).toBeCloseTo(1 - pass, 12);
  });

  test.each([0.25, 0.5, 0.75])("every run ends at a gap of %f margins", async (share) => {
    const { undecided, mostObservations, meanObservations } = await rates([behind(share), best], options);
    expect(undecided).toBe(0);
    expect(mostObservations).toBeLessThan(20 * meanObservations);
  });
});

test("the margin that an undecided gate reports is true", async () => {
  const { undecided, trueClaims } = await rates([-1, 0], { within: 1, variances: 400, maxObservations: 200 });
  expect(undecided).toBeGreaterThan(0.9);
  expectRight(trueClaims as number, 1 - ALPHA, RUNS);
});

test("a pass costs no more for rivals that are far behind, since its level does not grow with k", async () => {
  const countOf = async (k: number, seed: number): Promise<number> => {
    const alternatives = [0, 0, ...new Array(k - 2).fill(-1000)];
    const simulate = (mean: number, { random }) => mean + 3 * random.normal();
    const { gate, estimates } = await selectBest({
      alternatives,
      simulate,
      goal: "max",
      within: 1,
      gate: 0,
      seed,
      n0: 10,
    });
    return gate === "pass" ? estimates[1].count : NaN;
  };
  let compared = 0;
  for (const seed of range(20)) {
    const alone = await countOf(2, seed);
    if (Number.isNaN(alone)) continue;
    expect(await countOf(8, seed)).toBe(alone);
    compared++;
  }
  expect(compared).toBeGreaterThan(15);
});

test("both rates hold on a test set whose items differ in difficulty", async () => {
  const runs = runsFor(ALPHA);
  const shareOf = async (verdict: string, skill: number): Promise<number> => {
    let count = 0;
    for (const seed of range(runs)) {
      const { gate } = await selectBest({
        alternatives: [skill, 0.7],
        items: range(600).map((n) => 0.4 * (n / 599 - 0.5)),
        simulate: (rate: number, { item, random }) => Number(random() < rate + item),
        ...{ goal: "max", within: 0.15, gate: 0, seed },
      });
      count += Number(gate === verdict);
    }
    return count / runs;
  };
  expectRare(await shareOf("fail", 0.7), ALPHA, runs);
  expectRare(await shareOf("pass", 0.55), ALPHA, runs);
});

test.each([2, 5])("both rates hold for `compare`, among %i", (k) => {
  const shareOf = (verdict: string, means: number[]): number =>
    range(RUNS).filter((seed) => {
      const observe = tape(seed, (i, random) => means[i] + 2 * random.normal());
      const samples = range(k).map((i) => range(30).map((r) => observe(i, r)));
      return compare({ samples, goal: "max", within: 1, gate: 0 }).gate === verdict;
    }).length / RUNS;
  expectRare(shareOf("fail", new Array(k).fill(0)), ALPHA, RUNS);
  expectRare(shareOf("pass", [-1, 0, ...new Array(k - 2).fill(-9)]), ALPHA, RUNS);
});
