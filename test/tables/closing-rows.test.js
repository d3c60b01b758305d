// Rows that sum up a list of alternatives, and alternatives that only look like them.

import { readAlternatives } from "select-best/files";
import { runSelection } from "select-best/node";
import { expect, test } from "vitest";
import { cli } from "../support/tools.js";

const SITES = "name,rate,agents\nnorth,1.5,3\nsouth,2.25,4\neast,0.75,6\n";
const read = (text) => readAlternatives(text, { format: "csv" });

test("a Total is not simulated, and a note says so", async () => {
  const flags = ["--exec", "echo {rate}", "--goal", "max", "--delta", 1, "--n0", 2, "--json"];
  const { stdout, stderr } = await cli("run", "--alternatives", "test/cases/simulators/alts-total.csv", ...flags);
  expect(JSON.parse(stdout)).toMatchObject({
    bestName: "south",
    names: ["north", "south", "east"],
    diagnostics: [{ code: "zero-variance" }, { code: "row-left-out" }],
  });
  expect(stderr).toMatch(/Row 5 \("Total, 4.50, 12"\) is left out/);
});

test.each([
  ...["Sum,4.5,13", "Grand total:,,13", "TOTAL (3 sites),1.5,13", "Total,,", "Average,1.50,4.33", "Median,1.5,4"],
  ...[",4.5,13", ",1.5,4.3", "合計,4.5,13", "Összesen,4.5,13", "Moyenne,1.5,4.333"],
  "\nMin,0.75,3\nMax,2.25,6\nMean,1.5,4.33\nSD,0.75,1.53\nTotal,4.5,13",
])("%j is left out", (closing) => {
  const { alternatives, diagnostics } = read(SITES + closing);
  expect(alternatives).toEqual(read(SITES).alternatives);
  expect(diagnostics).toEqual(
    Array(closing.trim().split("\n").length).fill({
      code: "row-left-out",
      message: expect.stringMatching(/left out/),
      note: true,
    }),
  );
});

test.each([
  ["name;rate\na;1,5\nb;2,25\nGesamt;3,75", 2],
  ['name,price\na,$900\nb,$300\nTotal,"$1,200"', 2],
  ["id,rate\n1,4\n2,7\nΣύνολο,11", 2],
  ["rate,agents\n1.5,3\n2.25,4\n0.75,6\n4.5,13", 3],
])("%j has %i alternatives", (text, count) => expect(read(text).names).toHaveLength(count));

test.each([
  [`${SITES}Mean,2,5`, false],
  [`${SITES}centre,1.5,4.33`, false],
  [`${SITES}Max,2.25,6`, false],
  ["pooling\nmax\nsum\nmean", false],
  ["name,layers\nmax,2\nsum,2\nmedian,2\nmean,2", false],
  ["name,rule,n\na,fifo,1\nb,edd,2\nc,edd,3\nd,fifo,6", false],
  ["mode,n\ntotal,1\npartial,4\ntotal,2\npartial,5\ntotal,3", false],
  ["name,n\nsource: a,1\nsource: b,2\nsource: c,0", false],
  [`${SITES}Total,1.1,5`, true],
  ["name,demand\nlow,1\nhigh,5\naverage,3", true],
  ["name,cores,memory\ns,1,4\nm,2,8\nl,3,12\nxl,6,24", true],
])("all of %j are kept", (text, isNoted) => {
  const { names, diagnostics } = read(text);
  expect(names).toHaveLength(text.split("\n").length - 1);
  expect(diagnostics).toEqual(
    isNoted
      ? [
          {
            code: "summary-rows",
            message: expect.stringMatching(/taken for an alternative/),
            index: names.length - 1,
            note: true,
          },
        ]
      : [],
  );
});

const ROWS = ["north,1.5,3", "south,2.25,4", "east,0.75,6"];
const [NORTH, SOUTH, EAST] = ROWS;

test.each([
  [[...ROWS, "Total,4.5,13", "Source: finance,0,0"]],
  [[...ROWS, ",4.5,13", "Note: in thousands,,", "* estimated"]],
  [["Total,4.5,13", ...ROWS]],
  [["All sites (total),4.5,13", ...ROWS, "Mean,1.5,4.33"]],
  [[NORTH, SOUTH, "Total,3.75,7", EAST]],
  [[NORTH, SOUTH, "Subtotal,3.75,7", EAST, "Subtotal,0.75,6", "Grand Total,4.5,13"]],
  [
    [
      NORTH,
      "Inland Total,1.5,3",
      SOUTH,
      EAST,
      "Coast Total,3,10",
      "Grand Total,4.5,13",
      "Average,1.5,4.33",
      "Source: x,,",
    ],
  ],
  [["Grand Total,4.5,13", "Sub-total,3.75,7", NORTH, SOUTH, "Sub-total,0.75,6", EAST]],
])("only the sites are read from %j", (rows) => {
  const { alternatives, diagnostics } = read(["name,rate,agents", ...rows].join("\n"));
  expect(alternatives).toEqual(read(SITES).alternatives);
  expect(diagnostics.map(({ code }) => code)).toEqual(Array(rows.length - 3).fill("row-left-out"));
});

test("a subtotal may repeat the name of its group", () => {
  const text = "region,name,rate\nN,a,1\nN,b,2\nN,Total,3\nS,c,4\nS,d,7\nS,Total,11\nGrand Total,,14";
  expect(read(text).names).toEqual(["a", "b", "c", "d"]);
});

test.each([
  [`name,rate\nTotal,1\nnorth,0\nsouth,0.1`, "max", "heuristic"],
  [`name,rate\nTotal,1\nnorth,0\nsouth,0.1`, "min", "proven"],
  [`name,rate\nnorth,0.6\nsouth,0.4\nTotal,1\nChecked by finance,0`, "min", "heuristic"],
])("a row that may be no alternative takes away the proof if it wins: %j, %s", async (text, goal, expected) => {
  const options = { simulate: ({ rate }) => rate, goal, delta: 0.1, range: [0, 1] };
  const { guarantee, warnings } = await runSelection({ ...read(text), ...options });
  expect([guarantee, warnings.length]).toEqual([expected, Number(expected === "heuristic")]);
});
