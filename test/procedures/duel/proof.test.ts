// @module-tag statistical
// The steps of the proofs in docs/within.md, on the engine's own wealths.
import { expect, test } from "vitest";
import { generator, mean, range, variance } from "../../support/data.js";
import { probes } from "../../support/probes.js";

const newProbe = probes("test/procedures/duel/probe.ts");

function duelOf({ within = 0, share = 0, sign = 1, width = 0 }, rounds: number) {
  const probe = newProbe();
  const terms = probe.termsFor(within, share, sign, width);
  const pairs = probe.allocateReals(2 * rounds);
  return (outputs: number[][], margin: number) => {
    const view = new Float64Array(probe.memory.buffer, pairs, 2 * rounds);
    view.set(outputs.flat().map((x) => sign * x));
    const wealth = probe.playDuel(terms, margin, pairs, rounds);
    const replay = (stride: number, wantsPeak: boolean) => probe.replayDuel(terms, margin, stride, wantsPeak);
    return { wealth, replay, stakes: range(rounds).map((r) => [view[2 * r], view[2 * r + 1]]) };
  };
}

const random = generator(1);
const lognormal = () => Math.exp(random.normal());
const shared = (draw: (noise: number) => number[]) => () => draw(random());

/** The second of each pair truly leads by `gap`. Short duels keep the variance of the wealth small. */
const AT_THE_TRUE_GAP = {
  normal: [{ within: 1 }, 1, () => [3 * random.normal(), 1 + 2 * random.normal()]],
  "shifts of one skewed shape": [{ within: 0.4 }, 0.4, () => [lognormal(), 0.4 + lognormal()]],
  "correlated 0/1, with no range": [{ within: 0.2 }, 0.2, shared((u) => [Number(u < 0.6), Number(u < 0.8)])],
  "a rare loss inside a range": [{ within: 0.05, width: 1 }, 0.05, () => [0.85, Number(random() < 0.9)]],
  "a share of gains": [{ share: 0.25 }, 0.25, () => [lognormal(), 1.25 * lognormal()]],
  "a share of costs": [{ share: 0.25, sign: -1 }, 0.25, () => [1.25 * lognormal(), lognormal()]],
  "a share of rates": [{ share: 0.5, sign: -1 }, 0.5, () => [Number(random() < 0.45), Number(random() < 0.3)]],
} as const;

test.each(Object.entries(AT_THE_TRUE_GAP))(
  "the mean wealth at the true gap is at most 1: %s",
  (_, [terms, gap, draw]) => {
    const [rounds, runs] = [12, 40_000];
    const play = duelOf(terms, rounds);
    const plays = range(runs).map(() => range(rounds).map(draw));
    /** In standard errors. */
    const excessAt = (margin: number) => {
      const wealths = plays.map((outputs) => play(outputs, margin).wealth);
      return (mean(wealths) - 1) / Math.sqrt(variance(wealths) / runs);
    };
    expect(excessAt(gap)).toBeLessThan(3);
    // The test can fail: a margin that is a fifth too wide is an unfair bet.
    expect(excessAt(1.2 * gap)).toBeGreaterThan(3);
  },
);

test.each(Object.entries(AT_THE_TRUE_GAP))(
  "no stake depends on its own round or on the margin: %s",
  (_, [terms, gap, draw]) => {
    const rounds = 60;
    const play = duelOf(terms, rounds);
    const outputs = range(rounds).map(draw);
    const { stakes, wealth } = play(outputs, gap);
    expect(stakes.flat().every((stake) => stake >= 0)).toBe(true);
    expect(stakes.at(-1)?.[0]).toBeGreaterThan(0);
    const wider = play(outputs, 3 * gap);
    expect(wider.stakes).toEqual(stakes);
    expect(wider.wealth).toBeGreaterThan(wealth);
    for (const r of range(rounds)) {
      const changed = play(outputs.with(r, [0.123, 0.789]), gap);
      expect(changed.stakes.slice(0, r + 1)).toEqual(stakes.slice(0, r + 1));
    }
  },
);

test.each(Object.entries(AT_THE_TRUE_GAP))(
  "a wealth is the same, however many rounds are played at once: %s",
  (_, [terms, gap, draw]) => {
    const rounds = 2501;
    const { wealth, replay } = duelOf(terms, rounds)(range(rounds).map(draw), 1.5 * gap);
    for (const stride of [2, 7, rounds]) {
      expect(replay(stride, false) / wealth).toBeCloseTo(1, 9);
      expect(replay(stride, true) / replay(1, true)).toBeCloseTo(1, 9);
    }
  },
);

test("a wealth that has dwindled to nothing is still a number", () => {
  const outputs = range(3000).map(() => [0, 5 + 0.1 * random.normal()]);
  expect(duelOf({ within: 1 }, 3000)(outputs, 1).replay(3000, false)).toBe(0);
});

test.each([
  ["normal outputs", 0, () => 1e9 + random.normal()],
  ["heavy tails", 0, () => random.normal() / random() ** 0.4],
  ["bounded outputs", 1, () => random() ** 4],
])("the wealth of the proof has reached its level at an upper bound: %s", (_, width, draw) => {
  const [count, size, logLevel] = [120, 4, 3];
  const probe = newProbe();
  const [values, stakes] = [probe.allocateReals(count), probe.allocateReals(count)];
  const viewOf = (pointer: number) => new Float64Array(probe.memory.buffer, pointer, count);
  const peaks = range(500).flatMap(() => {
    viewOf(values).set(range(count).map(draw));
    const bound = probe.upperBound(values, stakes, count, size, width ? 0.08 : 0.3, width, logLevel);
    let [logWealth, least, rise] = [0, 0, 0];
    viewOf(values).forEach((x, n) => {
      const z = viewOf(stakes)[n] * (bound - x);
      logWealth += Math.log1p(width ? z : Math.max(-0.65, Math.min(0.65, Math.tanh(z))));
      // A fresh wealth may have started, at a higher level.
      least = Math.min(least, logWealth);
      rise = Math.max(rise, logWealth, logWealth - least - Math.log(100));
    });
    return bound < 1e100 ? [rise] : [];
  });
  expect(peaks.length).toBeGreaterThan(450);
  expect(Math.min(...peaks)).toBeGreaterThan(logLevel - 1e-4);
});
