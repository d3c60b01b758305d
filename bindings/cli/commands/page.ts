import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import type { Command } from "commander";
import { checkedPath } from "../flags/output.js";
import type { Terminal } from "../terminal.js";

function writePage(terminal: Terminal, path: string): void {
  const page = readFileSync(createRequire(import.meta.url).resolve("select-best/page.html"));
  try {
    writeFileSync(path, page);
  } catch (cause) {
    throw new Error(`Cannot write the page ${path}: ${(cause as Error).message}`, { cause });
  }
  terminal.note(`Wrote ${path}. Open it in a browser, or send it to someone. It needs no network.`);
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("write a web page that compares pasted tables and dropped files, for people without a terminal")
    .argument("<file.html>", "where to write it", (path) => checkedPath(resolve(terminal.io.cwd, path)))
    .addHelpText("after", "\nExample:\n  select-best page select-best.html")
    .action((path: string) => writePage(terminal, path));
}
