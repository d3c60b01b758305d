// --report: the result as a page of HTML.

import { accessSync, constants, existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { failure, messageOf, withoutSecrets } from "../diagnostics.js";
import { pageOf } from "../report/page.js";
import { type Format, inFlags, print, type Report } from "./output.js";

export const VERSION: string = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")).version;

export interface ReportFlags extends Format {
  report?: string;
}

/** Checked before the run, which may be long. Only HTML is replaced, so a slip cannot destroy a file of data. */
function toReportPath(path: string): string {
  if (existsSync(path) && !/\.html?$/i.test(path)) throw new InvalidArgumentError("That file exists, and is not HTML.");
  try {
    accessSync(dirname(resolve(path)), constants.W_OK);
  } catch {
    throw new InvalidArgumentError("Its folder must exist and be writable.");
  }
  return resolve(path);
}

export function addReportFlag(command: Command): void {
  command.option("--report <file.html>", "also write the result as one page, with charts", toReportPath);
}

function commandLine(): string {
  const quoted = (word: string): string =>
    /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return ["select-best", ...process.argv.slice(2).map(withoutSecrets).map(quoted)].join(" ");
}

/** Prints the result first, so that a report that cannot be written loses nothing. */
export function publish(report: Report, flags: ReportFlags): void {
  print(report, flags);
  const { page } = report;
  if (flags.report === undefined || !page) return;
  const record = {
    Command: commandLine(),
    ...page.record,
    Version: `select-best ${VERSION}, Node ${process.version}, ${process.platform} ${process.arch}`,
    Written: new Date().toISOString(),
  };
  try {
    writeFileSync(flags.report, pageOf({ ...page, record, warnings: page.warnings.map(inFlags) }));
  } catch (cause) {
    throw failure("callback-failed", `Cannot write the report ${flags.report}: ${messageOf(cause)}`, { cause });
  }
}
