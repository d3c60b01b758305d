import { createSelection, restoreSelection, selectBest } from "select-best";
import { threadRunner } from "select-best/threads";
import { afterEach, describe, expect, test, vi } from "vitest";
import { generator, mean, range, sum } from "../support/data.js";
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
  /** The result less its counts of retries, and their total. */
  function apartFromRetries({ estimates, ...result }) {
    const total = sum(estimates.map(({ retried }) => retried));
    return [{ ...result, estimates: estimates.map(({ retried, ...estimate }) => estimate) }, total];
  }
  const DOUBTED = {
    guarantee: "heuristic",
    warnings: [expect.stringMatching(/slow calls? of .* timed out .* retried/)],
    diagnostics: [expect.objectContaining({ code: "retried-timeouts", doubt: true })],
  };

  test.each(["kn", "betting", "dk3"])(
    "with 3%% of calls failing, %s gives the result of a run without failures, and counts them",
    async (procedure) => {
      const random = generator(1);
      const habits = [() => NaN, () => undefined, () => Promise.reject(new Error("busy"))];
      const failed = new Set();
      const simulate = (centre, call) =>
        random() < 0.03 ? habits[failed.add(`${call.index} ${call.replication}`).size % 3]() : noisy(centre, call);
      const options = { ...base, procedure };
      const result = await selectBest({ ...options, simulate, retries: 4, concurrency: 4 });
      expect(apartFromRetries(result)).toEqual([await selectBest(options), failed.size]);
      expect(failed.size).toBeGreaterThanOrEqual(4);
    },
  );

  test.each([
    ["throws", "throw new Error('busy')"],
    ["gives no number", "return NaN"],
    ["blocks", "for (;;);"],
  ])("so it is on threads, when a call %s once", { tags: "system" }, async (name, action) => {
    const marker = `${JSON.stringify(path(name))} + r.replication`;
    const runner = onThreads(
      name,
      `if (r.index === 1 && r.replication % 15 === 3 && !fs.existsSync(${marker})) { fs.writeFileSync(${marker}, ""); ${action} }`,
    );
    const timeout = name === "blocks" ? 0.5 : undefined;
    const expected = await selectBest({ ...base, delta: 1.5 });
    expect(apartFromRetries(await selectBest({ ...base, delta: 1.5, runner, retries: 2, timeout }))).toEqual([
      { ...expected, ...(timeout && DOUBTED) },
      Math.ceil((expected.estimates[1].count - 3) / 15),
    ]);
  });

  test("a time-out that was retried takes away the proof, in a checkpoint too", async () => {
    let isSlow = true;
    const simulate = (centre, call) => {
      if (call.index !== 2 || !isSlow) return noisy(centre, call);
      isSlow = false;
      return new Promise(() => {});
    };
    let resume;
    const onCheckpoint = (text) => {
      resume = text;
    };
    const result = await selectBest({ ...base, simulate, retries: 1, timeout: 0.01, onCheckpoint });
    expect(result).toMatchObject({ ...DOUBTED, estimates: [0, 0, 1, 0].map((retried) => ({ retried })) });
    expect(await selectBest({ ...base, resume })).toEqual(result);
  });

  describe("wait out a rate limit", () => {
    afterEach(() => vi.useRealTimers());

    /** The seconds at which the first call was tried, against a service that refuses for so long. */
    async function triesAgainst(seconds, refusal) {
      vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"], now: 0 });
      const times = [];
      const simulate = (centre, call) => {
        if (call.index + call.replication === 0) times.push(Date.now() / 1000);
        if (Date.now() < 1000 * seconds) throw Object.assign(new Error("refused"), refusal);
        return noisy(centre, call);
      };
      let isOver = false;
      const run = selectBest({ ...base, simulate, retries: 5 }).finally(() => {
        isOver = true;
      });
      while (!isOver) await vi.advanceTimersToNextTimerAsync();
      await run;
      return times;
    }

    test.each([
      [{ status: 429, headers: { "retry-after": "90" } }],
      [{ headers: new Headers({ "Retry-After": "Thu, 01 Jan 1970 00:01:30 GMT" }) }],
      [{ response: { status: 503, headers: { "Retry-After": 90 } } }],
      [{ cause: { responseHeaders: { "retry-after-ms": "90000" } } }],
      [{ retryAfter: 90 }],
    ])("for as long as it asks: %j", async (refusal) => expect(await triesAgainst(90, refusal)).toEqual([0, 90]));

    test("of a minute, when it says nothing", async () => {
      expect(await triesAgainst(60, {})).toHaveLength(6);
      expect(await triesAgainst(60, { status: 429, headers: { "retry-after": "soon" } })).toHaveLength(4);
    });
  });

  test("a thread passes on how long it was asked to wait", { tags: "system" }, async () => {
    const marker = JSON.stringify(path("refused-at"));
    const runner = onThreads(
      "limited",
      `if (r.index + r.replication === 0) { if (!fs.existsSync(${marker})) fs.writeFileSync(${marker}, String(Date.now())); if (Date.now() < 400 + Number(fs.readFileSync(${marker}, "utf8"))) throw { message: "429", retryAfter: 0.45 }; }`,
    );
    expect((await selectBest({ ...base, delta: 1.5, runner, retries: 1 })).estimates[0].retried).toBe(1);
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

  test("is not applied to a call that failed because the run was being interrupted", async () => {
    const stop = new AbortController();
    const simulate = (centre, call) => {
      if (call.replication < 5) return noisy(centre, call);
      setImmediate(() => stop.abort());
      throw new Error("killed by SIGINT");
    };
    const { code, outcome } = await errorOf(() => selectBest({ ...base, simulate, onFailure: 0, signal: stop.signal }));
    expect([code, outcome.observations]).toEqual(["aborted", 20]);
  });

  test("a number stands for the call, and is counted", async () => {
    const once = (value) => (centre, call) =>
      call.index === 2 && call.replication === 7 ? value : noisy(centre, call);
    const { estimates, warnings, diagnostics, ...result } = await selectBest({
      ...base,
      simulate: once(NaN),
      onFailure: -1,
    });
    const expected = await selectBest({ ...base, simulate: once(-1) });
    expect(expected).toMatchObject(result);
    expect(estimates).toEqual(expected.estimates.map((estimate, i) => ({ ...estimate, failures: Number(i === 2) })));
    expect(warnings).toEqual([expect.stringMatching(/replaced 1 failed call, of alternative 2/)]);
    expect(diagnostics).toMatchObject([{ code: "failed-runs", index: 2 }]);
  });

  test.each([
    [0, 0, "proven"],
    [1, 0, "proven"],
    [1, 7, "proven"],
    [1, 22, "heuristic"],
  ])(
    "dropping alternative %d at replication %d is the same at any concurrency, and across checkpoints",
    { tags: "system" },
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
    const { estimates, objective, ...result } = await selectBest({ ...base, simulate, objective: "profit" });
    expect(objective).toBe("profit");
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
