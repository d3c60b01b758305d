// @module-tag system
// The package as a user gets it.
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { blocksOf, install, pack } from "../support/packed.js";
import { findProgram, outputOf, ROOT, scratch, start } from "../support/tools.js";

const { folder, path } = scratch();
const project = path("packed");
let tarball;

beforeAll(async () => {
  tarball = await pack(folder);
  await install(project, tarball);
  cpSync(join(ROOT, "examples"), join(project, "examples"), { recursive: true });
});

function runScript(cwd, name, code) {
  writeFileSync(join(cwd, name), code);
  return outputOf(process.execPath, [name], { cwd });
}

async function expectFirstSnippetToRun(cwd) {
  const [snippet] = blocksOf("README.md", "js");
  // The newsvendor's best is the 2/3 quantile of demand, which is 111.
  const [output] = blocksOf("README.md", "text");
  expect(output).toMatch(/^Bake 110:/);
  const required = `(async () => { ${snippet.replace(/import (.*) from (".*");/, "const $1 = require($2);")} })();`;
  expect(await runScript(cwd, "first.mjs", snippet)).toBe(output);
  expect(await runScript(cwd, "first.cjs", required)).toBe(output);
}

test("from npm pack, the README's first snippet runs through import and require", () =>
  expectFirstSnippetToRun(project));

test.skipIf(!existsSync(join(ROOT, ".git")))("so it does from a git URL", { timeout: 300_000 }, async () => {
  await install(path("cloned"), `git+file://${ROOT}`);
  await expectFirstSnippetToRun(path("cloned"));
});

test("publint and attw pass", async () => {
  await outputOf("npx", ["publint", "--strict", tarball]);
  // It exits with an error on any problem. Its profile is that of an ESM-only package.
  expect(await outputOf("npx", ["attw", tarball])).toContain("select-best/threads");
});

test("the main entry needs nothing else", async () => {
  const options = {
    stdin: { contents: 'export * from "select-best";', resolveDir: project },
    bundle: true,
    format: "esm",
    write: false,
    metafile: true,
  };
  const { metafile } = await build(options);
  expect(Object.keys(metafile.inputs).filter((file) => !/select-best\/dist\/|stdin/.test(file))).toEqual([]);
});

test("the installed command writes the page", async () => {
  await outputOf("npx", ["select-best", "page", "page.html"], { cwd: project });
  expect(readFileSync(join(project, "page.html"), "utf8")).toMatch(/^<!doctype html>.*<script>.{100000}/s);
});

test("without the optional peers, the queue says what to install", async () => {
  const flags = ["select-best", "worker", "--redis", "redis://127.0.0.1:1"];
  expect((await start("npx", flags, { cwd: project }).finished).stderr).toMatch(/npm install bullmq ioredis/);
});

describe("the manual", () => {
  const pages = [
    "README.md",
    ...readdirSync(join(ROOT, "docs"))
      .filter((name) => name.endsWith(".md"))
      .map((name) => `docs/${name}`),
  ];
  const commands = blocksOf("README.md", "sh")
    .flatMap((block) => block.replaceAll("\\\n", "").split("\n"))
    .filter((line) => line.startsWith("npx select-best"));
  const python = findProgram("python3");

  test("has commands", () => expect(commands.length).toBeGreaterThan(4));

  test.each(commands.filter((line) => python || !line.includes("python3")))("%s", async (line) => {
    expect(await outputOf("sh", ["-c", line], { cwd: project })).toMatch(/\S+ {2,}\S+/);
  });

  test.skipIf(!python).each([
    [0, /^Choose agents=5\./],
    [1, /^Dark is the best/],
    [2, /^Choose prompt=detailed\./],
    [3, /^### Pass: model=candidate is at most 3 percentage points worse than model=production, with 95% confidence/],
    [4, /^Fastest: sleep 0.01/],
    [5, /^### Pass: new is at most 5% worse than old, /],
    [6, /^Fastest: set\n[\s\S]*\nFastest: set\n/],
    // Erlang's C formula gives mean waits of 8.9, 1.5, 0.45 and 0.15 minutes for 4 to 7 agents; a day's are a little less.
    [7, /^Choose agents=5\./],
  ])("recipe %d gives %s", { timeout: 300_000 }, async (n, answer) => {
    expect(await outputOf("sh", ["-ec", blocksOf("docs/recipes.md", "sh")[n]], { cwd: project })).toMatch(answer);
  });

  // Blocks that start with an import are whole programs, unless they need a browser or a server.
  const programs = pages
    .flatMap((page) => blocksOf(page, "js").map((code, n) => [page, n, code]))
    .filter(([, , code]) => /^import/.test(code) && !/Worker|fetch\(|bullmq|\/worker/.test(code));
  test.each(programs)("%s, program %d", async (_, __, code) => {
    expect(await runScript(project, "program.mjs", code)).not.toBe("");
  });
});

test("npm start's example prints its winner", async () => {
  expect(await outputOf(process.execPath, ["examples/inventory/main.js", "1"])).toMatch(
    /Winner: .*s = 25.*\nConfidence: +0.95[\s\S]*Observations: \d+/,
  );
});

test.skipIf(process.platform !== "linux")("a limit on memory is named as such, with a way out that works", async () => {
  writeFileSync(
    join(project, "limited.mjs"),
    'import { bechhoferConstant as h } from "select-best"; h({ k: 2, confidence: 0.9 });',
  );
  const limited = (flag) =>
    start("sh", ["-c", `ulimit -v 8000000; "$0" ${flag} limited.mjs`, process.execPath], { cwd: project }).finished;
  const { stderr } = await limited("");
  expect(stderr).toMatch(/no memory for the engine.*--disable-wasm-trap-handler[\s\S]*too-large/);
  expect(stderr).not.toMatch(/Security Policy/);
  expect((await limited("--disable-wasm-trap-handler")).code).toBe(0);
});
