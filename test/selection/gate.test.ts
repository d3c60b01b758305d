import { compare, createSelection, evaluate, replay, restoreSelection, selectBest } from "select-best";
import { runSelection } from "select-best/node";
import { report } from "select-best/report";
import { describe, expect, test } from "vitest";
import { answer, finish, range, runOn, storedCheckpoints, tape } from "../support/data.js";
import { errorOf, sleep } from "../support/tools.js";

const simulate = (mean: number, { random }) => mean + random.normal();
const BASE = { simulate, goal: "max", within: 0.5, gate: 1, seed: 1 } as const;
const samplesOf = (means: number[], count: number): number[][] => {
  const observe = tape(1, (i, random) => means[i] + random.normal());
  return means.map((_, i) => range(count).map((r) => observe(i, r)));
};

describe("a selection's gate", () => {
  test.each([
    ["max", [10, 11], "pass", 1],
    ["max", [10, 9], "fail", 0],
    ["min", [10, 11], "fail", 0],
    ["min", [10, 9], "pass", 1],
    ["max", [5, 10, 9, 12], "fail", 3],
    ["max", [5, 10, 9, 10], "pass", 1],
  ] as const)("under %s, the second of %j gets %s", async (goal, alternatives, gate, bestIndex) => {
    for (const within of [0.5, "5%"] as const) {
      const result = await selectBest({ ...BASE, goal, alternatives, within });
      expect(result).toMatchObject({ gate, gateIndex: 1, bestIndex, status: "complete", guarantee: "proven" });
      expect(result).not.toHaveProperty("baseline");
      expect(result.survivors.includes(1)).toBe(gate === "pass");
      if (gate === "pass") expect(result.within).toBeLessThanOrEqual(within === 0.5 ? 0.5 : 0.05);
      else expect(result.estimates[1].couldLeadBy).toBe(0);
    }
  });

  test("a rival that is far behind is measured no more", async () => {
    const { estimates } = await selectBest({ ...BASE, alternatives: [10, 10, 0], within: 0.2, n0: 10 });
    expect(estimates[2].count).toBeLessThan(15);
    expect(estimates[0].count).toBeGreaterThan(50);
  });

  test.each([
    ["a budget", { maxObservations: 60 }],
    ["the items", { items: range(30) }],
    ["a time limit", { timeLimit: 0.05, simulate: (mean, call) => sleep(2).then(() => simulate(mean, call)) }],
  ])("is undecided at the end of %s, and names the candidate", async (_, limit) => {
    const result = await selectBest({ ...BASE, alternatives: [10.01, 10], within: 0.01, ...limit });
    expect(result).toMatchObject({ gate: "undecided", status: "budget", bestIndex: 1 });
    expect(result.within).toBeGreaterThan(0.01);
  });

  test("a candidate whose mean is not positive fails a percentage, and cannot pass one", async () => {
    const options = { ...BASE, within: "5%", simulate: (mean, call) => mean && simulate(mean, call) } as const;
    expect((await selectBest({ ...options, alternatives: [10, 0] })).gate).toBe("fail");
    const error = await errorOf(() => selectBest({ ...options, alternatives: [-20, -10] }));
    expect([error.message, error.outcome.gate]).toEqual([expect.stringMatching(/needs positive means/), "undecided"]);
  });

  test("results that never differ pass after a wait, which a range spares", async () => {
    const same = { ...BASE, alternatives: [0, 1], within: 0.1, items: range(150), simulate: (_, { item }) => item % 2 };
    expect((await selectBest(same)).gate).toBe("undecided");
    expect((await selectBest({ ...same, range: [0, 1] })).gate).toBe("pass");
    expect((await selectBest({ ...same, items: range(300) })).gate).toBe("pass");
  });

  test("concurrency and lookahead change nothing", async () => {
    const options = { ...BASE, alternatives: [10, 10, 9.5] };
    const { gate, estimates } = await selectBest(options);
    const eager = { concurrency: 8, lookahead: true, simulate: async (mean, call) => simulate(mean, call) };
    expect(await selectBest({ ...options, ...eager })).toMatchObject({ gate, estimates });
  });

  test.each([
    [{ gate: 2 }, /`gate` must be the index of one of the alternatives, from 0 to 1; got 2/],
    [{ gate: "new" }, /`gate` must be the index/],
    [{ gate: 0, alternatives: [1] }, /`gate` needs another alternative/],
    [{ within: undefined }, /`gate` needs `within`/],
    [{ within: 0 }, /needs a limit/],
    [{ within: undefined, delta: 1 }, /its margin is `within`/],
    [{ within: undefined, delta: 1, procedure: "kn" }, /'kn' cannot honour `gate`/],
    [{ baseline: 0 }, /`gate` cannot be honoured together with `baseline`/],
    [{ top: 2, alternatives: [1, 2, 3] }, /together with `top`/],
    [{ objective: "x", constraints: [{ metric: "y", atMost: 1, tolerance: 1 }] }, /together with `constraints`/],
    [{ paired: false }, /together with `paired: false`/],
    [{ onFailure: "drop" }, /together with `onFailure` 'drop'/],
  ])("refuses %j", async (change, message) => {
    const error = await errorOf(() => selectBest({ ...BASE, alternatives: [1, 2], ...(change as object) }));
    expect(error).toMatchObject({ code: "invalid-option", message: expect.stringMatching(message) });
  });
});

describe("a gate's checkpoint", () => {
  const OPTIONS = { k: 3, goal: "max", within: 1, gate: 1, confidence: 0.9, n0: 7 } as const;
  const observing = (means: number[]) => tape(1, (i, random) => 1e6 + means[i] + 2 * random.normal());

  test.each([
    ["pass", [-0.5, 0, -4]],
    ["fail", [1.2, 0, -4]],
  ])("goes on to %s from any moment", (gate, means) => {
    const observe = observing(means);
    let selection = createSelection(OPTIONS);
    while (!selection.done) {
      answer(selection, selection.ask()[0], observe, 1);
      selection = restoreSelection(selection.save());
    }
    expect(selection.outcome()).toEqual({ ...runOn(OPTIONS, observe), gate });
  });

  test("stored ones of version 3 go on as they did. This pins the format", () => {
    const observe = observing([1.2, 0, -4]);
    for (const saved of storedCheckpoints("duel-gate", 3))
      expect(finish(restoreSelection(saved), observe)).toEqual(runOn(OPTIONS, observe));
  });

  test("is judged afresh for another margin or another rival, and refuses another candidate", async () => {
    let resume = "";
    const first = { ...BASE, alternatives: [11, 10] };
    const failed = await selectBest({
      ...first,
      onCheckpoint: (saved) => {
        resume = saved;
      },
    });
    expect(failed.gate).toBe("fail");
    const { observations } = failed;
    expect(await selectBest({ ...first, resume, within: 5 })).toMatchObject({ gate: "pass", observations });
    const more = await selectBest({ ...first, resume, within: 5, alternatives: [11, 10, 30] });
    expect(more).toMatchObject({ gate: "fail", bestIndex: 2 });
    for (const gate of [0, undefined])
      expect((await errorOf(() => selectBest({ ...first, resume, gate }))).message).toMatch(/`gate` was 1/);
  });
});

describe.each([
  ["replay", (data, options) => replay(data, { goal: "max", gate: 1, ...options })],
  ["compare", (data, options) => compare({ ...data, goal: "max", gate: 1, ...options })],
])("%s, on data in hand", (_, judge) => {
  // With 400 of each, a gap has a standard error of 0.07.
  test.each([
    [[10, 10], 0.5, "pass"],
    [[10, 9], 0.5, "fail"],
    [[10, 10], 0.01, "undecided"],
    [[8, 10, 11], 0.5, "fail"],
  ])("means of %j within %f give %s", (means, within, gate) => {
    expect(judge({ samples: samplesOf(means, 400) }, { within })).toMatchObject({ gate, gateIndex: 1 });
  });

  test("one that is shown to be both worse and within the margin passes", () => {
    const samples = samplesOf([10, 9], 400);
    expect([0.5, 2].map((within) => judge({ samples }, { within }).gate)).toEqual(["fail", "pass"]);
  });

  test.each([
    ["$", "$0.5", "$1"],
    ["min", "0.5 min", "1 min"],
    ["%", "50 percentage points", "100 percentage points"],
  ])("its sentences are in the unit %s", (unit, margin, gap) => {
    const [old] = samplesOf([10], 400);
    const samples = [old, old.toReversed().map((x) => x + 1)];
    const result = judge({ samples, names: ["old", "new"] }, { within: 0.5 });
    expect(report(result, { units: { "": unit } }).split("\n", 2)).toEqual([
      `Pass: new is at most ${margin} worse than old, with 95% confidence.`,
      `It measured ${gap} better than old. Observations: 800.`,
    ]);
  });

  test("a doubt about the shape leaves the verdict, and one about the data takes it away", () => {
    const sentenceWith = (code: string, means: number[]): string => {
      const diagnostics = [{ code, message: "Something is odd.", doubt: true }];
      const result = judge({ samples: samplesOf(means, 400), names: ["old", "new"], diagnostics }, { within: 0.5 });
      return `${result.gate} ${result.guarantee} ${report(result).split("\n")[0]}`;
    };
    expect(sentenceWith("one-process", [10, 10])).toMatch(
      /^pass heuristic Pass: .* an unproven 95% confidence \(see the warning\)\.$/,
    );
    for (const means of [
      [10, 10],
      [10, 9],
    ])
      expect(sentenceWith("failed-runs", means)).toMatch(
        /^undecided heuristic Undecided: .* not be a fair test of new/,
      );
  });

  test("refuses a gate with no margin, or beside a baseline", async () => {
    const data = { samples: samplesOf([1, 2], 5) };
    expect((await errorOf(() => judge(data, {}))).message).toMatch(/`gate` needs `within`/);
    expect((await errorOf(() => judge(data, { within: 1, baseline: 0 }))).message).toMatch(/with `baseline`/);
  });
});

test("replay has the candidate catch up with a rival that has more", () => {
  const [old, candidate] = samplesOf([10, 10], 100);
  const { requests, gate } = replay({ samples: [old, candidate.slice(0, 30)] }, { goal: "max", within: 0.01, gate: 1 });
  expect({ gate, requests }).toMatchObject({ gate: "undecided", requests: [{ index: 1, from: 30 }] });
});

test("a time-out that was retried takes the verdict away", async () => {
  let hasHung = false;
  const hanging = (mean: number, call) => {
    if (hasHung) return simulate(mean, call);
    hasHung = true;
    return new Promise<number>(() => {});
  };
  const result = await runSelection({ ...BASE, alternatives: [10, 12], simulate: hanging, timeout: 0.02, retries: 1 });
  expect(result).toMatchObject({ status: "complete", gate: "undecided", diagnostics: [{ code: "retried-timeouts" }] });
});

test("evaluate gives the share of each verdict", async () => {
  const sharesOf = async (means: number[], maxObservations?: number) =>
    (await evaluate({ means, variances: 1, within: 0.01, gate: 1, maxObservations, replications: 20, seed: 1 })).gate;
  expect(await sharesOf([0, 9])).toEqual({ pass: 1, fail: 0, undecided: 0 });
  expect(await sharesOf([9, 0])).toEqual({ pass: 0, fail: 1, undecided: 0 });
  expect((await sharesOf([0, 0], 40))?.undecided).toBeGreaterThan(0.8);
});
