import { readFileSync } from "node:fs";
import { restoreSelection, screen, selectBest } from "select-best";
import { threadRunner } from "select-best/threads";
import { describe, expect, test } from "vitest";
import { nameOf, ROWS, selectOn } from "../../bench/betting-problems.js";
import { generator, range, runOn, tape, VARIANT_NAMES, variants } from "../support/data.js";
import { scratch } from "../support/tools.js";

const { write } = scratch();
// The checks of differences have tests and a rate of false alarms of their own.
const isDoubted = ({ guarantee, warnings }) => guarantee === "heuristic" && !/^The differences/.test(warnings[0]);

async function shareDoubted(runs, select) {
  let doubted = 0;
  for (const seed of range(runs)) doubted += isDoubted(await select(seed));
  return doubted / runs;
}

const CONTRARY = ROWS.filter(
  ({ problem, spread, relative }) =>
    /^(binary|defects)/.test(problem) || (/^skewed/.test(problem) && spread >= 1 && !relative),
);
test.each(CONTRARY.map((row) => [nameOf(row), row]))(
  "kn is seldom called proven on %s",
  { tags: "statistical" },
  async (_, row) => {
    const runs = row.meanObservations < 1000 ? 300 : 50;
    expect(await shareDoubted(runs, (seed) => selectOn(row, seed, { delta: row.delta }))).toBeGreaterThanOrEqual(0.9);
  },
);

describe("the shape of normal outputs is doubted in at most 0.1% of runs", { tags: "statistical" }, () => {
  const shared = tape(1, (_, random) => random.normal());
  test.each([
    ["two, briefly", { k: 2, n0: 10 }, (i, random) => i + random.normal()],
    ["variances from 0 to 81", { k: 4, delta: 3 }, (i, random) => i + i ** 2 * random.normal()],
    ["unpaired", { k: 12, n0: 8, paired: false }, (i, random) => i + random.normal()],
    ["almost all noise shared", { k: 8 }, (i, random, n) => i + 30 * shared(0, n) + random.normal()],
    ["betting", { k: 3, procedure: "betting" }, (i, random) => i + (1 + i) * random.normal()],
  ])("%s", async (_, options, draw) => {
    const random = generator(1);
    const run = (seed) => runOn({ delta: 1, ...options }, (i, n) => draw(i, random, 50 * seed + n));
    expect(await shareDoubted(8000, run)).toBeLessThanOrEqual(0.001);
  });

  test("screen", async () => {
    const random = generator(2);
    const run = (seed) =>
      screen({ samples: range(5).map(() => range(8 + (seed % 40)).map(random.normal)), goal: "max" });
    expect(await shareDoubted(20_000, run)).toBeLessThanOrEqual(0.001);
  });
});

const named = (count) => range(count).map((i) => ({ name: `plan ${i}`, i }));
const CONTRADICTIONS = [
  ["0/1 outputs", ({ i }, { random }) => random() < 0.4 + 0.1 * i, /^The outputs are all 0 or 1\./],
  [
    "ratings",
    ({ i }, { random }) => 1 + Math.floor(3 * random() ** (1 / (1 + i / 9))),
    /0 \("plan 0"\) take only 3 distinct/,
  ],
  ["skew", ({ i }, { random }) => i / 9 + Math.log(random()), /are skewed \(their skewness is -[12]/],
  [
    "an outlier",
    ({ i }, { random, replication }) => (i === 1 && replication === 5 ? 40.5 : random.normal()),
    /1 \("plan 1"\) have outliers, such as 40.5\./,
  ],
];

describe.each(CONTRADICTIONS)("%s", (name, simulate, seen) => {
  test.each(["max", "min"])("take away the proof, with one warning that says what to use: %s", async (goal) => {
    const result = await selectBest({ alternatives: named(3), simulate, goal, delta: 0.1, n0: 100, seed: 1 });
    expect(result).toMatchObject({ guarantee: "heuristic", warnings: [expect.stringMatching(seen)] });
    expect(result.warnings[0]).toMatch(/Use `procedure` 'betting'/);
  });

  test("and screen's, unless it has exact limits for them", () => {
    const random = generator(1);
    const samples = named(3).map((plan) => range(100).map((replication) => simulate(plan, { random, replication })));
    const unnamed = new RegExp(seen.source.replace(/ \\\(".*"\\\)/, ""));
    expect(screen({ samples, goal: "max" })).toMatchObject(
      name === "0/1 outputs"
        ? { guarantee: "proven", warnings: [] }
        : { guarantee: "heuristic", warnings: [expect.stringMatching(unnamed)] },
    );
  });
});

test.each(VARIANT_NAMES.filter((name) => !/^(betting|ocba)/.test(name)))(
  "%s claims nothing proven of 0/1 outputs",
  (name) => {
    const { guarantee, warnings } = runOn(
      { k: 3, ...variants(3)[name] },
      tape(1, (_, random) => random() < 0.5),
    );
    expect([guarantee, warnings[0]]).toEqual(["heuristic", expect.stringMatching(/all 0 or 1/)]);
  },
);

test("a variance that was zero and then was not takes away the proof; one that stays zero does not", () => {
  const late = tape(3, (i, random, n) => (i === 0 && n < 20 ? 0.5 : random.normal()));
  expect(runOn({ k: 2, delta: 0.05 }, late)).toMatchObject({
    guarantee: "heuristic",
    warnings: [expect.stringMatching(/Later outputs varied/)],
  });
  expect(runOn({ k: 2, delta: 0.2 }, (i, n) => (i ? late(i, n) : 0.5)).guarantee).toBe("proven");
  expect(runOn({ k: 2, delta: 0.2 }, (i) => 100 + i).guarantee).toBe("heuristic");
  expect(
    screen({
      samples: [
        [3, 3],
        [2, 2],
      ],
      goal: "max",
    }).guarantee,
  ).toBe("heuristic");
});

test("a standard deviation given as the known variance takes away the proof", () => {
  const run = (knownVariances) =>
    runOn(
      { k: 10, delta: 0.5, knownVariances },
      tape(1, (_, random) => 5 * random.normal()),
    );
  expect(run(5)).toMatchObject({ guarantee: "heuristic", warnings: [expect.stringMatching(/times `knownVariances`/)] });
  expect(run(25)).toMatchObject({ guarantee: "proven", warnings: [] });
});

describe("betting", () => {
  const run = (draw, options) => runOn({ k: 3, procedure: "betting", delta: 0.2, n0: 200, ...options }, tape(1, draw));
  const stalls = (i, random) => random() + (i === 1 && random() < 0.02 ? -30 : 0);

  test("warns of outliers that the others lack, unless it has a range", () => {
    expect(run(stalls)).toMatchObject({
      guarantee: "heuristic",
      warnings: [expect.stringMatching(/alternative 1 have outliers that the others lack.*`range`/)],
    });
    expect(run(stalls, { range: [-30, 1] })).toMatchObject({ guarantee: "proven", warnings: [] });
  });

  test("asks for a range when outputs take few values, other than 0 and 1", () => {
    expect(run((_, random) => 100 * (random() < 0.5), { delta: 20 }).warnings).toEqual([
      expect.stringMatching(/only 2 distinct.*`range`/),
    ]);
  });

  test.each([
    ["0/1 outputs", (i, random) => random() < 0.3 * i],
    ["skew and outliers that all share", (i, random) => i + Math.exp(random.normal())],
  ])("keeps its proof with %s", (_, draw) => expect(run(draw)).toMatchObject({ guarantee: "proven", warnings: [] }));
});

test("booleans are 0 and 1, on a runner too", async () => {
  const simulate = (rate, { random }) => random() < rate;
  const options = { alternatives: [0.3, 0.6], procedure: "betting", goal: "max", delta: 0.1, seed: 1 };
  const expected = await selectBest({ ...options, simulate: (...call) => Number(simulate(...call)) });
  const runner = threadRunner({ threads: 1, simulator: write("boolean.mjs", `export default ${simulate};`) });
  expect(await selectBest({ ...options, runner }).finally(() => runner.close())).toEqual(expected);
  expect(await selectBest({ ...options, simulate })).toEqual(expected);
});

// Release 29c7366 wrote this checkpoint of kn on 0/1 outputs, and called its result proven.
test("a version 1 checkpoint of 0/1 outputs is recognised from its sums", () => {
  const saved = readFileSync(new URL("../fixtures/checkpoints-v1/kn-binary.json", import.meta.url), "utf8");
  expect(restoreSelection(saved).outcome()).toMatchObject({ status: "complete", guarantee: "heuristic" });
});
