// `compare` on the files in test/cases/files. The right answers are those that each file was made to have.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readObservations } from "select-best/files";
import { expect, test } from "vitest";
import { afterAdvice, comparing } from "../support/advice.js";
import { ROOT } from "../support/tools.js";

const FOLDER = join(ROOT, "test/cases/files");
const SPLITS = '--goal max --layout rows --name-column params --value-column "split*"';
const EPOCHS = "epochs.csv --goal max --name-column model --value-column score";
const GAMES = "game-pairs.csv --goal max --name-column engine --value-column points --pair-column opening";
const read = (name: string, options = {}) => readObservations(readFileSync(join(FOLDER, name)), options);

test.each<[line: string, survivors: string[], warning?: string]>([
  ["jmh-forks.json --goal min", ["demo.Maps.open", "demo.Maps.chained"]],
  [`${EPOCHS} --pair-column sample_id`, ["otter", "heron"]],
  ["ab-totals.csv --goal max --value-column conversions --trials-column visitors", ["redesign"]],
  ["ab-totals.csv --goal max", ["redesign"]],
  ["ab-daily.csv --goal max", ["redesign"]],
  ["criterion-raw.csv --goal min", ["table"]],
  ["criterion-raw.csv --goal min --per-column iteration_count", ["table"]],
  ["variety-trial.csv --goal max --name-column variety --pair-column block --equal-variances", ["V05"]],
  ["two-files-before.csv two-files-after.csv --goal min", ["two-files-after"]],
  ["two-files-before.csv --goal min", ["score"], "single-alternative"],
  ["hyperfine-failed.json --goal min", ["squash --level 3"], "failed-runs"],
  ["all-missing.csv --goal max --name-column model --value-column accuracy --skip-missing", ["large"], "failed-runs"],
  ["nl-aborted.csv --goal min", ["1"], "failed-runs"],
  ["hyperfine-same-name.json --goal min", ["job1 #1"]],
  ["hf-param-metric.json --goal min", ["sleep 0.01"]],
  ["nl-seeds-rain.csv --goal min", ["initial-seeds=10 rain=1"]],
  ["gbench-args.json --goal min --where arg1=1000", ["BM_a/1000"]],
  ["jmh-thrpt.json --goal min", ["demo.B.slow"], "unusual-goal"],
  ["jmh-two-modes.json --goal min --where mode=avgt", ["demo.B.fast mode=avgt"]],
  ["go-bench.txt --goal min", ["Join/builder"]],
  ["promptfoo.json --goal max", ["stepwise"]],
  ["vitest-bench.json --goal min", ["loop"], "one-process"],
  ["jaamsim.dat --goal min", ["scenario 2"], "other-outputs"],
  ["omnet-scavetool.csv --goal max", ["window=8"]],
  ...["time-of-day", "inline-and-v", "cdata", "dm-format", "merged-names"].map((name): [string, string[]] => [
    `x-${name}.xlsx --goal min`,
    ["north"],
  ]),
  ["x-bool-true.xlsx --goal max", ["south"]],
  ["x-hidden-rows.xlsx --goal min", ["north", "south"], "hidden-cells"],
])("%s leaves %j", async (line, survivors, warning) => {
  const answer = await comparing(line, FOLDER);
  expect([answer.survivors, [...new Set(answer.warnings)]]).toEqual([survivors, warning ? [warning] : []]);
  expect(answer.doubts.length > 0).toBe(warning !== undefined && warning !== "other-outputs");
});

test.each<[line: string, ...survivors: string[][]]>([
  [EPOCHS, ["otter", "heron"], ["otter", "heron"]],
  ["ab-totals.csv --goal max --value-column conversions", ["redesign"]],
  ["ab-daily.csv --goal max --name-column variant --value-column conversions", ["redesign"], ["redesign"]],
  ["race-coverage.csv --goal min --value-column cost", ["elite"]],
  ["race-coverage.csv --goal min --pair-column instance", ["elite"]],
  // The first is on r2, and the second on the error.
  [`cv-two-metrics.csv ${SPLITS}`, ["{'depth': 6}"], ["{'depth': 2}"]],
  [`halving.csv ${SPLITS}`, ["{'m': 'b'}"]],
  ["halving.csv --goal max", ["{'m': 'b'}"]],
  ["jmeter-failures.jtl --goal min --name-column label --value-column elapsed", ["pool"]],
  ["all-missing.csv --goal max", ["large"]],
  ["wide-two-settings.csv --goal min", ["anneal"]],
  ["wide-with-settings.csv --goal max", ["anneal"]],
  ["row-per-alternative.csv --goal max", ["{'depth': 4}"]],
  ["jmh-two-modes.json --goal min", ["demo.B.fast mode=thrpt"], ["demo.B.fast mode=avgt"]],
  ["bdn-report.csv --goal min", ["Span"]],
])("%s is refused, and its advice leads to %j", async (line, ...survivors) => {
  expect((await comparing(line, FOLDER)).code).toBe(1);
  expect(await afterAdvice(line, FOLDER)).toEqual(survivors);
});

test.each<[line: string, doubt: string, firstAdvice: string[] | undefined]>([
  ["gbench-args.json --goal min", "different-tasks", ["BM_a/1000"]],
  ["jmh-thrpt.json --goal min", "unusual-goal", ["demo.B.fast"]],
  ["x-hidden-rows.xlsx --goal min", "hidden-cells", ["north"]],
  ["wide-two-settings.csv --goal min --layout wide", "pooled-settings", ["anneal"]],
  ["race-coverage.csv --goal min --value-column cost --layout long", "unequal-coverage", ["elite"]],
  ["ab-daily.csv --goal max --value-column conversions --layout long", "likely-denominator", ["redesign"]],
  ["jmeter-failures.jtl --goal min --value-column elapsed --layout long", "failed-runs", ["pool"]],
  [`${EPOCHS} --pair-column sample_id --pair-column epoch`, "repeated-rows", undefined],
])("%s is doubted as %s", async (line, doubt, survivors) => {
  expect((await comparing(line, FOLDER)).doubts).toContain(doubt);
  expect((await afterAdvice(line, FOLDER))[0]).toEqual(survivors);
});

test.each([
  ["nl-no-settings.csv", /only one alternative/],
  ["nl-metric-errors.csv", /several metrics/],
  ["x-formulas-xlsxwriter.xlsx", /"east".*never calculated/],
  ["x-formulas-openpyxl.xlsx", /"east".*never calculated/],
  ["z-one-bit.xlsx", /checksum/],
])("%s cannot be read", async (name, message) => {
  expect(await comparing(`${name} --goal min`, FOLDER)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(message),
    advice: [],
  });
});

test("games that share an opening are one observation", async () => {
  const { survivors, alternatives } = await comparing(GAMES, FOLDER);
  const { gap, behind } = alternatives[1];
  expect(survivors).toEqual(["dev"]);
  expect(gap).toBeCloseTo(0.077, 3);
  expect(behind[1] - gap).toBeCloseTo(0.058, 3);
});

test("a sample's time is divided by its iterations", async () => {
  const { alternatives } = await comparing("criterion-raw.csv --goal min", FOLDER);
  expect(alternatives[0].mean / 100).toBeCloseTo(1, 1);
});

test.each([
  ["hf-prepare.json", ["sleep $(cat delay) n=1", "sleep 0.04 n=1", "sleep $(cat delay) n=9", "sleep 0.04 n=9"]],
  [
    "jmh-param-mode.json",
    ["avgt", "ss"].flatMap((own) => ["x", "y"].map((mode) => `demo.B.f size=10 mode=${mode} jmh.mode=${own}`)),
  ],
  ["x-1904.xlsx", ["2024-03-01T00:00:00.000Z", "2024-03-02T00:00:00.000Z"]],
])("%s has the right names", async (name, names) => expect((await read(name)).names).toEqual(names));

test("units are converted, and a duration is in seconds", async () => {
  // The first fork has five iterations that add up to 4,992.291 us.
  expect((await read("jmh-two-modes.json", { where: ["mode=avgt"] })).samples?.[1][0]).toBeCloseTo(0.9984582, 6);
  expect((await read("x-durations.xlsx")).samples?.map(([first]) => first)).toEqual([327, 266]);
  expect((await read("x-inline-and-v.xlsx")).samples?.[0][0]).toBe(12);
  expect((await read("bdn-report.csv", { count: 15 })).summaries?.[1]).toEqual({
    count: 15,
    mean: 2104.9,
    variance: 10.3 * 10.3,
  });
});

test("Go's results need no heading", async () => {
  const lines = readFileSync(join(FOLDER, "go-bench.txt"), "utf8").split("\n");
  const { names, samples } = await readObservations(lines.filter((line) => line.startsWith("Benchmark")).join("\n"));
  expect([names, samples?.[0][0]]).toEqual([["Join/builder", "Join/concat"], 206.3]);
});
