// The command line on files as tools export them. The expected figures were worked out from the files separately.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readAlternatives } from "select-best/files";
import { expect, test } from "vitest";
import { cli, cliJson, ROOT } from "../support/tools.js";

const file = (name) => join(ROOT, "test/cases/files", name);
const APPLES = ["--goal", "max", "--name-column", "hives", "--value-column", "count apples"];
const flagsOf = (flags) => (Array.isArray(flags) ? flags : flags.split(" "));

test.concurrent.each([
  [
    "wide-with-settings.csv",
    "--goal max --value-column greedy --value-column anneal --value-column tabu",
    "anneal",
    3,
    24,
  ],
  ["netlogo7.csv", APPLES, "4", 3, 6, 429],
  ["netlogo7.csv", "--goal max", "4", 3, 6, 429],
  ["netlogo7-every-step.csv", APPLES, "4", 3, 6],
  ["netlogo7-resaved.csv", APPLES, "4", 3, 6],
  [
    "two-factors.csv",
    "--goal min --name-column cranes --name-column rule --value-column wait",
    "cranes=2 rule=priority",
    4,
    6,
    3.61,
  ],
  ["true-false.csv", "--goal max --name-column arm --value-column returned", "green", 2, 40, 0.65],
  ["true-false.csv", "--goal max", "green", 2, 40, 0.65],
  [
    "row-per-alternative.csv",
    "--goal max --layout rows --name-column params --value-column split*",
    "{'depth': 4}",
    3,
    5,
    0.903,
  ],
  ["metric-per-row.csv", "--goal max --name-column window --where metric=throughput", "16", 3, 5],
  ["timings.json", "--goal min", "pack --fast", 2, 8, 1.2288],
  ["paired.csv", "--goal max --paired", "north", 2, 20],
])("%s with %s", async (name, flags, best, k, count, mean) => {
  const { estimates, survivorNames } = await cliJson("screen", file(name), ...flagsOf(flags));
  const estimate = estimates.find((entry) => entry.name === best);
  expect([survivorNames, estimates.length, estimate.count]).toEqual([[best], k, count]);
  if (mean) expect(estimate.mean / mean).toBeCloseTo(1, 2);
});

test.concurrent.each([
  ["wide-with-settings.csv", "--goal max", /"Nodes", "Density" \(settings\).*--value-column greedy .*--paired/s],
  ["trials.csv", "--goal min", /"Value".*several runs/s],
  ["summary.csv", "--goal max --name-column Benchmark --value-column Score", /summaries.*--count-column/s],
  ["two-factors.csv", "--goal min --value-column wait", /differ in "cranes".*--name-column/s],
  ["metric-per-row.csv", "--goal max --name-column window", /--where "metric=throughput"/],
  ["row-per-alternative.csv", "--goal max", /--layout rows --value-column "split\*/],
])("%s is refused with %s", async (name, flags, message) => {
  const { code, stdout, stderr } = await cli("screen", file(name), ...flagsOf(flags));
  expect([code, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(message);
});

test("one line says how a file was read", async () => {
  const { stderr } = await cli("screen", file("true-false.csv"), "--goal", "max");
  expect(stderr.split("\n")[0]).toBe(
    'Read CSV, long layout: 2 alternatives, 80 observations; names from "arm"; values from "returned"; ignored "visitor".',
  );
});

test("next warns when the rows that it did not need favour another", async () => {
  const flags = flagsOf("--goal min --name-column solver --delta 1");
  const { warnings, guarantee } = await cliJson("next", file("sorted-by-instance.csv"), ...flags);
  expect(warnings.join()).toMatch(/favour "steady"/);
  expect(guarantee).toBe("heuristic");
});

test("files of alternatives lose nothing", () => {
  const read = (text) => readAlternatives(text, { format: "csv" }).alternatives;
  expect(read(readFileSync(file("quoted-lists.csv"), "utf8"))).toEqual([
    { name: "a", mix: "1;2;3" },
    { name: "b", mix: "3;4;5" },
  ]);
  expect(read(readFileSync(file("hash-header.csv"), "utf8")).map((row) => row["# of agents"])).toEqual([5, 6, 7]);
  expect(read("# staffing, by shift\nagents,shift\n5,day")).toEqual([{ agents: 5, shift: "day" }]);
  expect(read("id\n9007199254740993\n12")).toEqual([{ id: "9007199254740993" }, { id: "12" }]);
});
