import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { rounded } from "../../dist/report/rounding.js";
import { range } from "../support/data.js";
import { cli, cliJson, scratch } from "../support/tools.js";

const { write, path } = scratch();
const NAME = "<script>alert(1)</script>";
const data = write("data.csv", `${NAME},b\n10,1\n12,2\n14,3\n`);

test.each([
  [12.3456, [12.011, 12.679], false, ["12.35", "12.01 to 12.68"]],
  [123456, [118000.1, 128912], false, ["123500", "118000 to 129000"]],
  [-0.001, [-0.5, 0.5], false, ["-0.00100", "-0.50 to 0.50"]],
  [4280, [-2e5, 2.1e5], false, ["4280", "-200000 to 210000"]],
  [1e-17, [-0.5, 0.5], false, ["0.00", "-0.50 to 0.50"]],
  [0.0123, [0.0111, 0.0135], true, ["12.3 ms", "11.1 to 13.5 ms"]],
  [2 / 3, [2 / 3 - 1e-15, 2 / 3 + 1e-15], false, ["0.666667", "no spread"]],
  [5, [5, 5], false, ["5", "no spread"]],
  [1 / 3, [-Infinity, Infinity], false, ["0.3333", "unbounded"]],
])("%d in %j is rounded by its half-width", (estimate, interval, isTime, expected) => {
  expect(rounded(estimate, interval, isTime)).toEqual(expected);
});

test("compare prints a verdict and a ranking", async () => {
  const { stdout } = await cli("compare", data, "--goal", "min");
  // With two means, each interval is at 0.975: t(0.9875, 2) = 6.205, and 6.205/√3 = 3.58.
  expect(stdout).toMatch(/^b is the best, with 95% confidence\.\n.*\n\n.*\nb +2\.00 +-1\.6 to 5\.6 .*\n<script>/);
});

test("a long table counts the rest", async () => {
  const wide = write(
    "wide.csv",
    [0, 1, 2].map((r) => range(30).map((i) => (r ? 1000 * i + r / 7 : `p${i}`))).join("\n"),
  );
  expect((await cli("compare", wide, "--goal", "max")).stdout).toMatch(/\np10 .*\nAnd 10 more: 10 beaten\./);
});

test.each([["compare"], ["next", "--delta", 1]])(
  "the report of %s keeps names as text, and fetches nothing",
  async (command, ...flags) => {
    const report = path(`${command}.html`);
    expect((await cli(command, data, "--goal", "max", "--report", report, ...flags)).code).toBe(0);
    const page = readFileSync(report, "utf8");
    expect(page).toContain("&#60;script&#62;alert(1)");
    expect(page).toContain(`select-best ${command}`);
    expect(page).not.toMatch(/<script|src=|href=|url\(|NaN/);
  },
);

test("a report does not replace a file of data", async () => {
  expect((await cli("compare", data, "--goal", "max", "--report", data)).code).toBe(2);
  expect(readFileSync(data, "utf8")).toContain("10,1");
});

test("a run that its budget stopped does not say selected", async () => {
  const model = write("noise.mjs", "export default (_, { random }) => random.normal();");
  const flags = ["--grid", "a=1..3", "--simulator", model, "--goal", "max", "--procedure", "betting", "--seed", 1];
  const { stdout } = await cli("run", ...flags, "--max-observations", 90);
  expect(stdout).toMatch(/^The leader so far is .*Observations: 90$/ms);
  expect(stdout).not.toContain("selected");
});

test("plan's sequential costs lie between the bound for known variances and the two-stage cost", async () => {
  const plan = await cliJson("plan", "--k", 10, "--delta", 1, "--variance", 25);
  for (const { typical, worst } of Object.values(plan.sequentialObservations)) {
    // Wald's bound for telling just two apart at 0.95: 4σ²(1 − 2α) ln 19 / (2δ²) = 132.
    expect(typical).toBeGreaterThan(132);
    expect(worst).toBeGreaterThan(typical);
    expect(typical).toBeLessThan(plan.expectedObservations.rinott);
  }
  expect(Object.keys(plan.sequentialObservations)).toEqual(["betting", "kn"]);
});
