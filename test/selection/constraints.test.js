import { createSelection, evaluate, restoreSelection, selectBest } from "select-best";
import { threadRunner } from "select-best/threads";
import { describe, expect, test } from "vitest";
import { constrained } from "../support/constrained.js";
import { answer, finish, range, storedCheckpoints, tape } from "../support/data.js";
import { expectRight } from "../support/rates.js";
import { cli, cliJson, errorOf, scratch } from "../support/tools.js";

const { write } = scratch();
const WAIT = { metric: "wait", atMost: 5, tolerance: 1 };
const OPTIONS = { goal: "max", objective: "x", delta: 1, confidence: 0.95, n0: 10 };

/** Alternative 0 is the best desirable one. The last `bad` are unacceptable on one constraint each, and beat it. */
function problem(k, bad, m) {
  const isBad = (i) => i >= k - bad;
  return {
    means: range(k).map((i) => (isBad(i) ? 2 : Number(i === 0))),
    sides: range(m).map((c) => range(k).map((i) => (isBad(i) && i % m === c ? 6 : 4))),
  };
}

function observer(seed, { means, sides }) {
  const noise = [means, ...sides].map((_, c) => tape(10 * seed + c, (_, random) => 3 * random.normal()));
  return (i, r) => ({
    x: means[i] + noise[0](i, r),
    ...Object.fromEntries(sides.map((own, c) => [`y${c}`, own[i] + noise[c + 1](i, r)])),
  });
}
const limitsOf = (m) => range(m).map((c) => ({ ...WAIT, metric: `y${c}` }));

test.each([
  [1, 0, 1],
  [1, 1, 1],
  [5, 2, 1],
  [6, 3, 3],
  [4, 4, 2],
])("k = %d, with %d unacceptable and %d constraints, decides as the slow rule does", async (k, bad, m) => {
  for (const seed of range(5)) {
    const observe = observer(seed, problem(k, bad, m));
    const options = { ...OPTIONS, constraints: limitsOf(m) };
    const simulate = (i, { replication }) => observe(i, replication);
    const outcome = await selectBest({ ...options, alternatives: range(k), simulate }).catch((error) => error.outcome);
    const found = { winner: outcome.selected[0], counts: outcome.estimates.map(({ count }) => count) };
    expect(found).toEqual(constrained({ ...options, k }, observe));
  }
});

describe("with every mean a tolerance from its limit, and σ = 5δ = 5ε", { tags: "statistical" }, () => {
  const quantiles = range(4000).map((n) => (n + 0.5) / 4000);
  const exponential = quantiles.map((u) => -Math.log(u));
  const lognormal = quantiles.map((u, n) => Math.exp(Math.sqrt(-2 * Math.log(u)) * Math.cos(2.399963 * n)));
  const RUNS = 600;
  const run = (k, bad, m, noise, more) => {
    const { means, sides } = problem(k, bad, m);
    const truth = (own, scale) =>
      noise === "binary" ? { means: own.map(scale), noise } : { means: own, variances: 25, noise };
    const limit = noise === "binary" ? { atMost: 0.2, tolerance: 0.05 } : {};
    const constraints = limitsOf(m).map((own, c) => ({
      ...own,
      ...limit,
      ...truth(sides[c], (y) => 0.2 + (y - 5) / 20),
    }));
    const delta = noise === "binary" ? 0.1 : 1;
    return evaluate({ ...truth(means, (x) => 0.5 + x / 10), delta, constraints, replications: RUNS, seed: 1, ...more });
  };

  describe.each(Object.entries({ normal: "normal", exponential, lognormal, "0/1": "binary" }))(
    "%s outputs",
    (_, noise) => {
      test.each([
        [10, 4, 1],
        [10, 9, 1],
        [10, 4, 3],
        [1, 0, 1],
        [1, 1, 1],
        [5, 5, 1],
      ])("k = %d, %d unacceptable, %d constraints", async (k, bad, m) => {
        expectRight((await run(k, bad, m, noise)).pcs, 0.95, RUNS);
      });
    },
  );

  // The totals are those of a separate sketch of the rule, with plain stakes.
  test.each([
    [0, 2400],
    [4, 1730],
    [9, 810],
  ])("%d unacceptable take at most 20%% over %d observations", async (bad, total) => {
    expect((await run(10, bad, 1, "normal")).meanObservations).toBeLessThan(1.2 * total);
  });

  test("tied feasible alternatives end, and one of them is named", async () => {
    const { pcs, truncated } = await run(6, 2, 1, "normal", { means: [0, 0, 0, 0, 2, 2] });
    expectRight(pcs, 0.95, RUNS);
    expect(truncated).toBe(0);
  });

  test("threads give the same evaluation", async () => {
    const runner = threadRunner({ threads: 2 });
    expect(await run(4, 2, 2, exponential, { runner }).finally(() => runner.close())).toEqual(
      await run(4, 2, 2, exponential),
    );
  });

  test.each([
    ["normal", (random) => random.normal()],
    ["exponential", (random) => -Math.log(1 - random()) - 1],
  ])("with common random numbers, %s", async (_, draw) => {
    const { means, sides } = problem(5, 2, 1);
    let right = 0;
    for (const seed of range(RUNS)) {
      const simulate = (i, { random }) => {
        const draws = range(7).map(() => draw(random));
        return { x: means[i] + 4 * draws[5] + 3 * draws[i], wait: sides[0][i] + 5 * draws[6] };
      };
      const options = { ...OPTIONS, constraints: [WAIT], alternatives: range(5), commonRandomNumbers: true };
      right += await selectBest({ ...options, simulate, seed }).then(
        ({ best }) => best === 0,
        () => false,
      );
    }
    expectRight(right / RUNS, 0.95, RUNS);
  });
});

const PLANS = [1500, 1663, 1724, 2500].map((price, i) => ({ price, wait: [9, 4, 2, 5][i] }));
const staffing = {
  ...{ alternatives: PLANS, objective: "price", goal: "min", delta: 1, constraints: [WAIT], seed: 1 },
  simulate: ({ price, wait }, { random }) => ({ price, wait: wait + 5 * random.normal() }),
};

test("a price needs no measuring, and a dear plan's feasibility is left open", async () => {
  const { bestIndex, estimates, guarantee, procedure } = await selectBest(staffing);
  expect([bestIndex, guarantee, procedure]).toEqual([1, "proven", "betting"]);
  expect(estimates[0]).toMatchObject({ feasible: false, violated: 0 });
  expect(estimates[3].feasible).toBeUndefined();
});

test("a skewed metric without a range takes away the proof", async () => {
  const simulate = ({ price, wait }, { random }) => ({ price, wait: -wait * Math.log(1 - random()) });
  const { guarantee, warnings } = await selectBest({ ...staffing, simulate });
  expect([guarantee, warnings[0]]).toEqual(["heuristic", expect.stringContaining('"wait" are skewed')]);
});

test("when none is feasible, the error names the nearest", async () => {
  const { code, message, outcome } = await errorOf(() =>
    selectBest({ ...staffing, constraints: [{ ...WAIT, atMost: -6 }] }),
  );
  expect([code, outcome.selected, outcome.survivors]).toEqual(["infeasible", [], []]);
  expect(message).toContain(`The nearest is alternative ${outcome.bestIndex}`);
  const waits = outcome.estimates.map(({ metrics }) => metrics.wait);
  expect(waits[outcome.bestIndex]).toBe(Math.min(...waits));
});

test("saving and restoring after every answer changes nothing", () => {
  const observe = observer(1, problem(4, 1, 2));
  const [unbroken, broken] = [(selection) => selection, (selection) => restoreSelection(selection.save())].map(
    (pass) => {
      let selection = createSelection({ ...OPTIONS, k: 4, constraints: limitsOf(2) });
      while (!selection.done) {
        answer(selection, selection.ask().at(-1), observe, 1);
        selection = pass(selection);
      }
      return selection.outcome();
    },
  );
  expect(broken).toEqual(unbroken);
});

test("a run that is interrupted resumes to the same result", async () => {
  let calls = 0;
  const simulate = (...call) => (++calls === 77 ? NaN : staffing.simulate(...call));
  const { checkpoint } = await errorOf(() => selectBest({ ...staffing, simulate, concurrency: 3 }));
  expect(await selectBest({ ...staffing, resume: checkpoint })).toEqual(await selectBest(staffing));
});

test.each([
  [{ constraints: [{ ...WAIT, tolerance: 0 }] }, /positive tolerance.*which side/],
  [{ constraints: [{ ...WAIT, metric: "delay" }] }, /alternative 0.*replication 0.*"delay"/is],
  [{ constraints: [{ ...WAIT, range: [0, 1] }] }, /"wait".*from 0 to 1/],
  [{ objective: undefined }, /`objective`/],
  [{ procedure: "kn" }, /cannot honour `constraints`/],
  [{ onFailure: 0 }, /`onFailure` cannot be a number/],
])("refuses %j", async (options, message) => {
  expect((await errorOf(() => selectBest({ ...staffing, ...options }))).message).toMatch(message);
});

test("run says why each went, and next replays its log", async () => {
  const model = write(
    "model.mjs",
    "export default ({ a }, { random }) => ({ price: a, wait: 12 - 3 * a + random.normal() });",
  );
  const flags = ["--goal", "min", "--delta", 0.5, "--constraint", "wait <= 5 +- 0.5"];
  const run = ["run", "--grid", "a=1..4", "--simulator", model, "--objective", "price", "--seed", 1, ...flags];
  const log = write("log.csv", "");
  expect((await cli(...run, "--log", log)).stdout).toMatch(/^Choose a=3\..*\na=4 .*beaten.*\na=1 .*breaks wait/s);
  expect((await cliJson("next", log, "--objective", "value", ...flags)).best).toBe("a=3");
  const none = await cli(...run, "--constraint", "wait >= 20 +- 1");
  expect([none.code, none.stdout]).toEqual([1, expect.stringMatching(/^No alternative meets the limit/)]);
});

// The fixture pins the file format. Never write it again: it stands for what users have stored.
test("opens its stored checkpoints, and ends as the slow rule does", () => {
  const [x, y] = [1, 2].map((seed) => tape(seed, (_, random) => 2 * random.normal()));
  const observe = (i, r) => ({ x: i + x(i, r), y: 2 * i + y(i, r) });
  const expected = constrained({ ...OPTIONS, k: 4, n0: 5, constraints: [{ ...WAIT, metric: "y" }] }, observe);
  for (const checkpoint of [2, 3].flatMap((version) => storedCheckpoints("constraints", version))) {
    const { bestIndex, estimates } = finish(restoreSelection(checkpoint), observe);
    expect({ winner: bestIndex, counts: estimates.map(({ count }) => count) }).toEqual(expected);
  }
});

test.each([
  ["never varied", () => 0, /never varied/],
  [
    "passes early, and then breaks its limit",
    (replication) => (replication < 12 ? 0.5 : 30 + (replication % 2)),
    /mean is now/,
  ],
])("a metric that %s takes away the proof", async (_, waitAt, message) => {
  const simulate = (i, { replication, random }) => ({
    x: -2 * i + 3 * random.normal(),
    wait: i ? 2 : waitAt(replication),
  });
  const { guarantee, warnings } = await selectBest({
    ...OPTIONS,
    alternatives: [0, 1],
    constraints: [WAIT],
    simulate,
    seed: 1,
  });
  expect([guarantee, warnings[0]]).toEqual(["heuristic", expect.stringMatching(message)]);
});

test("choosing the best desirable one costs no opportunity", async () => {
  const constraints = [{ ...WAIT, means: [9, 2, 2], variances: 1 }];
  const options = { goal: "min", means: [1, 101, 201], variances: 0, delta: 1, constraints, replications: 20, seed: 1 };
  expect(await evaluate(options)).toMatchObject({ pcs: 1, meanOpportunityCost: 0 });
});
