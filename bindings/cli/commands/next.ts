import type { Command } from "commander";
import { type Replay, replay } from "../../index.js";
import { badUsage } from "../errors.js";
import { loadObservations } from "../files.js";
import { addObservationFlags, FILES, type FileFlags } from "../flags/files.js";
import { addOutput, addReportFlag, type OutputFlags } from "../flags/output.js";
import { toNumber } from "../flags/parsers.js";
import { addProcedureFlags, type ProcedureFlags, procedureOptionsOf, suggestWithin } from "../flags/procedure.js";
import { publishRun } from "../publish.js";
import type { Terminal } from "../terminal.js";

type Flags = ProcedureFlags & FileFlags & OutputFlags & { objective?: string; ahead?: number };

/** With constraints, each observation is a row of metrics. */
async function read(
  terminal: Terminal,
  paths: string[],
  flags: Flags,
): Promise<[Parameters<typeof replay>[0], objective?: string]> {
  const metrics = flags.constraint?.map(({ constraint }) => constraint.metric) ?? [];
  const valueColumn = flags.objective ?? flags.valueColumn;
  if (metrics.length === 0) return [(await loadObservations(terminal, paths, { ...flags, valueColumn }))[0]];
  const [objective] = [valueColumn ?? []].flat();
  if (objective === undefined) throw badUsage("With `constraint`, name the column to select on with `objective`.");
  if (flags.skipMissing || (flags.layout ?? "long") !== "long")
    throw badUsage(
      `\`constraint\` needs a row for each observation, with ${JSON.stringify(objective)} and every other metric in it.`,
    );
  const columns = await loadObservations(terminal, paths, { ...flags, valueColumn: objective }, metrics);
  const rowAt = (i: number, r: number): Record<string, unknown> =>
    Object.fromEntries([objective, ...metrics].map((metric, c) => [metric, columns[c].samples?.[i][r]]));
  const samples = columns[0].samples?.map((sample, i) => sample.map((_, r) => rowAt(i, r)));
  return [{ ...columns[0], samples }, objective];
}

async function replayFile(terminal: Terminal, paths: string[], flags: Flags): Promise<Replay> {
  const [observations, objective] = await read(terminal, paths, { ...flags, keepUnmeasured: true });
  const options = procedureOptionsOf(flags, () => observations.names ?? []);
  suggestWithin(terminal, flags);
  return replay(observations, { ...options, objective, ahead: flags.ahead });
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("replay observations taken elsewhere, and print the winner or what to measure next")
    .argument("<files...>", FILES)
    .action((paths: string[], flags: Flags) => publishRun(terminal, flags, () => replayFile(terminal, paths, flags)));
  addProcedureFlags(command);
  command.option("--objective <column>", "with --constraint: the column to select on");
  command.option(
    "--ahead <count>",
    "also ask for this many more of each survivor, to measure in fewer batches",
    toNumber,
  );
  addObservationFlags(command);
  addOutput(command, "select-best next results.csv --goal max --within 0.5");
  addReportFlag(command, terminal.io.cwd);
}
