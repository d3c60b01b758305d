import { compare, createSelection, screen, selectBest } from "select-best";
import { listFormats, report, reportParts, reportTable } from "select-best/report";
import { describe, expect, test } from "vitest";

const samples = [
  [10, 12, 14],
  [1, 2, 3],
];
const comparison = compare({ samples, goal: "min" });
const outcome = await selectBest({
  alternatives: [0, 3],
  simulate: (mean, { random }) => mean + random.normal(),
  ...{ goal: "max", delta: 1, seed: 1 },
});
const RESULTS = {
  comparison,
  outcome,
  screening: screen({ samples, goal: "min" }),
  "a selection that has not begun": createSelection({ k: 2, goal: "max", delta: 1 }).outcome(),
};

describe.each(listFormats())("$name", ({ name: format }) => {
  test.each(Object.entries(RESULTS))("names every alternative of %s, without control characters", (_, result) => {
    const text = report(result, { format, names: ["north\x1b", "south"] });
    expect(text).toMatch(/north.*\n$/s);
    expect(text).toContain("south");
    expect(text.replace(/<style>.*<\/style>/s, "")).not.toMatch(/NaN|undefined/);
    if (format !== "html") expect(text).not.toContain("\x1b");
  });

  test("writes a plain table", () => {
    expect(reportTable({ columns: ["size"], rows: [[1.25]] }, { format })).toMatch(/size.*1\.25/s);
  });
});

test("text has the verdict, the table and the warnings", () => {
  expect(report(outcome, { warnings: ["Careful."] })).toMatch(
    /^Choose alternative 1\. .*\nalternative 1 .* selected\n.*\nSeed: 1\n\nWarning: Careful.\n$/s,
  );
});

test("JSON and CSV have a run's intervals, which are those of compare", () => {
  const { alternatives } = compare({ summaries: outcome.estimates, goal: "max", sequential: true });
  expect(JSON.parse(report(outcome, { format: "json" })).estimates).toMatchObject(alternatives);
  const [header, first] = report(outcome, { format: "csv" }).split("\n");
  expect(header).toBe("alternative,count,mean,variance,standing,eliminated at,low,high,behind,behind low,behind high");
  const { interval, behind, mean } = alternatives[0];
  expect(first.split(",").slice(6).map(Number)).toEqual([...interval, alternatives[1].mean - mean, ...behind]);
});

test("Markdown has a heading and a table", () => {
  // With two means, each interval is at 0.975: t(0.9875, 2) = 6.205, and 6.205/√3 = 3.58.
  expect(report(comparison, { format: "markdown", names: ["a", "b"] })).toMatch(
    /^### b is the best, with 95% confidence.\n\n.*\n\n\| alternative \| mean .*\n\| --- \| ---: .*\n\| b \| 2.00 \| -1.6 to 5.6 \|/,
  );
});

test.each([
  ["a|b\\|c", "a\\|b\\\\\\|c"],
  ["<img src=x> &amp;", "&lt;img src=x&gt; &amp;amp;"],
  ["**a** _b_ `c` ~d~ $e$", "\\*\\*a\\*\\* \\_b\\_ \\`c\\` \\~d\\~ \\$e\\$"],
  ["![a](http://b) www.c.org", "!\\[a\\](http\\://b) www\\.c.org"],
  ["a\n# b", "a\\\\u000a\\# b"],
])("in Markdown, the name %j stays text", (name, escaped) => {
  const text = report(comparison, { format: "markdown", names: ["other", name] });
  expect(text).toContain(`### ${escaped} is the best`);
  expect(text).toContain(`\n| ${escaped} | `);
});

test("in Markdown, no line opens a list", () => {
  const text = reportTable({ columns: ["a"], rows: [], below: ["- x", "1. y", "    z"] }, { format: "markdown" });
  expect(text).toMatch(/\n\\- x\n\n1\\\. y\n\nz\n$/);
});

test("HTML keeps names as text, and so does the verdict", () => {
  const names = ["<b>", "<script>"];
  const { verdict } = reportParts(comparison, { names });
  expect(verdict).toEqual([
    "<script> is the best, with 95% confidence.",
    "The mean is 2.00 for <script>, against 12.0 for <b>.",
  ]);
  const html = report(comparison, { format: "html", names, samples });
  expect(html).toContain("&#60;script&#62;");
  expect(html).not.toContain("<script");
});

test("a run's intervals are doubted when its samples are", () => {
  const skewed = [0, 1].map((shift) => Array.from({ length: 200 }, (_, r) => shift + Math.exp(((r * 77) % 200) / 20)));
  const { estimates } = screen({ samples: skewed, goal: "max" });
  expect(report({ ...outcome, estimates, samples: skewed })).toMatch(/may be too narrow. .* (skewed|outliers)\./);
});

test.each<[() => unknown, RegExp]>([
  [() => report({} as never), /whole result/],
  [() => report(outcome, { format: "markdwn" as never }), /Did you mean `markdown`/],
  [() => report(outcome, { names: ["one"] }), /`names` must be an array of 2 strings/],
  [() => report(outcome, { samples: [[1]] }), /`samples`/],
  [() => reportTable({ columns: ["a"], rows: [1 as never] }), /`rows`/],
])("%s is refused", (call, message) => expect(call).toThrow(message));
