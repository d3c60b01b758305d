import { type Command, Option } from "commander";
import { failure, messageOf, SelectBestError, show } from "../diagnostics.js";
import type { Outcome } from "../options/types.js";
import { selectAmong } from "../selection/select-best.js";
import { Launcher } from "../simulators/launcher.js";
import { standingsAfter } from "../simulators/standings.js";
import { type TimedCommand, timeCommand, timedCommands } from "../simulators/timed.js";
import { combinationsOf } from "../tables/combinations.js";
import { invalid, numberBetween, timeoutFrom, wholeNumber } from "../validate.js";
import { timingReport } from "./fastest-report.js";
import {
  addFailureFlags,
  addOutput,
  type Delta,
  deltaOptionsOf,
  type FailureFlags,
  FLAGS,
  toDelta,
  toNumber,
} from "./flags.js";
import { addReportFlag, publish, type ReportFlags } from "./report-file.js";
import { Tape } from "./tape.js";
import { Watch } from "./watching.js";
import { type Work, working } from "./work.js";

interface Flags extends FailureFlags, ReportFlags {
  grid?: string[];
  shell?: boolean;
  delta: Delta;
  confidence?: number;
  n0: number;
  warmup: number;
  timeLimit: number;
  maxObservations?: number;
}

const TIME_IS_UP = "time limit";

/** Times the commands until the fastest is known, or the run is stopped: then the standings are its outcome. */
async function race(
  commands: readonly TimedCommand[],
  flags: Flags,
  tape: Tape,
  { signal, progress }: Work,
): Promise<{ outcome?: Outcome; error?: SelectBestError }> {
  const { confidence, n0, warmup, timeLimit, timeout, retries, onFailure, maxObservations } = flags;
  const names = commands.map(({ name }) => name);
  const launcher = new Launcher();
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(TIME_IS_UP), 1000 * timeLimit);
  signal.addEventListener("abort", () => stop.abort(signal.reason));
  const watch = new Watch(progress, names, { observations: maxObservations, seconds: timeLimit });
  /** The command that each failure was of. */
  const culprits = new Map<unknown, string>();
  let warmedUp: Promise<void> | undefined;

  // A command that fails here fails again when it is timed, where `retries` and `onFailure` apply.
  async function warmUp(): Promise<void> {
    for (let round = 0; round < warmup; round++) {
      for (const command of commands)
        if (!stop.signal.aborted) await timeCommand(command, timeout, launcher).catch(() => {});
    }
  }

  try {
    const outcome = await selectAmong(
      {
        ...{
          procedure: "betting",
          goal: "min",
          ...deltaOptionsOf(flags),
          confidence,
          n0,
          maxObservations,
          retries,
          onFailure,
        },
        alternatives: commands,
        simulate: async (command) => {
          warmedUp ??= warmUp();
          await warmedUp;
          stop.signal.throwIfAborted();
          return timeCommand(command, timeout, launcher).catch((error) => {
            culprits.set(error, command.name);
            throw error;
          });
        },
        signal: stop.signal,
        onObservation: tape.onObservation,
        onProgress: watch.onProgress,
      },
      { names, onStart: (run) => watch.start(run, 0) },
    );
    return { outcome };
  } catch (error) {
    if (!(error instanceof SelectBestError)) throw error;
    if (error.cause === TIME_IS_UP && error.outcome) return { outcome: { ...error.outcome, status: "budget" } };
    const outcome = error.outcome && standingsAfter(error.code, error.outcome);
    const name = culprits.get(error.cause);
    if (name === undefined) return { outcome, error };
    const message = `${show(name)} failed: ${messageOf(error.cause)} Run it by itself to see why (wildcards and pipes need \`shell\`), or give \`retries\` or \`onFailure\` drop.`;
    return { outcome, error: failure("simulator-failed", message) };
  } finally {
    clearTimeout(timer);
    watch.stop();
    launcher.killAll();
  }
}

async function fastest(lines: string[], flags: Flags): Promise<void> {
  wholeNumber("warmup", flags.warmup, 0);
  numberBetween("timeLimit", flags.timeLimit, 0.001, 2e6);
  timeoutFrom(flags.timeout);
  const commands = timedCommands(lines, flags.grid ? combinationsOf(flags.grid).texts : [{}], flags.shell ?? false);
  if (commands.length < 2) throw invalid("Give at least two commands, each in quotes, or one with a `grid`.");
  const tape = new Tape(commands.length);
  const started = performance.now();
  const { outcome, error } = await working({}, undefined, (work) => race(commands, flags, tape, work));
  const names = commands.map(({ name }) => name);
  const seconds = (performance.now() - started) / 1000;
  if (outcome) publish(timingReport(outcome, names, seconds, tape.samplesOf(outcome)), flags);
  if (error) throw error;
}

export function addFastest(program: Command): void {
  const command = program
    .command("fastest")
    .description("time commands in interleaved rounds, and stop as soon as the fastest is known")
    .argument("<commands...>", "each in quotes; their output is thrown away")
    .addOption(FLAGS.grid("fill each {name} in the commands with such values"))
    .option("--shell", "run each command in a shell, for pipelines and redirections")
    .addOption(
      new Option("--delta <difference>", "the smallest worth detecting: a percentage, or seconds")
        .argParser(toDelta)
        .default({ share: 0.02 }, "2%"),
    )
    .addOption(FLAGS.confidence())
    .option("--warmup <rounds>", "untimed runs of each command", toNumber, 1)
    .option("--n0 <count>", "timed runs of each command before any is eliminated", toNumber, 10)
    .option("--time-limit <seconds>", "stop then, and name those still in the running", toNumber, 60)
    .option("--max-observations <count>", "the most timed runs in all", toNumber)
    .action(fastest);
  addFailureFlags(command);
  addOutput(command, 'select-best fastest "gzip -1 -c data.csv" "xz -0 -c data.csv" "zstd -c data.csv"');
  addReportFlag(command);
}
