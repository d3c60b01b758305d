// Statistical tolerances are three standard errors.
import { createSelection, restoreSelection, selectBest } from "select-best";
import { describe, expect, test } from "vitest";
import { isCovered, measure, nameOf, ROWS } from "../../../bench/betting-problems.js";
import { answer, finish, generator, mean, range, runOn, tape, variance } from "../../support/data.js";
import { expectRight, runsFor } from "../../support/rates.js";
import { errorOf } from "../../support/tools.js";

// `npm run bench -- betting` runs every row at its full size.
test.each(ROWS.map((row) => [nameOf(row), row]))(
  "is as often right as the baseline, for no more: %s",
  { tags: "statistical" },
  async (_, row) => {
    const replications = Math.max(
      isCovered(row) ? runsFor(0.05) : 600,
      Math.min(row.replications, Math.ceil(2e6 / row.meanObservations)),
    );
    const { pgs, meanObservations, observationsStdError } = await measure(row, replications, 2);
    const floor = isCovered(row) ? 0.95 : Math.min(0.95, row.pgs);
    expectRight(pgs, floor, replications, isCovered(row) ? 0 : row.pgsStdError);
    expect(meanObservations).toBeLessThanOrEqual(
      1.03 * row.meanObservations + 3 * Math.hypot(observationsStdError, row.observationsStdError),
    );
  },
);

describe("the proof", () => {
  /** Nobody is eliminated at this confidence in so few stages. */
  const sure = { procedure: "betting", goal: "max", confidence: 1 - 1e-12, n0: 2 };
  const wealthsOf = (selection) => JSON.parse(selection.save()).rule.columns.wealth;

  function playedFor(stages, options, observe) {
    const selection = createSelection({ ...sure, ...options, n0: stages });
    for (const request of selection.ask()) answer(selection, request, observe);
    return selection;
  }

  const exponential = (random) => -Math.log(random());
  test.each([
    ["normal, with unequal variances", { k: 4, delta: 1 }, (i, random) => (i === 0) + (3 + 2 * i) * random.normal()],
    ["two normal", { k: 2, delta: 1 }, (i, random) => (i === 0) + 6 * random.normal()],
    ["lognormal, shifted", { k: 3, delta: 0.3 }, (i, random) => 0.3 * (i === 0) + Math.exp(random.normal())],
    ["0/1", { k: 3, delta: 0.05 }, (i, random) => random() < 0.9 + 0.05 * (i === 0)],
    [
      "a rare loss, in a range",
      { k: 2, delta: 1, range: [-50, 1] },
      (i, random) => (i ? -1 : random() < 1 / 51 ? -50 : 1),
    ],
    ["exponential, scaled", { k: 3, relativeDelta: 0.2 }, (i, random) => (i ? 1 : 1.2) * exponential(random)],
    [
      "exponential costs",
      { k: 3, relativeDelta: 0.2, goal: "min" },
      (i, random) => (i ? 1 : 0.8) * exponential(random),
    ],
  ])(
    "with the best leading by exactly delta, its wealth has a mean of at most 1: %s",
    { tags: "statistical" },
    (_, options, draw) => {
      const random = generator(1);
      const wealths = range(6000).map(() => wealthsOf(playedFor(20, options, (i) => draw(i, random))));
      const best = wealths.map(([wealth]) => wealth);
      expect(mean(best)).toBeLessThanOrEqual(1 + 3 * Math.sqrt(variance(best) / best.length));
      // Bets were made, and those against a rival paid.
      expect(variance(best)).toBeGreaterThan(0.001);
      expect(mean(wealths.map(([, rival]) => rival))).toBeGreaterThan(1.1);
    },
  );

  test.each([12, 13, 100, 101, 102])("stage %d's stakes do not depend on its observations", (stages) => {
    const observe = tape(1, (i, random) => -0.1 * i + 5 * random.normal());
    const saved = playedFor(stages, { k: 4, delta: 1 }, observe).save();
    const before = wealthsOf(restoreSelection(saved));
    const gains = (values) => {
      const selection = restoreSelection(saved);
      for (const request of selection.ask()) selection.tell(request, [values[request.index]]);
      return wealthsOf(selection).map((wealth, i) => wealth / before[i] - 1);
    };
    // With equal observations every Y is δ, so the gain is the stake. Inside the clamp it is then linear in them.
    const stakes = gains([0, 0, 0, 0]);
    expect(stakes.filter((stake) => stake > 0)).toHaveLength(3);
    for (const i of range(4)) {
      for (const x of [-2, 0.5, 3])
        expect(gains(range(4).map((j) => 7 + (j === i ? x : 0)))[i]).toBeCloseTo(stakes[i] * (1 - x), 12);
    }
  });
});

describe("stopped early", () => {
  const simulate = (centre, { random }) => centre + 5 * random.normal();
  const options = { procedure: "betting", goal: "max", simulate, confidence: 0.8 };

  test.each([
    [{ delta: 1 }, 1],
    [{}, 0.001],
  ])("its survivors hold the best: %j", { tags: "statistical" }, async (target, lead) => {
    const results = [];
    for (const seed of range(1000)) {
      results.push(
        await selectBest({ ...options, ...target, alternatives: [0, 0, lead, 0, -3], maxObservations: 400, seed }),
      );
    }
    expectRight(mean(results.map(({ survivors }) => Number(survivors.includes(2)))), 0.8, 1000);
    const stopped = results.find(({ status, survivors }) => status === "budget" && survivors.length === 3);
    expect(stopped).toMatchObject({
      guarantee: "proven",
      warnings: [expect.stringMatching(/best is among the 3 survivors/)],
    });
  });

  test("a run under way says the same", () => {
    const selection = createSelection({ procedure: "betting", goal: "max", k: 3, delta: 1 });
    expect(selection.outcome()).toMatchObject({
      status: "running",
      warnings: [expect.stringMatching(/among the 3 survivors/)],
    });
  });
});

describe("constants", () => {
  test.each([
    [[1, 1, 1], 0],
    [[0, 1, 0], 1],
    [[0, 0, 0], 0],
    [[100, 100, 100], 0],
    [[3, 9, 4], 1],
  ])("%j end, and claim a proof only with a range", (values, bestIndex) => {
    const options = { k: 3, procedure: "betting", delta: 0.1 };
    expect(runOn(options, (i) => values[i])).toMatchObject({ bestIndex, status: "complete", guarantee: "heuristic" });
    const bounded = runOn({ ...options, range: [0, Math.max(1, ...values)] }, (i) => values[i]);
    expect(bounded).toMatchObject({ bestIndex, status: "complete", guarantee: "proven", warnings: [] });
  });
});

describe("revenue with rare sales", () => {
  const sales = (i, random) => (random() < 0.02 ? (20 + 30 * i) * (0.5 + random()) : 0);
  const limit = { objective: "revenue", constraints: [{ metric: "wait", atMost: 5, tolerance: 1 }] };

  test.each([
    ["", {}, (revenue) => revenue],
    [", under a constraint", limit, (revenue, n) => ({ revenue, wait: Math.sin(n) })],
  ])("is judged alike in dollars and in cents%s", (_, more, observation) => {
    for (const seed of range(30)) {
      const observe = tape(seed, sales);
      const [dollars, cents] = [1, 100].map((unit) =>
        runOn({ k: 2, procedure: "betting", delta: 0.5 * unit, ...more }, (i, n) =>
          observation(unit * observe(i, n), n),
        ),
      );
      expect([dollars.bestIndex, dollars.observations]).toEqual([cents.bestIndex, cents.observations]);
      expect(dollars.estimates.some(({ mean }) => mean > 0)).toBe(true);
    }
  });
});

describe("range and relativeDelta", () => {
  const simulate = (centre, { random }) => centre * (0.5 + random());
  const base = { alternatives: [10, 11, 12], simulate, goal: "min", seed: 1 };

  test("each implies betting, and is unmoved by scale", async () => {
    const outline = ({ procedure, bestIndex, observations }) => ({ procedure, bestIndex, observations });
    for (const scaled of [() => ({ relativeDelta: 0.05 }), (by) => ({ delta: 0.5 * by, range: [5 * by, 18 * by] })]) {
      const run = (by) =>
        selectBest({ ...base, ...scaled(by), simulate: (...call) => by * simulate(...call) }).then(outline);
      const expected = await run(1);
      expect(expected).toMatchObject({ procedure: "betting", bestIndex: 0 });
      for (const by of [1e-9, 1e9]) expect(await run(by)).toEqual(expected);
    }
  });

  test("a low rate gets time to show, though a rate of 0 is still an error", async () => {
    const rare = { ...base, simulate: (rate, { random }) => random() < rate, relativeDelta: 0.5 };
    expect((await selectBest({ ...rare, alternatives: [0.04, 0.01, 0.04], confidence: 0.999 })).best).toBe(0.01);
    expect((await errorOf(() => selectBest({ ...rare, alternatives: [0, 0] }))).message).toMatch(
      /mean of 0 after 1000/,
    );
  });

  test("an observation outside the range is named, and nothing is lost", async () => {
    const alternatives = [{ name: "ash" }, { name: "beech" }];
    const wild = (_, { index, replication, random }) => (index === 1 && replication === 6 ? 1.5 : random());
    const error = await errorOf(() => selectBest({ ...base, alternatives, simulate: wild, delta: 0.1, range: [0, 1] }));
    expect(error.code).toBe("invalid-observation");
    expect(error.message).toMatch(/1.5 for alternative 1 \("beech"\), replication 6.*`range`: from 0 to 1/);
    const selection = restoreSelection(error.checkpoint);
    expect(selection.outcome().observations).toBe(13);
    expect(() => selection.tell({ index: 1, from: 6 }, [0.5, -1])).toThrow(/-1 for alternative 1, replication 7/);
    expect(selection.outcome().observations).toBe(13);
  });

  test("a leading mean that is not positive is named, and nothing is lost", async () => {
    const options = { ...base, alternatives: [10, -1, 12], relativeDelta: 0.05 };
    const error = await errorOf(() => selectBest(options));
    expect(error.message).toMatch(/`relativeDelta` needs positive means.*alternative 1, has a mean of -[01]\./);
    expect((await errorOf(() => selectBest({ ...options, resume: error.checkpoint }))).message).toBe(error.message);
    const selection = restoreSelection(error.checkpoint);
    expect(selection.outcome()).toMatchObject({ observations: 60, guarantee: "none", survivors: [0, 1, 2] });
    expect(() => finish(selection, () => 1)).toThrow(error.message);
    expect((await selectBest({ ...options, goal: "max" })).best).toBe(12);
  });
});

test("a wild alternative does not erase the others' digits", () => {
  for (const seed of range(20)) {
    const observe = tape(seed, (i, random) => (i < 2 ? i + 0.5 * random.normal() : 1e20 * (random.normal() - 1)));
    expect(runOn({ k: 3, procedure: "betting", delta: 1, confidence: 0.9999 }, observe)).toMatchObject({
      bestIndex: 1,
      warnings: [],
    });
  }
});
