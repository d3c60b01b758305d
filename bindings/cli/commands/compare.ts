import type { Command } from "commander";
import { compare, type Goal } from "../../index.js";
import { loadObservations } from "../files.js";
import { addObservationFlags, type FileFlags } from "../flags/files.js";
import { addOutput, addReportFlag, type OutputFlags } from "../flags/output.js";
import { FLAGS, goalFlag } from "../flags/shared.js";
import { publish } from "../publish.js";
import type { Terminal } from "../terminal.js";

interface Flags extends FileFlags, OutputFlags {
  goal: Goal;
  confidence?: number;
  sequential?: boolean;
}

async function compareFile(terminal: Terminal, path: string, flags: Flags): Promise<void> {
  const { goal, confidence, sequential } = flags;
  const [observations] = await loadObservations(terminal, path, flags);
  publish(terminal, compare({ ...observations, goal, confidence, sequential }), flags, observations.samples);
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("rank the alternatives, with intervals for how much better each is, from the data in hand")
    .argument("<file>", "observations in CSV, JSON or .xlsx, or - for standard input")
    .addOption(goalFlag().makeOptionMandatory())
    .addOption(FLAGS.confidence())
    .addOption(FLAGS.paired())
    .option("--sequential", "you stopped, or may go on, depending on what the data shows")
    .action((path: string, flags: Flags) => compareFile(terminal, path, flags));
  addObservationFlags(command);
  addOutput(command, "select-best compare results.csv --goal min --report results.html");
  addReportFlag(command, terminal.io.cwd);
}
