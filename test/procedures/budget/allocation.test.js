import { createSelection, evaluate, restoreSelection, slippageMeans } from "select-best";
import { expect, test } from "vitest";
import { finish, mean, range, runOn, storedCheckpoints, tape, variance } from "../../support/data.js";
import { normalCdf } from "../../support/distributions.js";
import { expectRight } from "../../support/rates.js";

const observe = tape(3, (_, random) => 2 * random.normal());

// The rates are from a separate simulation, whose standard error is at most `error`.
test.each([
  ["knowledge-gradient", 10, 0.85, 0.01, 2000],
  ["knowledge-gradient", 1000, 0.81, 0.03, 180],
  ["ocba", 10, 0.77, 0.01, 2000],
])(
  "%s among %d is right at least %d of the time",
  { tags: "statistical" },
  async (procedure, k, rate, error, replications) => {
    const means = slippageMeans({ k, delta: 1 });
    const { pcs } = await evaluate({
      procedure,
      means,
      variances: 25,
      n0: 10,
      maxObservations: 100 * k,
      replications,
      seed: 1,
    });
    expectRight(pcs, rate, replications, error);
  },
);

test("ocba finds the top 3 of means 1 to 10 in 0.98 of runs, where equal shares reach 0.92", async () => {
  const means = range(10).map((i) => i + 1);
  const { pcs, pcsStdError } = await evaluate({
    procedure: "ocba",
    top: 3,
    means,
    variances: 25,
    n0: 10,
    maxObservations: 1000,
    replications: 4000,
    seed: 1,
  });
  // The figure is rounded to two places.
  expect(pcs).toBeGreaterThan(0.975 - 4 * pcsStdError);
});

test("the knowledge gradient observes what its formula says", () => {
  const samples = range(5).map((i) => range(4).map((r) => observe(i, r)));
  for (let total = 20; total < 80; total++) {
    const means = samples.map(mean);
    const gains = samples.map((sample, i) => {
      const tau = Math.sqrt(variance(sample) / (sample.length * (sample.length + 1)));
      const y = Math.abs(means[i] - Math.max(...means.filter((_, j) => j !== i))) / tau;
      return tau * (Math.exp((-y * y) / 2) / Math.sqrt(2 * Math.PI) - y * normalCdf(-y));
    });
    const next = gains.indexOf(Math.max(...gains));
    samples[next].push(observe(next, samples[next].length));
  }
  const { estimates } = runOn({ procedure: "knowledge-gradient", k: 5, n0: 4, maxObservations: 80 }, observe);
  expect(estimates.map(({ count }) => count)).toEqual(samples.map(({ length }) => length));
});

test.each([{ procedure: "knowledge-gradient" }, { procedure: "ocba", top: 3 }])(
  "%j continues under a larger budget",
  (rule) => {
    const options = { ...rule, goal: "max", k: 90, n0: 3 };
    const first = createSelection({ ...options, maxObservations: 331 });
    finish(first, observe);
    const outcome = finish(restoreSelection(first.save(), { maxObservations: 500 }), observe);
    expect(outcome).toEqual(runOn({ ...options, maxObservations: 500 }, observe));
    expect([outcome.observations, outcome.selected.length]).toEqual([500, rule.top ?? 1]);
  },
);

// The fixtures pin the file format. Never write them again: they stand for what users have stored.
test.each([
  ["knowledge-gradient", { procedure: "knowledge-gradient" }],
  ["ocba-top", { procedure: "ocba", top: 2 }],
])("%s opens its version 2 checkpoints", (name, rule) => {
  const stored = tape(1, (_, random) => random.normal());
  const unbroken = runOn({ ...rule, k: 4, n0: 5, maxObservations: 60 }, stored);
  for (const checkpoint of storedCheckpoints(name))
    expect(finish(restoreSelection(checkpoint), stored)).toEqual(unbroken);
});
