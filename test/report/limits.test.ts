// A run with limits, as a manager reads it.
import { createSelection, restoreSelection, selectBest } from "select-best";
import { report } from "select-best/report";
import { describe, expect, test } from "vitest";
import { cli, cliJson, scratch } from "../support/tools.js";

/** Nothing varies but by 1 part in 1,000, so every figure of the report follows from this table. */
const PLANS = {
  lean: { cost: 300, wait: 40, late: 0.7 },
  tight: { cost: 400, wait: 8, late: 0.3 },
  right: { cost: 500, wait: 6, late: 0.1 },
  rich: { cost: 700, wait: 2, late: 0.05 },
  odd: { cost: 900, wait: 30, late: 0.1 },
};
const names = Object.keys(PLANS);
const constraints = [
  { metric: "wait", atMost: 10, tolerance: 1 },
  { metric: "late", atMost: 0.2, tolerance: 0.02 },
];
const units = { cost: "$", wait: "min", late: "%" };
const run = (margin: object) =>
  selectBest({
    alternatives: Object.values(PLANS),
    simulate: (plan, { random }) =>
      Object.fromEntries(Object.entries(plan).map(([name, mean]) => [name, mean * (1 + random.normal() / 1e3)])),
    ...{ objective: "cost", goal: "min", constraints, seed: 1, ...margin },
  });

describe.each([{ delta: 25 }, { within: 25 }])("with %j", async (margin) => {
  const outcome = await run(margin);
  const text = report(outcome, { names, units });

  test("the verdict says what to choose, and why not a cheaper one", () => {
    const [headline, mean, limits, cheaper] = text.split("\n");
    expect(headline).toMatch(/^Choose right\. It is .*the best that clearly meets the limits, with 95% confidence/);
    expect(mean).toMatch(/^Its mean cost is \$(500\.|499\.9)/);
    expect(limits).toMatch(/wait is 6\.00 min \(limit 10 min\) and late is 10\.0% \(limit 20%\)/);
    expect(cheaper).toMatch(
      /^2 others have a lower mean cost, but .* break a limit\. The nearest is tight, whose late is 30/,
    );
    expect(text).toContain("wait 9 to 11 min and late 18 to 22%");
  });

  test("those that meet the limits come first, and the rest name every limit that they break", () => {
    expect(text.match(/^\w+(?= +\d{3})/gm)).toEqual(["right", "rich", "tight", "lean", "odd"]);
    expect(text).toMatch(/^tight .* breaks late\nlean .* breaks wait and late\nodd .* breaks? wait$/m);
    expect(report(outcome, { format: "csv" })).toMatch(/,breaks\n.*,wait <= 10 and late <= 0.2\n.*,late <= 0.2\n.*,\n/);
    const { estimates } = JSON.parse(report(outcome, { format: "json" }));
    expect(estimates.map(({ breaks }) => breaks)).toEqual([[0, 1], [1], [], [], [0]]);
  });

  test("each limit has a plot, on which the line parts those that break it from the rest", () => {
    const page = report(outcome, { format: "html", names, units });
    const plots = page.match(/<figcaption>cost against.*?<\/figure>/g) ?? [];
    const beyond = plots.map((plot) => {
      const limit = Number(/class="limit" x1="([\d.]+)/.exec(plot)?.[1]);
      const points = [...plot.matchAll(/<svg x="([\d.]+)%[^>]*><path[^>]*><title>(\w+)/g)];
      return points.flatMap(([, x, name]) => (Number(x) > limit ? [name] : [])).sort();
    });
    expect(beyond).toEqual([
      ["lean", "odd"],
      ["lean", "tight"],
    ]);
    expect(plots[0]).toMatch(
      /Mean cost \(\$\).*limit 10 min.*point chosen"><path[^>]*><title>right.*Mean wait \(min\)/,
    );
    expect(page.match(/(?<=<tr class=")\w+/g)).toEqual(["chosen", "out", "outside", "outside", "outside"]);
  });
});

test("a mean is not rounded onto its limit", async () => {
  const outcome = await run({ delta: 25 });
  outcome.estimates[1].metrics = { cost: 400, wait: 10.004, late: 0.3 };
  expect(report(outcome, { names })).toMatch(/^tight .* 10\.004 /m);
});

test("each metric has its variance, which a checkpoint keeps", () => {
  let selection = createSelection({ k: 2, goal: "max", objective: "x", delta: 1 });
  const rows = [2, 4, 4, 4, 5, 5, 7, 9].map((y, r) => ({ x: r, y: 1e9 + y, ...(r > 0 && { rare: r }) }));
  selection.tell({ index: 0, from: 0 }, rows.slice(0, 3));
  selection = restoreSelection(selection.save());
  selection.tell({ index: 0, from: 3 }, rows.slice(3));
  // The squares about the means add up to 42 and 32.
  expect(selection.outcome().estimates[0].metricVariances).toEqual({ x: 6, y: expect.closeTo(32 / 7, 12) });
});

describe("a limit in percent", () => {
  const { write } = scratch();
  const fileOf = (scale: number): string => {
    const rows = Array.from({ length: 120 }, (_, r) =>
      r % 2 ? `cheap,1,${scale * (0.6 + (r % 7) / 100)}` : `dear,2,${scale * (0.9 + (r % 7) / 100)}`,
    );
    return write(`${scale}.csv`, ["name,cost,served", ...rows].join("\n"));
  };
  const flagsFor = (limit: string, scale = 1) =>
    ["next", fileOf(scale), "--objective", "cost", "--goal", "min", "--delta", 0.5, "--constraint", limit] as const;

  test("is the same share, and is shown as it was written", async () => {
    const inPercent = flagsFor("served >= 81% +- 7% in 0..100%");
    expect(await cliJson(...inPercent)).toEqual(await cliJson(...flagsFor("served >= 0.81 +- 0.07 in 0..1")));
    expect((await cli(...inPercent, "--unit", "€")).stdout).toMatch(/^Choose dear\..*€2\..*minimum 81%/s);
  });

  test.each(["served >= 80% +- 5", "served >= 0.8 +- 5%"])("%s could be read in two ways", async (limit) => {
    expect(await cli(...flagsFor(limit))).toMatchObject({ code: 2, stderr: expect.stringMatching(/or neither/) });
  });

  test("is doubted if the metric is already in percent", async () => {
    const { guarantee, diagnostics } = await cliJson(...flagsFor("served >= 80% +- 5%", 100));
    expect([guarantee, diagnostics.at(-1).code]).toEqual(["heuristic", "not-a-share"]);
  });

  test("a unit for no metric is pointed out", async () => {
    expect((await cli(...flagsFor("served >= 80% +- 5%"), "--unit", "cots=$")).stderr).toMatch(
      /"cots", which is no metric/,
    );
  });
});
