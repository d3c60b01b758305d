import type { Command } from "commander";
import { type RunOptions, type RunResult, runSelection } from "../../node/index.js";
import { expandGrid } from "../../tables/index.js";
import { loadAlternatives } from "../files.js";
import { addTextFlags, type FileFlags } from "../flags/files.js";
import { addOutput, addReportFlag, formatOf, type OutputFlags } from "../flags/output.js";
import { toNumber } from "../flags/parsers.js";
import { addProcedureFlags, type ProcedureFlags, procedureOptionsOf, suggestWithin } from "../flags/procedure.js";
import { addFailureFlags, FLAGS } from "../flags/shared.js";
import { valuesOf } from "../flags/values.js";
import { listenersFor } from "../progress.js";
import { publishRun } from "../publish.js";
import type { Terminal } from "../terminal.js";

type Flags = ProcedureFlags &
  FileFlags &
  OutputFlags &
  Pick<RunOptions, "simulator"> & {
    alternatives?: string;
    items?: string;
  };

/** `passedOn` are the flags that are the library's options as they stand. */
async function run(terminal: Terminal, flags: Flags, passedOn: Partial<RunOptions>): Promise<RunResult> {
  const { io } = terminal;
  const path = flags.alternatives;
  const fromFile = path === undefined ? undefined : await loadAlternatives(terminal, path, flags);
  const items = flags.items === undefined ? undefined : await loadAlternatives(terminal, flags.items, flags);
  const names = (): readonly string[] => fromFile?.names ?? expandGrid(passedOn.grid ?? []).names;
  const options = { ...passedOn, ...procedureOptionsOf(flags, names), ...fromFile, items: items?.alternatives };
  suggestWithin(terminal, flags);
  const listeners = listenersFor(terminal);
  // A module can block its process, so a second Ctrl-C kills that and still prints the standings.
  const killSignal = flags.simulator === undefined ? undefined : io.claimInterrupt();
  let timer: NodeJS.Timeout | undefined;
  const offerToKill = (): void => {
    timer = setTimeout(() => terminal.note("Waiting for the simulator. Press Ctrl-C again to exit at once."), 1000);
  };
  if (killSignal) listeners.signal.addEventListener("abort", offerToKill);
  try {
    return await runSelection({
      ...{ ...options, ...listeners, killSignal },
      cwd: io.cwd,
      onOutput: terminal.complain,
      divertOutput: formatOf(flags) !== "text",
    });
  } finally {
    listeners.signal.removeEventListener("abort", offerToKill);
    clearTimeout(timer);
  }
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("select the best alternative by running a simulator")
    .optionsGroup("Simulation:")
    .option("--alternatives <file>", "a CSV with a row for each, or a JSON array")
    .addOption(FLAGS.grid("in place of a file, every combination of such settings"))
    .option(
      "--exec <command>",
      "run once for each replication, with {field}, {seed}, {index}, {replication} and {item} filled in",
    )
    .option("--command <command>", "a long-lived process that answers each JSON line with a number")
    .option("--simulator <module>", "a JavaScript module whose default export returns one observation")
    .option("--items <file>", "a test set, as a CSV or a JSON array: each call gets one {item} or {item.field}")
    .option("--objective <name>", "the metric to select on, in a JSON object or `name: value` lines")
    .option("--pattern <regex>", "finds the number in a program's output: the first group of the last match")
    .addOption(FLAGS.threads("run this many simulations at once, in threads or processes"))
    .option("--concurrency <count>", "calls in flight, for an asynchronous --simulator", toNumber)
    .option("--lookahead", "keep idle threads or workers busy with calls that later stages will probably need")
    .addOption(FLAGS.redis())
    .addOption(FLAGS.queue())
    .addOption(FLAGS.seed())
    .option("--common-random-numbers", "give every alternative the same stream at each replication")
    .option("--time-limit <seconds>", "stop after this long, with the answer so far", toNumber)
    .option("--checkpoint <file>", "save progress here, and resume from it if it exists")
    .option("--log <file>", "write every observation to this CSV");
  addFailureFlags(command);
  const passedOn = [...command.options];
  command.action((flags: Flags) => publishRun(terminal, flags, () => run(terminal, flags, valuesOf(passedOn, flags))));
  addProcedureFlags(command);
  addTextFlags(command);
  addOutput(
    command,
    'select-best run --grid agents=3..6 --exec "python3 model.py --agents {agents} --seed {seed}" --goal min --within 0.5',
  );
  addReportFlag(command, terminal.io.cwd);
}
