// Two estimates must agree within four standard errors.
import { calibrate, evaluate, recommend } from "select-best";
import { threadRunner } from "select-best/threads";
import { describe, expect, test } from "vitest";
import { generator, mean, range, runOn, VARIANT_NAMES, variance, variants } from "../support/data.js";
import { expectRight } from "../support/rates.js";
import { errorOf } from "../support/tools.js";

const binomialError = (p, n) => Math.sqrt((p * (1 - p)) / n);
/** Its mean is 2 and its variance 9. */
const SKEWED = [...Array(9).fill(1), 11].map((x, n) => x + (n < 8 ? (-1) ** n * 1e-3 : 0));
const RUNS = 600;

async function expectAsDrawn(options, systems, draw) {
  const random = generator(3);
  const { means, goal } = systems;
  const runs = range(RUNS).map(() => runOn({ k: means.length, goal, ...options }, (i) => draw(i, random)));
  const result = await evaluate({ ...options, ...systems, replications: 10 * RUNS, seed: 2 });
  const ranked = means.toSorted((a, b) => (goal === "min" ? a - b : b - a)).slice(0, options.top ?? 1);
  const pcs = mean(runs.map(({ selected }) => Number(selected.every((i) => ranked.includes(means[i])))));
  const totals = runs.map(({ observations }) => observations);
  expect(Math.abs(result.pcs - pcs)).toBeLessThanOrEqual(4 * binomialError((10 * result.pcs + pcs) / 11, RUNS / 1.1));
  expect(Math.abs(result.meanObservations - mean(totals))).toBeLessThanOrEqual(
    4 * Math.hypot(result.observationsStdError, Math.sqrt(variance(totals) / RUNS)),
  );
}

test.each(VARIANT_NAMES)("a sample as noise matches selections on such draws: %s", { tags: "statistical" }, (name) => {
  const means = [0, -0.6, -1];
  const variances = [4, 1, 6.25];
  const draw = (i, random) => means[i] + (Math.sqrt(variances[i]) * (SKEWED[Math.floor(10 * random())] - 2)) / 3;
  return expectAsDrawn(variants(3)[name], { means, variances, noise: SKEWED, goal: "min" }, draw);
});

test.each(VARIANT_NAMES)("0/1 outputs match selections on such draws: %s", { tags: "statistical" }, (name) => {
  const means = [0.8, 0.7, 0.9];
  const { delta, knownVariances, ...rest } = variants(3)[name];
  const options = { ...rest, ...(delta && { delta: 0.13 }), ...(knownVariances && { knownVariances: 0.16 }) };
  return expectAsDrawn(options, { means, noise: "binary", goal: "min" }, (i, random) => random() < means[i]);
});

test("one 0/1 observation each has its closed form, ties going to the first", async () => {
  const options = {
    procedure: "bechhofer",
    knownVariances: 1e-9,
    delta: 1,
    noise: "binary",
    replications: 1e5,
    seed: 1,
  };
  const { pcs } = await evaluate({ ...options, means: [0.3, 0.6] });
  expect(Math.abs(pcs - 0.7 * 0.6)).toBeLessThan(4 * binomialError(0.42, 1e5));
});

test("any noise is identical to the bit on threads, and a long request can be aborted", async () => {
  const runner = threadRunner({ threads: 2 });
  for (const systems of [
    { noise: "binary", relativeDelta: 0.2, goal: "min" },
    { noise: Float64Array.from(SKEWED), variances: 0.01, delta: 0.1, range: [0, 1] },
  ]) {
    const options = { ...systems, means: [0.4, 0.5], replications: 501, seed: 1 };
    expect(await evaluate({ ...options, runner })).toEqual(await evaluate(options));
  }
  await runner.close();
  const endless = { procedure: "rinott", noise: "binary", means: [0.5, 0.5], delta: 1e-7, replications: 1 };
  expect((await errorOf(() => evaluate({ ...endless, signal: AbortSignal.timeout(30) }))).code).toBe("aborted");
});

test("with a relative delta, a selection is good if the best leads it by less than that share", async () => {
  const pgs = async (means, goal) =>
    (await evaluate({ means, goal, variances: 100, relativeDelta: 0.1, confidence: 0.6, replications: 500, seed: 1 }))
      .pgs;
  expect([await pgs([109.9, 100], "max"), await pgs([90.1, 100], "min")]).toEqual([1, 1]);
  expect(Math.max(await pgs([110, 100], "max"), await pgs([90, 100], "min"))).toBeLessThan(1);
});

test("for a 0/1 pilot, betting alone is recommended, and it holds", async () => {
  const candidates = await recommend({
    k: 3,
    delta: 0.05,
    confidence: 0.9,
    noise: "binary",
    means: [0.9, 1, 0.8],
    seed: 1,
  });
  expect(candidates).toMatchObject([{ basis: "proven", options: { procedure: "betting", confidence: 0.9 } }]);
  expect(candidates[0].worstCase.pcsInterval[0]).toBeGreaterThan(0.9);
});

test("on skewed residuals only betting is called proven, and every candidate holds on fresh draws", {
  tags: "statistical",
}, async () => {
  const random = generator(1);
  const noise = range(500).map(() => Math.exp(random.normal()));
  const problem = { delta: 1, variances: 9, noise, goal: "min" };
  const candidates = await recommend({ ...problem, k: 3, confidence: 0.9, seed: 1 });
  expect(candidates.filter(({ basis }) => basis === "proven").map(({ options }) => options.procedure)).toEqual([
    "betting",
  ]);
  for (const { options } of candidates) {
    const { pcs } = await evaluate({ ...problem, ...options, means: [0, -1, 0], replications: 1e4, seed: 2 });
    expectRight(pcs, 0.9, 1e4);
  }
});

describe("no simulation is unbounded", () => {
  const problem = { k: 10, delta: 1, confidence: 0.9, seed: 1 };

  test("work that would take days is refused at once", async () => {
    for (const call of [recommend, (options) => calibrate({ ...options, procedure: "dk3" })]) {
      await expect(call({ ...problem, variances: 1e12 })).rejects.toMatchObject({
        code: "too-large",
        message: /`delta`/,
      });
    }
  });

  test("a first stage that makes runs far too long is an error, or leaves the procedure out", async () => {
    const tiny = { ...problem, variances: 4, n0: 2 };
    await expect(calibrate({ ...tiny, procedure: "kn" })).rejects.toThrow(/`n0` = 2/);
    expect((await recommend(tiny)).map(({ options }) => options.procedure)).not.toContain("kn");
  });
});

test("from a short pilot of skewed values, only betting is recommended", async () => {
  const random = generator(1);
  for (const _ of range(5)) {
    const samples = range(3).map(() => range(10).map(() => Math.exp(random.normal())));
    const noise = samples.flatMap((sample) => sample.map((x) => (x - mean(sample)) / Math.sqrt(variance(sample))));
    const pilot = { k: 3, variances: samples.map(variance), pilotSizes: 10, noise };
    const candidates = await recommend({ ...pilot, delta: 1, confidence: 0.9, seed: 1 });
    expect(candidates.map(({ options }) => options.procedure)).toEqual(["betting"]);
  }
});
