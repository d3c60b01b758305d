import { readFileSync } from "node:fs";
import { selectBest } from "select-best";
import { threadRunner } from "select-best/threads";
import { expect, test } from "vitest";
import { range, sum } from "../support/data.js";
import { expectRight, runsFor } from "../support/rates.js";
import { scratch } from "../support/tools.js";

const { write, path } = scratch();
const options = { alternatives: [0, 0, 0], goal: "max", delta: 0.01, n0: 4, maxObservations: 18, seed: 1 };
const ORDER = "012 120 201 012 120 201".replaceAll(" ", "");

test("every stage goes round by round, and who goes first rotates", async () => {
  let order = "";
  const simulate = (_, { index, random }) => {
    order += index;
    return random();
  };
  await selectBest({ ...options, simulate });
  expect(order).toBe(ORDER);
});

test("so it does on a runner", async () => {
  const log = JSON.stringify(path("order"));
  const program = `import fs from "node:fs"; export default (_, call) => (fs.appendFileSync(${log}, "" + call.index), call.random());`;
  const runner = threadRunner({ threads: 1, simulator: write("logging.mjs", program) });
  await selectBest({ ...options, runner }).finally(() => runner.close());
  expect(readFileSync(path("order"), "utf8")).toBe(ORDER);
});

test("a second stage of uneven sizes is interleaved while more than one is left", async () => {
  const order = [];
  const simulate = (deviation, { index, random }) => order.push(index) && deviation * random.normal();
  const { estimates } = await selectBest({
    alternatives: [3, 6],
    simulate,
    procedure: "rinott",
    goal: "max",
    delta: 1,
    seed: 1,
  });
  const shared = Math.min(...estimates.map(({ count }) => count));
  expect(shared).toBeGreaterThan(20);
  expect(range(shared).map((round) => order[2 * round] + order[2 * round + 1])).toEqual(Array(shared).fill(1));
});

test.each(["kn", "betting"])(
  "on a machine that warms up, %s keeps its confidence",
  { tags: "statistical" },
  async (procedure) => {
    const right = [];
    for (const seed of range(runsFor(0.05))) {
      let calls = 0;
      const simulate = (ms, { random }) => ms + Math.min(3, 0.05 * calls++) + 0.5 * random.normal();
      right.push(
        (await selectBest({ alternatives: [100.5, 100], simulate, procedure, goal: "min", delta: 0.5, seed }))
          .bestIndex,
      );
    }
    expectRight(sum(right) / right.length, 0.95, right.length);
  },
);
