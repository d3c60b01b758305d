import { calibrate, evaluate, recommend, selectBest, slippageMeans } from "select-best";
import { threadRunner } from "select-best/threads";
import { describe, expect, test } from "vitest";
import { generator, range, variance } from "../support/data.js";
import { expectRight } from "../support/rates.js";
import { errorOf } from "../support/tools.js";

const problem = { k: 10, delta: 1, confidence: 0.95, variances: 25, seed: 1 };

/** On fresh replications, with each of the given systems as the best: within three standard errors. */
async function expectToHold({ options }, { k, confidence, variances }, bests = [0]) {
  for (const best of bests) {
    const means = range(k).map((i) => Number(i === best));
    const { pcs, replications } = await evaluate({
      ...options,
      means,
      variances,
      replications: 20_000,
      seed: 1e9 + best,
    });
    expectRight(pcs, confidence, replications);
  }
}

// The baseline has dk3 at 0.937 when asked for 0.95, and at 0.959 for 0.97; and kn at 0.962 for 0.95.
test.each([
  ["dk3", 0.955, 0.975],
  ["kn", 0.92, 0.95],
])(
  "calibrating %s gives a level between %d and %d that holds",
  { tags: "statistical" },
  async (procedure, low, high) => {
    const candidate = await calibrate({ ...problem, procedure, n0: 20 });
    const { pcs, pcsStdError } = candidate.worstCase;
    expect(candidate).toMatchObject({ basis: "calibrated", options: { procedure, delta: 1, n0: 20 } });
    expect(candidate.options.confidence).toBeGreaterThan(low);
    expect(candidate.options.confidence).toBeLessThan(high);
    expect(pcs - 1.645 * pcsStdError).toBeGreaterThanOrEqual(0.95);
    await expectToHold(candidate, problem);
  },
);

test("0.99 is resolved as well as 0.9, with the best at any variance", { tags: "statistical" }, async () => {
  const replications = [];
  for (const confidence of [0.9, 0.99]) {
    const unequal = { k: 3, delta: 1, confidence, variances: [16, 1, 4] };
    const candidate = await calibrate({ ...unequal, procedure: "biz", seed: 2 });
    replications.push(candidate.worstCase.replications);
    await expectToHold(candidate, unequal, [0, 1, 2]);
  }
  expect(replications[1]).toBeGreaterThan(2 * replications[0]);
});

test("an exact procedure stays proven, and one that needs known variances is given them", async () => {
  expect(await calibrate({ ...problem, procedure: "dudewicz-dalal" })).toMatchObject({
    basis: "proven",
    options: { confidence: 0.95 },
  });
  expect((await calibrate({ ...problem, procedure: "dk1" })).options.knownVariances).toBe(25);
});

test("when no level is enough, it says so and suggests a larger n0", async () => {
  const error = await errorOf(() => calibrate({ ...problem, procedure: "dk3", n0: 2 }));
  expect(error).toMatchObject({ code: "calibration-failed", message: expect.stringMatching(/larger `n0`/) });
});

test("the top recommendation holds, and is 1.35 times cheaper than the baseline's kn", {
  tags: "statistical",
}, async () => {
  const candidates = await recommend(problem);
  const costs = candidates.map(({ expectedObservations }) => expectedObservations);
  expect(costs).toEqual(costs.toSorted((a, b) => a - b));
  expect(1871.5 / costs[0]).toBeGreaterThan(1.35);
  expect(candidates.map(({ options }) => options.procedure).sort()).toEqual([
    "betting",
    "biz",
    "dk3",
    "dudewicz-dalal",
    "kn",
    "kn++",
    "nsgs",
    "rinott",
  ]);
  await expectToHold(candidates[0], problem);
  for (const { options } of candidates) {
    const simulate = (mean, { random }) => mean + random.normal();
    expect(
      (
        await selectBest({
          ...options,
          alternatives: slippageMeans({ k: 10, delta: 9 }),
          simulate,
          goal: "max",
          seed: 1,
        })
      ).best,
    ).toBe(9);
  }
});

test("means change the cost only, and a given n0 is kept", async () => {
  const small = { k: 3, delta: 1, confidence: 0.9, variances: 25, n0: 12, seed: 1 };
  const candidates = await recommend({ ...small, means: [9, 0, 9], goal: "min" });
  expect(candidates.every(({ options }) => options.n0 === 12)).toBe(true);
  expect(candidates[0].expectedObservations).toBeLessThan(candidates[0].worstCase.meanObservations / 3);
});

test("a calibration from a pilot of 10 holds at the true variances", { tags: "statistical" }, async () => {
  const truth = { k: 4, delta: 1, confidence: 0.9, variances: [4, 9, 16, 25] };
  for (const seed of range(6)) {
    const random = generator(seed);
    const variances = truth.variances.map((value) => value * variance(range(10).map(random.normal)));
    await expectToHold(
      await calibrate({ ...truth, variances, pilotSizes: 10, procedure: "dk3", n0: 10, seed }),
      truth,
      [0, 3],
    );
  }
});

test.each([(options) => calibrate({ ...options, procedure: "dk3" }), recommend])(
  "is repeatable anywhere, reports progress and can be aborted (%#)",
  async (call) => {
    const small = { k: 3, delta: 1, confidence: 0.8, variances: [1, 4, 9], seed: 5 };
    const runner = threadRunner({ threads: 2 });
    const seen = [];
    expect(await call({ ...small, runner })).toEqual(
      await call({ ...small, onProgress: (progress) => seen.push(progress) }),
    );
    await runner.close();
    expect(
      seen.every(({ completed, total }, i) => completed <= total && completed >= (seen[i - 1]?.completed ?? 0)),
    ).toBe(true);
    expect(seen.at(-1).completed).toBe(seen.at(-1).total);
    const slow = { ...small, confidence: 0.999999, signal: AbortSignal.timeout(50) };
    expect((await errorOf(() => call(slow))).code).toBe("aborted");
  },
);

describe("in a large problem", { tags: "statistical" }, () => {
  const proven = ["betting", "dudewicz-dalal", "kn", "nsgs", "rinott"];

  test("nothing is calibrated that cannot win, and every proven procedure is listed", async () => {
    // With means this far apart, a run is its first stage, and no procedure's is shorter than betting's.
    const means = range(40).map((i) => 100 * i);
    const candidates = await recommend({ k: 40, delta: 1, confidence: 0.8, variances: 225, means, seed: 1 });
    expect(candidates.map(({ options }) => options.procedure).sort()).toEqual(proven);
    expect(candidates[0].expectedObservations).toBe(400);
  });

  test("one that can win is calibrated in full, and holds", async () => {
    // Uneven sampling spares the quiet systems, which a rule of even rounds cannot.
    const uneven = { k: 10, delta: 1, confidence: 0.8, variances: range(10).map((i) => (i < 8 ? 9 : 1000)) };
    const [top] = await recommend({ ...uneven, seed: 1 });
    expect(top.basis).toBe("calibrated");
    await expectToHold(top, uneven, [9]);
  });
});
