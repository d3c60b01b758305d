// Statistical tolerances are three standard errors.
import { compare, createSelection, restoreSelection, screen, selectBest } from "select-best";
import { describe, expect, test } from "vitest";
import { INSIDE, OUTSIDE, verdicts } from "../../bench/doubts.js";
import { answer, finish, generator, mean, range, runOn, tape } from "../support/data.js";
import { expectRare, runsFor } from "../support/rates.js";

/** The most sound runs that may be doubted. */
const FALSE_ALARMS = 0.005;
const RUNS = runsFor(FALSE_ALARMS);

test.each(Object.entries(OUTSIDE))(
  "a wrong choice is called proven in at most 7 runs in 100: %s",
  { tags: "statistical" },
  async (_, problem) => {
    const runs = problem.k > 4 ? 400 : 3000;
    const { wrong, wrongAndProven } = await verdicts(problem, runs);
    expect(wrong).toBeGreaterThan(0.07 + 3 * Math.sqrt((0.07 * 0.93) / runs));
    expectRare(wrongAndProven, 0.07, runs);
  },
);

test("and so with kn, when outputs come in streaks", { tags: "statistical" }, async () => {
  const { wrongAndProven } = await verdicts(OUTSIDE["an autocorrelation of 0.5, k = 5"], 400, "kn");
  expectRare(wrongAndProven, 0.07, 400);
});

test.each(Object.entries(INSIDE))(
  "at most 1 sound run in 200 is doubted: %s",
  { tags: "statistical" },
  async (_, problem) => {
    expectRare((await verdicts(problem, RUNS)).doubted, FALSE_ALARMS, RUNS);
  },
);

const streaky = (seed) => {
  const last = [];
  return tape(seed, (i, random) => (last[i] = 0.7 * (last[i] ?? 0) + random.normal()));
};

test("a change of category late in a long run is found, and placed", () => {
  const grades = tape(1, (i, random, n) => random() < (i === 0 ? 0.6 : n < 600 ? 0.7 : 0.45));
  const { guarantee, warnings } = runOn({ k: 2, procedure: "betting", delta: 0.02, n0: 1500 }, grades);
  expect([guarantee, warnings]).toEqual(["heuristic", [expect.stringMatching(/change along the way.*Shuffle/)]]);
  expect(Math.abs(/observation (\d+)/.exec(warnings[0])[1] - 600)).toBeLessThan(150);
});

test.each([3, 30])("a checkpoint at any point keeps the evidence of streaks, among %d", (k) => {
  const options = { k, procedure: "betting", goal: "max", delta: 0.1 };
  const observe = streaky(1);
  let selection = createSelection(options);
  for (let stage = 0; stage < 400 && !selection.done; stage++) {
    for (const request of selection.ask()) answer(selection, request, observe);
    if (stage % 23 === 0) selection = restoreSelection(selection.save());
  }
  const outcome = finish(selection, observe);
  expect(outcome).toEqual(runOn(options, observe));
  expect(outcome.warnings).toEqual([expect.stringMatching(/come in streaks/)]);
});

test("streaks are found in two servers that are used in turn, and in a constraint's metric", () => {
  const servers = [streaky(1), streaky(2)];
  const inTurn = runOn({ k: 3, procedure: "betting", delta: 0.1 }, (i, n) => servers[n % 2](i, n >> 1));
  const limit = { objective: "gain", constraints: [{ metric: "wait", atMost: 0.2, tolerance: 0.1 }] };
  const limited = runOn({ k: 2, delta: 1, ...limit }, (i, n) => ({ gain: i, wait: servers[0](i, n) }));
  for (const { diagnostics } of [inTurn, limited])
    expect(diagnostics).toMatchObject([{ code: "dependent", doubt: true }]);
});

test("differences that are only rounding error show nothing", () => {
  const shared = streaky(2);
  const { warnings } = runOn({ k: 3, delta: 0.1, n0: 200 }, (i, n) => 1e3 + i / 3 + shared(0, n));
  expect(warnings.filter((warning) => /differences between/.test(warning))).toEqual([]);
});

test("a normal constraint under common random numbers is seldom doubted", { tags: "statistical" }, async () => {
  const doubted = [];
  for (const seed of range(RUNS)) {
    const { warnings } = await selectBest({
      ...{ alternatives: range(10), goal: "max", delta: 1, objective: "gain", commonRandomNumbers: true, seed },
      simulate: (i, { random }) => ({ gain: i + random.normal(), wait: random.normal() }),
      constraints: [{ metric: "wait", atMost: 1, tolerance: 0.3 }],
    });
    doubted.push(Number(warnings.length > 0));
  }
  expectRare(mean(doubted), FALSE_ALARMS, RUNS);
});

describe.each([
  ["compare", compare],
  ["screen", screen],
])("%s", (_, analyse) => {
  const warningsOf = (observe, paired, count = 200) =>
    analyse({ samples: range(3).map((i) => range(count).map((n) => observe(i, n))), goal: "max", paired }).warnings;

  describe.each([false, true])("paired: %s", (paired) => {
    test("warns of streaks and of a trend", () => {
      expect(warningsOf(streaky(1), paired)).toEqual([expect.stringMatching(/come in streaks/)]);
      const rising = tape(1, (i, random, n) => (i === 1) * (n / 2500) + 3 * random.normal());
      expect(warningsOf(rising, paired, 5000)).toEqual([expect.stringMatching(/change along the way/)]);
    });

    test("but not of drift that all share, or of outputs that were written out from counts", () => {
      const drifting = tape(1, (_, random, n) => n / 50 + random.normal());
      expect(warningsOf(drifting, paired)).toEqual([]);
      expect(warningsOf((i, n) => n < 50 + 20 * i, paired).join()).not.toMatch(/differences between/);
    });
  });

  test.each([
    ["normal", (random) => random.normal()],
    ["rare events", (random) => Number(random() < 0.02)],
    ["lognormal", (random) => Math.exp(1.5 * random.normal())],
  ])("seldom finds an order in independent outputs: %s", { tags: "statistical" }, (_, draw) => {
    const random = generator(1);
    const found = range(RUNS).map((n) =>
      /differences between/.test(warningsOf(() => draw(random), false, 10 + (n % 90))),
    );
    expectRare(mean(found), FALSE_ALARMS, RUNS);
  });
});
