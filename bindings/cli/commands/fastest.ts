import type { Command } from "commander";
import { type FastestOptions, type FastestResult, fastestCommand } from "../../node/index.js";
import { addOutput, addReportFlag, type OutputFlags } from "../flags/output.js";
import { type Delta, toDelta, toNumber } from "../flags/parsers.js";
import { deltaOptionsOf } from "../flags/procedure.js";
import { addFailureFlags, FLAGS } from "../flags/shared.js";
import { valuesOf } from "../flags/values.js";
import { listenersFor } from "../progress.js";
import { publishRun } from "../publish.js";
import type { Terminal } from "../terminal.js";

type Flags = OutputFlags & { delta?: Delta };

/** `passedOn` are the flags that are the library's options as they stand. */
function race(
  terminal: Terminal,
  commands: string[],
  flags: Flags,
  passedOn: Partial<FastestOptions>,
): Promise<FastestResult> {
  return fastestCommand({
    ...passedOn,
    ...deltaOptionsOf(flags),
    ...listenersFor(terminal),
    commands,
    cwd: terminal.io.cwd,
  });
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("time commands in interleaved rounds, and stop as soon as the fastest is known")
    .argument("<commands...>", "each in quotes; their output is thrown away")
    .addOption(FLAGS.grid("fill each {name} in the commands with such values"))
    .option("--shell", "run each command in a shell, for pipelines and redirections")
    .option("--delta <difference>", "the smallest worth detecting: a percentage, or seconds (default: 2%)", toDelta)
    .addOption(FLAGS.confidence())
    .option("--warmup <rounds>", "untimed runs of each command (default: 1)", toNumber)
    .option("--n0 <count>", "timed runs of each command before any is eliminated (default: 10)", toNumber)
    .option("--time-limit <seconds>", "stop then, and name those still in the running (default: 60)", toNumber)
    .option("--max-observations <count>", "the most timed runs in all", toNumber);
  addFailureFlags(command);
  const passedOn = [...command.options];
  command.action((commands: string[], flags: Flags) =>
    publishRun(terminal, flags, () => race(terminal, commands, flags, valuesOf(passedOn, flags))),
  );
  addOutput(command, 'select-best fastest "gzip -1 -c data.csv" "xz -0 -c data.csv" "zstd -c data.csv"');
  addReportFlag(command, terminal.io.cwd);
}
