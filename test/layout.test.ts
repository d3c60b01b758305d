// The rules of the house, which docs/development.md explains.
import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT } from "./support/tools.js";

/** From the top floor down. A name is a folder, or else a file without its ending. */
const FLOORS: Record<string, string[][]> = {
  bindings: [
    ["cli"],
    ["index", "node"],
    ["timing"],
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

interface Source {
  file: string;
  text: string;
}

function sourcesOf(root: string): Source[] {
  return readdirSync(join(ROOT, root), { recursive: true, encoding: "utf8" })
    .map((name) => name.replaceAll("\\", "/"))
    .filter((file) => /\.[jt]s$/.test(file) && !/(^|\/)(node_modules|dist)\//.test(file))
    .map((file) => ({ file, text: readFileSync(join(ROOT, root, file), "utf8") }));
}

const moduleOf = (path: string): string => path.replace(/(\.d)?\.[jt]s$/, "");

/** Every relative import, of values or types, static or not, between modules that are named without their endings. */
function importsOf(sources: Source[]): [from: string, to: string][] {
  return sources.flatMap(({ file, text }) =>
    [...text.matchAll(/(?:from |import ?\(?)"(\.[^"]*)"/g)].map(([, path]): [string, string] => [
      moduleOf(file),
      moduleOf(posix.join(posix.dirname(file), path)),
    ]),
  );
}

/** For each import that closes a circle, the modules around it. */
function circlesIn(sources: Source[]): string[] {
  const imports = importsOf(sources);
  const done = new Set<string>();
  function visit(module: string, path: string[]): string[] {
    if (path.includes(module)) return [[...path.slice(path.indexOf(module)), module].join(" > ")];
    if (done.has(module)) return [];
    const circles = imports.filter(([from]) => from === module).flatMap(([, to]) => visit(to, [...path, module]));
    done.add(module);
    return circles;
  }
  return sources.flatMap(({ file }) => visit(moduleOf(file), []));
}

const roomOf = (file: string): string => file.split(/[/.]/)[0];

describe.each(Object.entries(FLOORS))("%s", (root, floors) => {
  const floorOf = (file: string): number => floors.findIndex((rooms) => rooms.includes(roomOf(file)));

  test("every folder has a floor", () => {
    expect(sourcesOf(root).flatMap(({ file }) => (floorOf(file) < 0 ? [file] : []))).toEqual([]);
  });

  test("a folder imports only from those below it", () => {
    const between = importsOf(sourcesOf(root)).filter(([from, to]) => roomOf(from) !== roomOf(to));
    expect(between.length).toBeGreaterThan(50);
    expect(between.filter(([from, to]) => floorOf(to) <= floorOf(from))).toEqual([]);
  });

  test("no files import each other in a circle", () => expect(circlesIn(sourcesOf(root))).toEqual([]));
});

test("what is special to a procedure is in its row of the table", () => {
  // planning/ has formulas from the papers, each of which is about particular procedures.
  const sources = sourcesOf("bindings").filter(({ file }) => roomOf(file) !== "planning");
  const special = /procedure [!=]== "|\]\.includes\((spec\.)?procedure\)/;
  expect(sources.flatMap(({ file, text }) => (special.test(text) ? [file] : []))).toEqual([]);
});

test("a circle is found, even through a type", () => {
  const sources = [
    { file: "a.ts", text: 'import { b } from "./in/b.js";' },
    { file: "in/b.ts", text: 'import type { A } from "../a";' },
  ];
  expect(circlesIn(sources)).toEqual(["a > in/b > a"]);
});

describe("clients import only public entries", () => {
  const { exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const entries = Object.values<string | object>(exports)
    .flatMap((target) => (typeof target === "string" ? [target] : Object.values<string>(target)))
    .map((path) => moduleOf(path.replace("./dist/", "")));

  /** What the files of a folder import from outside it. */
  const outside = (folder: string, sources: Source[]): string[] =>
    importsOf(sources.map(({ file, text }) => ({ file: `${folder}/${file}`, text })))
      .map(([, to]) => to)
      .filter((to) => !to.startsWith(`${folder}/`));
  const privateIn = (sources: Source[]): string[] => outside("cli", sources).filter((to) => !entries.includes(to));

  test("the command line", () => {
    expect(outside("cli", sourcesOf("bindings/cli"))).toContain("index");
    expect(privateIn(sourcesOf("bindings/cli"))).toEqual([]);
  });

  test.each(["examples", "page"])("%s, by the package's name", (root) =>
    expect(outside(root, sourcesOf(root))).toEqual([]),
  );

  test("a private import is found", () => {
    expect(privateIn([{ file: "a.ts", text: 'await import("../options/spec.js")' }])).toEqual(["options/spec"]);
    expect(outside("examples", [{ file: "a/b.ts", text: 'import "../../dist/index.js"' }])).toEqual(["dist/index"]);
  });
});

describe("no code reads our own messages", () => {
  /** An expression that holds words for people. */
  const WORDS = String.raw`(?:\b(?:message|warning|description|caption|headline)\b|\b(?:warnings|verdict)\[\w+\]|\bmessageOf\(\w+\))`;
  const READING = new RegExp(
    [
      String.raw`\.(?:test|exec)\([\w.?]*${WORDS}\)`,
      String.raw`${WORDS}\??\.(?:match|matchAll|search|includes|startsWith|endsWith|indexOf|split|replace|replaceAll)\(`,
      String.raw`(?<!typeof [\w.]*)${WORDS} [!=]== ["\x60]`,
      String.raw`\bwarnings\.(?:includes|indexOf|some|find|filter)\(`,
    ].join("|"),
  );
  const ALLOWED = [
    // These read the host's messages, and Redis's.
    "bindings/wasm/engine.ts",
    "bindings/runners/queue/redis.ts",
    // These show `optionNames` as flags, and as the page's labels.
    "bindings/cli/wording.ts",
    "page/wording.ts",
  ];

  test.each(["bindings", "examples", "page"])("in %s", (root) => {
    const readings = sourcesOf(root)
      .filter(({ file }) => !ALLOWED.includes(`${root}/${file}`))
      .flatMap(({ file, text }) =>
        text.split("\n").flatMap((line) => (READING.test(line) ? [`${file}: ${line}`] : [])),
      );
    expect(readings).toEqual([]);
  });

  test.each([
    "/^The simulator failed/.test(error.message)",
    "REPEATABLE.test(option.description)",
    'messageOf(error).startsWith("Got")',
    'comparison.warnings[0].replace(/x/, ".")',
    "outcome.warnings.filter(isBudget)",
    'message === "The run was aborted."',
  ])("%s would be found", (line) => expect(line).toMatch(READING));
});
