import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { outputOf, ROOT } from "../support/tools.js";

test.each([
  ["no host's types", []],
  ["Node's types, and no DOM", ["--types", "node"]],
  ["the DOM", ["--lib", "es2022,dom"]],
])("a strict program compiles with %s", { tags: "system" }, async (_, more) => {
  const flags = ["node_modules/typescript/bin/tsc", "-p", "test/types/tsconfig.json", ...more];
  expect(await outputOf(process.execPath, flags)).toBe("");
});

test.each([
  "diagnostics",
  "node/types",
  "report/types",
  "evaluation/plan",
  "evaluation/grid",
  "selection/replay",
  "analysis/types",
  "options/types",
  "evaluation/types",
  "planning/constants",
  "planning/asymptotics",
  "runners/bullmq",
  "runners/threads/options",
])("every public field of %s has a comment", (file) => {
  const declarations = readFileSync(join(ROOT, `dist/${file}.d.ts`), "utf8");
  const bodies = declarations.match(/^export (interface|declare class) .*?^}/gms).join("\n");
  expect(bodies.match(/(?<!\*\/\n)^ {4}(?!constructor)[\w(].*/gm)).toBe(null);
});
