// Text that fits a terminal.
import fc from "fast-check";
import { compare } from "select-best";
import { report, reportTable, wrapText } from "select-best/report";
import { expect, test } from "vitest";
import { runCli } from "../support/tools.js";

const summaries = [4280, 4391.5, 5120].map((mean) => ({ count: 30, mean, variance: 900 }));
const names = ["doctors=4 nurses=2 slot=6", "a-name-with-no-space-in-it-that-runs-on-and-on-and-on", "c"];
const comparison = compare({ summaries, names, goal: "min", baseline: 2 });

test("no line is wider than the terminal, and no mean is cut or lost", () => {
  for (let width = 20; width <= 160; width += 3) {
    const text = report(comparison, { width, warnings: ["A long warning. ".repeat(20)] });
    expect(Math.max(...text.split("\n").map(({ length }) => length))).toBeLessThanOrEqual(width);
    for (const mean of ["4280", "4392", "5120"]) expect(text).toContain(mean);
  }
});

test("columns that are left out are named, and none is if there is room", () => {
  expect(report(comparison, { width: 80 })).toMatch(/A wider terminal also shows: .*in percent/);
  expect(report(comparison, { width: 300 })).toBe(report(comparison));
});

test("a wide character takes two columns", () => {
  expect(reportTable({ columns: ["name", "n"], rows: [["東京", 1]] })).toBe("name  n\n東京  1\n");
});

test("wrapping loses nothing but spaces", () => {
  const property = fc.property(
    fc.string({ maxLength: 300, size: "max" }),
    fc.integer({ min: 20, max: 90 }),
    (text, width) => {
      const lines = wrapText(text, width).split("\n");
      expect(lines.filter(({ length }) => length > width)).toEqual([]);
      expect(lines.join("").replaceAll(" ", "")).toBe(text.replaceAll(" ", ""));
    },
  );
  fc.assert(property, { seed: 1, numRuns: 50 });
});

test("the command line fits its table and its warnings to a terminal, and not to a pipe", async () => {
  const input = "a,b\n1,5\n1,6\n1,7\n1,9\n";
  const longestOf = async (columns?: number): Promise<number[]> => {
    const { stdout, stderr } = await runCli(["compare", "-", "--goal", "max"], { input, columns });
    return [stdout, stderr].map((text) => Math.max(...text.split("\n").map(({ length }) => length)));
  };
  expect(Math.max(...(await longestOf(50)))).toBeLessThanOrEqual(50);
  expect(Math.min(...(await longestOf()))).toBeGreaterThan(50);
});
