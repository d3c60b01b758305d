// Prints a result in the format asked for, and writes its page for --report.
import { writeFileSync } from "node:fs";
import { type Diagnostic, type GateVerdict, SelectBestError } from "../index.js";
import {
  type PlainTable,
  type Reportable,
  type ReportDetails,
  report,
  reportTable,
  safeText,
} from "../report/index.js";
import { GATE_CODES } from "./exit-codes.js";
import { formatOf, type OutputFlags } from "./flags/output.js";
import { doubtsOfPercentages, labelsOf, unusedUnits } from "./flags/units.js";
import type { Terminal } from "./terminal.js";
import { VERSION } from "./version.js";
import { inFlags } from "./wording.js";

/** A result, with what its page records of it. */
type Published = Reportable & { diagnostics: Diagnostic[]; seed?: number; source?: string; gate?: GateVerdict };

function commandLine(argv: readonly string[]): string {
  const quoted = (word: string): string =>
    /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return ["select-best", ...argv.map(safeText).map(quoted)].join(" ");
}

function writePage(terminal: Terminal, result: Published, path: string, details: ReportDetails): void {
  const record = {
    Command: commandLine(terminal.argv),
    ...{ Data: result.reading, Seed: result.seed, Source: result.source },
    Version: `select-best ${VERSION}, Node ${process.version}, ${process.platform} ${process.arch}`,
    Written: new Date().toISOString(),
  };
  const page = report(result, { format: "html", ...details, record, warnings: result.warnings.map(inFlags) });
  try {
    writeFileSync(path, page);
  } catch (cause) {
    const message = `Cannot write the report ${path}: ${(cause as Error).message}`;
    throw new SelectBestError("callback-failed", message, { cause });
  }
}

/** At a terminal, warnings are on standard error alone. */
function optionsFor(
  terminal: Terminal,
  flags: OutputFlags,
  warnings: readonly string[],
): Parameters<typeof reportTable>[1] {
  const format = formatOf(flags);
  return { format, width: terminal.widthOf("stdout"), warnings: format === "text" ? [] : warnings.map(inFlags) };
}

export function publishTable(terminal: Terminal, table: PlainTable, flags: OutputFlags, warnings: string[] = []): void {
  terminal.print(reportTable(table, optionsFor(terminal, flags, warnings)));
}

/** Adds what only the command line can know, since it saw how the limits were written. */
function withDoubts(result: Published, flags: OutputFlags): Published {
  const doubts = "bestIndex" in result ? doubtsOfPercentages(flags, result.estimates) : [];
  if (doubts.length === 0) return result;
  return {
    ...result,
    ...(result.guarantee !== "none" && { guarantee: "heuristic" }),
    warnings: [...result.warnings, ...doubts],
    diagnostics: [...result.diagnostics, ...doubts.map((message) => ({ code: "not-a-share", message, doubt: true }))],
  };
}

/** Prints the result first, so that a page that cannot be written loses nothing. */
export function publish(
  terminal: Terminal,
  given: Published,
  flags: OutputFlags,
  samples?: ReportDetails["samples"],
): void {
  const [result, labels] = [withDoubts(given, flags), labelsOf(flags)];
  terminal.print(report(result, { ...optionsFor(terminal, flags, result.warnings), ...labels }));
  for (const warning of unusedUnits(flags, "bestIndex" in result ? result.estimates : [])) terminal.warn(warning);
  if (result.gate) terminal.exitCode = GATE_CODES[result.gate];
  // A gate's JSON may go unread, so its warnings are given all the same.
  if (!flags.json || result.gate)
    for (const warning of result.diagnostics.filter(({ note }) => !note)) terminal.warnOnce(warning);
  if (flags.report !== undefined) writePage(terminal, result, flags.report, { ...labels, samples });
}

/** Publishes a selection's result; or its standings, before passing on the error that ended it. */
export async function publishRun(
  terminal: Terminal,
  flags: OutputFlags,
  select: () => Promise<Published>,
): Promise<void> {
  const result = await select().catch((error) => {
    if (!(error instanceof SelectBestError && error.outcome)) throw error;
    publish(terminal, error.outcome, flags);
    // The CSV has no column for it.
    if (flags.csv && "seed" in error.outcome) terminal.note(`Seed: ${error.seed}`);
    throw error;
  });
  publish(terminal, result, flags);
}
