import type { Command } from "commander";
import { SelectBestError, show } from "../errors.js";
import type { Goal, SelectOptions } from "../options/types.js";
import { moduleUrl } from "../runners/threads/node-lanes.js";
import { MOST_THREADS } from "../runners/threads/options.js";
import { checksumOf } from "../selection/checkpoint/checksum.js";
import { selectAmong } from "../selection/select-best.js";
import { CommandSimulator } from "../simulators/command.js";
import { invalid, numberBetween, wholeNumber } from "../validate.js";
import { loadSimulator } from "../work/perform.js";
import { CheckpointFile, type FileFlags, loadAlternatives } from "./files.js";
import {
  addFileFlags,
  addOutput,
  addProcedureFlags,
  FLAGS,
  type ProcedureFlags,
  procedureOptionsOf,
  toNumber,
} from "./flags.js";
import { outcomeReport } from "./outcome-report.js";
import { complain, type Format, print, warn } from "./output.js";
import { type RunnerFlags, working } from "./work.js";

interface Flags extends ProcedureFlags, FileFlags, RunnerFlags, Format {
  alternatives: string;
  goal: Goal;
  simulator?: string;
  command?: string;
  timeout?: number;
  concurrency?: number;
  seed?: number;
  commonRandomNumbers?: boolean;
  checkpoint?: string;
}

function checkSource({ simulator, command, redis, timeout, threads, concurrency }: Flags): void {
  if ([simulator, command, redis].filter((source) => source !== undefined).length !== 1) {
    throw invalid("Give exactly one of `simulator`, `command` and `redis` (whose workers have their own simulator).");
  }
  if (threads !== undefined) wholeNumber("threads", threads, 1, MOST_THREADS);
  if (threads !== undefined && concurrency !== undefined) throw invalid("Give `threads` or `concurrency`, not both.");
  if (timeout === undefined) return;
  if (command === undefined) throw invalid("`timeout` applies to `command` only.");
  numberBetween("timeout", timeout, 0.001, 2e6);
}

/** Saves what an interrupted run observed, and words its error for this command. */
function explain(error: unknown, names: readonly string[], file: CheckpointFile | undefined): unknown {
  if (!(error instanceof SelectBestError)) return error;
  error.message = error.message.replace(
    /alternative (\d+)(?=, replication)/,
    (whole, index) => `${whole} (${show(names[index])})`,
  );
  if (error.code === "invalid-checkpoint")
    error.message = `${file?.path}: ${error.message} Move it away to start afresh.`;
  if (file && error.checkpoint && error.code !== "callback-failed") {
    file.write(error.checkpoint);
    error.message += ` Progress is saved in ${file.path}; the same command resumes it.`;
  }
  return error;
}

async function run(flags: Flags): Promise<void> {
  checkSource(flags);
  const { goal, seed, commonRandomNumbers, simulator, threads } = flags;
  const { alternatives, names } = await loadAlternatives(flags.alternatives, flags);
  const file = flags.checkpoint === undefined ? undefined : new CheckpointFile(flags.checkpoint);
  const command =
    flags.command === undefined ? undefined : new CommandSimulator(flags.command, flags.timeout, complain);
  const options: SelectOptions<unknown> = {
    ...procedureOptionsOf(flags),
    alternatives,
    goal,
    seed,
    commonRandomNumbers,
    concurrency: flags.concurrency ?? (command && threads),
    resume: file?.read(),
    onCheckpoint: file && ((checkpoint) => file.write(checkpoint)),
  };
  if (command) options.simulate = (alternative, replication) => command.simulate(alternative, replication);
  else if (simulator !== undefined && threads === undefined)
    options.simulate = await loadSimulator(moduleUrl(simulator));

  let doubted = false;
  try {
    const result = await working(
      { ...flags, threads: command ? undefined : threads },
      simulator,
      ({ runner, signal, progress }) => {
        const onProgress: SelectOptions<unknown>["onProgress"] = ({ observations, survivors, leader }) =>
          progress.show(
            () => `${observations} observations, ${survivors} of ${names.length} left, leader ${names[leader]}`,
          );
        const onDoubt = (warning: string): void => {
          progress.clear();
          warn(warning);
          doubted = true;
        };
        return selectAmong(
          { ...options, runner, signal, onProgress },
          { fingerprint: checksumOf(alternatives), names, onDoubt },
        );
      },
    );
    const report = outcomeReport(result, names, {});
    // What takes away the proof is the first warning, and has been given already.
    const warnings = result.warnings.slice(doubted && result.guarantee === "heuristic" ? 1 : 0);
    print({ ...report, warnings, below: [`Seed: ${result.seed}`] }, flags);
  } catch (error) {
    throw explain(error, names, file);
  } finally {
    await command?.close();
  }
}

export function addRun(program: Command): void {
  const command = program
    .command("run")
    .description("select the best alternative by running a simulator")
    .optionsGroup("Simulation:")
    .requiredOption("--alternatives <file>", "a CSV with a row for each, or a JSON array")
    .option("--simulator <module>", "a JavaScript module whose default export returns one observation")
    .option("--command <command>", "a process that answers each JSON line with a number; run without a shell")
    .option("--timeout <seconds>", "the longest that --command may take over one answer", toNumber)
    .addOption(FLAGS.threads("run this many simulations at once, in threads or processes"))
    .option("--concurrency <count>", "calls in flight, for an asynchronous --simulator", toNumber)
    .addOption(FLAGS.redis())
    .addOption(FLAGS.queue())
    .addOption(FLAGS.seed())
    .option("--common-random-numbers", "give every alternative the same stream at each replication")
    .option("--checkpoint <file>", "save progress here, and resume from it if it exists")
    .action(run);
  addProcedureFlags(command);
  addFileFlags(command);
  addOutput(
    command,
    'select-best run --alternatives designs.csv --command "python3 model.py" --goal min --delta 0.5 --procedure betting',
  );
}
