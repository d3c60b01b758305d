// Files of other shapes than the stored cases. Each is made with a known best, which a careless reading would miss.
import { compare, type FileReading } from "select-best";
import { readObservations } from "select-best/files";
import { report } from "select-best/report";
import { describe, expect, test } from "vitest";
import { afterAdvice, comparing } from "../support/advice.js";
import { range } from "../support/data.js";
import { errorOf, runCli, scratch } from "../support/tools.js";

const { folder, write } = scratch();

/** Park and Miller's generator, with Box and Muller's transform. */
function streamOf(seed: number): { uniform(): number; normal(): number } {
  let state = seed;
  function uniform(): number {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  }
  return { uniform, normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()) };
}
const { normal } = streamOf(12345);
const near = (mean: number, sd: number): number => Number((mean + sd * normal()).toFixed(3));
const csv = (header: string, ...groups: unknown[][][]): string =>
  [header, ...groups.flat().map((row) => row.join())].join("\n");
const rows = (count: number, row: (n: number) => unknown[]): unknown[][] => range(count).map(row);
const runs = (mean: number): object[] => range(6).map((seed: number) => ({ seed, score: near(mean, 0.1) }));

test.each<[kind: string, file: string, flags: string, best: string]>([
  ["counts under any headers", "Variante;Besucher;Käufe\nalt;12.000;480\nneu;3.100;170", "--goal max", "neu"],
  ["rates and their sizes", "model,accuracy,n\na,0.81,500\nb,0.9,400", "--goal max", "b"],
  [
    "a name above each group",
    "Site,Week,Output\nnorth,1,11.5\n,2,12.1\n,3,11.9\nsouth,1,15.5\n,2,15.1\n,3,14.8",
    "--goal max",
    "south",
  ],
  [
    "a column that stops early",
    csv(
      "elite,dropped",
      rows(30, (n) => (n < 8 ? [near(100, 3), near(118, 3)] : [near(400, 30)])),
    ),
    "--goal min",
    "elite",
  ],
  ["wins and losses", "engine,wins,losses\na,600,400\nb,90,20", "--goal max", "b"],
  [
    "Simpson's paradox",
    "day,arm,users,orders\nMon,old,9000,900\nMon,new,1000,120\nTue,old,9000,880\nTue,new,1000,119\nSat,old,2000,60\nSat,new,9000,440\nSun,old,2000,62\nSun,new,9000,470",
    "--goal max",
    "new",
  ],
  [
    "revenue from more sessions",
    csv(
      "variant,sessions,revenue",
      rows(9, (n) => ["A", 5000 + 37 * n * (n % 3), near(5200, 200)]),
      rows(9, (n) => ["B", 1000 + 7 * n * (n % 3), near(1400, 50)]),
    ),
    "--goal max",
    "B",
  ],
  [
    "times of more loops",
    csv(
      "impl,Schleifen,ms",
      rows(9, (n) => ["fast", 1000 * (n + 1), near(100 * (n + 1), 1)]),
      rows(9, (n) => ["slow", 100 * (n + 1), near(50 * (n + 1), 1)]),
    ),
    "--goal min --value-column ms",
    "fast",
  ],
  [
    "quick crashes",
    csv(
      "solver,seconds,exit_code",
      rows(12, () => ["a", near(5, 0.3), 0]),
      rows(12, (n) => (n % 2 ? ["b", near(0.1, 0.01), 139] : ["b", near(7, 0.3), 0])),
    ),
    "--goal min",
    "a",
  ],
  [
    "crashes among the values",
    csv(
      "a,b",
      rows(12, (n) => [near(5, 0.3), n % 3 ? near(7, 0.3) : "crashed"]),
    ),
    "--goal min",
    "a",
  ],
  [
    "an easier mix",
    csv(
      "solver,level,time",
      rows(25, (n) => ["good", ...(n < 5 ? ["easy", near(10, 1)] : ["hard", near(50, 1)])]),
      rows(25, (n) => ["bad", ...(n < 20 ? ["easy", near(14, 1)] : ["hard", near(70, 1)])]),
    ),
    "--goal min --name-column solver",
    "good",
  ],
  [
    "learning curves",
    csv(
      "optimizer,seed,epoch,loss",
      ...(
        [
          ["adam", 0.3, 0.3],
          ["sgd", 0.2, 2],
        ] as const
      ).map(([name, floor, start]) =>
        rows(50, (n) => [name, Math.floor(n / 10), n % 10, near(floor + start * Math.exp(-(n % 10) / 2), 0.005)]),
      ),
    ),
    "--goal min --pair-column seed",
    "sgd",
  ],
  [
    "a column for each model",
    csv(
      "dataset,forest,boost",
      rows(14, (n) => [`d${n}`, near(n / 20, 0.005), near(n / 20 + 0.03, 0.005)]),
    ),
    "--goal max",
    "boost",
  ],
  [
    "lists within records",
    JSON.stringify({
      experiments: [
        { name: "a", mean: 1.5, runs: runs(1.5) },
        { name: "b", mean: 2.5, runs: runs(2.5) },
      ],
    }),
    "--goal max",
    "b",
  ],
  [
    "lists under names",
    JSON.stringify({ results: { a: { runs: runs(1.5) }, b: { runs: runs(2.5) } } }),
    "--goal max",
    "b",
  ],
  [
    "a shell's special characters",
    csv(
      "plan,metric,value",
      ...['$cost "net"!', "`wait`"].flatMap((metric) =>
        [1, 2].map((mean) => rows(4, () => [`p${mean}`, `"${metric.replaceAll('"', '""')}"`, near(mean, 0.1)])),
      ),
    ),
    "--goal max --name-column plan",
    "p2",
  ],
])("%s: a question, whose every answer leads to the best", async (_, file, flags, best) => {
  write("asked", file);
  const answers = await afterAdvice(`asked ${flags}`, folder);
  expect((await comparing(`asked ${flags}`, folder)).code).toBe(1);
  expect(new Set(answers.map(String))).toEqual(new Set([best]));
});

test.each([
  ['Variation,Users,Sign-ups,Conversion rate\nA,"12,000",480,4.0%\nB,"3,100",170,5.5%\nTotal,"15,100",650,4.3%', {}],
  ["arm,users,orders\nA,1.2000E+04,480\nB,3100,170", {}],
  [",A,B\nVisitors,12000,3100\nConversions,480,170", {}],
  ["arm,day,sent,opened\nA,Mon,9000,400\nB,Mon,2325,140\nA,Tue,3000,80\nB,Tue,775,30", {}],
  ["arm,hit,miss\nA,480,11520\nB,170,2930", { valueColumn: "hit", trialsColumn: ["hit", "miss"] }],
  ["arm,rate,n\nA,4%,12000\nB,5.484%,3100", { valueColumn: "rate", trialsColumn: "n" }],
])("counts are read from %j", async (file, options) => {
  expect(await readObservations(file, options)).toMatchObject({
    names: ["A", "B"],
    counts: [
      { successes: 480, trials: 12000 },
      { successes: 170, trials: 3100 },
    ],
  });
});

test.each<[string, object, Record<string, number[]>]>([
  ["tool,time\na,900 ms\na,1.5 s\nb,1m2.5s\nb,250µs", {}, { a: [900, 1500], b: [62500, 0.25] }],
  ["tool,value,unit\na,2,KiB\na,512,B\nb,1,MiB", {}, { a: [2, 0.5], b: [1024] }],
  ['a,b\n"$1,200.50",-$3\n7,$4', {}, { a: [1200.5, 7], b: [-3, 4] }],
  ["a;b\n12,5 %;3 %\n7 %;4 %", {}, { a: [12.5, 7], b: [3, 4] }],
  ["cache,wait\n8 GB,1.5\n8 GB,2.5\n16 GB,3.5\n16 GB,4.5", {}, { "8 GB": [1.5, 2.5], "16 GB": [3.5, 4.5] }],
  ["name,user,value\na,p,1\na,p,2\na,q,7\nb,r,3\nb,s,4\nb,s,6", { averageBy: "user" }, { a: [1.5, 7], b: [3, 5] }],
  ["name,user,value,n\na,p,1,1\na,p,9,3\na,q,6,2", { averageBy: "user", perColumn: "n" }, { a: [2.5, 3] }],
  ["item,a,b\np,1,2\np,3,6\nq,5,7", { pairColumn: "item" }, { a: [2, 5], b: [4, 7] }],
  ["name,item,value\na,p,1\na,q,2\nb,q,3\nb,r,4", { pairColumn: "item", sharedItems: true }, { a: [2], b: [3] }],
  ["name,value\na,1\nb,2\nname,value\na,3", {}, { a: [1, 3], b: [2] }],
  ["name,value\na,1\na,2\nb,\nb,", { skipMissing: true, keepUnmeasured: true }, { a: [1, 2], b: [] }],
  ['{"v": 2, "by.name": {"a": [1, 2], "b": [3]}}', { records: "by.name.*" }, { a: [1, 2], b: [3] }],
])("%j is read with %j", async (file, options, expected) => {
  expect(await readObservations(file, options)).toMatchObject({
    names: Object.keys(expected),
    samples: Object.values(expected),
  });
});

test.each<[string, object, RegExp]>([
  ["a,b\n1 ms,2 kg\n3 ms,4 kg", {}, /Row 2, column 2.*the unit "kg", but earlier values have the unit "ms"/],
  ["a,b\n1 s,2\n3 s,4", {}, /has no unit/],
  ["a,b\n1.5,2\n3,timeout\n4,5", {}, /Write the time limit there/],
  ["arm,k,n\na,5,4\nb,1,4", { valueColumn: "k", trialsColumn: "n" }, /Row 2.*successes out of 4/],
  ["arm,k,n\na,1,4.5\nb,1,4", { valueColumn: "k", trialsColumn: "n" }, /Row 2.*whole number/],
  ["arm,k,n\na,1,0\nb,1,4", { valueColumn: "k", perColumn: "n" }, /Row 2.*divided by 0/],
  ["arm,k,n\na,1,2", { trialsColumn: "n", perColumn: "n" }, /only one of/],
  ["visitors A,orders A,visitors B,orders B\n900,40,100,9\n950,37,110,8", {}, /trials of their own/],
  ["plan,mean,sd\na,5,1\nb,7,1", {}, /`count` \(how many runs/],
  ["a,b\n1,2", { sharedItems: true }, /needs a `pairColumn`/],
  ['{"a": [{"x": 1}]}', { records: "b" }, /no records at "b"/],
])("%j is refused with %j", async (file, options, message) => {
  expect((await errorOf(() => readObservations(file, options))).message).toMatch(message);
});

test("a question carries its readings as data, to spread over the options", async () => {
  const file = csv(
    "plan,site,metric,value",
    ...["cost", "wait"].flatMap((metric) => ["a", "b"].map((plan) => rows(3, (n) => [plan, "x", metric, n + 0.5]))),
  );
  const given = { nameColumn: "plan", where: ["site=x"] };
  const { readings } = await errorOf(() => readObservations(file, given));
  expect(readings).toEqual(
    ["cost", "wait"].map((metric) => ({
      label: `Compare "${metric}"`,
      options: { where: ["site=x", `metric=${metric}`] },
    })),
  );
  for (const { options } of readings as FileReading[])
    expect((await readObservations(file, { ...given, ...options })).samples?.[0]).toEqual([0.5, 1.5, 2.5]);
});

test("alternatives that met no task in common are doubted", async () => {
  const file = csv(
    "solver,instance,cost",
    rows(12, (n) => [n < 6 ? "a" : "b", `p${n}`, near(n, 0.1)]),
  );
  expect((await readObservations(file)).diagnostics).toMatchObject([{ code: "unequal-coverage", doubt: true }]);
});

test("time-outs that count against an alternative are kept, and doubted until the user agrees", async () => {
  write(
    "slow",
    csv(
      "solver,time,status",
      rows(12, () => ["a", near(5, 0.3), "solved"]),
      rows(12, (n) => (n % 2 ? ["b", 60, "timeout"] : ["b", near(3, 0.3), "solved"])),
    ),
  );
  expect(await comparing("slow --goal min", folder)).toMatchObject({ survivors: ["a"], doubts: ["failed-runs"] });
  expect((await comparing("slow --goal min --failed-runs keep", folder)).warnings).not.toContain("failed-runs");
});

test("many rows from a few users are doubted, and then averaged", async () => {
  const levels = { A: [90, 100, 95, 110, 99], B: [104, 97, 112, 94, 109] };
  const users = Object.entries(levels).flatMap(([arm, own]) =>
    own.map((level, u) => rows(30 + u, () => [arm, arm + u, near(level, 1)])),
  );
  write("users", csv("arm,user_id,wait", ...users));
  const line = "users --goal min --name-column arm";
  expect((await comparing(line, folder)).doubts).toContain("repeated-rows");
  expect(await afterAdvice(line, folder)).toEqual([["A", "B"]]);
});

describe("several files", () => {
  const together = (files: Record<string, string>, options = {}) =>
    readObservations(
      Object.entries(files).map(([name, content]) => ({ name, content })),
      options,
    );

  test("are named by what tells their paths apart, and need no header", async () => {
    expect(await together({ "out/old/t.txt": "1\n2", "out/new/t.txt": "ms\n3\n4" })).toMatchObject({
      names: ["old/t", "new/t"],
      samples: [
        [1, 2],
        [3, 4],
      ],
    });
  });

  test("are matched by header and by item", async () => {
    const files = { "a.csv": "id,score\np,1\nq,2", "b.json": '[{"Score": 4, "id": "q"}, {"Score": 3, "id": "p"}]' };
    expect((await together(files, { pairColumn: "id" })).samples).toEqual([
      [1, 2],
      [3, 4],
    ]);
  });

  test("ask when each holds all the alternatives", async () => {
    for (const n of range(3)) write(`run${n}.csv`, `name,time\nx,${near(5, 0.1)}\ny,${near(9, 0.1)}`);
    expect(await afterAdvice("run0.csv run1.csv run2.csv --goal min", folder)).toEqual([["x"]]);
  });

  test("name the one at fault", async () => {
    expect((await errorOf(() => together({ a: "x\n1\n2", b: "x\n1\n2\noops" }))).message).toMatch(/^b: Row 4/);
  });
});

test("a constraint's metric is not taken for a mark of failure", async () => {
  write(
    "metrics",
    csv("plan,cost,failed", ...[1, 2].map((mean) => rows(30, (n) => [`p${mean}`, near(mean, 0.1), Number(n === 3)]))),
  );
  const flags = [
    "next",
    "metrics",
    "--goal",
    "min",
    "--delta",
    1,
    "--objective",
    "cost",
    "--constraint",
    "failed <= 0.5 +- 0.2",
    "--json",
  ];
  expect((await runCli(flags, { cwd: folder })).stdout).toMatch(/^\{(?!.*failed-runs)/s);
});

test("a page shows control and direction characters in names", async () => {
  const observations = await readObservations("a\u202eb,c\u0007d\n1.5,4\n2.5,5\n");
  const page = report(compare({ ...observations, goal: "max" }), { format: "html" });
  expect([page.includes("a\\u202eb"), page.includes("\u202e"), page.includes("\u0007")]).toEqual([true, false, false]);
});

describe("by chance", { tags: "statistical" }, () => {
  test("identical JMH benchmarks with unequal forks get a sole winner no more often than normal samples", async () => {
    const stream = streamOf(777);
    const REPLICATIONS = 2000;
    const sole = { jmh: 0, normal: 0 };
    for (let n = 0; n < REPLICATIONS; n++) {
      const sizes = [3, 3 + (n % 3)];
      const fork = (level: number): number[] => range(10).map(() => level + 0.3 * stream.normal());
      const file = sizes.map((size, i) => ({
        benchmark: `b${i}`,
        primaryMetric: { scoreUnit: "ns/op", rawData: range(size).map(() => fork(100 + 4 * stream.normal())) },
      }));
      sole.jmh += Number(
        compare({ ...(await readObservations(JSON.stringify(file))), goal: "min" }).survivors.length === 1,
      );
      const samples = sizes.map((size) => range(size).map(stream.normal));
      sole.normal += Number(compare({ samples, goal: "min" }).survivors.length === 1);
    }
    // Three standard errors of the difference of the two counts.
    expect(sole.jmh).toBeLessThanOrEqual(sole.normal + 3 * Math.sqrt(sole.jmh + sole.normal));
  });

  test.each(["seed", "iteration", "tokens"])(
    "a harmless column %s is seldom asked about or doubted",
    async (header) => {
      const stream = streamOf(4242);
      const REPLICATIONS = 600;
      let raised = 0;
      for (let n = 0; n < REPLICATIONS; n++) {
        const whole = (low: number, high: number): number => low + Math.floor((high - low) * stream.uniform());
        const plans = range(whole(2, 6)).map((i: number) =>
          rows(whole(5, 40), (r) => [
            `p${i}`,
            header === "tokens" ? whole(50, 200 + 50 * i) : r,
            (10 + i / 2 + stream.normal()).toFixed(2),
          ]),
        );
        raised += await readObservations(csv(`plan,${header},cost`, ...plans), {
          nameColumn: "plan",
          valueColumn: "cost",
          goal: "min",
        }).then(
          ({ warnings }) => Math.sign(warnings.length),
          () => 1,
        );
      }
      // One file in two hundred, and three standard errors.
      expect(raised).toBeLessThanOrEqual(REPLICATIONS / 200 + 3 * Math.sqrt(REPLICATIONS / 200));
    },
  );
});
