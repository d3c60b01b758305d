import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { type FastestOptions, type FastestResult, fastestCommand, fastestExport } from "../../node/index.js";
import { badUsage } from "../errors.js";
import { type ConstraintFlag, constraintFlag } from "../flags/constraint.js";
import { addOutput, addReportFlag, type OutputFlags } from "../flags/output.js";
import { type Delta, toDelta, toNumber, toWithin } from "../flags/parsers.js";
import { deltaOptionsOf } from "../flags/procedure.js";
import { RepeatableOption } from "../flags/repeats.js";
import { addFailureFlags, FLAGS } from "../flags/shared.js";
import { valuesOf } from "../flags/values.js";
import { listenersFor } from "../progress.js";
import { publishRun } from "../publish.js";
import type { Terminal } from "../terminal.js";

type Flags = OutputFlags & { delta?: Delta; constraint?: ConstraintFlag[] };

const commandFlags = (): Option[] => [
  new RepeatableOption("--name <name>", "what to call a command; give it once for each, in their order"),
  FLAGS.grid("fill each {name} in the commands with such values"),
  new Option("--shell", "run each command in a shell, for pipelines and redirections"),
  new RepeatableOption(
    "--prepare <command>",
    "run in a shell before each run, untimed; once for all, or once for each",
  ),
  new RepeatableOption("--cleanup <command>", "likewise, after each run"),
  constraintFlag('on a number that the command prints, with a tolerance: "size <= 5000 +- 10"; repeatable'),
];

/** One command cannot be compared with anything, so a lone script is a module of functions. */
function isModule([first, ...rest]: readonly string[], { grid }: Partial<FastestOptions>, cwd: string): boolean {
  if (rest.length > 0 || grid || !/\.[cm]?[jt]s$/.test(first)) return false;
  return !/\s/.test(first) || existsSync(resolve(cwd, first));
}

/** `passedOn` are the flags that are the library's options as they stand. */
async function race(
  terminal: Terminal,
  commands: string[],
  flags: Flags,
  passedOn: Partial<FastestOptions>,
): Promise<FastestResult> {
  const { cwd } = terminal.io;
  const options = { ...passedOn, ...deltaOptionsOf({ delta: flags.delta }), ...listenersFor(terminal), cwd };
  const { constraint, ...own } = valuesOf(commandFlags(), flags);
  const constraints = flags.constraint?.map((flag) => flag.constraint);
  if (!isModule(commands, own, cwd)) return fastestCommand({ ...options, ...own, commands, constraints });
  const stray = commandFlags().find((option) => option.attributeName() in flags);
  if (stray) throw badUsage(`${stray.long} is for commands, and ${commands[0]} is a module of functions.`);
  return fastestExport({ ...options, module: commands[0] });
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("time commands, or a module's functions, in rounds, and stop as soon as the fastest is known")
    .argument("<commands...>", "each in quotes; or one JavaScript file that exports the functions to time")
    .option(
      "--within <margin>",
      "how far from the fastest is good enough: a percentage, or seconds (default: 2%)",
      toWithin,
    )
    .option("--delta <difference>", "another name for --within", toDelta)
    .option("--baseline <name>", "what is in use today, which only a truly faster one replaces")
    .option("--gate <name>", "is this one fast enough? The exit code is 0 if it passes, 3 if it fails, 4 if undecided")
    .option("--top <count>", "how many to select (default: 1)", toNumber)
    .addOption(FLAGS.confidence())
    .option("--warmup <rounds>", "untimed runs of each command (default: 1)", toNumber)
    .option("--n0 <count>", "timed runs of each before any is left out (default: 10)", toNumber)
    .option("--time-limit <seconds>", "stop then, with the answer so far (default: 60)", toNumber)
    .option("--max-observations <count>", "the most timed runs in all", toNumber);
  addFailureFlags(command);
  const passedOn = [...command.options];
  command.optionsGroup("For commands:");
  for (const option of commandFlags()) command.addOption(option);
  command.action((commands: string[], flags: Flags) =>
    publishRun(terminal, flags, () => race(terminal, commands, flags, valuesOf(passedOn, flags))),
  );
  addOutput(command, 'select-best fastest "gzip -1 -c data.csv" "xz -0 -c data.csv" "zstd -c data.csv"');
  addReportFlag(command, terminal.io.cwd);
}
