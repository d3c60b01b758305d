import { createSelection, restoreSelection, selectBest } from "select-best";
import { describe, expect, test } from "vitest";
import { answer, range, runOn, sum, tape, VARIANT_NAMES, variants } from "../support/data.js";
import { cliJson, errorOf, scratch } from "../support/tools.js";

const { write } = scratch();
const value = (i, { random }) => 0.5 * i + 2 * random.normal();
const BASE = { alternatives: range(5), goal: "max", seed: 1 };
const BETTING = { ...BASE, procedure: "betting", delta: 0.5 };
const AHEAD = { lookahead: true, concurrency: 16 };

/** Answers after an uneven number of turns, so that they arrive out of order. It counts its calls. */
function delayed(simulate) {
  const slow = async (i, call) => {
    slow.calls++;
    for (let turn = call.seed % 4; turn >= 0; turn--) await new Promise(setImmediate);
    return simulate(i, call);
  };
  return Object.assign(slow, { calls: 0 });
}

test.each(VARIANT_NAMES.filter((name) => !variants(5)[name].maxObservations))(
  "%s gives the result of a serial run",
  async (name) => {
    const options = { ...BASE, ...variants(5)[name] };
    const simulate = delayed(value);
    const { unusedObservations, ...result } = await selectBest({ ...options, ...AHEAD, simulate });
    expect(result).toEqual(await selectBest({ ...options, simulate: value }));
    expect(simulate.calls).toBe(result.observations + unusedObservations);
  },
);

test("so it does with constraints, and calls are made ahead", async () => {
  const metrics = (i, call) => ({ x: value(i, call), y: i + call.random.normal() });
  const options = { ...BETTING, objective: "x", constraints: [{ metric: "y", atMost: 2.5, tolerance: 0.3 }] };
  const { unusedObservations, ...result } = await selectBest({ ...options, ...AHEAD, simulate: delayed(metrics) });
  expect(result).toEqual(await selectBest({ ...options, simulate: metrics }));
  expect(unusedObservations).toBeGreaterThan(0);
});

test.each([
  ["throws", () => JSON.parse("{")],
  ["is no observation", () => ({ a: 1 })],
])("a call that %s matters only if it is needed", async (_, fault) => {
  const serial = await selectBest({ ...BETTING, simulate: value });
  const failingFrom = (offset) =>
    delayed((i, call) => (call.replication >= serial.estimates[i].count + offset ? fault() : value(i, call)));
  expect(await selectBest({ ...BETTING, ...AHEAD, simulate: failingFrom(0) })).toMatchObject(serial);
  const error = await errorOf(() => selectBest({ ...BETTING, ...AHEAD, simulate: failingFrom(-1) }));
  expect(error.code).toMatch(/simulator-failed|invalid-observation/);
  expect(await selectBest({ ...BETTING, resume: error.checkpoint, simulate: value })).toEqual(serial);
});

test.each(["drop", 0])("onFailure %s acts as in a serial run", async (onFailure) => {
  const flaky = (i, call) => (i === 3 && call.replication === 25 ? NaN : value(i, call));
  const serial = await selectBest({ ...BETTING, onFailure, simulate: flaky });
  expect(serial.estimates[3].failures).toBe(1);
  expect(await selectBest({ ...BETTING, ...AHEAD, onFailure, simulate: delayed(flaky) })).toMatchObject(serial);
});

test("calls ahead count against the budget, and a larger one goes on without repeating them", async () => {
  const simulate = delayed(value);
  const serial = await selectBest({ ...BETTING, simulate: value });
  const maxObservations = serial.observations - 20;
  let resume;
  const onCheckpoint = (text) => {
    resume = text;
  };
  const { status } = await selectBest({ ...BETTING, ...AHEAD, simulate, maxObservations, onCheckpoint });
  expect(status).toBe("budget");
  expect(simulate.calls).toBeLessThanOrEqual(maxObservations);
  const { unusedObservations, ...result } = await selectBest({ ...BETTING, ...AHEAD, simulate, resume });
  expect([result, simulate.calls]).toEqual([serial, serial.observations + unusedObservations]);
});

test.each(["ocba", "knowledge-gradient"])("%s spends none of its budget on guesses", async (procedure) => {
  const options = { ...BASE, procedure, maxObservations: 300 };
  expect(await selectBest({ ...options, ...AHEAD, simulate: delayed(value) })).toEqual({
    ...(await selectBest({ ...options, simulate: value })),
    unusedObservations: 0,
  });
});

test("stopped by spare calls, fan-hong has the result and the claim of a serial run with a smaller budget", async () => {
  const tied = (i, { random }) => (i < 2 ? -3 : 0) + random.normal();
  const options = { ...BASE, procedure: "fan-hong", maxObservations: 300 };
  const { unusedObservations, warnings, diagnostics, ...result } = await selectBest({
    ...options,
    ...AHEAD,
    simulate: delayed(tied),
  });
  expect(warnings.at(-1)).toMatch(`not taken (${unusedObservations})`);
  expect(diagnostics.at(-1).code).toBe("budget");
  expect(result.tolerance).toBeGreaterThan(0);
  expect(await selectBest({ ...options, maxObservations: result.observations, simulate: tied })).toMatchObject(result);
});

test("spare calls that hang cannot hold up a run at its budget, and are counted", async () => {
  const serial = await selectBest({ ...BETTING, simulate: value });
  const simulate = delayed((i, call) =>
    call.replication < serial.estimates[i].count ? value(i, call) : new Promise(() => {}),
  );
  const result = await selectBest({
    ...BETTING,
    ...AHEAD,
    concurrency: 200,
    maxObservations: serial.observations,
    simulate,
  });
  expect([result.status, result.observations + result.unusedObservations]).toEqual(["budget", simulate.calls]);
  expect(simulate.calls).toBeLessThanOrEqual(serial.observations);
});

test.each(["betting", "kn", "dk3", "nsgs"])("asking ahead takes %s to the same end, across saves", (name) => {
  const observe = tape(1, (i, random) => 0.5 * i + 2 * random.normal());
  const options = { ...variants(5)[name], k: 5, goal: "max" };
  let selection = createSelection(options);
  let [told, batches] = [0, 0];
  for (; !selection.done; batches++) {
    for (const request of selection.ask({ ahead: 10 })) {
      selection = restoreSelection(selection.save());
      answer(selection, request, observe);
      told += request.count;
    }
  }
  const { unusedObservations, ...outcome } = selection.outcome();
  expect([outcome, told]).toEqual([runOn(options, observe), outcome.observations + unusedObservations]);
  expect(batches).toBeLessThanOrEqual(1 + Math.max(...outcome.estimates.map(({ count }) => count)) / 10);
});

describe("asking ahead keeps to the budget, in few batches", () => {
  // Two are hopeless, and the other two take turns to lead.
  const observe = (i, n) => (i < 2 ? -9.5 : 0.5) + ((i + n) % 2);
  const options = { procedure: "betting", delta: 0.01, n0: 10, goal: "max", maxObservations: 200 };

  test("step by step", () => {
    const selection = createSelection({ ...options, k: 4 });
    let [told, batches] = [0, 0];
    for (; !selection.done; batches++) {
      for (const request of selection.ask({ ahead: 25 })) {
        answer(selection, request, observe);
        told += request.count;
      }
    }
    // 4 × 35, then 2 × 26, then the 8 that are left.
    expect([told, batches, selection.outcome().status, selection.ask()]).toEqual([200, 3, "budget", []]);
  });

  test("and with next", async () => {
    const counts = [1, 1, 1, 1];
    const flags = [
      "--procedure",
      "betting",
      "--delta",
      0.01,
      "--n0",
      10,
      "--goal",
      "max",
      "--max-observations",
      200,
      "--ahead",
      25,
    ];
    for (const expected of [140, 192, 200, 200]) {
      const rows = counts.flatMap((count, i) => range(count).map((n) => `x${i},${observe(i, n)}`));
      const { requests } = await cliJson(
        "next",
        write("so-far.csv", ["alternative,value", ...rows].join("\n")),
        ...flags,
      );
      for (const { index, count } of requests) counts[index] += count;
      expect(sum(counts)).toBe(expected);
    }
  });
});

test("the command line looks ahead on threads, in processes and with --exec, and next asks ahead", {
  tags: "system",
}, async () => {
  const model = write("model.mjs", "export default ({ a }, { random }) => a + 2 * random.normal();");
  const lines = write(
    "lines.cjs",
    'require("readline").createInterface(process.stdin).on("line", (l) => { const r = JSON.parse(l); console.log(r.alternative.a + (r.seed % 700) / 100); });',
  );
  for (const source of [
    ["--simulator", model],
    ["--command", `node ${lines}`],
  ]) {
    const flags = ["run", "--grid", "a=1..3", ...source, "--goal", "max", "--delta", 0.5, "--seed", 1];
    expect(await cliJson(...flags, "--threads", 3, "--lookahead")).toMatchObject(await cliJson(...flags));
  }
  if (process.platform !== "win32") {
    const flags = [
      "run",
      "--grid",
      "a=1..3",
      "--exec",
      "expr {a} + {seed} % 5",
      "--goal",
      "max",
      "--delta",
      1,
      "--seed",
      1,
    ];
    const ahead = await cliJson(...flags, "--threads", 8, "--lookahead");
    expect(ahead).toMatchObject(await cliJson(...flags));
    expect(ahead.unusedObservations).toBeGreaterThan(0);
  }
  const file = write("few.csv", "a,b\n1,2\n3,5\n2,\n");
  const { requests } = await cliJson("next", file, "--goal", "max", "--delta", 1, "--n0", 3, "--ahead", 4);
  expect(requests.map(({ from, count }) => [from, count])).toEqual([
    [3, 4],
    [2, 5],
  ]);
});
