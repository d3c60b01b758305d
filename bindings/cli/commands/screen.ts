import type { Command } from "commander";
import { screen } from "../../index.js";
import { loadObservations } from "../files.js";
import { type AnalysisFlags, addAnalysisFlags, analysisOptionsOf } from "../flags/analysis.js";
import { addObservationFlags, type FileFlags } from "../flags/files.js";
import { addOutput, type OutputFlags } from "../flags/output.js";
import { publish } from "../publish.js";
import type { Terminal } from "../terminal.js";

type Flags = FileFlags & OutputFlags & AnalysisFlags;

async function screenFile(terminal: Terminal, path: string, flags: Flags): Promise<void> {
  const [observations] = await loadObservations(terminal, path, flags);
  publish(terminal, screen({ ...observations, ...analysisOptionsOf(flags) }), flags);
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("list the alternatives that could still be the best, from the data in hand")
    .argument("<file>", "observations in CSV, JSON or .xlsx, or - for standard input")
    .action((path: string, flags: Flags) => screenFile(terminal, path, flags));
  addAnalysisFlags(command);
  addObservationFlags(command);
  addOutput(command, "select-best screen results.csv --goal min");
}
