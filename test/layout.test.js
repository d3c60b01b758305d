// The rules of the house, which docs/development.md explains.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT } from "./support/tools.js";

/** From the top floor down. A name is a folder, or else a file without its ending. */
const FLOORS = {
  bindings: [
    ["index", "cli"],
    ["simulators", "storage", "report"],
    ["tables", "runners"],
    ["selection", "evaluation"],
    ["analysis", "planning"],
    ["work"],
    ["options"],
    ["wasm"],
    ["validate", "pacer"],
    ["diagnostics"],
  ],
  assembly: [
    ["index"],
    ["ledger", "batch"],
    ["procedures", "analysis"],
    ["state"],
    ["constants", "random"],
    ["heap"],
    ["math"],
  ],
};

function sourcesOf(root) {
  return readdirSync(join(ROOT, root), { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => ({ file: name.replaceAll("\\", "/"), text: readFileSync(join(ROOT, root, name), "utf8") }));
}

/** Every relative import, of values or types, static or not. */
function importsOf(root) {
  return sourcesOf(root).flatMap(({ file, text }) =>
    [...text.matchAll(/(?:from |import ?\(?)"(\.[^"]*)"/g)].map(([, path]) => [
      file,
      posix.join(posix.dirname(file), path),
    ]),
  );
}

const roomOf = (file) => file.split(/[/.]/)[0];

describe.each(Object.entries(FLOORS))("%s", (root, floors) => {
  const floorOf = (file) => floors.findIndex((rooms) => rooms.includes(roomOf(file)));

  test("every folder has a floor", () => {
    expect(sourcesOf(root).flatMap(({ file }) => (floorOf(file) < 0 ? [file] : []))).toEqual([]);
  });

  test("a folder imports only from those below it", () => {
    const between = importsOf(root).filter(([from, to]) => roomOf(from) !== roomOf(to));
    expect(between.length).toBeGreaterThan(50);
    expect(between.filter(([from, to]) => floorOf(to) <= floorOf(from))).toEqual([]);
  });
});

test("what is special to a procedure is in its row of the table", () => {
  // planning/ has formulas from the papers, each of which is about particular procedures.
  const sources = sourcesOf("bindings").filter(({ file }) => roomOf(file) !== "planning");
  const special = /procedure [!=]== "|\]\.includes\((spec\.)?procedure\)/;
  expect(sources.flatMap(({ file, text }) => (special.test(text) ? [file] : []))).toEqual([]);
});
