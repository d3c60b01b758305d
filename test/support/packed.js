import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { outputOf, ROOT } from "./tools.js";

/** The code of a Markdown file's fenced blocks in one language. */
export function blocksOf(file, language) {
  const text = readFileSync(join(ROOT, file), "utf8");
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, "gms"))].map(([, code]) => code);
}

export async function pack(folder) {
  const output = await outputOf("npm", ["pack", "--ignore-scripts", "--silent", "--pack-destination", folder]);
  return join(folder, output.trim().split("\n").at(-1));
}

/** Installs a package in a new, empty project. */
export async function install(project, source) {
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), '{ "private": true, "type": "module" }');
  await outputOf("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", source], { cwd: project });
}
