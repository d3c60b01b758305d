import { readObservations } from "select-best/files";
import { expect, test } from "vitest";

const counts = [
  { successes: 40, trials: 1000 },
  { successes: 70, trials: 1200 },
];

test.each([
  [
    "| Variant | Visitors | Conversions |\n|---|--:|--:|\n| A\\|a | 1,000 | 40 |\n| **B** | 1,200 | 70 |\n",
    ["A|a", "B"],
  ],
  ["\r\nVariant | Visitors | Conversions\r\n:-- | -- | --\r\nA | 1000 | 40\r\nB | 1200 | 70", ["A", "B"]],
  ["Variant    Visitors  Conversions\nOld page      1,000  40\nNew page      1,200  70", ["Old page", "New page"]],
  ["  Variant  Visitors  Conversions\n  -------  --------  ---\n  A  1000  40\n  B  1200  70", ["A", "B"]],
  ["Variant Visitors Conversions\nA 1000 40\nB 1200 70", ["A", "B"]],
  ["Variant\u00a0 Visitors\u00a0 Conversions\nA\u00a0 1\u00a0000\u00a0 40\nB\u00a0 1\u00a0200\u00a0 70", ["A", "B"]],
])("%j is a table of counts", async (text, names) => {
  expect(await readObservations(text)).toMatchObject({ names, counts });
});

test.each([
  ["wait time\n812 ns\n790 ns", [[812, 790]]],
  ["sales this year\n1 234 567\n2 345 678", [[1234567, 2345678]]],
  [
    "a,  b\n1,  2\n3,  4",
    [
      [1, 3],
      [2, 4],
    ],
  ],
])("the spaces in %j part no columns", async (text, samples) => {
  expect((await readObservations(text)).samples).toEqual(samples);
});

test("a fault in a Markdown table is named by its line", async () => {
  await expect(readObservations("| a | b |\n|---|---|\n| 1 | 2 |\n| 3 | x4 |\n| 5 | 6 |")).rejects.toThrow(
    /Row 4, column 2/,
  );
});
