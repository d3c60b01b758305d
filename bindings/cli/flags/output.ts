// The flags that choose a format, and those of a ranking: --unit and --report.
import { accessSync, constants, existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { listFormats, type ReportFormat } from "../../report/index.js";
import { type LabelFlags, unitFlag } from "./units.js";

export type OutputFlags = Partial<Record<ReportFormat, boolean>> & LabelFlags & { report?: string };

/** Every format has a flag of its name, but for the default and the one that --report writes. */
const FLAGGED = listFormats().filter(({ name }) => name !== "text" && name !== "html");

export function formatOf(flags: OutputFlags): ReportFormat {
  return FLAGGED.find(({ name }) => flags[name])?.name ?? "text";
}

export function addOutput(command: Command, example: string): void {
  command.optionsGroup("Output:").addHelpText("after", `\nExample:\n  ${example}`);
  for (const [n, { name, description }] of FLAGGED.entries()) {
    const later = FLAGGED.slice(n + 1).map((other) => other.name);
    command.addOption(new Option(`--${name}`, `print ${description}`).conflicts(later));
  }
}

/** The path of a page to write. It is checked before a run, which may be long. Only HTML is replaced, so a slip cannot destroy a file of data. */
export function checkedPath(path: string): string {
  if (existsSync(path) && !/\.html?$/i.test(path)) throw new InvalidArgumentError("That file exists, and is not HTML.");
  try {
    accessSync(dirname(path), constants.W_OK);
  } catch {
    throw new InvalidArgumentError("Its folder must exist and be writable.");
  }
  return path;
}

export function addReportFlag(command: Command, cwd: string): void {
  command.addOption(unitFlag());
  command.option("--report <file.html>", "also write the result as one page, with charts", (path) =>
    checkedPath(resolve(cwd, path)),
  );
}
