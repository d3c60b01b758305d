// A comparison's headline, and the table that it rests on.
import { type CompareOptions, compare, screen, selectBest } from "select-best";
import { report } from "select-best/report";
import { expect, test } from "vitest";
import { generator, range } from "../support/data.js";
import { expectRare, runsFor } from "../support/rates.js";

const NAMES = ["a", "b", "c", "d"];

/** Each difference has a standard error of 1, on very many degrees of freedom. */
function textOf(means: number[], more: object = {}): string {
  const summaries = means.map((mean) => ({ count: 1e6, mean: 100 + mean, variance: 5e5 }));
  return report(compare({ summaries, names: NAMES.slice(0, means.length), goal: "max", ...more }));
}

test.each<[number[], RegExp]>([
  [
    [1.6, 0],
    /^a leads, but that is not settled: .*\nAt worst, a is 0.045 behind.*\n.*\n\n.*\n.*\nb .* -0.1 to 3.3 .*could be/,
  ],
  [[1.65, 0], /^a is the best or tied for best, with 95% confidence\.\n.*\n\n.*\n.*\nb .* 0.005 to 3.3 .*beaten/],
  [
    [2, 0],
    /^a is the best, with 95% confidence\.\n.*\n\n.*\n.*\nb .* 0.3 to 3.7 .*beaten\n[\s\S]*interval of 0.04 to 4.0/,
  ],
  [[0, 0], /^a is level with b, and it is not settled/],
  [[0], /^a is the only alternative, so there is nothing to compare it with\./],
])("the verdict on %j follows the normal quantiles 1.645 and 1.960", (means, expected) => {
  expect(textOf(means)).toMatch(expected);
});

test("a row is beaten just if its limits are above 0, and the headline counts the rest", () => {
  const random = generator(1);
  const seen = new Set<string>();
  for (const run of range(120)) {
    const draw = (i: number): number => (run % 2 ? Number(random() < 0.3 + i / 8) : i / 3 + random.normal());
    const samples = range(2 + (run % 3)).map((i) => range(30).map(() => draw(i)));
    const options = { samples, paired: run % 4 > 1, sequential: run % 5 === 0, names: NAMES.slice(0, samples.length) };
    const text = report(compare({ ...options, goal: "max" }));
    const rows = [...text.matchAll(/^\w .* to .* (\S+) to \S+ .* (beaten|could be best)$/gm)];
    expect(rows).toHaveLength(samples.length - 1);
    for (const [, low, standing] of rows) expect(Number(low) > 0).toBe(standing === "beaten");
    expect(/^\w (is the|looks) best/.test(text)).toBe(rows.every((row) => row[2] === "beaten"));
    for (const row of rows) seen.add(row[2]);
  }
  expect(seen.size).toBe(2);
});

test("of two that are the same, one is called the best outright in at most 1 test in 20", {
  tags: "statistical",
}, () => {
  const random = generator(1);
  const runs = 4 * runsFor(0.05);
  const outright = range(runs).filter(() => textOf([random.normal(), 0]).includes("is the best, with"));
  expectRare(outright.length / runs, 0.05, runs);
});

test.each([
  [{ doubt: true }, /^a looks best, with an unproven 95% confidence \(see the warning\)\./],
  [{}, /^a is the best, with 95% confidence, but see the warning\./],
])("a reader's warning with %j leaves no claim bare", (facts, headline) => {
  const diagnostics = [{ code: "failed-runs", message: "Some runs failed.", ...facts }];
  expect(textOf([9, 0, 1], { diagnostics })).toMatch(headline);
  const claims = textOf([9, 0, 1], { diagnostics, baseline: 1, within: 1 }).split("\nThe limits")[0];
  expect(claims.match(/see the warning/g)).toHaveLength(3);
  expect(claims).not.toMatch(/with 95% confidence(?!, but)/);
  const counts = [90, 10].map((successes) => ({ successes, trials: 100 }));
  expect(report(screen({ counts, goal: "max", diagnostics }))).toMatch(/^.*\nThe best is .*see the warning/);
});

test("a note leaves the verdict as it is", () => {
  const diagnostics = [{ code: "hint", message: "A note.", note: true }];
  expect(textOf([9, 0], { diagnostics })).toMatch(/^a is the best, with 95% confidence\./);
});

test.each<[number[], RegExp]>([
  [[0, 1.8], /^It is not settled whether any is better than a, or worse\.\n(.*\n){4}b .* -0.2 to 3.8 .*not settled\n/],
  [[0, -3], /^None is shown to be better than a; b is worse than a, with 95% confidence\./],
  [
    [0, 3, 9, -3],
    /^c and b are better than a, with 95% confidence\.\n.* 109\.0 for c, against 100\.0 .*\n.* gain is 9\.0 .* 9\.0% of .*\nc is the best, with 95% confidence\./,
  ],
])("against a baseline, the verdict on %j follows its intervals", (means, expected) => {
  expect(textOf(means, { baseline: 0 })).toMatch(expected);
});

test("every format has the baseline and those that are good enough", () => {
  const counts = range(30).map((i) => ({ successes: 1e5 + 1000 * i, trials: 1e6 }));
  const options: CompareOptions = {
    counts,
    goal: "max",
    names: counts.map((_, i) => `v${i}`),
    baseline: 0,
    within: "2%",
  };
  const result = compare(options);
  expect(report(result)).toMatch(
    /Within 2% \(0.256 percentage points\) of the best, with 95% confidence: v29 and v28\.[\s\S]*\nv0 .* baseline\n/,
  );
  expect(report(result, { format: "html" })).toMatch(/How far ahead of v0.*better by.*good enough/s);
  expect(report(result, { format: "csv" })).toMatch(
    /,behind best low,behind best high,gain,gain low,gain high,good enough\n.*,true\n/,
  );
  const { alternatives, baselineName, goodEnoughNames } = JSON.parse(report(result, { format: "json" }));
  expect([baselineName, goodEnoughNames, alternatives[29].gain]).toEqual([
    "v0",
    ["v28", "v29"],
    expect.closeTo(0.029, 9),
  ]);
});

test("a verdict that rules out none does not count them", () => {
  const summaries = range(8).map((i) => ({ count: 5, mean: 4280 + i, variance: 1e10 }));
  const text = report(compare({ summaries, goal: "max" }));
  expect(text).toMatch(/^alternative 7 leads, but that is not settled: any of the 8 could be the best\./);
  expect(text).toMatch(/\nalternative 0 +4280 [\s\S]*To settle which is best, collect more/);
});

test("a leader that is good enough is chosen, though the best is not settled", () => {
  // At worst a is 1.645 − 1 behind, and b is 1.645 + 1.
  expect(textOf([1, 0], { within: 0.7 })).toMatch(
    /^Choose a\. It is within 0\.7 of the best, with 95% confidence\.\na leads/,
  );
  expect(textOf([1, 0], { within: 2.7 })).toMatch(/^Choose a\..*\nSo is b\./);
  expect(textOf([1, 0], { within: 0.6 })).toMatch(/^a leads.*\n.*\nNone is shown to be within 0\.6/);
});

test("a run that stops early says which rivals may be better, and than what", async () => {
  const outcome = await selectBest({
    alternatives: [0, 0.01, 0],
    simulate: (mean, { index, replication }) => mean + ((index + replication) % 3),
    goal: "max",
    within: 0.001,
    n0: 30,
    maxObservations: 90,
  });
  expect(report(outcome, { names: ["a", "b", "c"] })).toContain("It is still open whether a or c is better than b.");
});
