// The charts of the HTML report.
import { compare, type Progress, selectBest } from "select-best";
import { runSelection } from "select-best/node";
import { report } from "select-best/report";
import { expect, test } from "vitest";

const figureOf = (page: string, caption: string): string =>
  new RegExp(`<figcaption>${caption}.*?</figure>`).exec(page)?.[0] ?? "";

const pointsOf = (figure: string): number[][] =>
  (/<polyline points="([^"]*)/.exec(figure)?.[1] ?? "").split(" ").map((point) => point.split(",").map(Number));

function pageOver(names: string[], means: number[]): string {
  const summaries = means.map((mean) => ({ count: 1e4, mean, variance: 4e4 }));
  return report(compare({ summaries, names, goal: "max" }), {
    format: "html",
    objective: "yield",
    units: { yield: "kg" },
  });
}

test.each([
  ["cost", "lower", ["small", "medium", "large"]],
  ["throughput", "higher", ["wasteful", "large"]],
  // Its name says nothing, and it rises with the objective.
  ["watts", "lower", ["small", "medium", "large"]],
])("the frontier against %s joins those that none beats on both", async (metric, direction, expected) => {
  const models = { small: [60, 1], medium: [80, 3], poor: [70, 4], large: [90, 8], wasteful: [85, 9] };
  const outcome = await selectBest({
    alternatives: Object.values(models),
    simulate: ([score, other], { random }) => ({ score: score + random.normal(), [metric]: other }),
    ...{ objective: "score", goal: "max", within: 1, seed: 1 },
  });
  const figure = figureOf(report(outcome, { format: "html", names: Object.keys(models) }), `score against ${metric}`);
  const nameAt = ([x, y]: number[]) =>
    new RegExp(`<svg x="${x}%" y="${y}%"[^>]*><path[^>]*><title>(\\w+)`).exec(figure)?.[1];
  expect(pointsOf(figure).map(nameAt)).toEqual(expected);
  expect(figure).toContain(`if ${direction} ${metric} is better`);
});

test("two settings make a heat map, with each mean in its place and the best framed", () => {
  const names = ["a=10 b=x", "a=10 b=y", "a=2 b=x", "a=2 b=y"];
  const figure = figureOf(pageOver(names, [100, 200, 400, 300]), "The mean yield \\(kg\\) by a and b");
  expect(figure.match(/(?<=>)\d+/g)).toEqual(["2", "400", "300", "10", "100", "200"]);
  expect(figure).toMatch(/class="chosen shade\d"[^>]*>400/);
});

test("one setting makes a line, in the order of its values", () => {
  const figure = figureOf(pageOver(["n=3", "n=1", "n=2"], [200, 100, 300]), "The mean yield by n");
  const [first, second, third] = pointsOf(figure);
  expect(second[0]).toBeCloseTo((first[0] + third[0]) / 2, 1);
  expect(third[1]).toBeCloseTo((first[1] + second[1]) / 2, 1);
  expect(second[1]).toBeLessThan(first[1]);
  expect(figure).toContain("Mean yield (kg): higher is better");
});

test("names that are not one grid get no chart of settings", () => {
  expect(pageOver(["n=3", "m=1", "n=2"], [200, 100, 300])).not.toMatch(/mean yield[^<]* by /);
});

test("the course of a run shows its margin narrowing to what was asked", async () => {
  const options = { alternatives: [0, 0.1], goal: "max", within: 0.2, seed: 1 } as const;
  const simulate = (mean: number, { random }) => mean + random.normal();
  const course: Progress[] = [];
  const outcome = await selectBest({ ...options, simulate, onProgress: (progress) => course.push(progress) });
  const whole = await runSelection({ ...options, simulate });
  for (const page of [report(outcome, { format: "html", course }), report(whole, { format: "html" })]) {
    const figure = figureOf(page, "How the margin narrowed");
    const asked = Number(/class="limit" x2="100%" y1="([\d.]+)/.exec(figure)?.[1]);
    const depths = pointsOf(figure).map(([, y]) => y);
    expect([depths[0] < asked, Number(depths.at(-1)) >= asked]).toEqual([true, true]);
  }
  expect(JSON.parse(report(whole, { format: "json" }))).not.toHaveProperty("course");
});

test("a page stays small, however many alternatives there are", () => {
  const means = Array.from({ length: 3000 }, (_, n) => 10 * n);
  expect(
    pageOver(
      means.map((n) => `n=${n}`),
      means,
    ).length,
  ).toBeLessThan(200_000);
});
