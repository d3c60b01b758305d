// @module-tag system
// Files that a search or a recursion could choke on.

import { readAlternatives, readObservations } from "select-best/files";
import { expect, test } from "vitest";

test("a line may have any number of spaces", async () => {
  const text = `a,b\n1.5,${" ".repeat(250_000)}2\n3.5,4\n`;
  expect((await readObservations(text)).samples).toEqual([
    [1.5, 3.5],
    [2, 4],
  ]);
});

test("a long header over short rows does not cost their product", async () => {
  const header = Array.from({ length: 20_000 }, (_, n) => `status${n}`);
  const text = `name,value,${header}\n${"a,1.5\nb,2.5\n".repeat(50_000)}`;
  expect((await readObservations(text)).names).toEqual(["a", "b"]);
});

test("an object may have many numbered records", async () => {
  const records = Array.from({ length: 100_000 }, (_, n) => ({ name: "ab"[n % 2], value: n }));
  expect((await readObservations(JSON.stringify({ ...records }))).names).toEqual(["a", "b"]);
});

test("a string that is never closed is an error", async () => {
  await expect(readObservations(`[{"a": NaN, "${'\\"'.repeat(500_000)}`)).rejects.toThrow(/not valid JSON/);
});

test("deep JSON is refused, but brackets in a string are text", async () => {
  const deep = `${"[".repeat(1e5)}${"]".repeat(1e5)}`;
  const message = /Line 2: the JSON is nested too deeply/;
  expect(() => readAlternatives(`[1,\n${deep}]`, { format: "json" })).toThrow(message);
  await expect(readObservations(`{"results":\n[{"command": ${deep}, "times": [1]}]}`)).rejects.toThrow(message);
  expect(readAlternatives(JSON.stringify([`"${deep}`]), { format: "json" }).alternatives).toEqual([`"${deep}`]);
});
