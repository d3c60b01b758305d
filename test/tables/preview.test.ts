import { previewRows } from "select-best/files";
import { expect, test } from "vitest";

test("the rows of a file that is ambiguous are shown below their header", async () => {
  expect(await previewRows("Results of May\n\nengine,wins,wins\nold,600,400\n\nnew,90\n")).toEqual({
    columns: [
      { header: "engine", reference: "engine" },
      { header: "wins", reference: "wins" },
      { header: "wins", reference: "3" },
    ],
    rows: [
      ["old", "600", "400"],
      ["new", "90", ""],
    ],
    rowCount: 2,
    columnCount: 3,
  });
});

test("if the header is in question, every row is shown until that is answered", async () => {
  expect((await previewRows("1,2\n3,4")).rowCount).toBe(2);
  expect((await previewRows("1,2\n3,4", { headerRow: 1 })).rows).toEqual([["3", "4"]]);
});

test("a large table is cut, and counted whole", async () => {
  const row = (start: string): string => Array.from({ length: 60 }, (_, c) => start + c).join();
  const { columns, rows, ...counts } = await previewRows([row("c"), ...Array(30).fill(row("1"))].join("\n"));
  expect([columns.length, rows.length, rows[0].length]).toEqual([50, 10, 50]);
  expect(counts).toEqual({ rowCount: 30, columnCount: 60 });
});
