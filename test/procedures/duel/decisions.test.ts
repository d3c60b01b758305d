import { expect, test } from "vitest";
import { range, runOn, tape } from "../../support/data.js";
import { type Rule, slowDuel, slowGate } from "./slow-reference.js";

type Draw = (i: number, random: { (): number; normal(): number }) => number;
const normal: Draw = (i, random) => 20 + 0.2 * i + (1 + (i % 3) / 2) * random.normal();
const USUAL = { goal: "max", within: 1, confidence: 0.9, n0: 6 } as const;

const CASES: Record<string, [Partial<Rule> & { k: number }, Draw]> = {
  two: [{ k: 2 }, normal],
  nine: [{ k: 9 }, normal],
  "top three": [{ k: 7, top: 3 }, normal],
  "a baseline": [{ k: 5, baseline: 3, within: 1.5 }, normal],
  "a share of gains": [{ k: 6, within: "5%" }, normal],
  "a share of costs": [{ k: 6, within: "5%", goal: "min" }, normal],
  "a range": [{ k: 5, within: 0.15, range: [0, 1] }, (i, random) => random() ** (1 + i / 8)],
  outliers: [{ k: 5, within: 1.5 }, (i, random) => normal(i, random) - 15 * Number(random() < 0.02)],
  "too few items": [{ k: 6, within: 0, items: 40 }, normal],
};

test.each(Object.entries(CASES))("the duel decides as the slow reference does: %s", (_, [options, draw]) => {
  const rule = { ...USUAL, ...options };
  for (const seed of range(6)) {
    const observe = tape(seed, draw);
    const { estimates, selected, status, bestIndex } = runOn(rule, observe);
    const slow = slowDuel(rule, observe);
    expect(estimates.map(({ count }) => count)).toEqual(slow.counts);
    expect(status).toBe(slow.isComplete ? "complete" : "budget");
    if (slow.isComplete) expect(selected.toSorted()).toEqual(slow.chosen.toSorted());
    if (selected.length > 1) continue;
    // Each row's margin is the least at which its duel is won.
    for (const [j, { couldLeadBy }] of estimates.entries()) {
      if (j === bestIndex) continue;
      expect(slow.isWonAt(bestIndex, j, couldLeadBy + 1e-9)).toBe(true);
      if (couldLeadBy > 0.01) expect(slow.isWonAt(bestIndex, j, couldLeadBy - 0.005)).toBe(false);
    }
  }
});

/** With so many contenders and rounds, a stage takes several rounds. */
const STRIDES: Record<string, [Partial<Rule>, Draw]> = {
  "a range": [{ within: 0.1, range: [0, 1] }, (i, random) => random() ** (1 + i / 400)],
  "top two, until the items run out": [{ within: 0.01, range: [0, 1], top: 2, items: 139 }, (_, random) => random()],
};

test.each(Object.entries(STRIDES))("so it does in strides: %s", { tags: "statistical" }, (_, [options, draw]) => {
  const rule = { ...USUAL, k: 40, ...options };
  for (const seed of range(3)) {
    const observe = tape(seed, draw);
    expect(runOn(rule, observe).estimates.map(({ count }) => count)).toEqual(slowDuel(rule, observe).counts);
  }
});

const GATED = Object.entries(CASES).filter(([, [{ top, baseline }]]) => (top ?? baseline) === undefined);

test.each(GATED)("a gate decides as the slow reference does: %s", (_, [options, draw]) => {
  for (const seed of range(6)) {
    const rule = { ...USUAL, ...options, gate: seed % 2 === 0 ? 0 : options.k - 1 };
    const observe = tape(seed, draw);
    const { gate, estimates } = runOn(rule, observe);
    expect({ verdict: gate, counts: estimates.map(({ count }) => count) }).toEqual(slowGate(rule, observe));
  }
});
