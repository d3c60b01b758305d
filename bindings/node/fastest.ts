// Times commands in interleaved rounds, until the fastest is known.
import { diagnostic, failure, messageOf, SelectBestError, show, type Warned, warned } from "../diagnostics.js";
import type { Outcome, Simulator } from "../options/types.js";
import { selectAmong } from "../selection/select-best.js";
import { Launcher } from "../simulators/launcher.js";
import { EARLY_STOPS, standingsAfter } from "../simulators/standings.js";
import { type TimedCommand, timeCommand, timedCommands } from "../simulators/timed.js";
import { combinationsOf } from "../tables/combinations.js";
import { fieldsOf, flag, invalid, numberBetween, stringsFrom, timeoutFrom, wholeNumber } from "../validate.js";
import { carrying } from "./errors.js";
import { checkTexts } from "./job.js";
import { listenersFrom, reactingTo } from "./listeners.js";
import { ProgressMonitor } from "./monitor.js";
import { SampleRecorder } from "./recorder.js";
import type { FastestOptions, FastestResult } from "./types.js";

const PASSED_ON = ["delta", "relativeDelta", "confidence", "n0", "maxObservations", "retries", "onFailure"];
const OPTIONS = [
  "commands",
  "grid",
  "shell",
  "warmup",
  "timeLimit",
  "timeout",
  "cwd",
  "signal",
  "onProgress",
  "onNotice",
];
const TIME_IS_UP = "time limit";
/** Below this many seconds, starting a process is much of what is timed. */
const QUICK = 0.005;

function commandsFrom({ commands, grid, shell }: FastestOptions): TimedCommand[] {
  const settings = grid === undefined ? [{}] : combinationsOf(stringsFrom("grid", grid)).texts;
  const all = timedCommands(stringsFrom("commands", commands), settings, flag("shell", shell) ?? false);
  if (all.length < 2) throw invalid("Give at least two commands, each in quotes, or one with a `grid`.");
  return all;
}

/** `time`, after untimed rounds. A command that fails in those fails again when `retries` and `onFailure` apply. */
function afterWarmUp(
  time: (command: TimedCommand) => Promise<number>,
  commands: readonly TimedCommand[],
  rounds: number,
  signal: AbortSignal,
): Simulator<TimedCommand> {
  let warmedUp: Promise<void> | undefined;
  async function warmUp(): Promise<void> {
    for (let round = 0; round < rounds; round++) {
      for (const command of commands) if (!signal.aborted) await time(command).catch(() => {});
    }
  }
  return async (command) => {
    warmedUp ??= warmUp();
    await warmedUp;
    signal.throwIfAborted();
    return time(command);
  };
}

/** Its status already says that it stopped early, and in terms of time. */
function warningsOf({ diagnostics, estimates, bestIndex }: Outcome & Warned): Warned {
  const { count, mean } = estimates[bestIndex];
  const quick = diagnostic(
    "quick-commands",
    "These times include starting a process, which takes a millisecond or two. So the ratios understate the commands' own.",
  );
  const kept = diagnostics.filter(({ code }) => !EARLY_STOPS.includes(code));
  return warned(count > 0 && mean < QUICK ? [...kept, quick] : kept);
}

function namingTheCommand(error: SelectBestError, names: readonly string[]): SelectBestError {
  const { callFailed, cause, index, replication } = error;
  if (!callFailed || index === undefined) return error;
  const message = `${show(names[index])} failed: ${messageOf(cause)} Run it by itself to see why (wildcards and pipes need \`shell\`), or give \`retries\` or \`onFailure\` drop.`;
  return failure("simulator-failed", message, { callFailed, cause, index, replication });
}

/**
 * Names the fastest of some commands. By default it detects a difference of 2%, after 10 timed runs of each.
 *
 * @example
 * const { names, bestIndex } = await fastestCommand({ commands: ["gzip -c data.csv", "zstd -c data.csv"] });
 */
export async function fastestCommand(options: FastestOptions): Promise<FastestResult> {
  const fields = fieldsOf(options, "fastestCommand", [...OPTIONS, ...PASSED_ON]);
  checkTexts(fields, ["cwd"]);
  const { delta, relativeDelta = delta === undefined ? 0.02 : undefined, n0 = 10, maxObservations } = options;
  const warmup = wholeNumber("warmup", options.warmup ?? 1, 0);
  const timeLimit = numberBetween("timeLimit", options.timeLimit ?? 60, 0.001, 2e6);
  const timeout = timeoutFrom(options.timeout);
  const listeners = listenersFrom(options);
  const commands = commandsFrom(options);
  const names = commands.map(({ name }) => name);
  const launcher = new Launcher(options.cwd);
  const recorder = new SampleRecorder(names.length);
  const monitor = new ProgressMonitor(listeners, names, { observations: maxObservations, seconds: timeLimit });
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(TIME_IS_UP), 1000 * timeLimit);

  // Each round times every command under the same load, so the samples are paired.
  const resultOf = (outcome: Outcome & Warned): FastestResult => ({
    ...{ ...outcome, ...warningsOf(outcome), names, seconds: monitor.elapsed },
    ...{ samples: recorder.samplesOf(outcome), paired: true },
  });
  const race = async (): Promise<FastestResult> => {
    const { best, seed, ...outcome } = await selectAmong(
      {
        ...Object.fromEntries(PASSED_ON.map((name) => [name, fields[name]])),
        ...{ procedure: "betting", goal: "min", relativeDelta, n0 },
        alternatives: commands,
        simulate: afterWarmUp((command) => timeCommand(command, timeout, launcher), commands, warmup, stop.signal),
        signal: stop.signal,
        onObservation: recorder.onObservation,
        onProgress: monitor.onProgress,
      },
      { names, onStart: (run) => monitor.start(run, 0) },
    );
    return resultOf(outcome);
  };

  try {
    return await reactingTo(listeners.signal, () => stop.abort(listeners.signal.reason), race);
  } catch (error) {
    if (!(error instanceof SelectBestError && error.outcome)) throw error;
    if (error.cause === TIME_IS_UP) return resultOf({ ...error.outcome, status: "budget" });
    const standings = standingsAfter(error.code, error.outcome);
    throw carrying(namingTheCommand(error, names), { outcome: standings && resultOf(standings) });
  } finally {
    clearTimeout(timer);
    monitor.stop();
    launcher.killAll();
  }
}
