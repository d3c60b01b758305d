// How many slots' worth of useful work a selection gets when calls take 5 to 25 ms: on a simulated clock, where nothing else
// takes time, and on the real one.
import { setTimeout as sleep } from "node:timers/promises";
import { selectBest, slippageMeans } from "select-best";
import { figure, printRow, startTable } from "./markdown.js";

/** @param {string} name */
function optionsOf(name) {
  if (name.startsWith("duel")) return { within: 1, paired: name === "duel" };
  return { delta: 1, procedure: /** @type {import("select-best").Procedure} */ (name) };
}

/** @param {string} procedure @param {number} k @param {number} concurrency @param {boolean} lookahead @param {number} seed */
async function timedRun(procedure, k, concurrency, lookahead, seed) {
  /** @type {{ at: number, finish: () => void }[]} Latest first. */
  const pending = [];
  let [now, calls, idleTurns, isOver] = [0, 0, 0, false];
  const result = selectBest({
    ...{ alternatives: slippageMeans({ k, delta: 1 }), goal: "max", concurrency, lookahead, seed },
    ...optionsOf(procedure),
    simulate: (mean, { random }) =>
      new Promise((resolve) => {
        const [value, at] = [mean + 5 * random.normal(), now + 5 + 20 * random()];
        pending.splice(pending.findLastIndex((other) => other.at > at) + 1, 0, { at, finish: () => resolve(value) });
        [calls, idleTurns] = [calls + 1, 0];
      }),
  }).finally(() => {
    isOver = true;
  });
  while (!isOver) {
    await new Promise(setImmediate);
    // The run may be resting for the event loop, so the clock waits a few turns for it unless every slot is busy.
    const next = pending.length >= concurrency || ++idleTurns > 3 ? pending.pop() : undefined;
    if (!next) continue;
    [now, idleTurns] = [next.at, 0];
    next.finish();
  }
  return { observations: (await result).observations, calls, now };
}

/** @param {string} procedure @param {number} k @param {number} concurrency @param {number} runs */
async function onRealClock(procedure, k, concurrency, runs) {
  let observations = 0;
  const started = performance.now();
  for (let seed = 0; seed < runs; seed++) {
    const result = await selectBest({
      ...{
        alternatives: slippageMeans({ k, delta: 1 }),
        goal: "max",
        ...optionsOf(procedure),
        concurrency,
        lookahead: true,
        seed,
      },
      simulate: (mean, { random }) => {
        const value = mean + 5 * random.normal();
        return sleep(Math.round(5 + 20 * random()), value);
      },
    });
    observations += result.observations;
  }
  return (15 * observations) / (performance.now() - started);
}

/** @param {string[]} only Names of procedures; all if empty. */
export async function lookahead(only) {
  startTable("Slots' worth of useful work", [
    "procedure",
    "k",
    "slots",
    "without",
    "with lookahead",
    "more calls, %",
    "on a real clock",
  ]);
  for (const [procedure, k, slots, runs] of /** @type {const} */ ([
    ["duel", 10, 64, 20],
    ["duel", 1000, 64, 1],
    ["duel-unpaired", 10, 64, 20],
    ["duel-unpaired", 1000, 64, 1],
    ["betting", 10, 64, 20],
    ["kn", 10, 64, 20],
    ["dk3", 10, 64, 20],
    ["betting", 1000, 1000, 1],
  ])) {
    if (only.length > 0 && !only.includes(procedure)) continue;
    const [plain, ahead] = [false, true].map(() => ({ observations: 0, calls: 0, now: 0 }));
    for (let seed = 0; seed < runs; seed++) {
      for (const total of [plain, ahead]) {
        const run = await timedRun(procedure, k, slots, total === ahead, seed);
        for (const key of /** @type {const} */ (["observations", "calls", "now"])) total[key] += run[key];
      }
    }
    const useful = [plain, ahead].map(({ observations, now }) => figure((15 * observations) / now));
    const real = figure(await onRealClock(procedure, k, slots, runs));
    printRow([procedure, k, slots, ...useful, figure(100 * (ahead.calls / ahead.observations - 1)), real]);
  }
}
