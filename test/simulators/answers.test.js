import { expect, test } from "vitest";
import { AnswerReader } from "../../dist/simulators/answers.js";
import { fill, fillForShell } from "../../dist/simulators/template.js";
import { wordsOf } from "../../dist/simulators/words.js";
import { combinationsOf } from "../../dist/tables/combinations.js";
import { outputOf } from "../support/tools.js";

const read = (output, options = {}) => new AnswerReader(options).fromOutput(output);
const cost = { objective: "cost" };

test.each([
  ["Starting\n42\n\n12.5\r\n", {}, 12.5],
  ["10%\r90%\r-1e-3", {}, -0.001],
  ["True\n", {}, 1],
  ["Working\nTotal cost: 12.5\n", {}, 12.5],
  ['log\n{"cost": 3, "ok": true, "stats": {"wait": 2}, "note": "x"}\ndone', cost, { cost: 3, ok: 1, "stats.wait": 2 }],
  ['log\n{\n  "cost": 3,\n  "wait": 1\n}\n', cost, { cost: 3, wait: 1 }],
  ["cost: 9\ncost = 3.5\nmean wait: 2 min\nlate: false\nat 12:30:01", cost, { cost: 3.5, "mean wait": 2, late: 0 }],
  ["cost=3,wait=1e-2", cost, { cost: 3, wait: 0.01 }],
  ["epoch 3 cost=3 wait=4ms", { objective: "wait" }, { cost: 3, wait: 4 }],
  ["[INFO] run finished, cost: 3", cost, { cost: 3 }],
  ["2026-01-01 12:00:00 INFO cost=3", cost, { cost: 3 }],
  ["{'cost': 3.5, 'wait': 1}", cost, { cost: 3.5, wait: 1 }],
  ["[1] 4\n[1] 5\n", { pattern: "\\[1\\] (\\S+)" }, 5],
  ["took 0.25 s", { pattern: "[\\d.]+" }, 0.25],
  ["3 in 4 s", { ...cost, pattern: "(?<cost>\\d+) in (?<time>\\d+)" }, { cost: 3, time: 4 }],
])("%j with %j", (output, options, expected) => expect(read(output, options)).toEqual(expected));

test.each([
  ["", {}, /printed nothing/],
  ["12.5\nFinished in 3 seconds", {}, /not a number/],
  ["cost: 12.5\nelapsed: 3", {}, /not a number/],
  ["12.5\nelapsed: 3", {}, /not a number/],
  ["1,234", {}, /not a number/],
  ["1 2", {}, /not a number/],
  ["nan", {}, /not a finite number/],
  ["cost: 1,234", cost, /not a finite number/],
  ["cost: 1 234", cost, /not a finite number/],
  ["total cost: 3", cost, /no "cost".*only "total cost"/],
  ["cost: 3\ncost: nan", cost, /not a finite number/],
  ["cost: 3\ncost: 1,234", cost, /not a finite number/],
  ['{"cost": NaN}', cost, /not a finite number/],
  ["[1] NA", { pattern: "\\[1\\] (\\S+)" }, /not a finite number/],
  ["none", { pattern: "\\d+" }, /does not match/],
])("%j with %j is refused", (output, options, message) => expect(() => read(output, options)).toThrow(message));

test("a unit that changes is refused", () => {
  const reader = new AnswerReader(cost);
  reader.fromOutput("cost: 900 ms");
  expect(() => reader.fromOutput("cost: 1.1 s")).toThrow(/"s", but earlier with "ms"/);
});

test("words keep Windows paths", () => {
  expect(wordsOf(String.raw`\\host\a\b.cmd "\\host\a b\c" C:\x "say \"hi\"" ''`, "")).toEqual([
    ...[String.raw`\\host\a\b.cmd`, String.raw`\\host\a b\c`, String.raw`C:\x`, 'say "hi"', ""],
  ]);
});

test("only placeholders are filled, once", () => {
  expect(fill('{a} {{a}} {print $1} {"x":{"y":{b}}}', { a: "{b}", b: "$&" })).toBe('{b} {a} {print $1} {"x":{"y":$&}}');
});

test("a shell never parses a value, whatever quotes it stands in", async () => {
  const value = `a; "b" 'c' $(echo d) *`;
  const { line, variables } = fillForShell(`printf '%s\\n' {v} "<{v}>" '<{v}>'`, { v: value });
  expect(await outputOf("sh", ["-c", line], { env: { ...process.env, ...variables } })).toBe(
    `${value}\n<${value}>\n<${value}>\n`,
  );
});

test.each([
  ["x=3..6", [3, 4, 5, 6]],
  ["x=2..0,10", [2, 1, 0, 10]],
  ["x=0.1..0.4:0.1", [0.1, 0.2, 0.3, 0.4]],
  ["x=-1..4:2", [-1, 1, 3]],
  ["x=fifo, 2.5,007,../a,12345678901234567890", ["fifo", 2.5, "007", "../a", "12345678901234567890"]],
  ["x=3.1,3.10", ["3.1", "3.10"]],
])("the grid %s", (setting, values) =>
  expect(combinationsOf([setting]).alternatives).toEqual(values.map((x) => ({ x }))),
);

test.each(["x", "x=", "x=1,,2", "x=0.1..0.5", "x=1..3:0", "x=1...3", "x=1..1e9"])(
  "the grid %s is refused",
  (setting) => {
    expect(() => combinationsOf([setting])).toThrow(/`grid`|at most/);
  },
);

test.each([
  ["spaces", `${" ".repeat(1e6)}x`],
  ["words and spaces", `${"a ".repeat(500)}${" ".repeat(900)}x\n`.repeat(500)],
  ["pairs that never end", `${",_:".repeat(660)} 1\n`.repeat(500)],
  ["deep JSON", `${'{"a":'.repeat(1e5)}1${"}".repeat(1e5)}`],
])("an answer is found after a megabyte of %s", (_, noise) => {
  expect(read(`log${noise}\n5`)).toBe(5);
  expect(read(`log\n${noise}\ncost: 5`, cost)).toMatchObject({ cost: 5 });
});

test.each([
  [`${".".repeat(1e6)}done\n2 seconds\n`, "(\\S+) seconds", 2],
  ["took\n1\ntook\n2\n3", "took\\s(\\d)", 2],
  ["took\n1\ntook\n2\n3", "took[^x](\\d)", 2],
  ["1 2\r\n3 4\r\nend", "(\\d)$", 4],
])("the last match counts, case %#", (output, pattern, expected) => expect(read(output, { pattern })).toBe(expected));

test("a pattern that backtracks without end is interrupted, once", { tags: "system" }, () => {
  const reader = new AnswerReader({ pattern: "(\\d+)+ s" });
  expect(() => reader.fromOutput("1".repeat(99))).toThrow(/`pattern` .* took over 3 s/);
  expect(() => reader.fromOutput("1 s")).toThrow(/took over/);
});

test("a grid is counted before it is made", () => {
  const settings = [..."abcdefghijklmnopqrst"].map((name) => `${name}=1..4000000`);
  expect(() => combinationsOf(settings)).toThrow(/at most 5000000/);
  expect(() => combinationsOf(["a=1..4000000,5000001..9000000"])).toThrow(/got 8000000/);
  expect(combinationsOf(["a=1..3,2..4", " a =4"]).names).toEqual(["a=1", "a=2", "a=3", "a=4"]);
});
