import { createSelection, plan, recommend, replay, restoreSelection, selectBest } from "select-best";
import { report } from "select-best/report";
import { describe, expect, test } from "vitest";
import grade, { ITEMS, SKILL } from "../cases/simulators/prompts.mjs";
import { answer, finish, range, runOn, storedCheckpoints, sum, tape } from "../support/data.js";
import { errorOf } from "../support/tools.js";

const simulate = (mean: number, { random }) => mean + 2 * random.normal();
const BASE = { alternatives: [10, 10.2, 11, 9, 10.9], simulate, goal: "max", within: 0.6, seed: 7 } as const;
const countsOf = ({ estimates }) => estimates.map(({ count }) => count);

/** A simulator that fails the test if a call is made twice. */
function once(work = simulate) {
  const seen = new Set<string>();
  return (alternative, call) => {
    expect(seen.has(`${call.index} ${call.replication}`)).toBe(false);
    seen.add(`${call.index} ${call.replication}`);
    return work(alternative, call);
  };
}

async function withCheckpoint(options) {
  let checkpoint = "";
  const result = await selectBest({ ...options, onCheckpoint: (saved) => (checkpoint = saved) });
  return { result, checkpoint };
}

describe.each([true, false])("with paired: %s", (paired) => {
  const base = { ...BASE, paired };

  test("the rows agree with the verdict", async () => {
    const { within, estimates, bestIndex, procedure, guarantee, status } = await selectBest(base);
    expect([procedure, guarantee, status]).toEqual(["duel", "proven", "complete"]);
    expect(within).toBeLessThanOrEqual(0.6);
    expect(Math.max(...estimates.map(({ couldLeadBy = 0 }) => couldLeadBy))).toBe(within);
    expect([estimates[bestIndex].couldLeadBy, estimates[bestIndex].behindBy]).toEqual([undefined, 0]);
  });

  test.each([
    {},
    { top: 2 },
    { baseline: 6, within: 2 },
    { within: "8%" },
    { goal: "min", range: [13, 29], within: 2 },
  ])("a run that is saved and restored after every observation ends the same: %j", (extra) => {
    const options = { k: 7, goal: "max", within: 1.2, paired, ...extra };
    const observe = tape(1, (i, random) => 20 + 0.3 * i + (1 + (i % 3) / 3) * random.normal());
    let selection = createSelection(options);
    while (!selection.done) {
      answer(selection, selection.ask().at(-1), observe, 1);
      selection = restoreSelection(selection.save());
    }
    expect(selection.outcome()).toEqual(runOn(options, observe));
  });

  test("concurrency, lookahead and asking for progress change nothing", async () => {
    const plain = await selectBest(base);
    const later = async (mean, call) => simulate(mean, call);
    const busy = await selectBest({ ...base, simulate: later, concurrency: 9, lookahead: true, onProgress() {} });
    expect(busy.estimates).toEqual(plain.estimates);
  });

  test("alternatives are added, and the margin is tightened, with no observation repeated", async () => {
    const counted = { ...base, simulate: once() };
    const first = await withCheckpoint(counted);
    const alternatives = [...BASE.alternatives, 14, 3];
    const second = await withCheckpoint({ ...counted, alternatives, resume: first.checkpoint });
    expect([second.result.best, second.result.status]).toEqual([14, "complete"]);
    const third = await selectBest({ ...counted, alternatives, within: 0.2, resume: second.checkpoint });
    expect(third.within).toBeLessThanOrEqual(0.2);
    expect(third.observations).toBe(sum(countsOf(third)));
  });

  test("a finished checkpoint prints the same table", async () => {
    const { result, checkpoint } = await withCheckpoint(base);
    const again = await selectBest({ ...base, simulate: () => NaN, resume: checkpoint });
    expect(report(again, { format: "text" })).toBe(report(result, { format: "text" }));
  });

  test("a budget, a time limit and an abort all say how close the leader is", async () => {
    const tied = { ...base, alternatives: [0, 0, 0], within: 1e-4 };
    const [few, many] = await Promise.all(
      [600, 60_000].map((maxObservations) => selectBest({ ...tied, maxObservations })),
    );
    expect([few.status, few.guarantee]).toEqual(["budget", "proven"]);
    expect(few.observations).toBeGreaterThan(590);
    // A standard error of a difference is 0.2 and 0.02.
    expect(few.within).toBeLessThan(2.5);
    expect(many.within).toBeLessThan(0.25);
    const timed = await selectBest({ ...tied, within: 0, timeLimit: 0.05 });
    expect([timed.status, timed.within < Infinity]).toEqual(["budget", true]);
    const stop = new AbortController();
    const onProgress = ({ within }) => within < 1 && stop.abort();
    const { code, outcome } = await errorOf(() => selectBest({ ...tied, signal: stop.signal, onProgress }));
    expect([code, outcome.within < 2]).toEqual(["aborted", true]);
  });

  test("a smaller budget on resuming gives the answer so far", () => {
    const selection = createSelection({ k: 3, goal: "max", within: 0.1, paired });
    const observe = tape(2, (_, random) => random.normal());
    for (const _ of range(100)) answer(selection, selection.ask()[0], observe, 1);
    const { status, observations } = restoreSelection(selection.save(), { maxObservations: 90 }).outcome();
    expect([status, observations]).toEqual(["budget", 100]);
  });

  test("a run that stopped at its budget goes on as an unbroken one would", async () => {
    const options = { ...BASE, alternatives: range(60).map((i) => i / 30), paired };
    const whole = await selectBest(options);
    for (const share of [0.3, 0.6, 0.9]) {
      const { checkpoint } = await withCheckpoint({
        ...options,
        maxObservations: Math.floor(share * whole.observations),
      });
      expect(countsOf(await selectBest({ ...options, resume: checkpoint }))).toEqual(countsOf(whole));
    }
  });

  test("a baseline is replaced, kept or undecided", async () => {
    const verdictOf = async (alternatives, more = {}) => {
      const { baseline, bestIndex } = await selectBest({ ...base, alternatives, baseline: 0, ...more });
      return [baseline, bestIndex];
    };
    expect(await verdictOf([10, 13, 9])).toEqual(["replaced", 1]);
    expect(await verdictOf([10, 9, 9.5])).toEqual(["kept", 0]);
    expect(await verdictOf([10, 10.7, 9], { maxObservations: 60 })).toEqual(["undecided", 0]);
  });

  test("one that fails is dropped, or has a value in its place", async () => {
    const failing = (mean, call) => (call.index === 2 && call.replication === 25 ? NaN : simulate(mean, call));
    const dropped = await selectBest({ ...base, simulate: failing, onFailure: "drop" });
    expect([dropped.best, dropped.estimates[2].dropped, dropped.guarantee]).toEqual([10.9, true, "heuristic"]);
    expect((await selectBest({ ...base, simulate: failing, onFailure: 8 })).estimates[2].failures).toBe(1);
  });

  test("uneven rows are all used, and it asks for what is lacking", () => {
    const observe = tape(3, (i, random) => i / 2 + random.normal());
    const samples = [3, 400, 0, 55].map((length, i) => range(length).map((r) => observe(i, r)));
    const options = { goal: "max", within: 0.3, paired } as const;
    expect(replay({ samples }, options)).toMatchObject({ done: false, observations: 458, unused: 0 });
    for (let next = replay({ samples }, options); !next.done; next = replay({ samples }, options))
      for (const { index, from, count } of next.requests)
        samples[index].push(...range(count).map((n) => observe(index, from + n)));
    expect(replay({ samples }, options).bestIndex).toBe(3);
  });

  test("identical outputs end, and are doubted unless they have a range", () => {
    const options = { k: 3, within: 0.1, paired };
    expect(runOn(options, () => 0.5)).toMatchObject({ status: "complete", guarantee: "heuristic" });
    expect(runOn({ ...options, range: [0, 1] }, () => 0.5)).toMatchObject({ status: "complete", guarantee: "proven" });
  });

  test("a share of a mean that is not positive is an error, and its checkpoint goes on with a number", async () => {
    const negative = { ...base, alternatives: [-3, -5], simulate: once() };
    const error = await errorOf(() => selectBest({ ...negative, within: "2%" }));
    expect(error.message).toMatch(/`within` needs positive means/);
    expect((await selectBest({ ...negative, resume: error.checkpoint })).best).toBe(-3);
  });

  test("stored checkpoints of version 3 go on as they did. This pins the format", () => {
    const observe = tape(1, (i, random) => 1e6 + 0.3 * i + (1 + (i % 3) / 2) * random.normal());
    const whole = runOn({ k: 5, within: 1, confidence: 0.9, n0: 7, paired }, observe);
    for (const saved of storedCheckpoints(paired ? "duel" : "duel-unpaired", 3))
      expect(finish(restoreSelection(saved), observe)).toEqual(whole);
  });

  test.each([
    ["max", 0, 1],
    ["min", 0, 0],
    ["max", 1, 1],
    ["min", 1, 0],
  ] as const)("a constant 0 or 1 beside tiny differences is judged soon: %s, at %d", (goal, constant, best) => {
    const observe = tape(3, (i, random) => constant + (i === 0 ? 0 : 1e-6 * (1 + random.normal())));
    const outcome = runOn({ k: 2, goal, within: 1e-7, paired, maxObservations: 2000 }, observe);
    expect([outcome.status, outcome.bestIndex]).toEqual(["complete", best]);
  });

  test.each([0.004, 0.001, 0.0005])(
    "a rare 0/1 output beside another kind is judged rightly or doubted, at %d",
    (within) => {
      for (const seed of range(20)) {
        const observe = tape(seed, (i, random) =>
          i ? Number(random() < 3 * within) : within * (1 + 2 * random.normal()),
        );
        const { bestIndex, guarantee } = runOn({ k: 2, goal: "min", within, paired, confidence: 0.99 }, observe);
        if (bestIndex === 1) expect(guarantee).toBe("heuristic");
      }
    },
  );

  test.each([0, 1e-3, 0.1])(
    "a quiet one among the top, with a deviation of %d, does not make a run longer",
    (quiet) => {
      const costOf = (deviation: number) =>
        range(8).map((seed) => {
          const observe = tape(seed, (i, random) => 0.5 + (i === 0 ? deviation : 3) * random.normal());
          return runOn({ k: 5, top: 4, within: 1, paired }, observe).observations;
        });
      expect(Math.max(...costOf(quiet))).toBeLessThan(2 * Math.max(...costOf(3)));
    },
  );

  test("with many alternatives, a checkpoint from the middle of any stage leads to the same result", () => {
    const observe = tape(2, (i, random) => Number(i === 7) + 3 * random.normal());
    const selection = createSelection({ k: 160, goal: "max", within: 1, paired });
    const saved: string[] = [];
    for (let stage = 0; !selection.done; stage++) {
      const [first, ...rest] = selection.ask();
      answer(selection, first, observe, 1);
      if (Number.isInteger(Math.sqrt(stage / 4))) saved.push(selection.save());
      if (first.count > 1) answer(selection, { ...first, from: first.from + 1, count: first.count - 1 }, observe);
      for (const request of rest) answer(selection, request, observe);
    }
    expect(saved.length).toBeGreaterThan(3);
    for (const checkpoint of saved) expect(finish(restoreSelection(checkpoint), observe)).toEqual(selection.outcome());
  });
});

describe("items", () => {
  const prompts = {
    alternatives: Object.keys(SKILL).map((prompt) => ({ prompt })),
    simulate: grade,
    goal: "max",
  } as const;

  test("the best prompt is named, and how close it is, for less than grading everything", async () => {
    for (const seed of range(10)) {
      const { best, within, observations, callsSaved } = await selectBest({ ...prompts, items: ITEMS, seed });
      expect([best.prompt, callsSaved]).toEqual(["both", 1600 - observations]);
      expect(observations).toBeLessThan(1600);
      expect(within).toBeLessThan(0.1);
    }
  });

  test("all meet them in one shuffled order, and none twice, even with lookahead", async () => {
    const met: number[][] = [[], [], []];
    const record = async (_, { index, replication, item, random }) => {
      met[index][replication] = item;
      return random.normal();
    };
    const options = { ...BASE, alternatives: [0, 1, 2], items: range(30), within: 0, concurrency: 16, lookahead: true };
    expect((await selectBest({ ...options, simulate: once(record) })).status).toBe("budget");
    expect(met[1]).toEqual(met[0]);
    expect(met[0]).not.toEqual(range(30));
    expect(met[0].toSorted((a, b) => a - b)).toEqual(range(30));
  });

  test("a test set that is sorted by category gives the right winner", async () => {
    const items = range(600).map((n) => (n < 150 ? "sums" : "essays"));
    const rates = [
      { sums: 0.95, essays: 0.5 },
      { sums: 0.4, essays: 0.9 },
    ];
    const marked = (rate, { item, random }) => random() < rate[item];
    for (const seed of range(10))
      expect(
        (await selectBest({ alternatives: rates, items, simulate: marked, goal: "max", within: 0.02, seed })).bestIndex,
      ).toBe(1);
  });
});

test("constraints leave out those that break them, also after a checkpoint", async () => {
  const options = {
    ...BASE,
    alternatives: [1, 2, 3, 4],
    objective: "profit",
    constraints: [{ metric: "wait", atMost: 2.5, tolerance: 0.2 }],
    simulate: (size, { random }) => ({ profit: size + random.normal(), wait: size + random.normal() }),
  };
  const whole = await selectBest(options);
  expect([whole.best, whole.estimates[3].feasible]).toEqual([2, false]);
  const { checkpoint } = await withCheckpoint({ ...options, maxObservations: 90 });
  expect((await selectBest({ ...options, resume: checkpoint })).estimates).toEqual(whole.estimates);
  expect((await errorOf(() => selectBest({ ...options, alternatives: [3, 4] }))).code).toBe("infeasible");
});

test("a report calls the alternatives by their own names", async () => {
  const alternatives = [
    { name: "small", mean: 0 },
    { name: "large", mean: 9 },
  ];
  const result = await selectBest({ ...BASE, alternatives, simulate: ({ mean }, call) => simulate(mean, call) });
  expect(report(result, { format: "text" })).toMatch(/^Choose large\./);
});

test("common random numbers save observations", async () => {
  const shared = { ...BASE, simulate: (mean, { random, index }) => mean + (5 + index / 9) * random.normal() };
  const [apart, together] = await Promise.all(
    [false, true].map((commonRandomNumbers) => selectBest({ ...shared, commonRandomNumbers })),
  );
  expect(together.observations).toBeLessThan(apart.observations / 5);
});

test("the bytes of its checkpoints grow in proportion to a run", async () => {
  const sizes: number[] = [];
  const slow = async (mean, call) => {
    await new Promise(setImmediate);
    return simulate(mean, call);
  };
  const options = { ...BASE, alternatives: [0, 0], within: 0, maxObservations: 4000, simulate: slow };
  await selectBest({ ...options, onCheckpoint: (saved) => void sizes.push(saved.length) });
  expect(sum(sizes)).toBeLessThan(80 * Math.max(...sizes));
});

test("many independent alternatives are told of the unpaired rule, and shared seeds are not", async () => {
  const many = { ...BASE, alternatives: range(300).map((i) => Number(i === 0)), within: 1, maxObservations: 4000 };
  const codesOf = async (options) => (await selectBest(options)).diagnostics.map(({ code }) => code);
  expect(await codesOf(many)).toContain("cheaper-unpaired");
  expect(await codesOf({ ...many, commonRandomNumbers: true })).not.toContain("cheaper-unpaired");
  expect(await codesOf(BASE)).toEqual([]);
});

test("unpaired rows in hand end a run once they are enough, also at half a margin above a baseline", () => {
  const observe = tape(4, (i, random) => i / 2 + 5 * random.normal());
  // The gap is then 14 standard errors.
  const samples = [0, 1].map((i) => range(40_000).map((r) => observe(i, r)));
  expect(replay({ samples }, { goal: "max", within: 1, baseline: 0, paired: false }).done).toBe(true);
});

test("an alternative that is added to a run that drifted is not proven better", async () => {
  let clock = 0;
  const drifting = (mean, { random }) => mean + random.normal() + 0.02 * clock++;
  const options = { ...BASE, alternatives: [10, 10.1], simulate: drifting, within: 0.2 };
  const { result, checkpoint } = await withCheckpoint(options);
  const later = await selectBest({ ...options, alternatives: [10, 10.1, 9.5], resume: checkpoint });
  expect([result.guarantee, later.guarantee]).toEqual(["proven", "heuristic"]);
});

test("drift takes away the unpaired rule's proof", async () => {
  const drifting = (mean, { random, replication }) => mean + random.normal() + replication / 20;
  const { diagnostics } = await selectBest({ ...BASE, alternatives: [0, 0], simulate: drifting, paired: false });
  expect(diagnostics.map(({ code }) => code)).toContain("dependent");
});

test("a rival that has only given 0, beside outputs that are not 0/1, may have a rare event", () => {
  const observe = tape(5, (i, random) => (i === 0 ? 0.02 + 0.01 * random.normal() : 0));
  expect(runOn({ k: 2, within: 0.02 }, observe).guarantee).toBe("heuristic");
});

test("a row is no threat only if it cannot lead by more than the margin", async () => {
  const stopped = { ...BASE, alternatives: [2, 2.6, 2.3, 1.5, 2.1, 1], within: 0.5, maxObservations: 600 };
  for (const seed of range(20)) {
    const rows = report(await selectBest({ ...stopped, seed }), { format: "csv" }).split("\n");
    const column = rows[0].split(",").indexOf("could lead by");
    for (const row of rows.filter((line) => line.includes("no threat")))
      expect(Number(row.split(",")[column])).toBeLessThanOrEqual(0.5);
  }
});

test.each([
  ["max", 0.6, "heuristic"],
  ["max", 5, "proven"],
  ["min", -5, "proven"],
] as const)(
  "a rival that is always 0 is doubted only if a 1 could matter: %s, beside %d",
  async (goal, other, guarantee) => {
    const simulate = (mean: number, { random }) => mean && mean + 0.2 * random.normal();
    expect((await selectBest({ alternatives: [0, other], simulate, goal, within: 0.1, seed: 1 })).guarantee).toBe(
      guarantee,
    );
  },
);

test("skewed outputs take away the unpaired rule's proof", async () => {
  const skewed = (mean, { random }) => mean + Math.exp(random.normal());
  expect((await selectBest({ ...BASE, simulate: skewed, paired: false })).guarantee).toBe("heuristic");
});

test("plan and recommend cost both rules as the baseline's simulations do", { tags: "statistical" }, async () => {
  // From test/reference/duel.jsonl. Each figure here has a standard error of under 5%.
  const { sequentialObservations: costs } = await plan({ k: 100, within: 1, variance: 25 });
  expect(Math.abs(costs.duel.typical / 22_887 - 1)).toBeLessThan(0.15);
  expect(Math.abs(costs["duel-unpaired"].typical / 13_690 - 1)).toBeLessThan(0.15);
  const ofRates = await plan({ k: 2, within: 0.01, rate: 0.11 });
  expect(Math.abs(ofRates.sequentialObservations.duel.typical / 6356 - 1)).toBeLessThan(0.15);
  const order = async (k: number) =>
    (await recommend({ k, within: 1, confidence: 0.95, variances: 9, seed: 1 })).map(({ options }) => options.paired);
  expect([await order(3), await order(100)]).toEqual([
    [true, false],
    [false, true],
  ]);
});

test.each([
  [{ delta: 1 }, /`delta`.*`within`/],
  [{ procedure: "kn", delta: 1 }, /'kn' cannot honour `within`/],
  [{ within: -1 }, /`within` must be/],
  [{ within: 0 }, /needs a limit/],
  [{ within: "2%", range: [-1, 30] }, /never negative/],
  [{ within: 3, range: [0, 1] }, /spans the whole range/],
  [{ baseline: 5 }, /`baseline` must be the index of one of the alternatives/],
  [{ baseline: 0, top: 2 }, /`baseline` cannot be honoured together with `top`/],
  [{ items: [] }, /`items` must be/],
  [{ paired: false, items: [1, 2] }, /`paired: false` cannot be honoured together with `items`/],
  [
    { paired: false, commonRandomNumbers: true },
    /`paired: false` cannot be honoured together with `commonRandomNumbers`/,
  ],
  [{ n0: 1e6, alternatives: range(30) }, /keep every observation, up to 20000000/],
])("%j is refused", async (options, message) => {
  expect((await errorOf(() => selectBest({ ...BASE, ...options }))).message).toMatch(message);
});
