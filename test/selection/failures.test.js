import { createSelection, restoreSelection, selectBest } from "select-best";
import { threadRunner } from "select-best/threads";
import { afterEach, describe, expect, test } from "vitest";
import { generator, mean, range } from "../support/data.js";
import { errorOf, scratch, sleep } from "../support/tools.js";

const { write, path } = scratch();
const runners = [];
afterEach(() => Promise.all(runners.splice(0).map((runner) => runner.close())));

const noisy = (centre, { random }) => centre + 2 * random.normal();
const base = { alternatives: [0, 1, 0.5, -1], simulate: noisy, procedure: "betting", goal: "max", delta: 0.5, seed: 1 };

/** The same simulator, with its calls finishing in a random order. */
function shuffled(simulate) {
  const random = generator(2);
  return async (...call) => {
    for (let hops = Math.floor(40 * random()); hops > 0; hops--) await undefined;
    return simulate(...call);
  };
}

function onThreads(name, before) {
  const program = `import fs from "node:fs";\nexport default async (a, r) => { ${before}; return (${noisy})(a, r); };`;
  return runners[runners.push(threadRunner({ threads: 2, simulator: write(`${name}.mjs`, program) })) - 1];
}

describe("retries", () => {
  test.each(["kn", "betting", "dk3"])(
    "with 3%% of calls failing, %s gives the result of a run without failures",
    async (procedure) => {
      const random = generator(1);
      const habits = [() => NaN, () => undefined, () => Promise.reject(new Error("429")), () => new Promise(() => {})];
      let failures = 0;
      const simulate = (...call) => (random() < 0.03 ? habits[failures++ % 4]() : noisy(...call));
      const options = { ...base, procedure };
      expect(await selectBest({ ...options, simulate, retries: 4, timeout: 0.05, concurrency: 4 })).toEqual(
        await selectBest(options),
      );
      expect(failures).toBeGreaterThanOrEqual(4);
    },
  );

  test.each([
    ["throws", "throw new Error('429')"],
    ["gives no number", "return NaN"],
    ["blocks", "for (;;);"],
  ])("so it is on threads, when a call %s once", async (name, action) => {
    const marker = `${JSON.stringify(path(name))} + r.replication`;
    const runner = onThreads(
      name,
      `if (r.index === 1 && r.replication % 15 === 3 && !fs.existsSync(${marker})) { fs.writeFileSync(${marker}, ""); ${action} }`,
    );
    const timeout = name === "blocks" ? 0.5 : undefined;
    expect(await selectBest({ ...base, delta: 1.5, runner, retries: 2, timeout })).toEqual(
      await selectBest({ ...base, delta: 1.5 }),
    );
  });

  test("are counted in the error, and an abort does not wait for their pauses", async () => {
    const seeds = [];
    const simulate = (_, { seed }) => seeds.push(seed) * NaN;
    expect((await errorOf(() => selectBest({ ...base, simulate, retries: 2 }))).message).toMatch(/NaN.*tried 3 times/);
    expect([seeds.length, new Set(seeds).size]).toEqual([3, 1]);
    expect(
      (await errorOf(() => selectBest({ ...base, simulate, retries: 1e6, signal: AbortSignal.timeout(20) }))).code,
    ).toBe("aborted");
  });
});

describe("onFailure", () => {
  const failsAt = (index, from) => (centre, call) =>
    call.index === index && call.replication >= from ? NaN : noisy(centre, call);

  test("a number stands for the call, and is counted", async () => {
    const once = (value) => (centre, call) =>
      call.index === 2 && call.replication === 7 ? value : noisy(centre, call);
    const { estimates, warnings, ...result } = await selectBest({ ...base, simulate: once(NaN), onFailure: -1 });
    const expected = await selectBest({ ...base, simulate: once(-1) });
    expect(expected).toMatchObject(result);
    expect(estimates).toEqual(expected.estimates.map((estimate, i) => ({ ...estimate, failures: Number(i === 2) })));
    expect(warnings).toEqual([expect.stringMatching(/replaced 1 failed call, of alternative 2/)]);
  });

  test.each([
    [0, 0, "proven"],
    [1, 0, "proven"],
    [1, 7, "proven"],
    [1, 22, "heuristic"],
  ])(
    "dropping alternative %d at replication %d is the same at any concurrency, and across checkpoints",
    async (index, from, guarantee) => {
      const options = { ...base, simulate: failsAt(index, from), onFailure: "drop" };
      const checkpoints = [];
      const expected = await selectBest({ ...options, onCheckpoint: (text) => void checkpoints.push(text) });
      expect(expected).toMatchObject({ status: "complete", guarantee, bestIndex: index === 1 ? 2 : 1 });
      expect(expected.estimates[index]).toMatchObject({ count: from, failures: 1, dropped: true });
      expect(await selectBest({ ...options, simulate: shuffled(options.simulate), concurrency: 7 })).toEqual(expected);
      for (const resume of checkpoints) expect(await selectBest({ ...options, resume })).toEqual(expected);
      const runner = onThreads(
        `drop${index}-${from}`,
        `if (r.index === ${index} && r.replication >= ${from}) process.exit(1)`,
      );
      expect(await selectBest({ ...options, runner })).toEqual(expected);
    },
  );

  test("the one that is left must still get through the first stage", async () => {
    const { estimates } = await selectBest({
      ...base,
      alternatives: [0, 1],
      simulate: failsAt(1, 0),
      onFailure: "drop",
    });
    expect(estimates.map(({ count }) => count)).toEqual([20, 0]);
  });

  test.each(["drop", 0])("%s is not applied when every call fails", async (onFailure) => {
    const error = await errorOf(() => selectBest({ ...base, simulate: () => NaN, onFailure }));
    expect([error.message, error.outcome.observations]).toEqual([expect.stringMatching(/^Every call has failed/), 0]);
  });

  test("the last alternative is not dropped", async () => {
    const simulate = (centre, call) => (call.replication > 3 ? NaN : noisy(centre, call));
    expect((await errorOf(() => selectBest({ ...base, simulate, onFailure: "drop" }))).message).toMatch(
      /last alternative/,
    );
  });
});

describe("objective", () => {
  const simulate = (centre, call) => ({ profit: noisy(centre, call), late: call.replication % 2 === 0, note: "text" });

  test("selects on one metric, and gives the mean of each", async () => {
    const { estimates, ...result } = await selectBest({ ...base, simulate, objective: "profit" });
    expect(await selectBest(base)).toMatchObject(result);
    for (const { metrics, count, mean: profit } of estimates) {
      expect(metrics).toEqual({
        profit: expect.closeTo(profit, 12),
        late: expect.closeTo(mean(range(count).map((n) => 1 - (n % 2))), 12),
      });
    }
  });

  test("is the same on threads, and through checkpoints", async () => {
    const options = { ...base, objective: "profit", simulate: shuffled(simulate), concurrency: 5 };
    const checkpoints = [];
    const expected = await selectBest({ ...options, onCheckpoint: (text) => void checkpoints.push(text) });
    for (const resume of checkpoints) expect(await selectBest({ ...options, resume })).toEqual(expected);
    expect(restoreSelection(checkpoints.at(-1)).outcome().estimates).toEqual(expected.estimates);
    const runner = onThreads("metrics", `const noisy = ${noisy}; return (${simulate})(a, r)`);
    expect(await selectBest({ ...options, runner })).toEqual(expected);
    expect(
      (await errorOf(() => selectBest({ ...options, objective: "late", resume: checkpoints[0] }))).message,
    ).toMatch(/`objective`/);
  });

  test("works step by step", () => {
    const selection = createSelection({ k: 2, goal: "min", delta: 1, objective: "cost" });
    selection.tell({ index: 1, from: 0 }, [{ cost: 1, wait: 4 }, { cost: 2 }]);
    expect(selection.outcome().estimates[1]).toMatchObject({ mean: 1.5, metrics: { cost: 1.5, wait: 4 } });
  });

  test.each([
    [{ simulate }, /object with the metrics "profit", "late" for alternative 0, replication 0.*unless `objective`/],
    [{ simulate, objective: "cost" }, /metrics "profit", "late".*whose "cost"/],
    [{ objective: "cost", onFailure: 0 }, /^Got -?\d.*an object whose "cost"/],
  ])("a mismatch is named: %#", async (options, message) => {
    expect((await errorOf(() => selectBest({ ...base, ...options }))).message).toMatch(message);
  });
});

test.each(["betting", "dk3", "rinott"])(
  "onObservation has each of %s's once, in one order, across interruptions",
  async (procedure) => {
    const record = (list) => ({ ...base, procedure, delta: 1, onObservation: (observation) => list.push(observation) });
    const expected = [];
    const { observations } = await selectBest(record(expected));
    expect(new Set(expected.map(({ index, replication }) => `${index} ${replication}`)).size).toBe(observations);

    const seen = [];
    const random = generator(1);
    const flaky = shuffled((...call) => (random() < 0.05 ? sleep(1).then(() => NaN) : noisy(...call)));
    let result = {};
    do {
      result = await selectBest({ ...record(seen), simulate: flaky, concurrency: 6, resume: result.checkpoint }).catch(
        (error) => error,
      );
    } while (result.checkpoint);
    expect(seen).toEqual(expected);
  },
);
