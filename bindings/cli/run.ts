import { resolve } from "node:path";
import type { Command } from "commander";
import { failure, SelectBestError } from "../diagnostics.js";
import { MOST_THREADS } from "../runners/threads/options.js";
import { standingsAfter } from "../simulators/standings.js";
import { supervise } from "../simulators/supervision.js";
import { combinationsOf } from "../tables/combinations.js";
import { invalid, timeoutFrom, wholeNumber } from "../validate.js";
import { addConstraintFlag } from "./constraint-flag.js";
import { type FileFlags, loadAlternatives } from "./files.js";
import { addFailureFlags, addFileFlags, addOutput, addProcedureFlags, FLAGS, toNumber } from "./flags.js";
import { type Format, note } from "./output.js";
import { addReportFlag, publish } from "./report-file.js";
import { carryOut, type Ending, type Job, type RunFlags, runReport, type Standings } from "./run-job.js";
import { INTERRUPTED, interruption, onInterrupt } from "./work.js";

interface Flags extends RunFlags, FileFlags, Format {
  alternatives?: string;
  grid?: string[];
}

function checkFlags(flags: Flags): void {
  const { simulator, command, exec, redis, threads, concurrency } = flags;
  if ((flags.alternatives === undefined) === (flags.grid === undefined))
    throw invalid("Give either `alternatives` or `grid`.");
  if ([simulator, command, exec, redis].filter((source) => source !== undefined).length !== 1) {
    throw invalid(
      "Give exactly one of `simulator`, `command`, `exec` and `redis` (whose workers have their own simulator).",
    );
  }
  if (threads !== undefined) wholeNumber("threads", threads, 1, MOST_THREADS);
  if (threads !== undefined && concurrency !== undefined) throw invalid("Give `threads` or `concurrency`, not both.");
  if (flags.pattern !== undefined && (command ?? exec) === undefined)
    throw invalid("`pattern` applies to `exec` and `command` only.");
  const files = [flags.alternatives, flags.checkpoint, flags.log].flatMap((path) =>
    path === undefined ? [] : [resolve(path)],
  );
  if (flags.log !== undefined && files.indexOf(resolve(flags.log)) < files.length - 1)
    throw invalid("`log` must be a file of its own.");
  timeoutFrom(flags.timeout);
}

async function supervised(job: Job, { json, csv }: Format): Promise<Ending> {
  const { reply, latest, interrupt, kill } = supervise<Ending, Standings>(
    new URL("./run-supervised.js", import.meta.url),
    job,
    Boolean(json || csv),
  );
  let isForced = false;
  onInterrupt(
    () => {
      interrupt();
      setTimeout(note, 1000, "Waiting for the simulator. Press Ctrl-C again to exit at once.").unref();
    },
    () => {
      // A reader that takes no more output must not keep the command from ending.
      if (isForced) process.exit(INTERRUPTED);
      isForced = true;
      kill();
    },
  );
  try {
    return await reply;
  } catch (thrown) {
    if (!(thrown instanceof SelectBestError)) throw thrown;
    const error = isForced ? failure("aborted", "The run was aborted.") : thrown;
    const last = latest();
    const standings = last && standingsAfter(error.code, last);
    return { error, seed: last?.seed, report: standings && runReport(job, standings) };
  }
}

async function run(flags: Flags): Promise<void> {
  checkFlags(flags);
  const job = {
    flags,
    ...(flags.grid ? combinationsOf(flags.grid) : await loadAlternatives(flags.alternatives as string, flags)),
  };
  if (flags.grid && job.names.length < 2)
    throw invalid("`grid` gives only one alternative. Write a range as agents=3..6, and a list as rule=fifo,edd.");
  const { report, error, seed } = await (flags.simulator === undefined
    ? carryOut(job, interruption())
    : supervised(job, flags));
  if (report) publish(report, flags);
  // The CSV has no column for it.
  if (report && error && flags.csv) note(`Seed: ${seed}`);
  if (error) throw new SelectBestError(error.code, error.message);
}

export function addRun(program: Command): void {
  const command = program
    .command("run")
    .description("select the best alternative by running a simulator")
    .optionsGroup("Simulation:")
    .option("--alternatives <file>", "a CSV with a row for each, or a JSON array")
    .addOption(FLAGS.grid("in place of a file, every combination of such settings"))
    .option(
      "--exec <command>",
      "run once for each replication, with {field}, {seed}, {index} and {replication} filled in",
    )
    .option("--command <command>", "a long-lived process that answers each JSON line with a number")
    .option("--simulator <module>", "a JavaScript module whose default export returns one observation")
    .option("--objective <name>", "the metric to select on, in a JSON object or `name: value` lines")
    .option("--pattern <regex>", "finds the number in a program's output: the first group of the last match")
    .addOption(FLAGS.threads("run this many simulations at once, in threads or processes"))
    .option("--concurrency <count>", "calls in flight, for an asynchronous --simulator", toNumber)
    .option("--lookahead", "keep idle threads or workers busy with calls that later stages will probably need")
    .addOption(FLAGS.redis())
    .addOption(FLAGS.queue())
    .addOption(FLAGS.seed())
    .option("--common-random-numbers", "give every alternative the same stream at each replication")
    .option("--checkpoint <file>", "save progress here, and resume from it if it exists")
    .option("--log <file>", "write every observation to this CSV")
    .action(run);
  addFailureFlags(command);
  addProcedureFlags(command);
  addConstraintFlag(command);
  addFileFlags(command);
  addOutput(
    command,
    'select-best run --grid agents=3..6 --exec "python3 model.py --agents {agents} --seed {seed}" --procedure betting --goal min --delta 0.5',
  );
  addReportFlag(command);
}
