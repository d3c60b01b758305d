import type { Command } from "commander";
import { screen } from "../../index.js";
import { loadObservations } from "../files.js";
import { type AnalysisFlags, addAnalysisFlags, analysisOptionsOf } from "../flags/analysis.js";
import { addObservationFlags, FILES, type FileFlags } from "../flags/files.js";
import { addOutput, type OutputFlags } from "../flags/output.js";
import { publish } from "../publish.js";
import type { Terminal } from "../terminal.js";

type Flags = FileFlags & OutputFlags & AnalysisFlags;

async function screenFile(terminal: Terminal, paths: string[], flags: Flags): Promise<void> {
  const [observations] = await loadObservations(terminal, paths, flags);
  publish(terminal, screen({ ...observations, ...analysisOptionsOf(flags) }), flags);
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("list the alternatives that could still be the best, from the data in hand")
    .argument("<files...>", FILES)
    .action((paths: string[], flags: Flags) => screenFile(terminal, paths, flags));
  addAnalysisFlags(command);
  addObservationFlags(command);
  addOutput(command, "select-best screen results.csv --goal min");
}
