// The public types of `select-best/node`.
import type { Provenance } from "../analysis/types.js";
import type { Diagnostic, Warned } from "../diagnostics.js";
import type { HostSignal } from "../options/host.js";
import type { Outcome, Progress, SelectOptions, Within } from "../options/types.js";
import type { Timing, TimingOptions } from "../timing/types.js";

/** Where work runs. With none of these, it runs on this thread. */
export interface RunnerOptions {
  /** How many calls run at once, on threads or in processes. */
  threads?: number | undefined;
  /** The URL of a Redis, whose workers do the work. */
  redis?: string | undefined;
  /** The queue on that Redis. Default 'select-best'. */
  queue?: string | undefined;
}

/** How far a run has got. */
export interface RunProgress {
  /** Seconds since this call began. */
  seconds: number;
  /** A rough forecast of the seconds to go, once there is one. */
  secondsLeft?: number | undefined;
  /** The number of alternatives. */
  k: number;
  /** The total so far. */
  observations: number;
  /** How many alternatives are still in contention. */
  survivors: number;
  /** The leader's name, once there is one. */
  leader?: string | undefined;
  /** With the option `within`: how far behind the best the leader can be, once that can be said. A percentage if the option is one. */
  within?: Within | undefined;
}

/** How a run is watched and stopped. */
export interface RunListeners {
  /** Ends the run with the error 'aborted'. */
  signal?: HostSignal | undefined;
  /** Called at most ten times a second, and about once a second while nothing happens. */
  onProgress?: ((progress: RunProgress) => void) | undefined;
  /** What should be heard before the end: hints, a resumption, and the first doubt about the proof. */
  onNotice?: ((notice: Diagnostic) => void) | undefined;
}

/** The options of `runSelection`. Give one of `exec`, `command`, `simulator`, `redis` and `simulate`. */
export interface RunOptions<T = unknown, Item = unknown>
  extends Omit<
      SelectOptions<T, Item>,
      "alternatives" | "runner" | "resume" | "onCheckpoint" | "onObservation" | keyof RunListeners
    >,
    Pick<Provenance, "names" | "warnings" | "diagnostics">,
    RunnerOptions,
    RunListeners {
  /** What to choose among. Unless they go to `simulate`, they must be plain data. */
  alternatives?: readonly T[] | undefined;
  /** In place of `alternatives`: every combination of settings such as "agents=3..6" and "rule=fifo,edd". */
  grid?: readonly string[] | undefined;
  /** A command that is run once for each replication, with {field}, {seed}, {index}, {replication} and {item} filled in. */
  exec?: string | undefined;
  /** A long-lived process that answers each line of JSON with a line. */
  command?: string | undefined;
  /** The path of a module whose default export is a `simulate` function. It runs in a process of its own. */
  simulator?: string | undefined;
  /** A regular expression that finds the number in a program's output: the first group of the last match. */
  pattern?: string | undefined;
  /** A file to save progress in, and to resume from if it exists. */
  checkpoint?: string | undefined;
  /** A CSV file to write every observation to. */
  log?: string | undefined;
  /** Where programs start, and what paths are relative to. Default: the working directory. */
  cwd?: string | undefined;
  /** Takes what `exec` and `command` say besides their answers. Default: it goes to standard error. */
  onOutput?: ((text: string) => void) | undefined;
  /** Sends what a `simulator` module prints to standard error, to keep standard output clean. */
  divertOutput?: boolean | undefined;
  /** Ends a `simulator` module's process at once, even in a blocking call. What was not yet saved is lost. */
  killSignal?: HostSignal | undefined;
}

/** The standings of a run, as `report` takes them. An error that ends the run has them as its `outcome`. */
export interface Standings extends Omit<Outcome, "diagnostics">, Warned {
  /** One for each alternative. */
  names: string[];
  /** The observations that the procedure took; absent if the run was resumed, or had over two million. */
  samples?: number[][] | undefined;
  /** With `within`: how that margin narrowed, since the run began or was resumed. */
  course?: Progress[] | undefined;
  /** Whether entry r of every sample shares its noise, by design. */
  paired: boolean;
}

/** The result of `runSelection`. */
export interface RunResult<T = unknown> extends Standings {
  /** The selected alternative. An error's `outcome` has none. */
  best: T;
  /** Repeats the run. */
  seed: number;
  /** Words for what made the observations, as a checkpoint records them. */
  source: string;
}

/** The options that `fastestCommand` and `fastestExport` share. `delta` and `relativeDelta` are other names for `within`. */
export interface TimedProcessOptions
  extends Pick<
      SelectOptions<unknown>,
      "delta" | "relativeDelta" | "n0" | "maxObservations" | "timeout" | "retries" | "onFailure"
    >,
    Omit<TimingOptions, "warmupTime" | "signal">,
    RunListeners {
  /** Untimed runs of each. Default 1 for commands, and 0 for exports, which warm up inside each process. */
  warmup?: number | undefined;
  /** Where the processes start. Default: the working directory. */
  cwd?: string | undefined;
}

/** The options of `fastestCommand`. */
export interface FastestOptions extends TimedProcessOptions {
  /** Their output is thrown away, unless there are `constraints`. */
  commands: readonly string[];
  /** What to call each command. Default: its text. */
  name?: string | readonly string[] | undefined;
  /** Runs in a shell before each run, and is not timed. One for all the commands, or one for each. */
  prepare?: string | readonly string[] | undefined;
  /** Likewise, after each run, even one that failed or was cut short. */
  cleanup?: string | readonly string[] | undefined;
  /** Fills each {name} in those four, with settings such as "level=1..9". */
  grid?: readonly string[] | undefined;
  /** Runs each command in a shell, for pipelines and redirections. */
  shell?: boolean | undefined;
  /** Limits on numbers that the commands print, as `name: number` or as JSON. A single one may be printed bare. */
  constraints?: SelectOptions<unknown>["constraints"];
}

/** The options of `fastestExport`. */
export interface FastestExportOptions extends TimedProcessOptions {
  /** The path of a module. Each export that is a function, or an object with `run`, is timed. */
  module: string;
}

/** The result of `fastestCommand` and of `fastestExport`. Its means are seconds. */
export type FastestResult = Timing;

/** The options of `runWorker`. */
export interface WorkerOptions extends RunnerOptions {
  /** The URL of the Redis to serve. */
  redis: string;
  /** The path of the only simulator that it will run. Without one, it serves `evaluate` and `recommend`. */
  simulator?: string | undefined;
  /** What that path is relative to. Default: the working directory. */
  cwd?: string | undefined;
  /** Stops it, after the jobs in hand. */
  signal?: HostSignal | undefined;
  /** Takes its log, line by line. Default: it goes to standard error. */
  onOutput?: ((text: string) => void) | undefined;
}
