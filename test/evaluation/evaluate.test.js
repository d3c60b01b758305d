// Two estimates must agree within four standard errors.
import * as api from "select-best";
import { describe, expect, test } from "vitest";
import { generator, mean, range, readReference, sum, VARIANT_NAMES, variance, variants } from "../support/data.js";
import { normalCdf } from "../support/distributions.js";
import { expectRight } from "../support/rates.js";
import { textbook } from "../support/textbook.js";
import { errorOf } from "../support/tools.js";

const { evaluate, slippageMeans, monotoneMeans, increasingVariances, decreasingVariances } = api;

function expectWithin(actual, expected, standardError) {
  expect(Math.abs(actual - expected)).toBeLessThanOrEqual(4 * standardError);
}

const binomialError = (p, n) => Math.sqrt((p * (1 - p)) / n);

test.each(readReference("simulations.jsonl"))(
  "matches the baseline: $case, k = $k, $means, $variances",
  { tags: "statistical" },
  async (row) => {
    const { k, delta, confidence } = row;
    const variances = Number(row.variances) || api[`${row.variances}Variances`]({ k });
    const result = await evaluate({
      procedure: row.case.replace("-known", ""),
      means: api[`${row.means}Means`]({ k, delta }),
      ...{ variances, delta, confidence, replications: 2 * row.replications, seed: 1 },
      ...(/^dk1$|-known$/.test(row.case) ? { knownVariances: variances } : { n0: row.n0 }),
      ...(row.case.startsWith("fan-hong") && { maxObservations: 1e9 }),
    });
    expectWithin(result.pcs, row.pcs, Math.hypot(result.pcsStdError, row.pcsStdError));
    expectWithin(
      result.meanObservations,
      row.meanObservations,
      Math.hypot(result.observationsStdError, row.observationsStdError),
    );
  },
);

test.each(VARIANT_NAMES)("matches the textbook on independent draws: %s", { tags: "statistical" }, async (name) => {
  const options = variants(5)[name];
  const means = [0, 0.6, -0.5, 1, 0];
  const variances = [4, 1, 6.25, 4, 1];
  const random = generator(3);
  const runs = range(1000).map(() =>
    textbook({ k: 5, ...options }, (i) => means[i] + Math.sqrt(variances[i]) * random.normal()),
  );
  const result = await evaluate({ ...options, means, variances, replications: 50_000, seed: 2 });
  const totals = runs.map(({ counts }) => sum(counts));
  const correct = runs.map(({ selected }) => Number(selected.every((i) => means[i] >= (options.top === 2 ? 0.6 : 1))));
  expectWithin(result.pcs, mean(correct), binomialError(result.pcs, 1 / (1 / 1000 + 1 / 50_000)));
  expectWithin(
    result.meanObservations,
    mean(totals),
    Math.hypot(result.observationsStdError, Math.sqrt(variance(totals) / 1000)),
  );
});

describe("under slippage", { tags: "statistical" }, () => {
  const batch = (k, replications) => ({
    means: slippageMeans({ k, delta: 1 }),
    delta: 1,
    confidence: 0.9,
    replications,
    seed: k,
  });

  test.each([
    [2, 2],
    [10, 5],
    [100, 20],
  ])("dudewicz-dalal is exact at k = %d, n0 = %d", async (k, n0) => {
    for (const variances of [0.01, increasingVariances({ k }), decreasingVariances({ k })]) {
      const { pcs, replications } = await evaluate({
        ...batch(k, 1e6 / k),
        procedure: "dudewicz-dalal",
        n0,
        variances,
      });
      expectWithin(pcs, 0.9, binomialError(0.9, replications));
    }
  });

  test.each([1, 3])("bechhofer matches its integral with top = %d", async (top) => {
    const problem = { k: 8, delta: 1, variance: 2, top };
    const n = api.sampleSize({ ...problem, confidence: 0.9 });
    const means = slippageMeans({ k: 8, delta: 1, top });
    const result = await evaluate({
      ...batch(8, 200_000),
      means,
      procedure: "bechhofer",
      top,
      variances: 2,
      knownVariances: 2,
    });
    expect([result.meanObservations, result.observationsStdError]).toEqual([8 * n, 0]);
    expectWithin(result.pcs, api.probabilityOfCorrectSelection({ ...problem, n }), result.pcsStdError);
  });

  test.each([
    [2, 1],
    [5, 4],
    [30, 10],
  ])("robbins-sobel-starr follows its law at k = %d, σ² = %d", async (k, variances) => {
    const nStar = api.bechhoferConstant({ k, confidence: 0.9 }) ** 2 * variances;
    const law = api.robbinsSobelStarrLaw({ k, nStar, confidence: 0.9 });
    const result = await evaluate({ ...batch(k, 100_000), procedure: "robbins-sobel-starr", variances });
    expectWithin(result.meanObservations, k * law.expectedSampleSize, result.observationsStdError);
    expectWithin(result.pcs, law.pcsBound, result.pcsStdError);
  });

  test.each([
    { procedure: "kn", n0: 5 },
    { procedure: "kn", n0: 5, paired: false },
    { procedure: "kn", known: true },
    { procedure: "biz", known: true, equal: true },
    { procedure: "rinott", n0: 5 },
    { procedure: "rinott-bound", n0: 5 },
    { procedure: "nsgs", n0: 5 },
  ])("a proven procedure reaches its confidence: %j", async ({ known, equal, ...options }) => {
    for (const k of [2, 9]) {
      const unequal = [increasingVariances({ k }), decreasingVariances({ k })].map((values) =>
        values.map((v) => v / 16),
      );
      for (const variances of [0.5, 16, ...(equal ? [] : unequal)]) {
        const { pcs } = await evaluate({
          ...batch(k, 30_000),
          ...options,
          variances,
          ...(known && { knownVariances: variances }),
        });
        expectRight(pcs, 0.9, 30_000);
      }
    }
  });

  test("screen holds the best with its confidence", () => {
    const random = generator(5);
    const kept = range(5000).map(() => {
      const samples = [2, 5, 30, 3].map((n, i) => range(n).map(() => (1 + i) * random.normal()));
      return Number(api.screen({ samples, goal: "max", confidence: 0.9 }).survivors.includes(2));
    });
    expectRight(mean(kept), 0.9, 5000);
  });
});

describe("the result", () => {
  const pair = {
    procedure: "bechhofer",
    delta: 1,
    confidence: 0.75,
    knownVariances: 1,
    variances: 1,
    replications: 100_000,
    seed: 4,
  };

  test("has the closed forms of one observation of two systems", async () => {
    const result = await evaluate({ ...pair, means: [1e9, 1e9 - 0.5], goal: "min" });
    const pcs = normalCdf(0.5 / Math.SQRT2);
    expectWithin(result.pcs, pcs, binomialError(pcs, 100_000));
    expect(result).toMatchObject({ replications: 100_000, seed: 4, pgs: 1, meanObservations: 2, truncated: 0 });
    expect(result.meanOpportunityCost).toBeCloseTo(0.5 * (1 - result.pcs), 12);
    expect(result.wrongEliminationsByLevel).toEqual([0, Math.round(100_000 * (1 - result.pcs))]);
    // Wilson's ends are the p at which the score statistic is 1.96.
    for (const end of result.pcsInterval)
      expect(Math.abs(result.pcs - end) / binomialError(end, 100_000)).toBeCloseTo(1.959964, 5);
  });

  test("does not count a gap of exactly delta as good, and counts any tied best as correct", async () => {
    const result = await evaluate({ ...pair, delta: 0.1, knownVariances: 0.01, means: [0.3, 0.2] });
    expect(result.pgs).toBe(result.pcs);
    expect((await evaluate({ ...pair, means: [2, 2] })).pcs).toBe(1);
  });

  test("finds the levels at which the textbook loses the best", { tags: "statistical" }, async () => {
    const options = { procedure: "dk1", delta: 1, confidence: 0.6, knownVariances: 9 };
    const random = generator(6);
    const counts = [0, 0, 0, 0, 0];
    for (const _ of range(4000)) {
      const { eliminatedAt, samples } = textbook({ k: 5, ...options }, (i) => (i === 0) + 3 * random.normal());
      const wentFirst = (i) =>
        eliminatedAt[i] < eliminatedAt[0] || (eliminatedAt[i] === eliminatedAt[0] && sum(samples[i]) < sum(samples[0]));
      if (eliminatedAt[0]) counts[1 + range(5).filter(wentFirst).length]++;
    }
    const result = await evaluate({
      ...options,
      means: slippageMeans({ k: 5, delta: 1 }),
      variances: 9,
      replications: 400_000,
      seed: 1,
    });
    for (const [level, count] of result.wrongEliminationsByLevel.entries()) {
      expectWithin(counts[level] / 4000, count / 400_000, binomialError(count / 400_000, 3960));
    }
  });

  test.each(VARIANT_NAMES)("is the same under shift, scale and sign, and ends without noise: %s", async (name) => {
    const { delta, knownVariances, ...rest } = variants(4)[name];
    const run = (offset, scale, goal, noise = 4) => {
      const squared = (value) => (typeof value === "number" ? value * scale ** 2 : value?.map(squared));
      const means = monotoneMeans({ k: 4, delta: 0.5 }).map((x) => offset + scale * x);
      const options = { ...rest, delta: delta && delta * Math.abs(scale), knownVariances: squared(knownVariances) };
      return evaluate({ ...options, goal, means, variances: squared(noise), replications: 300, seed: 8 });
    };
    const { pcs, meanObservations } = await run(0, 1, "max");
    for (const form of [
      [1e9, 1, "max"],
      [0, 1e9, "max"],
      [0, 1e-9, "max"],
      [0, -1, "min"],
    ]) {
      expect(await run(...form)).toMatchObject({ pcs, meanObservations });
    }
    expect((await run(0, 1, "max", 0)).pcs).toBe(1);
    const tied = await evaluate({ ...variants(4)[name], means: [1, 1, 1, 1], variances: 0, replications: 2 });
    expect(tied.pcs).toBe(1);
  });

  test.each(["kn", "dk2", "dk3", "biz", "rinott"])("never passes the budget with %s", async (procedure) => {
    for (const seed of range(200)) {
      const options = {
        procedure,
        delta: 1,
        n0: 5,
        means: [1, 0, 0],
        variances: [9, 100, 400],
        maxObservations: 30 + 20 * seed,
      };
      expect((await evaluate({ ...options, replications: 1, seed })).meanObservations).toBeLessThanOrEqual(
        options.maxObservations,
      );
    }
    const stopped = await evaluate({
      procedure,
      delta: 0.01,
      means: [1, 0],
      variances: 1e4,
      maxObservations: 50,
      replications: 100,
      seed: 1,
    });
    expect(stopped.truncated).toBe(100);
  });

  test("needs no sampling for one system", async () => {
    expect(await evaluate({ delta: 1, means: [3], variances: 1, replications: 5 })).toMatchObject({
      pcs: 1,
      meanObservations: 0,
    });
  });
});

describe("a long batch", () => {
  test.each([
    ["many replications", { delta: 1, replications: 1e12 }],
    ["one endless replication", { procedure: "fan-hong", maxObservations: 1e15, replications: 1 }],
  ])("reports progress and can be aborted: %s", async (_, options) => {
    const controller = new AbortController();
    const seen = [];
    const onProgress = ({ completed }) => seen.push(completed) === 3 && setTimeout(() => controller.abort("enough"));
    const error = await errorOf(() =>
      evaluate({ ...options, means: [0, 0], variances: 9, seed: 1, signal: controller.signal, onProgress }),
    );
    expect(error).toMatchObject({ code: "aborted", cause: "enough" });
    expect(seen).toEqual(seen.toSorted((a, b) => a - b));
  });

  test("is not disturbed by others that share the engine", async () => {
    const options = (seed) => ({
      procedure: "dk3",
      delta: 1,
      means: [1, 0, 0],
      variances: 25,
      replications: 20_000,
      seed,
    });
    const alone = [await evaluate(options(1)), await evaluate(options(2))];
    expect(await Promise.all([evaluate(options(1)), evaluate(options(2))])).toEqual(alone);
    expect(alone[0]).not.toEqual(alone[1]);
  });
});
