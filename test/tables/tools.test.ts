// The ways in which each tool's results are saved. The shapes follow the tools' own output or source; the values are invented.
import { strToU8, zipSync } from "fflate";
import { readObservations } from "select-best/files";
import { describe, expect, test } from "vitest";
import { errorOf } from "../support/tools.js";

const textOf = (file: unknown): string | Uint8Array =>
  typeof file === "string" || file instanceof Uint8Array ? file : JSON.stringify(file);
const lines = (records: readonly unknown[]): string => records.map((record) => JSON.stringify(record)).join("\n");

async function read(file: unknown, options = {}): Promise<{ data: Record<string, unknown>; warnings: string[] }> {
  const { names, samples, summaries, diagnostics } = await readObservations(textOf(file), options);
  return {
    data: Object.fromEntries(names.map((name, i) => [name, samples?.[i] ?? summaries?.[i]])),
    warnings: diagnostics.filter(({ note }) => !note).map(({ code }) => code),
  };
}

describe("Go", () => {
  const result = (name: string, time: number): string =>
    `Benchmark${name}   \t  1000\t  ${time} ns/op\t 16 B/op\t ${time * 2} allocs/op\n`;
  const TEXT = `goos: linux\npkg: x\n${result("A-8", 1.5)}${result("A-8", 3)}${result("B-8", 2)}${result("B-8", 4)}PASS\nok  \tx\t1.2s\n`;
  const data = { A: [1.5, 3], B: [2, 4] };

  test.each(
    Object.entries({
      plain: TEXT,
      "on Windows": Buffer.from(`\uFEFF${TEXT.replaceAll("\n", "\r\n")}`, "utf16le"),
      "on one processor": TEXT.replaceAll("-8", ""),
      "with -v": TEXT.replace("BenchmarkB-8", "BenchmarkB\n    x_test.go:9: ready\nBenchmarkB-8"),
      "with what a benchmark prints": TEXT.replaceAll("\t  1000", "\tloaded\nsize: 3\n  1000"),
      "of two runs": [0, 1]
        .map((n) => `goos: linux\npkg: x\n${result("A-8", data.A[n])}${result("B-8", data.B[n])}PASS\n`)
        .join(""),
      "as -json": lines(TEXT.split(/(?<=[\t\n])/).map((Output) => ({ Action: "output", Package: "x", Output }))),
    }),
  )("%s", async (_, file) => expect(await read(file)).toEqual({ data, warnings: [] }));

  test("other units are columns", async () =>
    expect((await read(TEXT, { valueColumn: "allocs/op" })).data).toEqual({ A: [3, 6], B: [4, 8] }));

  test("a failure is warned of", async () =>
    expect(await read(`${TEXT}--- FAIL: BenchmarkC\n`)).toEqual({ data, warnings: ["failed-runs"] }));

  test("a setting that changes is part of the name", async () => {
    expect(Object.keys((await read(TEXT + TEXT.replace("pkg: x", "pkg: y"))).data)).toEqual([
      "A pkg=x",
      "B pkg=x",
      "A pkg=y",
      "B pkg=y",
    ]);
  });

  test("two files are compared on one benchmark at a time", async () => {
    const files = ["old.txt", "new.txt"].map((name) => ({ name, content: TEXT }));
    const [{ code, readings = [] }] = (await readObservations(files)).diagnostics;
    expect([code, (await readObservations(files, readings[0].options)).names]).toEqual([
      "different-tasks",
      ["old", "new"],
    ]);
  });
});

describe("promptfoo", () => {
  // Each test is repeated, and the last call of the second prompt ends in an error.
  const SCORES = { terse: [0, 1, 0.5, 0.5], stepwise: [1, 1, 1, 0] };
  const results = Object.entries(SCORES).flatMap(([label, scores], promptIdx) =>
    scores.map((score, testIdx) => ({
      ...{ promptIdx, testIdx, score, success: score === 1, vars: { word: testIdx < 2 ? "ant" : "bee" } },
      ...{ prompt: { label }, provider: { id: "echo", label: "" } },
      failureReason: score === 1 ? 0 : promptIdx + 1,
    })),
  );
  const gradeOf = ({ failureReason }: (typeof results)[0]): string => ["PASS", "FAIL", "ERROR"][failureReason];
  const table = (more: string, cell: (result: (typeof results)[0]) => string): string =>
    [
      `word,[echo] terse${more},[echo] stepwise${more}`,
      ...[0, 1, 2, 3].map((n) => [results[n].vars.word, cell(results[n]), cell(results[n + 4])].join()),
    ].join("\n");

  test.each(
    Object.entries({
      JSON: { evalId: "e", results: { version: 3, results } },
      "the summary alone": { version: 3, results },
      "JSON Lines": lines(results),
      "CSV with grades in the cells": table("", (one) => `"[${gradeOf(one)}] (${one.score.toFixed(2)})\n\nAn answer"`),
      "CSV with columns of grades": table(
        ",Status,Score,Named Scores",
        (one) => `An answer,${gradeOf(one)},${one.score.toFixed(2)},`,
      ),
    }),
  )("%s", async (_, file) =>
    expect(await read(file)).toEqual({ data: { terse: [0.5, 0.5], stepwise: [1, 1] }, warnings: ["failed-runs"] }),
  );
});

describe("tinybench and vitest", () => {
  const of = (mean: number): object => ({ mean, sd: 0.5, rme: 9.8 / mean, df: 99 });
  const tasks = [["a", 2] as const, ["b", 4] as const];
  const current = (mean: number): object => ({
    state: "completed",
    latency: { ...of(mean), samplesCount: 100 },
    throughput: of(1 / mean),
  });
  const benchmarks = tasks.map(([name, mean]) => ({ name, ...of(mean), samples: [], sampleCount: 100 }));

  test.each(
    Object.entries({
      "results with their names": tasks.map(([name, mean]) => ({ name, ...current(mean) })),
      "results beside their names": tasks.map(([name, mean]) => ({ name, result: current(mean) })),
      "results by name": Object.fromEntries(tasks.map(([name, mean]) => [name, current(mean)])),
      "version 2": {
        results: tasks.map(([name, mean]) => ({ name, ...of(mean), hz: 1 / mean, samples: Array(100).fill(mean) })),
      },
      "the table": tasks.map(([name, mean]) => ({
        "Task name": name,
        "Latency avg (ns)": `${mean} ± ${9.8 / mean}%`,
        Samples: 100,
      })),
      "the table of version 2, as CSV":
        "Task Name,ops/sec,Average Time (ns),Margin,Samples\na,5,2,±4.90%,100\nb,2,4,±2.45%,100",
      vitest: { files: [{ filepath: "x", groups: [{ fullName: "x > sum", benchmarks }] }] },
      "vitest's early reporter": { numTotalTests: 2, testResults: { sum: benchmarks } },
    }),
  )("%s", async (_, file) => {
    const data = Object.fromEntries(
      tasks.map(([name, mean]) => [name, { count: 100, mean, variance: expect.closeTo(0.25, 9) }]),
    );
    expect(await read(file)).toEqual({ data, warnings: ["one-process"] });
  });

  test("a task that threw is left out, and suites are not ranked together in silence", async () => {
    const groups = [
      { fullName: "sum", benchmarks: [...benchmarks, { name: "bad", rme: 0, samples: [] }] },
      { fullName: "copy", benchmarks },
    ];
    const { data, warnings } = await read({ files: [{ groups }] });
    expect([Object.keys(data), warnings]).toEqual([
      ["sum > a", "sum > b", "copy > a", "copy > b"],
      ["failed-runs", "different-tasks", "one-process"],
    ]);
  });
});

describe("JaamSim", () => {
  const HEADER = "Scenario\tReplication\t[Server].Capacity\t[Queue].AverageQueueTime";
  const data = { "scenario 1 [Server].Capacity=2": [1.5, 3], "scenario 2 [Server].Capacity=3": [2, 4] };

  test.each(
    Object.entries({
      "with intervals": `${HEADER}\t\n1\t1\t2\t1.5\t\n1\t2\t2\t3\t\n1\t\t2\t2.25\t9.5\n2\t1\t3\t2\t\n2\t2\t3\t4\t\n2\t\t3\t3\t12.7\n`,
      "without them": `${HEADER}\n1\t1\t2\t1.5\n1\t2\t2\t3\n1\t\t2\t2.25\n2\t1\t3\t2\n2\t2\t3\t4\n2\t\t3\t3\n`,
      "with units": `${HEADER}\n1\t1\t2\t1.5[min]\n1\t2\t2\t0.05[h]\n2\t1\t3\t2[min]\n2\t2\t3\t4[min]\n`,
    }),
  )("%s", async (_, file) => expect(await read(file)).toEqual({ data, warnings: [] }));

  test("a replication that ends in an error is left out", async () => {
    const file = `${HEADER}\n1\t1\t2\t1.5\n1\t2\t2\t3\n2\t1\t3\t2\n2\t2\t3\t4\n2\t3\t3\tServer: no entity\n`;
    expect(await read(file)).toEqual({ data, warnings: ["failed-runs"] });
  });

  test("means alone are refused", async () => {
    expect((await errorOf(() => read("Scenario\t[Queue].Length\t\n1\t2.5\t0.1\n2\t3.5\t0.2"))).message).toMatch(
      /PrintReplications/,
    );
  });
});

describe("scavetool", () => {
  const runs = [
    [4, 1.5],
    [4, 3],
    [8, 2],
    [8, 4],
  ].map(([window, value], n) => ({ id: `Net-${n}-20300101-10:00:00-7`, window, value, n: n % 2 }));
  const csv = (header: string, rows: (run: (typeof runs)[0]) => string): string =>
    [header, ...runs.map(rows)].join("\n");
  const RECORDS = "run,type,module,name,attrname,attrvalue";
  const about = ({ id, window, n }: (typeof runs)[0]): string =>
    `${id},runattr,,,repetition,${n}\n${id},itervar,,,window,${window}\n${id},config,,,network,Net`;
  const data = { "window=4": [1.5, 3], "window=8": [2, 4] };

  test.each(
    Object.entries({
      "CSV-R of scalars": csv(
        `${RECORDS},value`,
        (run) => `${about(run)}\n${run.id},scalar,Net.a,delay,,,${run.value}\n${run.id},attr,Net.a,delay,unit,s`,
      ),
      "CSV-R of statistics": csv(
        `${RECORDS},count,sumweights,mean`,
        (run) => `${about(run)}\n${run.id},statistic,Net.a,delay,,,9,,${run.value}`,
      ),
      "CSV-R of vectors": csv(
        `${RECORDS},vectime,vecvalue`,
        (run) => `${about(run)}\n${run.id},vector,Net.a,delay,,,"1 2","0 ${2 * run.value}"`,
      ),
      "CSV-S": csv(
        "run,window,repetition,module,name,value",
        ({ id, window, n, value }) => `${id},${window},${n},Net.a,delay,${value}`,
      ),
      "CSV-S of version 5": csv(
        "run,window,repetition,Module,delay",
        ({ id, window, n, value }) => `${id},${window},${n},Net.a,${value}`,
      ),
      JSON: Object.fromEntries(
        runs.map(({ id, window, value }) => [
          id,
          { attributes: {}, itervars: { window }, scalars: [{ module: "Net.a", name: "delay", value }] },
        ]),
      ),
    }),
  )("%s", async (_, file) => expect(await read(file)).toEqual({ data, warnings: [] }));

  test("several results and modules are asked about", async () => {
    const file = csv("run,window,repetition,module,name,value", ({ id, window, n, value }) =>
      [`a,delay,${value}`, `b,delay,${value + 2}`, "a,drops,7"]
        .map((result) => `${id},${window},${n},${result}`)
        .join("\n"),
    );
    const { readings } = await errorOf(() => read(file));
    expect((await read(file, readings[0].options)).data).toEqual(data);
    expect((await read(file, { where: ["name=delay"], averageBy: "run" })).data).toEqual({
      "window=4": [2.5, 4],
      "window=8": [3, 5],
    });
  });
});

test("some failed runs of a command are left out, but a code that every run gives is not a failure to drop", async () => {
  const file = (codes: (number | null)[]): object => ({
    results: ["a", "b"].map((command) => ({ command, times: [1, 2, 3], exit_codes: codes })),
  });
  expect(await read(file([0, null, 0]))).toEqual({ data: { a: [1, 3], b: [1, 3] }, warnings: ["failed-runs"] });
  expect(await read(file([1, 1, 1]))).toEqual({ data: { a: [1, 2, 3], b: [1, 2, 3] }, warnings: ["failed-runs"] });
});

test("JMH with one fork gives its iterations, and a doubt", async () => {
  const file = ["a", "b"].map((benchmark) => ({ benchmark, primaryMetric: { scoreUnit: "ns/op", rawData: [[1, 2]] } }));
  expect(await read(file)).toEqual({ data: { a: [1, 2], b: [1, 2] }, warnings: ["one-process"] });
});

test("a workbook's parts are found by their relationships, and its escapes and formats are read", async () => {
  const related = (...parts: [type: string, target: string][]): string =>
    `<Relationships>${parts.map(([type, target]) => `<Relationship Id="${type}" Type="x/${type}" Target="${target}"/>`).join("")}</Relationships>`;
  const parts = {
    "_rels/.rels": related(["officeDocument", "/book/Main.xml"]),
    "book/main.xml": '<workbook><sheets><sheet name="S" r:id="worksheet"/></sheets></workbook>',
    "book/_rels/main.xml.rels": related(
      ["worksheet", "../data/one.xml"],
      ["sharedStrings", "words.xml"],
      ["styles", "./looks.xml"],
    ),
    "book/words.xml": "<sst><si><t>a_x0020_b</t></si><si><t>c_x005F_x0020_</t></si><si><t>secret</t></si></sst>",
    "book/looks.xml":
      '<styleSheet><numFmt numFmtId="164" formatCode="mm:ss.00"/><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>',
    "data/one.xml": `<worksheet><cols><col min="3" max="3" hidden="1"/></cols><sheetData><row>${[0, 1, 2].map((n) => `<c t="s"><v>${n}</v></c>`).join("")}</row><row>${[0.0005, 0.001, 0.002].map((days) => `<c s="1"><v>${days}</v></c>`).join("")}</row></sheetData></worksheet>`,
  };
  const file = zipSync(Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, strToU8(xml)])));
  expect((await read(file)).warnings).toEqual(["hidden-cells"]);
  expect(await read(file, { hidden: "skip" })).toEqual({ data: { "a b": [43.2], c_x0020_: [86.4] }, warnings: [] });
});
