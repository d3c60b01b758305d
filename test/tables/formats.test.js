import { readObservations } from "select-best/files";
import { describe, expect, test } from "vitest";
import { range } from "../support/data.js";
import { errorOf } from "../support/tools.js";
import { workbookOf } from "../support/workbook.js";

const bytesOf = (file) =>
  file instanceof Uint8Array ? file : Buffer.from(typeof file === "string" ? file : JSON.stringify(file));
async function read(file, options) {
  const { names, samples } = await readObservations(bytesOf(file), options);
  return Object.fromEntries(names.map((name, i) => [name, samples[i]]));
}
const AB = { a: [1.5, 3], b: [2, 4.25] };
const LONG = [
  ["design", "cost"],
  ["a", 1.5],
  ["b", 2],
  ["a", 3],
  ["b", 4.25],
];
const RECORDS = LONG.slice(1).map(([design, cost]) => ({ design, cost }));
const histogram = (...pairs) => pairs;
const jmh = (benchmark, scoreUnit, data) => ({ benchmark, mode: "avgt", primaryMetric: { scoreUnit, ...data } });
const repetition = (name, time, more) => ({
  name,
  run_name: name,
  run_type: "iteration",
  real_time: time,
  time_unit: "ns",
  ...more,
});

test.each(
  Object.entries({
    records: RECORDS,
    "JSON Lines": `${RECORDS.map((record) => JSON.stringify(record)).join("\r\n")}\n\n`,
    "records under a key": { version: 2, rows: RECORDS },
    "nested records": RECORDS.map(({ design, cost }) => ({ setup: { design }, result: { cost } })),
    "wide records": [
      { a: 1.5, b: 2 },
      { b: 4.25, a: 3 },
    ],
    "a list for each": AB,
    "records with lists": Object.entries(AB).map(([name, values]) => ({ name, values })),
    "arrays of rows": LONG,
    "pandas' columns": { a: { 0: 1.5, 1: 3 }, b: { 0: 2, 1: 4.25 } },
    "pandas' index": { ...RECORDS },
    "pandas' split": { columns: LONG[0], index: range(4), data: LONG.slice(1) },
    "a workbook": workbookOf({ About: [["Pilot"]], Runs: [["A title"], [], ...LONG] }),
    JMH: [
      jmh("a", "ms/op", { rawData: [[1.5], [3]] }),
      jmh("b", "s/op", { rawDataHistogram: [[histogram([0.001, 3], [0.005, 1]), histogram([0.00425, 1])]] }),
    ],
    "Google Benchmark": {
      context: {},
      benchmarks: [
        ...RECORDS.map(({ design, cost }) => repetition(design, cost)),
        repetition("a", 9, { run_type: "aggregate" }),
        repetition("b", 0, { error_occurred: true }),
      ],
    },
    "pytest-benchmark": { benchmarks: Object.entries(AB).map(([name, data]) => ({ name, stats: { mean: 9, data } })) },
    "NetLogo 6, interleaved": `"BehaviorSpace results (NetLogo 6.4.0)"\n"m.nlogo"\n"e"\n"1/2/2026"\n"min-pxcor","max-pxcor"\n"-1","1"\n"[run number]","rule","seed","size","[step]","wait"\n${[
      [1, "a", 0, 9],
      [2, "b", 0, 9],
      [1, "a", 1, 1.5],
      [2, "b", 1, 2],
      [3, "a", 0, 3],
      [4, "b", 7, 4.25],
    ]
      .map(([run, rule, step, wait]) => `"${run}","""${rule}""","${run}","5","${step}","${wait}"`)
      .join("\n")}`,
    "remarks and a total": "a,b,Notes\n1.5,2,\n3,4.25,rerun\nTotal,6.25,",
    "a labelled total": "design,cost\na,1.5\nb,2\na,3\nb,4.25\nTotal,10.75",
  }),
)("reads %s", async (_, file) => expect(await read(file)).toEqual(AB));

test.each([
  ["a,b\nTRUE,no\nfail,Pass\nYes,false", {}, { a: [1, 0, 1], b: [0, 1, 0] }],
  ["seed;a;b\n1;1;2\n2;3;4\n3;5;9\nMittelwert;3;5", {}, { a: [1, 3, 5], b: [2, 4, 9] }],
  ["Row Labels,old,new,Grand Total\n1,1,2,3\n2,3,4,7\nGrand Total,4,6,10", {}, { old: [1, 3], new: [2, 4] }],
  ["lr,1,2\n0.1,5,6\n0.2,7,8", { layout: "rows", nameColumn: "lr", valueColumn: "*" }, { 0.1: [5, 6], 0.2: [7, 8] }],
  ["name,value\nplan\u00a0a,1\nplan a,2", {}, { "plan a": [1, 2] }],
  ["cached,cost\nyes,1.5\nno,2\nyes,3", {}, { yes: [1.5, 3], no: [2] }],
  ["old,new\n0,1\n1,1\n0,0\n1,0\n0,1\n1,1", {}, { old: [0, 1, 0, 1, 0, 1], new: [1, 1, 0, 0, 1, 1] }],
  ["a,b\n1,NA\n,2\n3,4", { skipMissing: true }, { a: [1, 3], b: [2, 4] }],
  ["a,b\n1,NA\n,2\n3,4", { skipMissing: true, paired: true }, { a: [3], b: [4] }],
  ['[{"a": NaN, "b": 1}, {"a": 2, "b": null}]', { skipMissing: true }, { a: [2], b: [1] }],
  ["name,item,value\na,p,1\na,q,2\nb,q,3\nb,p,4", { pairColumn: "item" }, { a: [1, 2], b: [4, 3] }],
  ["name,value,size\na,1,1.0\na,2,2\nb,3,1\nb,4,3", { where: ["size=1", "size=3"] }, { a: [1], b: [3, 4] }],
  ["case,old,new\nx1,1,2\nx2,3,4", { layout: "wide" }, { old: [1, 3], new: [2, 4] }],
  ["plan,r1,r2\nsum,1,2\nmean,3,", { layout: "rows" }, { sum: [1, 2], mean: [3] }],
  ["pooling,loss\nmean,1\nmax,2\nmean,3", {}, { mean: [1, 3], max: [2] }],
  ["Size,Rate\n1,2", { layout: "wide" }, { Size: [1], Rate: [2] }],
  [
    workbookOf({
      One: LONG,
      Two: [
        ["x", "y"],
        [true, false],
        [true, true],
      ],
    }),
    { sheet: "two" },
    { x: [1, 1], y: [0, 1] },
  ],
])("reads case %# with its options", async (file, options, expected) =>
  expect(await read(file, options)).toEqual(expected),
);

test("summaries are read with a count and a standard deviation", async () => {
  const { summaries } = await readObservations("plan,n,mean,sd\na,10,5.5,2\nb,20,6,3", {
    countColumn: "n",
    sdColumn: "sd",
  });
  expect(summaries).toEqual([
    { count: 10, mean: 5.5, variance: 4 },
    { count: 20, mean: 6, variance: 9 },
  ]);
});

describe("refuses", () => {
  const steps = `policy,run,tick,value\n${range(16)
    .map((n) => `${"ab"[n >> 3]},${(n >> 2) % 2},${n % 4},${n}.5`)
    .join("\n")}`;
  test.each([
    [/time steps.*"tick=3"/s, steps],
    [/different quantities/, "count turtles,mean wait\n1,2.5\n4,3.5"],
    [
      /"Lauf" \(counters\)/,
      `Lauf,alt1,neu\n${range(8)
        .map((n) => `${n},${Math.sin(n)},${Math.cos(n)}`)
        .join("\n")}`,
    ],
    [/"n" \(settings/, "n,quick,slow\n10,30.6,20.8\n12,36.8,24.5"],
    [/Row 3.*`skipMissing`/s, "a,b\n1,2\nNA,3"],
    [/"failed" is not a number/, "a,b\n1.5,2\nfailed,3", { skipMissing: true }],
    [/Record 2, column 2/, [RECORDS[0], { design: "b", cost: null }]],
    [/Line 2 is not valid JSON/, '{"a": 1}\n{"a": '],
    [/"b" has no row with "item" "p"/, "name,item,value\na,p,1\na,q,2\nb,r,3\nb,q,4", { pairColumn: "item" }],
    [/no row has "c"/, "name,value\na,1\nb,2", { where: ["name=c"] }],
    [/Several sheets.*`sheet`/, workbookOf({ One: LONG, Two: LONG })],
    [
      /different quantities: "unit"/,
      [jmh("a", "ms/op", { rawData: [[1, 2]] }), jmh("b", "ops/s", { rawData: [[1, 2]] })],
    ],
    [/too large/, `[${"{},".repeat(4_000_001)}{}]`],
    [/too large/, "1,".repeat(1_000_001)],
    [/too large/, workbookOf({ Far: '<row><c r="XFD1"><v>1</v></c></row>'.repeat(1000) })],
  ])("with %s", async (message, file, options) =>
    expect((await errorOf(() => read(file, options))).message).toMatch(message),
  );
});
