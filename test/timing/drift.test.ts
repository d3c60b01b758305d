// Duels in rounds, on a simulated machine whose speed drifts. Each problem's true times are known.
import type { Simulator } from "select-best";
import { describe, expect, test } from "vitest";
import { selectAmong } from "../../dist/selection/select-best.js";
import { doubtOfTimes } from "../../dist/timing/doubts.js";
import { ruleFrom, runRace } from "../../dist/timing/race.js";
import { TimeSheet } from "../../dist/timing/time-sheet.js";
import type { Timing } from "../../dist/timing/types.js";
import { replicationOf } from "../../dist/work/replication.js";
import { expectRare, runsFor } from "../support/rates.js";

/** The time of one run of an alternative, given how many runs have been made in all. */
type Machine = (index: number, runs: number) => number;

const randomOf = (seed: number) => replicationOf({ seed, commonRandomNumbers: false }, 0, 0).random;
const namesFor = (k: number): string[] => Array.from({ length: k }, (_, index) => `n${index}`);

/** The order within the rounds comes from `seed`. */
async function race(k: number, machine: Machine, seed: number, options: object = {}): Promise<Timing> {
  const names = namesFor(k);
  let runs = 0;
  return runRace({
    ...{ names, timed: "commands", startedAt: 0, endsAt: performance.now() + 1e6, signal: undefined },
    rule: { ...ruleFrom({ maxObservations: 20_000, ...options }, names), seed },
    measure: async (index) => machine(index, runs++),
    remarks: () => [],
  });
}

describe("a rival that is called back", () => {
  test("takes fresh rounds beside the others, and is judged on the rounds that it shared", async () => {
    let returns = 0;
    for (let seed = 0; seed < 40; seed++) {
      /** By round, then by index. */
      const table: Map<number, number>[] = [];
      let round: () => number;
      const simulate: Simulator<number> = (mean, { index, random }) => {
        const time = mean * (1 + round() / 20) * Math.exp(0.1 * random.normal());
        table[round()] = (table[round()] ?? new Map()).set(index, time);
        return time;
      };
      const { estimates, bestIndex, observations } = await selectAmong(
        { alternatives: [1, 1.01, 1.02, 1.03, 1.04, 1.05], goal: "min", within: "5%", n0: 3, seed, simulate },
        { inRounds: true, onStart: (start) => (round = start.round) },
      );
      expect(table.reduce((total, { size }) => total + size, 0)).toBe(observations);
      expect(table.filter(({ size }) => size < 2)).toEqual([]);
      for (const [index, { behindBy }] of estimates.entries()) {
        const shared = table.filter((times) => times.has(index) && times.has(bestIndex));
        const total = shared.reduce((sum, times) => sum + Number(times.get(index)) - Number(times.get(bestIndex)), 0);
        expect(behindBy).toBeCloseTo(total / shared.length, 9);
        returns += Number(table.indexOf(shared[shared.length - 1]) >= shared.length);
      }
    }
    expect(returns).toBeGreaterThan(10);
  });

  test("would be misjudged if it caught up alone", async () => {
    const counts = [0, 0, 0];
    // 0 and 1 are level in truth, so any lead between them is drift's.
    const machine: Machine = (index, runs) => {
      const n = counts[index]++;
      return [1, n < 10 ? 0.2 + 1.6 * (n % 2) : 1, n < 10 ? 0.5 : 2][index] * (1 + runs / 50);
    };
    let runs = 0;
    const options = { alternatives: [0, 1, 2], goal: "min", within: "2%", n0: 10, seed: 1 } as const;
    const alone = await selectAmong({ ...options, simulate: (index) => machine(index, runs++) });
    counts.fill(0);
    const inRounds = await race(3, machine, 1);
    const gapOf = ({ estimates: [a, b] }: Pick<Timing, "estimates">): number =>
      Math.abs((a.behindBy ?? 0) - (b.behindBy ?? 0)) / a.mean;
    expect([inRounds.paired, inRounds.estimates[inRounds.bestIndex].ratio]).toEqual([false, 1]);
    expect(gapOf(alone)).toBeGreaterThan(0.05);
    expect(gapOf(inRounds)).toBeLessThan(0.02);
  });
});

test("a stop in a tie has a margin over one that lost to an earlier leader", async () => {
  const counts = [0, 0, 0];
  const random = randomOf(1);
  // 1 is slow and noisy in the first stage, when 0 beats 2. It then draws level with 0, and takes the lead.
  const machine: Machine = (index) =>
    index === 1 && counts[1]++ < 10
      ? 0.1 + 2.4 * (counts[1] % 2)
      : [1, 0.97, 2][index] * Math.exp(0.05 * random.normal());
  const { bestIndex, status, estimates } = await race(3, machine, 1, { within: 0, maxObservations: 400 });
  expect([bestIndex, status, estimates[2].couldLeadBy]).toEqual([1, "budget", 0]);
  expect(estimates[2].count).toBeGreaterThan(10);
});

test("a ratio is from the shared rounds too", () => {
  const sheet = new TimeSheet(2);
  for (const round of [0, 1, 2, 3]) sheet.add(0, round, 1 + round);
  for (const round of [0, 3]) sheet.add(1, round, 2 * (1 + round));
  expect([sheet.ratio(1, 0), sheet.ratio(0, 0), sheet.isAligned]).toEqual([2, 1, false]);
});

test("each order of a round is as likely as any other", async () => {
  const order: number[] = [];
  await race(3, (index) => order.push(index), 3, { n0: 600, maxObservations: 1800 });
  const rounds = order.join("").match(/.../g) ?? [];
  // Each of the six is expected 100 times, with a standard error of 9.1.
  for (const one of ["012", "021", "102", "120", "201", "210"])
    expect(Math.abs(rounds.filter((round) => round === one).length - 100)).toBeLessThan(3.5 * 9.1);
});

describe("under drift, skew and stalls", { tags: "statistical" }, () => {
  const RUNS = runsFor(0.05);
  const DRIFTS: Record<string, (runs: number) => number> = {
    "a ramp": (runs) => 1 + runs / 500,
    waves: (runs) => 1.5 + 0.5 * Math.sin(runs / 40),
    "a slow first place in each pair": (runs) => (runs % 2 === 0 ? 1.1 : 1),
  };

  /** Lognormal noise of 5%, and a stall of half a run in one run of 50. */
  function noisy(times: readonly number[], drift: (runs: number) => number, seed: number): Machine {
    const random = randomOf(seed);
    return (index, runs) =>
      times[index] * drift(runs) * (Math.exp(0.05 * random.normal()) + (random() < 0.02 ? 0.5 : 0));
  }

  async function shareOf(times: number[], drift: string, options: object, ...tests: ((result: Timing) => boolean)[]) {
    const results: Timing[] = [];
    for (let seed = 0; seed < RUNS; seed++)
      results.push(await race(times.length, noisy(times, DRIFTS[drift], seed), seed, options));
    return tests.map((holds) => results.filter(holds).length / RUNS);
  }

  describe.each(Object.keys(DRIFTS))("%s", (drift) => {
    test("one that is a margin behind is seldom chosen, runs end, and few warn", async () => {
      const [wrong, unended, warned] = await shareOf(
        [1.05, 1.05, 1, 1.05],
        drift,
        { within: "5%" },
        ({ bestIndex }) => bestIndex !== 2,
        ({ status }) => status !== "complete",
        ({ warnings }) => warnings.length > 0,
      );
      for (const share of [wrong, warned]) expectRare(share, 0.05, RUNS);
      expect(unended).toBe(0);
    });

    test("a gate seldom fails a copy, or passes one that is a margin slower", async () => {
      const options = { gate: "n1", within: "5%" };
      expectRare((await shareOf([1, 1], drift, options, ({ gate }) => gate !== "pass"))[0], 0.05, RUNS);
      expectRare((await shareOf([1, 1.05], drift, options, ({ gate }) => gate === "pass"))[0], 0.05, RUNS);
    });
  });
});

describe("warnings", () => {
  function doubtFor(rival: (round: number) => number): string | undefined {
    const sheet = new TimeSheet(2);
    for (let round = 0; round < 100; round++) for (const i of [0, 1]) sheet.add(i, round, i === 0 ? 1 : rival(round));
    const outcome = { selected: [0], estimates: [{}, { couldLeadBy: 0 }], withinAsked: "2%", status: "complete" };
    return doubtOfTimes(outcome as never, sheet, ["a", "b"])?.code;
  }

  test.each<[string, (round: number) => number, string | undefined]>([
    ["outliers that change nothing", (round) => (round % 10 === 0 ? 9 : 1.1), undefined],
    ["a rival that is faster by less than the margin", () => 0.99, undefined],
    ["a rival that loses only by its slow runs", (round) => (round % 10 === 0 ? 9 : 0.8), "outliers"],
    ["a rival that overtakes", (round) => (round < 55 ? 2 : 0.8), "dependent"],
  ])("%s", (_, rival, code) => expect(doubtFor(rival)).toBe(code));

  test("a doubt takes away the proof", async () => {
    let calls = 0;
    const result = await race(2, (index) => (index === 0 ? 1 : ++calls % 5 === 0 ? 9 : 0.8), 1);
    expect(result).toMatchObject({
      bestIndex: 0,
      guarantee: "heuristic",
      diagnostics: [{ code: "outliers", rival: 1 }],
    });
  });
});
