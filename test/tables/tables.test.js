import { readAlternatives, readObservations } from "select-best/files";
import { describe, expect, test } from "vitest";
import { range } from "../support/data.js";
import { errorOf } from "../support/tools.js";

const EXPECTED = {
  names: ["Café €1", "Plan B", "C"],
  samples: [
    [10.5, -2, 1234.25],
    [0.125, 7, 8.5, 9],
    [3.5, 1e-3],
  ],
};
const LAYOUTS = {
  long: [
    ["alternative", "value"],
    ...range(4).flatMap((n) =>
      EXPECTED.names.flatMap((name, i) => (n < EXPECTED.samples[i].length ? [[name, EXPECTED.samples[i][n]]] : [])),
    ),
  ],
  wide: [EXPECTED.names, ...range(4).map((n) => EXPECTED.samples.map((sample) => sample[n] ?? ""))],
};

const asIs = (cell) => cell;
const join = (rows, delimiter = ",", end = "\n", cellOf = asIs) =>
  rows.map((row) => row.map(cellOf).join(delimiter) + end).join("");
const withCommas = (cell) => (typeof cell === "number" ? String(cell).replace(".", ",") : cell);
const utf16 = (text) => Buffer.from(text, "utf16le");
const windows1252 = (text) => Buffer.from(text.replaceAll("€", "\x80"), "latin1");
async function read(file, options) {
  const { names, samples } = await readObservations(Buffer.from(file), options);
  return { names, samples };
}

const FORMS = {
  clean: (rows) => join(rows),
  "a byte-order mark": (rows) => `\uFEFF${join(rows)}`,
  "UTF-16LE": (rows) => utf16(`\uFEFF${join(rows, "\t", "\r\n")}`),
  "UTF-16BE": (rows) => utf16(`\uFEFF${join(rows)}`).swap16(),
  "UTF-16 without a mark": (rows) => utf16(join(rows)),
  "Windows-1252": (rows) => windows1252(join(rows)),
  "semicolons and decimal commas": (rows) => join(rows, ";", "\n", withCommas),
  "semicolons and decimal points": (rows) => join(rows, ";"),
  "quoted decimal commas": (rows) => join(rows, ",", "\n", (cell) => `"${withCommas(cell)}"`),
  tabs: (rows) => join(rows, "\t"),
  "tabs and decimal commas": (rows) => join(rows, "\t", "\n", withCommas),
  "a sep= line": (rows) => `sep=;\r\n${join(rows, ";", "\r\n")}`,
  CRLF: (rows) => join(rows, ",", "\r\n"),
  CR: (rows) => join(rows, ",", "\r"),
  "mixed line ends, and none at the end": (rows) => join(rows).replace("\n", "\r\n").trimEnd(),
  "blank rows": (rows) => `\n,,\n${join(rows, ",", "\n \n,\n")}`,
  "a title": (rows) => `Pilot study\n${join(rows)}`,
  "a padded title, and a blank row": (rows) => `Pilot study 2,,\n,,\n${join(rows)}`,
  "a title with a comma, and a date": (rows) => `Pilot, March\nExported,2031\n\n${join(rows)}`,
  "a title with a semicolon": (rows) => `Pilot; final\n${join(rows)}`,
  "a comment": (rows) => `# seed 1, model 2, run 3, day 4\n${join(rows)}`,
  "stray spaces": (rows) => join(rows, ",", "\n", (cell) => ` ${cell}\u00a0`),
  "spaces around quotes": (rows) => join(rows, ", ", "\n", (cell) => `"${cell}"`),
  "trailing delimiters": (rows) => join(rows, ",", ",,\n"),
  "no trailing delimiters": (rows) => join(rows).replace(/,+\n/g, "\n"),
  "an unnamed index column": (rows) => join(rows.map((row, n) => [n === 0 ? "" : n - 1, ...row])),
  "a replication column": (rows) => join(rows.map((row, n) => [n === 0 ? "Replication" : n, ...row])),
  "grouped thousands and a typeset minus": (rows) => join(rows).replace("1234.25", '"1,234.25"').replace("-2", "−2"),
  "all that a German Excel does": (rows) =>
    windows1252(`Versuch 1, März;;\r\n;;\r\n${join(rows, ";", "\r\n", withCommas).replace("1234", "1.234")}`),
};

describe.each(Object.keys(LAYOUTS))("the %s layout", (layout) => {
  test.each(Object.keys(FORMS))("with %s", async (form) =>
    expect(await read(FORMS[form](LAYOUTS[layout]))).toEqual(EXPECTED),
  );
});

test.each([
  [" ALTERNATIVE , Value \na,1\nb,2\na,3", {}, { a: [1, 3], b: [2] }],
  ["value,alternative\n1,a\n2,b", {}, { a: [1], b: [2] }],
  ["Rezept,Ertrag\na,1\nb,2", {}, { a: [1], b: [2] }],
  ["policy,cost\n1,5.5\n2,6.5\n1,7.5", {}, { 1: [5.5, 7.5], 2: [6.5] }],
  ["a,1\nb,2\na,3", {}, { a: [1, 3], b: [2] }],
  ["design,cost,time\na,1,5\nb,2,6", { valueColumn: "Time" }, { a: [5], b: [6] }],
  ["10,20\n1.5,2.5", { headerRow: 1 }, { 10: [1.5], 20: [2.5] }],
  ["1,2\n3,4", { headerRow: 0 }, { "column 1": [1, 3], "column 2": [2, 4] }],
  ["a;b\n1,234;2,345", {}, { a: [1.234], b: [2.345] }],
  ["a;b\n1.234;987", { decimal: "comma" }, { a: [1234], b: [987] }],
  ["a,b,c\n", {}, { a: [], b: [], c: [] }],
  ["x,y\n0,1\n1,1\n1,0", {}, { x: [0, 1, 1], y: [1, 1, 0] }],
  [
    '"s=1, S=2",__proto__\n1,2',
    {},
    Object.fromEntries([
      ["s=1, S=2", [1]],
      ["__proto__", [2]],
    ]),
  ],
  [Buffer.from("\xb3,b\n1,2", "latin1"), { encoding: "windows-1250" }, { ł: [1], b: [2] }],
])("reads %j with %j", async (file, options, expected) => {
  expect(await read(file, options)).toEqual({ names: Object.keys(expected), samples: Object.values(expected) });
});

test.each(
  [
    ["a,b\n1,2\n\n3,n/a\n4,5", /Row 4, column 2 \("b"\): "n\/a" is not a number/],
    ["a,b\nNaN,2\n3,4\n5,6", /Row 2, column 1/],
    ["a,b\nNA,NA\n3,4\n5,6", /Row 2, column 1/],
    ["a,b\nfailed,1\nn/a,2\n3,4", /Row 2, column 1/],
    ["a,b\n1,0x10\n1,2", /Row 2, column 2/],
    ["a,b\n1,2\n1e999,3", /Row 3, column 1.*too large/],
    ["a,b\n1,\n2,3", /Row 2, column 2 \("b"\): the cell is empty/],
    ["alternative,value\na,1\nb,\n", /Row 3, column 2 \("value"\): an empty cell is not a number/],
    ["alternative,value\na,1\n,2\n", /Row 3, column 1.*name is missing/],
    ["alternative,value\na,1,5\nb,2,5", /Row 2, column 3.*`delimiter`/],
    ["a;b\n1,5;2.5\n3,5;4,5", /Row 2, column 2.*`decimal`/],
    ["a;b\n1.234;2.345", /Row 2: "1.234" is ambiguous.*`decimal`/s],
    ['a,b\n"1,234",987', /ambiguous.*`decimal`/s],
    ["10,20\n1.5,2.5", /only numbers.*`headerRow`/s],
    ["p,q\n1,5.5\n2,6.5\n1,7.5\n2,8.5", /layout is ambiguous.*`layout`/s],
    ["design,cost,time\na,1,5\nb,2,6", /columns 2, 3.*`valueColumn`/s],
    ["a,a\n1,2", /two columns have this name/],
    ['a,b\n1,2\n"3,4', /Row 3 has broken quotes/],
    [" \n,\n", /empty/],
    ["PK\x03\x04", /Save it as CSV/],
    ["a,1\n".repeat(4_000_001), /too large/],
  ].map(([file, message]) => [message, file]),
)("refuses with %s", async (message, file) => {
  expect((await errorOf(() => read(file))).message).toMatch(message);
});

describe("alternatives", () => {
  test("a CSV gives objects, with numbers where a column has them, and case kept", () => {
    expect(readAlternatives("Policies\n Name ;s;S;code\n1;2,5;40;007\nb;3;50;12", { format: "csv" })).toEqual({
      alternatives: [
        { Name: "1", s: 2.5, S: 40, code: "007" },
        { Name: "b", s: 3, S: 50, code: "12" },
      ],
      names: ["1", "b"],
      warnings: [],
      diagnostics: [],
    });
    expect(() => readAlternatives("x\n1\n2\n3O", { format: "csv" })).toThrow(/Row 4, column 1/);
  });

  test("JSON may hold anything", () => {
    expect(readAlternatives('[3, "a", {"s": 1, "S": 2}, {"name": "n"}, [1]]', { format: "json" }).names).toEqual([
      "3",
      "a",
      "s=1 S=2",
      "n",
      "[1]",
    ]);
    expect(() => readAlternatives('{"a": 1}', { format: "json" })).toThrow(/array/);
  });
});

test.each([
  ["3.33,12.83", /last row holds the means/],
  ["20,77", /last row holds the totals/],
  ["3.33,12.83\n2.16,2.32", /last 2 rows start with the means/],
  ["3.33,15.1", /^$/],
])("a wide file that ends with %j is warned of as %s", async (foot, warning) => {
  const { warnings } = await readObservations(`old,new\n1.5,12.5\n3.5,9.5\n2,14\n7,11\n4.5,16\n1.5,14\n${foot}\n`);
  expect(warnings.join()).toMatch(warning);
});
