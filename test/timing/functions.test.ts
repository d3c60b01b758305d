// `select-best/timing`. Expected times are those that the functions spend on a simulated clock.
import { report } from "select-best/report";
import { fastest, type Task, type TimingResult } from "select-best/timing";
import { describe, expect, test } from "vitest";
import { errorOf } from "../support/tools.js";
import { simulatedClock } from "./clock.js";

const codesOf = ({ diagnostics }: TimingResult): string[] =>
  diagnostics.filter(({ note }) => !note).map(({ code }) => code);

function expectMeans({ estimates }: TimingResult, milliseconds: number[], share = 0.02): void {
  for (const [i, { mean }] of estimates.entries())
    expect(Math.abs((1000 * mean) / milliseconds[i] - 1)).toBeLessThan(share);
}

test.each([3e-4, 0.01, 3, 800])("calls of %d ms get their own time, and the quicker is named at once", async (time) => {
  const clock = simulatedClock();
  const result = await fastest({ slow: clock.spend(1.5 * time), quick: clock.spend(time) });
  expect(result).toMatchObject({ best: "quick", status: "complete", within: 0, guarantee: "proven", warnings: [] });
  expectMeans(result, [1.5 * time, time]);
  expect(result.estimates.map(({ ratio }) => ratio?.toFixed(2))).toEqual(["1.50", "1.00"]);
  expect(result.observations).toBeLessThanOrEqual(time < 1 ? 100 : 30);
});

test("a browser's coarse clock gets longer batches", async () => {
  const clock = simulatedClock({ step: 1, cost: 1e-3 });
  expectMeans(await fastest({ a: clock.spend(0.011), b: clock.spend(0.007) }), [0.011, 0.007]);
});

test("a slow first call, a slow start and a stall in the warm-up are not in the times", async () => {
  const clock = simulatedClock();
  let [first, second] = [0, 0];
  const result = await fastest({
    lazy: clock.spend(() => (first++ === 0 ? 2000 : first === 300 ? 500 : 0.01)),
    compiled: clock.spend(() => 0.02 + 0.2 * Math.max(0, 1 - second++ / 1500)),
  });
  expectMeans(result, [0.01, 0.02]);
});

test("a function that is optimised only after thousands of calls is timed after that", async () => {
  const clock = simulatedClock();
  let calls = 0;
  expectMeans(
    await fastest({ late: clock.spend(() => (calls++ < 5000 ? 0.05 : 0.005)), even: clock.spend(0.02) }),
    [0.005, 0.02],
  );
});

test("two copies get batches of one size, though most of one's warm-up was stalled", async () => {
  const clock = simulatedClock();
  const lengths: number[][] = [[], []];
  let last = -1;
  const copy = (index: number) =>
    clock.spend(() => {
      const batches = lengths[index];
      const isNew = index !== last;
      if (isNew) batches.push(0);
      [last, batches[batches.length - 1]] = [index, batches[batches.length - 1] + 1];
      return 0.01 + (isNew && index === 1 && batches.length < 200 && batches.length % 4 > 0 ? 5 : 0);
    });
  await fastest({ a: copy(0), b: copy(1) }, { within: "50%" });
  // A millisecond is 100 calls. Two batches of one copy may follow each other.
  for (const batches of lengths) expect([100, 200]).toContain(batches.at(-1));
});

test("calls that are mostly quick and sometimes very slow make no endless batch or warm-up", async () => {
  const clock = simulatedClock();
  let calls = 0;
  const cached = clock.spend(() => (++calls % 10 === 0 ? 100 : 1e-5));
  const { best, seconds } = await fastest({ cached, even: clock.spend(1) });
  expect([best, seconds < 20]).toEqual(["even", true]);
});

test("the mean counts rare slow calls", async () => {
  const clock = simulatedClock();
  let calls = 0;
  const result = await fastest({
    bursts: clock.spend(() => (++calls % 500 === 0 ? 10 : 0.01)),
    even: clock.spend(0.02),
  });
  expect(result.best).toBe("even");
});

describe("async", () => {
  const later = (work: () => unknown) => async () => {
    await null;
    return work();
  };

  test("a promise is waited for", async () => {
    const clock = simulatedClock();
    expectMeans(await fastest({ a: later(clock.spend(0.2)), b: clock.spend(0.1) }), [0.2, 0.1]);
  });

  test("so is one that only some calls return", async () => {
    const clock = simulatedClock();
    let calls = 0;
    const sometimes = (): unknown => (++calls % 10 === 0 ? later(clock.spend(0.1))() : clock.spend(0.01)());
    expectMeans(await fastest({ sometimes, even: clock.spend(0.005) }), [0.019, 0.005], 0.05);
  });

  test("one that never settles ends at the time limit, with no claim", async () => {
    const result = await fastest(
      { hangs: () => new Promise(() => {}), b: () => 1 },
      { timeLimit: 0.02, gate: "hangs" },
    );
    expect(result).toMatchObject({ status: "budget", guarantee: "none", gate: "undecided", observations: 0 });
  });

  test("a signal ends it", async () => {
    const signal = AbortSignal.timeout(20);
    const error = await errorOf(() => fastest({ hangs: () => new Promise(() => {}), b: () => 1 }, { signal }));
    expect(error.code).toBe("aborted");
  });
});

describe("prepare", () => {
  test.each([1e-4, 2])("is not timed, and each call of %d ms gets an input of its own", async (time) => {
    const clock = simulatedClock();
    const taskOf = (setUp: number, each: number): Task => ({
      prepare: async () => ({ madeAt: clock.spend(setUp)(), isUsed: false }),
      run(input) {
        if (input.isUsed) throw new Error("used twice");
        input.isUsed = true;
        return clock.spend(each)();
      },
    });
    const result = await fastest({ a: taskOf(500 * time, time), b: taskOf(100 * time, 2 * time) }, { timeLimit: 600 });
    expect(result.best).toBe("a");
    expectMeans(result, [time, 2 * time]);
  });

  test("that is slow does not make the warm-up long", async () => {
    const clock = simulatedClock();
    const taskOf = (time: number): Task => ({ prepare: clock.spend(20), run: clock.spend(time) });
    expect((await fastest({ a: taskOf(0.01), b: taskOf(0.02) })).seconds).toBeLessThan(5);
  });

  test("that resets what the calls share comes right before each", async () => {
    const clock = simulatedClock();
    let isReset = false;
    const shared: Task = {
      prepare() {
        isReset = true;
        clock.now += 0.05;
      },
      run() {
        if (!isReset) throw new Error("not reset");
        isReset = false;
        return clock.spend(5e-4)();
      },
    };
    expect((await fastest({ shared, other: { prepare: clock.spend(0.05), run: clock.spend(1e-3) } })).best).toBe(
      "shared",
    );
  });
});

test.each([
  [1, "pass"],
  [1.02, "pass"],
  [1.1, "fail"],
])("a gate at 5 percent on one that takes %d times as long: %s", async (factor, gate) => {
  const clock = simulatedClock();
  const result = await fastest({ old: clock.spend(1), new: clock.spend(factor) }, { gate: "new", within: "5%" });
  expect(result).toMatchObject({ gate, gateIndex: 1 });
});

test("a baseline stays unless another is faster, and `top` names several", async () => {
  const clock = simulatedClock();
  const tasks = { a: clock.spend(3), b: clock.spend(1), c: clock.spend(2) };
  expect(await fastest(tasks, { baseline: "a" })).toMatchObject({ best: "b", baseline: "replaced" });
  expect(await fastest({ ...tasks, d: tasks.b }, { baseline: "d" })).toMatchObject({ best: "d", baseline: "kept" });
  expect((await fastest(tasks, { top: 2 })).selected).toEqual([1, 2]);
});

test("the report has units that suit, and says what one process shows", async () => {
  const clock = simulatedClock();
  const text = report(await fastest({ a: clock.spend(2e-4), b: clock.spend(() => 0.004 + 1e-9 * clock.now) }));
  expect(text).toMatch(/^Fastest: a\nIt is the best, with 95% confidence\.\n/);
  expect(text).toMatch(/\nfunction .*\na +200[\d.]* ns .*\nb +4[\d.]* µs .* 20\.00 [\s\S]*this process compiled/);
  const wobbly = clock.spend(() => 1 + 0.02 * Math.sin(clock.now ** 2));
  const twins = report(await fastest({ a: wobbly, b: wobbly }, { confidence: 0.9999 }));
  expect(twins).toMatch(/^Fastest: [ab] \(too close to tell from [ab]\)\nIt is within [\d.]+% of the best/);
});

test("a function that throws is named, in the warm-up or later", async () => {
  const clock = simulatedClock();
  for (const goodCalls of [0, 20]) {
    let calls = 0;
    const breaks = clock.spend(() => (calls++ < goodCalls ? 4 : (null as never as number[]).length));
    const error = await errorOf(() => fastest({ fine: clock.spend(4), breaks }));
    expect(error).toMatchObject({ code: "simulator-failed", index: 1, cause: expect.any(TypeError) });
    expect(error.message).toMatch(/^"breaks" failed: Cannot read/);
    expect(error.outcome?.guarantee).toBe(goodCalls > 0 ? "none" : undefined);
  }
});

test.each<[unknown, object, RegExp]>([
  [[Date.now, Date.now], {}, /`tasks` must be an object/],
  [{ a: Date.now }, {}, /at least two/],
  [{ a: Date.now, b: 5 }, {}, /`tasks.b` must be a function/],
  [{ a: Date.now, b: { run: Date.now, prepare: 1 } }, {}, /`prepare` must be a function/],
  [{ a: Date.now, b: Date.now }, { gate: "c" }, /`gate` must be one of the names.*"a", "b"/],
  [{ a: Date.now, b: Date.now }, { baseline: 0 }, /`baseline` must be a name/],
  [{ a: Date.now, b: Date.now }, { within: "2" }, /`within`/],
  [{ a: Date.now, b: Date.now }, { timelimit: 1 }, /Did you mean `timeLimit`/],
])("bad input %# is refused", async (tasks, options, message) => {
  expect(await errorOf(() => fastest(tasks as never, options))).toMatchObject({
    code: "invalid-option",
    message: expect.stringMatching(message),
  });
});

test("a clock that has been stopped is an error", { tags: "system" }, async () => {
  simulatedClock({ cost: 0 });
  expect((await errorOf(() => fastest({ a: Date.now, b: Date.now }))).message).toMatch(/fake timers/);
});

test("on the real clock, work that is thrown away is warned of, and cannot pass a gate", {
  tags: "system",
}, async () => {
  const tasks = { kept: () => String(Math.random()), dropped: () => void Math.sqrt(2) };
  const result = await fastest(tasks, { gate: "dropped", timeLimit: 20 });
  expect([codesOf(result), result.diagnostics[0].index, result.gate]).toEqual([["optimised-away"], 1, "undecided"]);
});
