// Files as data frames, databases and solvers export them. Each is made with a known best, which a careless reading misses.
import { type ReadOptions, readObservations } from "select-best/files";
import { describe, expect, test } from "vitest";
import { afterAdvice, comparing } from "../support/advice.js";
import { range } from "../support/data.js";
import { errorOf, scratch } from "../support/tools.js";

const { folder, write } = scratch();

const lines = (count: number, row: (n: number) => unknown[]): string => range(count).map(row).join("\n");
/** A fixed scatter of less than 0.5. */
const near = (mean: number, n: number): number => Number((mean + 0.4 * Math.sin(7 * n + mean)).toFixed(2));
/** "quick" is twice as fast on the easy instances, and the only one to solve the hard ones, which are 3 in 5. */
const solvers = (unsolved: string): string =>
  `instance,quick,slow\n${lines(20, (n) => (n % 5 < 2 ? [`i${n}`, near(5, n), near(10, n)] : [`i${n}`, near(200, n), unsolved]))}`;
/** "slow" gives up at once on most runs. */
const givingUp = (header: string, good: string, bad: string): string =>
  `solver,time,${header}\n${lines(8, (n) => ["quick", near(10, n), good])}\n${lines(8, (n) => (n < 3 ? ["slow", near(14, n), good] : ["slow", near(1, n), bad]))}`;
const withPlaceholder = (value: number): string =>
  `plan,result\n${lines(8, (n) => ["low", near(10, n)])}\n${lines(8, (n) => ["high", near(20, n)])}\n${lines(9, () => [value < 1 ? "high" : "low", value])}`;
const DESCRIBED =
  ",a,b\ncount,5.0,5.0\nmean,50,60\nstd,0.5,0.8\nmin,49,59\n25%,49.8,59.4\n50%,50,59.7\n75%,50.1,60.3\nmax,51,61";
const STARS = "product,stars,count\ngood,1,2\ngood,3,8\ngood,5,90\nbad,1,300\nbad,3,100\nbad,5,20";
const runs = (mean: number): object[] => range(5).map((seed: number) => ({ seed, metrics: { acc: near(mean, seed) } }));
const timed = (name: string, mean: number): object => ({
  name,
  stats: { mean: mean + 0.5, deviation: 0.3, sample: range(5).map((n: number) => near(mean, n)) },
});

test.each<[kind: string, file: string, flags: string, best: string]>([
  ["a total under any name", `a,b,both\n${lines(6, (n) => [10 + n * n, 90 - n, 100 + n * n - n])}`, "--goal max", "b"],
  [
    "a total beside days",
    `day,A,B,Total\n${lines(6, (n) => [`d${n}`, 48 + (n % 3), 59 + (n % 2), 107 + (n % 3) + (n % 2)])}`,
    "--goal max",
    "B",
  ],
  ["-1 for a failure", withPlaceholder(-1), "--goal min", "low"],
  ["0 for a failure", withPlaceholder(0), "--goal min", "low"],
  ["9999 for a failure", withPlaceholder(9999), "--goal max", "high"],
  ["0 for an instance not run", solvers("0"), "--goal min", "quick"],
  ["nothing for an instance not run", solvers(""), "--goal min", "quick"],
  ["TO for an instance not solved", solvers("TO"), "--goal min", "quick"],
  ["wrong answers", givingUp("correct", "True", "False"), "--goal min", "quick"],
  ["no answer", givingUp("result", "SAT", "UNKNOWN"), "--goal min", "quick"],
  [
    "no answer, in the name",
    givingUp("result", "SAT", "UNKNOWN"),
    "--goal min --name-column solver --name-column result",
    "solver=quick result=SAT",
  ],
  ["a limit reached", givingUp("termination", "Optimal", "MemLimit"), "--goal min", "quick"],
  ["an unknown ending", givingUp("termination", "Optimal", "Stalled"), "--goal min", "quick"],
  ["failures in any words", givingUp("Ende", "fertig", "Abbruch"), "--goal min --name-column solver", "quick"],
  ["statistics in rows", DESCRIBED, "--goal min", "a"],
  [
    "statistics in columns",
    "impl,count,mean,std,25%,50%,75%\na,5,50,0.5,49.8,50,50.1\nb,5,60,0.8,59.4,59.7,60.3",
    "--goal min",
    "a",
  ],
  [
    "a map that lacks the hard instances",
    JSON.stringify({
      quick: Object.fromEntries(range(16).map((n: number) => [`i${n}`, near(n < 8 ? 5 : 200, n)])),
      slow: Object.fromEntries(range(8).map((n: number) => [`i${n}`, near(10, n)])),
    }),
    "--goal min",
    "quick",
  ],
  [
    "a name for each run",
    `Name,State,optimizer,loss\n${lines(12, (n) => (n < 9 ? [`run-${n}`, "finished", n < 5 ? "adam" : "sgd", near(n < 5 ? 3 : 6, n)] : [`run-${n}`, "crashed", "sgd", 0]))}`,
    "--goal min",
    "adam",
  ],
  [
    "runs below a nested name",
    JSON.stringify({ all: [3, 6].map((mean) => ({ config: { name: `m${mean}` }, runs: runs(mean) })) }),
    "--goal max",
    "m6",
  ],
  ["a list beside its summary", JSON.stringify([timed("a", 3), timed("b", 6)]), "--goal min", "a"],
  ["frequencies", STARS, "--goal max", "good"],
  ["frequencies under any name", STARS.replace("count", "Anzahl"), "--goal max --value-column stars", "good"],
])("%s: a question, whose every answer leads to the best", async (_, file, flags, best) => {
  write("asked", file);
  expect((await comparing(`asked ${flags}`, folder)).code).toBe(1);
  expect(new Set((await afterAdvice(`asked ${flags}`, folder)).map(String))).toEqual(new Set([best]));
});

const AB = { a: [1, 2], b: [3, 4] };

test.each<[string, ReadOptions, Record<string, number[]>]>([
  ["a_ms,b_s\n900,1.5\n910,2", {}, { a_ms: [900, 910], b_s: [1500, 2000] }],
  ["a (min),b [s]\n1.5,30\n2,60", { layout: "wide" }, { "a (min)": [1.5, 2], "b [s]": [0.5, 1] }],
  ["old_KiB,newBytes\n1,512", { layout: "wide" }, { old_KiB: [1], newBytes: [0.5] }],
  ["a ops/s,b_ops_per_ms\n900,2", {}, { "a ops/s": [900], b_ops_per_ms: [2000] }],
  ["vit_s,vit_h\n1,2", {}, { vit_s: [1], vit_h: [2] }],
  ["cache 512 MB,cache 8 GB\n1,2", {}, { "cache 512 MB": [1], "cache 8 GB": [2] }],
  ["impl,elapsed\na,0:56.25\na,1:05.50\nb,1:00:01\nb,2:03", {}, { a: [56.25, 65.5], b: [3601, 123] }],
  ["run,a,b,All\n1,1,3,4\n2,2,4,6\nAll,3,7,10", {}, AB],
  ["item,a,b,All\np,1,3,2\nq,2,4,3\nAll,1.5,3.5,2.5", { layout: "wide" }, AB],
  ["a,b,all\n1,3,9\n2,4,5", {}, { ...AB, all: [9, 5] }],
  ["model,epoch,loss\na,0,9.5\na,1,1.5\nb,0,8.5\nb,1,2.5", { where: ["epoch=1"] }, { a: [1.5], b: [2.5] }],
  ["command,system,time\na,0.11,1\na,0.12,2\nb,0.13,3\nb,0.14,4", { valueColumn: "time" }, AB],
  [" impl | ms\n------+----\n a | 1\n a | 2\n b | 3\n b | 4\n(4 rows)\n", {}, AB],
  ["┌───┬───┐\n│ a │ b │\n├───┼───┤\n│ 1 │ 3 │\n│ 2 │ 4 │\n└───┴───┘", {}, AB],
  ["+---+---+\n| a | b |\n+---+---+\n| 1 | 3 |\n| 2 | 4 |\n+---+---+\n2 rows in set (0.00 sec)", {}, AB],
  ["ms  impl\n--  ----\n1   a\n2   a\n3   b\n4   b", {}, AB],
  ["Results\n=======\n\n| a | b |\n|---|---|\n| 1 | 3 |\n| 2 | 4 |\n\nMeasured twice.", {}, AB],
  ["Results\n-------\na,b\n1,3\n2,4", {}, AB],
  [JSON.stringify(Object.entries(AB).map(([name, sample]) => ({ name, hz: 0.5, stats: { sample } }))), {}, AB],
])("%j is read with %j", async (file, options, expected) => {
  expect(await readObservations(file, options)).toMatchObject({
    names: Object.keys(expected),
    samples: Object.values(expected),
  });
});

test.each<[string, ReadOptions, RegExp]>([
  ["a (ms),b (MB)\n1,2\n3,4", { layout: "wide" }, /the unit "MB", but earlier values have the unit "ms"/],
  [DESCRIBED, { layout: "wide", paired: true }, /summary statistics, not observations/],
  [DESCRIBED.replace(",a,b", ",time,memory"), {}, /different quantities/],
  ["plan,mean,n\na,5,10\nb,7,10", { countColumn: "n" }, /need one `sdColumn`/],
  [STARS.replace("90", "-9"), { valueColumn: "stars", countColumn: "count" }, /Row 4.*whole number/],
])("%j is refused with %j", async (file, options, message) => {
  expect((await errorOf(() => readObservations(file, options))).message).toMatch(message);
});

test.each<[string, string, ReadOptions]>([
  ["time_ms\n900\n910", "time_s\n1.5\n2", {}],
  ["run,time_ms\n1,900\n2,910", "run,Time (s)\n1,1.5\n2,2", {}],
  ["run,time_ms\n1,900\n2,910", "run,time_s\n1,1.5\n2,2", { valueColumn: ["time_ms", "time_s"] }],
])("the files %j and %j are put in one unit, with %j", async (a, b, options) => {
  const files = Object.entries({ a, b }).map(([name, content]) => ({ name, content }));
  const { samples, reading } = await readObservations(files, options);
  expect(samples?.flat()).toEqual([900, 910, 1500, 2000]);
  expect(reading).toMatch(/in ms; took "time_ms", ".*" for one column/);
});

test("the gaps at a column's end count with those before them", async () => {
  const { samples, warnings } = await readObservations(solvers(""), {
    layout: "wide",
    paired: true,
    skipMissing: true,
  });
  expect(samples?.map(({ length }) => length)).toEqual([8, 8]);
  expect(warnings.join()).toMatch(/12 of 20 for "slow"/);
});

test("frequencies give the mean and variance of the values that they stand for", async () => {
  const options = { valueColumn: "x", countColumn: "k" };
  // The values are 1, 1, 1, 5 and 2, 4.
  expect((await readObservations("name,x,k\na,1,3\na,5,1\nb,2,1\nb,3,0\nb,4,1", options)).summaries).toEqual([
    { count: 4, mean: 2, variance: 4 },
    { count: 2, mean: 3, variance: 2 },
  ]);
  expect((await readObservations("name,x,k\na,0,7\na,1,3\nb,0,5\nb,1,4", options)).counts).toEqual([
    { successes: 3, trials: 10 },
    { successes: 4, trials: 9 },
  ]);
});

test("hyperfine's Markdown has each command's mean and deviation", async () => {
  const file =
    "| Command | Mean [ms] | Min [ms] | Max [ms] | Relative |\n|:---|---:|---:|---:|---:|\n| `x 1` | 9.5 ± 2.0 | 7.1 | 13.0 | 1.00 |\n| `x 2` | 19.0 ± 3.0 | 15.2 | 24.1 | 2.00 ± 0.53 |";
  expect(await readObservations(file, { count: 6 })).toMatchObject({
    names: ["x 1", "x 2"],
    summaries: [
      { count: 6, mean: 9.5, variance: 4 },
      { count: 6, mean: 19, variance: 9 },
    ],
  });
});

test("placeholders count once the user says that they are real", async () => {
  const { samples, warnings } = await readObservations(withPlaceholder(-1), { goal: "min", failedRuns: "keep" });
  expect([samples?.[1].length, warnings]).toEqual([17, []]);
});

describe("ordinary files", { tags: "statistical" }, () => {
  type Row = (uniform: () => number, plan: number) => unknown[];
  const wait = (u: number): string => (-5 * Math.log(u)).toFixed(2);

  test.each<[string, Row]>([
    ["waits that are often 0", (u, plan) => [u() < 0.1 + 0.1 * plan ? 0 : wait(u()), true]],
    ["small counts", (u) => [Math.floor(6 * u()), true]],
    ["wins, draws and losses", (u) => [Math.floor(3 * u()) - 1, true]],
    ["changes that are rounded", (u) => [(8 * u() - 1.2).toFixed(1), true]],
    ["answers that are sometimes wrong", (u, plan) => [wait(u()), u() < 0.7 + 0.05 * plan]],
  ])("%s are seldom taken for failures", async (_, row) => {
    const REPLICATIONS = 600;
    let state = 2468;
    // Park and Miller's generator.
    function uniform(): number {
      state = (state * 48271) % 2147483647;
      return state / 2147483647;
    }
    let raised = 0;
    for (let n = 0; n < REPLICATIONS; n++) {
      const plans = range(2 + (n % 3)).map((i: number) => lines(8 + (n % 23), () => [`p${i}`, ...row(uniform, i)]));
      const options = { nameColumn: "plan", valueColumn: "cost", goal: "min", failedRuns: "skip" } as const;
      const { diagnostics } = await readObservations(`plan,cost,correct\n${plans.join("\n")}`, options);
      raised += Number(diagnostics.some(({ code }) => code === "failed-runs"));
    }
    // One file in two hundred, and three standard errors.
    expect(raised).toBeLessThanOrEqual(REPLICATIONS / 200 + 3 * Math.sqrt(REPLICATIONS / 200));
  });
});
