// @module-tag statistical
import { evaluate, recommend, selectBest, summarisePilot } from "select-best";
import { expect, test } from "vitest";
import { generator, mean, range } from "../support/data.js";
import { errorOf } from "../support/tools.js";

const ASKED = { within: 1, confidence: 0.9, seed: 1 };
const pilotOf = (means: number[], size: number, noise: (replication: number) => number) =>
  means.map((centre) => range(size).map((r) => centre + noise(r)));

test.each(["max", "min"] as const)(
  "a pilot's lucky leader does not make a hard problem look cheap: %s",
  async (goal) => {
    const random = generator(1);
    const means = range(60).map((i) => i / 40);
    const real = await evaluate({ ...ASKED, goal, means, variances: 25, paired: false, replications: 200 });
    const [forecasts, atFaceValue] = [[], []] as number[][];
    for (const _ of range(3)) {
      const { problem } = summarisePilot({ samples: pilotOf(means, 5, () => 5 * random.normal()) }, { goal });
      const costOf = async (options) =>
        (await recommend({ ...options, ...ASKED })).find(({ options }) => !options.paired)?.expectedObservations ?? NaN;
      forecasts.push(await costOf(problem));
      atFaceValue.push(await costOf({ ...problem, pilotSizes: undefined }));
    }
    // Within the factor that the manual states, which the pilot's own means are not.
    expect(Math.abs(Math.log(mean(forecasts) / real.meanObservations))).toBeLessThan(Math.log(3));
    expect(mean(atFaceValue)).toBeLessThan(real.meanObservations / 3);
  },
);

test("a pilot with shared seeds puts the paired rule first, at about what it costs", async () => {
  const random = generator(2);
  const means = range(40).map((i) => i / 10);
  const shared = range(30).map(() => 8 * random.normal());
  const samples = pilotOf(means, 30, (r) => shared[r] + 2 * random.normal());
  const { problem } = summarisePilot({ samples, paired: true }, { goal: "max", forWithin: true });
  const [first, second] = await recommend({ ...problem, ...ASKED });
  // What is shared cancels, so a real run costs as much as one without it.
  const real = await evaluate({ ...ASKED, means, variances: 4, replications: 400 });
  expect(first.options.paired).toBe(true);
  expect(Math.abs(Math.log(first.expectedObservations / real.meanObservations))).toBeLessThan(Math.log(2));
  expect(second?.expectedObservations ?? Infinity).toBeGreaterThan(4 * first.expectedObservations);
});

test("a pilot may have a constant, but only for within", async () => {
  const random = generator(3);
  const samples = [[0, 0, 0, 0, 0], ...pilotOf([1, 3], 40, random.normal)];
  const { problem } = summarisePilot({ samples }, { goal: "max", forWithin: true });
  const [{ options }] = await recommend({ ...problem, ...ASKED });
  const simulate = (centre: number, { random }) => centre && centre + random.normal();
  expect((await selectBest({ ...options, alternatives: [0, 1, 3], simulate, goal: "max", seed: 1 })).best).toBe(3);
  expect((await errorOf(() => summarisePilot({ samples }))).message).toMatch(/variance is zero/);
  const constants = { samples: [range(5).fill(2), range(5).fill(3)] };
  expect((await errorOf(() => summarisePilot(constants, { forWithin: true }))).message).toMatch(/variance is zero/);
});

test.each([
  [{ delta: 1, variances: 1, pairedVariances: 1 }, /`pairedVariances` needs `within`/],
  [{ within: 1, variances: 1, pairedVariances: [1] }, /`pairedVariances` must have length 2/],
  [{ within: 0.1, noise: "binary", means: [0.2, 0.5], pairedVariances: 1 }, /no `pairedVariances`/],
])("%j is refused", async (options, message) => {
  expect((await errorOf(() => recommend({ k: 2, confidence: 0.9, ...options }))).message).toMatch(message);
});
