import type { Command } from "commander";
import { type CompareOptions, compare } from "../../index.js";
import { loadObservations } from "../files.js";
import { type AnalysisFlags, addAnalysisFlags, analysisOptionsOf, indexNamed } from "../flags/analysis.js";
import { addObservationFlags, FILES, type FileFlags } from "../flags/files.js";
import { type GateFlags, gateFlag, gateOf } from "../flags/gate.js";
import { addOutput, addReportFlag, type OutputFlags } from "../flags/output.js";
import { toWithin } from "../flags/parsers.js";
import { publish } from "../publish.js";
import type { Terminal } from "../terminal.js";

interface Flags extends Omit<FileFlags, "goal">, OutputFlags, AnalysisFlags, GateFlags, Pick<CompareOptions, "within"> {
  baseline?: string;
}

async function compareFile(terminal: Terminal, paths: string[], flags: Flags): Promise<void> {
  const [observations] = await loadObservations(terminal, paths, flags);
  const baseline =
    flags.baseline === undefined ? undefined : indexNamed("--baseline", flags.baseline, observations.names);
  const gate = gateOf(flags, () => observations.names);
  const comparison = compare({ ...observations, ...analysisOptionsOf(flags), baseline, gate, within: flags.within });
  publish(terminal, comparison, flags, observations.samples);
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("rank the alternatives, with intervals for how much better each is, from the data in hand")
    .argument("<files...>", FILES)
    .action((paths: string[], flags: Flags) => compareFile(terminal, paths, flags));
  addAnalysisFlags(command);
  command
    .option("--baseline <name>", "measure the others against this one: its name, or its number from 1")
    .option("--within <amount>", "list those that are surely within this of the best, such as 0.5 or 2%", toWithin)
    .addOption(gateFlag());
  addObservationFlags(command);
  addOutput(command, "select-best compare results.csv --goal min --report results.html");
  addReportFlag(command, terminal.io.cwd);
}
