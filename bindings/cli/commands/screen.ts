import type { Command } from "commander";
import { type Goal, screen } from "../../index.js";
import { loadObservations } from "../files.js";
import { addObservationFlags, type FileFlags } from "../flags/files.js";
import { addOutput, type OutputFlags } from "../flags/output.js";
import { FLAGS, goalFlag } from "../flags/shared.js";
import { publish } from "../publish.js";
import type { Terminal } from "../terminal.js";

type Flags = FileFlags & OutputFlags & { goal: Goal; confidence?: number };

async function screenFile(terminal: Terminal, path: string, flags: Flags): Promise<void> {
  const [observations] = await loadObservations(terminal, path, flags);
  publish(terminal, screen({ ...observations, goal: flags.goal, confidence: flags.confidence }), flags);
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("list the alternatives that could still be the best, from the data in hand")
    .argument("<file>", "observations in CSV, JSON or .xlsx, or - for standard input")
    .addOption(goalFlag().makeOptionMandatory())
    .addOption(FLAGS.confidence())
    .addOption(FLAGS.paired())
    .action((path: string, flags: Flags) => screenFile(terminal, path, flags));
  addObservationFlags(command);
  addOutput(command, "select-best screen results.csv --goal min");
}
