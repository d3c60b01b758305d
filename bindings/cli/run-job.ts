// Carries out `run`, in this process or in a supervised one.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { abortedBy, failure, messageOf, SelectBestError } from "../diagnostics.js";
import type { Goal, Outcome, SelectOptions, Simulator } from "../options/types.js";
import { moduleUrl } from "../runners/threads/node-lanes.js";
import { checksumOf } from "../selection/checkpoint/checksum.js";
import { openCheckpoint } from "../selection/checkpoint/load.js";
import { type Context, type Start, selectAmong } from "../selection/select-best.js";
import { CommandProgram, OutOfStep } from "../simulators/command.js";
import { execProgram } from "../simulators/exec.js";
import { Launcher } from "../simulators/launcher.js";
import type { Program } from "../simulators/program.js";
import { sparingly, standingsAfter } from "../simulators/standings.js";
import { type Values, valuesOf } from "../simulators/template.js";
import { CheckpointFile } from "../storage/checkpoint-file.js";
import { ObservationLog } from "../storage/observation-log.js";
import type { Alternatives } from "../tables/alternatives.js";
import { seedFrom } from "../validate.js";
import { loadSimulator } from "../work/perform.js";
import type { Reading } from "../work/reading.js";
import { type FailureFlags, type ProcedureFlags, procedureOptionsOf } from "./flags.js";
import { outcomeReport } from "./outcome-report.js";
import { complain, note, type Report, warn } from "./output.js";
import { Tape } from "./tape.js";
import { Watch } from "./watching.js";
import { type RunnerFlags, type Work, working } from "./work.js";

export interface RunFlags extends ProcedureFlags, RunnerFlags, FailureFlags {
  goal: Goal;
  simulator?: string;
  command?: string;
  exec?: string;
  objective?: string;
  pattern?: string;
  concurrency?: number;
  seed?: number;
  commonRandomNumbers?: boolean;
  checkpoint?: string;
  lookahead?: boolean;
  log?: string;
  report?: string;
}

export interface Job extends Alternatives {
  flags: RunFlags;
  /** From a grid: each alternative's values as they were typed. */
  texts?: Values[];
}

export type Standings = Outcome & { seed: number };

/** Plain data, which can cross from a supervised process. A run that an error cuts short also has a report. */
export interface Ending {
  report?: Report;
  seed?: number;
  error?: { code: string; message: string };
}

/** Words that tell one source of observations from another. */
function sourceOf({ simulator, command, exec, pattern, queue = "select-best" }: RunFlags): string {
  const reading = pattern === undefined ? "" : ` --pattern ${JSON.stringify(pattern)}`;
  if (command !== undefined) return `--command ${JSON.stringify(command)}${reading}`;
  if (exec !== undefined) return `--exec ${JSON.stringify(exec)}${reading}`;
  if (simulator === undefined) return `the workers of --queue ${JSON.stringify(queue)}`;
  try {
    const path = fileURLToPath(moduleUrl(simulator));
    return `--simulator ${JSON.stringify(path)} (checksum ${checksumOf(readFileSync(path, "utf8"))})`;
  } catch {
    return `--simulator ${JSON.stringify(simulator)}`;
  }
}

function seedIn(checkpoint: string | undefined): number | undefined {
  return checkpoint === undefined ? undefined : openCheckpoint(checkpoint).body.source?.seed;
}

export function runReport(
  { names, flags }: Job,
  standings: Standings,
  samples?: number[][],
  source = sourceOf(flags),
): Report {
  const report = outcomeReport(standings, names, {}, { samples, paired: flags.commonRandomNumbers });
  const { seed } = standings;
  return {
    ...report,
    below: [...(report.below ?? []), `Seed: ${seed}`],
    page: flags.report && report.page ? { ...report.page, record: { Seed: seed, Source: source } } : undefined,
  };
}

/** Resolves as `work` does, unless the signal comes first. */
function unlessAborted<T>(signal: AbortSignal, work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.addEventListener("abort", () => reject(abortedBy(signal)));
    work.then(resolve, reject);
  });
}

class RunJob {
  private readonly flags: RunFlags;
  private readonly source: string;
  private readonly watch: Watch;
  private readonly tape: Tape;
  private readonly launcher: Launcher = new Launcher();
  private log: ObservationLog | undefined;
  /** What the file holds. */
  private saved: string | undefined;
  /** Chosen here, since an error does not carry it. */
  private seed: number = 0;
  private outcome: () => Outcome | undefined = () => undefined;
  private readonly tell: (() => void) | undefined;

  constructor(
    private readonly job: Job,
    private readonly file: CheckpointFile | undefined,
    private readonly work: Work,
    onStandings?: (standings: Standings) => void,
  ) {
    this.tell = onStandings && sparingly(() => onStandings({ ...(this.outcome() as Outcome), seed: this.seed }));
    this.flags = job.flags;
    this.source = sourceOf(job.flags);
    this.saved = file?.read();
    this.tape = new Tape(job.names.length, job.flags.objective);
    this.watch = new Watch(work.progress, job.names, { observations: job.flags.maxObservations });
  }

  private async program(): Promise<Program | undefined> {
    const { command, exec, simulator, objective, pattern, timeout } = this.flags;
    const options = { objective, pattern, timeout, launcher: this.launcher, relay: complain, hint: this.watch.hint };
    if (command !== undefined)
      return new CommandProgram(command, options, () => ({ checkpoint: this.saved, outcome: this.outcome() }));
    if (exec !== undefined) return execProgram(exec, this.job.texts ?? this.job.alternatives.map(valuesOf), options);
    if (simulator === undefined || this.work.runner) return undefined;
    return { simulate: await unlessAborted(this.work.signal, loadSimulator(moduleUrl(simulator))) };
  }

  private save(checkpoint: string): void {
    this.log?.flush();
    this.file?.write(checkpoint);
    this.saved = checkpoint;
  }

  private readonly onStart = (run: Start): void => {
    const { file, saved, flags, source } = this;
    const { observations, status } = run.outcome();
    const opened = saved === undefined ? undefined : openCheckpoint(saved);
    if (file && opened) {
      const before = opened.body.source?.simulator;
      note(
        status === "running"
          ? `Resuming from ${file.path}, which has ${observations} observations.`
          : `This is the result saved in ${file.path}; nothing was run. Move it away to start afresh.`,
      );
      if (before !== undefined && before !== source)
        warn(`The observations in ${file.path} came from ${before}, and this run has ${source}.`);
    }
    if (observations === 0) this.log?.begin();
    const logged =
      (opened && observations > 0 ? this.log?.resume(opened, status === "complete") : undefined) ?? observations;
    if (logged < observations)
      warn(`The log ${flags.log} lacks ${observations - logged} of the observations that the checkpoint has.`);
    this.watch.start(run, observations);
    this.outcome = run.outcome;
    if (observations > 0) this.tell?.();
  };

  private select(program: Program | undefined): Promise<Outcome> {
    const { flags, log, watch } = this;
    const { alternatives, names } = this.job;
    const seed = flags.seed ?? seedIn(this.saved) ?? seedFrom(undefined);
    this.seed = seed;
    const { goal, commonRandomNumbers, objective, retries, onFailure } = flags;
    const isOutside = flags.command !== undefined || flags.exec !== undefined;
    const options: SelectOptions<unknown> = {
      ...procedureOptionsOf(flags),
      ...{ alternatives, goal, seed, commonRandomNumbers, objective, retries, onFailure },
      simulate: program?.simulate as Simulator<unknown> | undefined,
      // An outside program has its own clock, which can also end it.
      timeout: isOutside ? undefined : flags.timeout,
      concurrency: flags.concurrency ?? (isOutside ? flags.threads : undefined),
      lookahead: flags.lookahead,
      runner: this.work.runner,
      signal: this.work.signal,
      resume: this.saved,
      onProgress: watch.onProgress,
      onCheckpoint: this.file && ((checkpoint) => this.save(checkpoint)),
      onObservation: (observation) => {
        this.tape.onObservation(observation);
        log?.add(observation.index, observation.replication, observation.value as Reading);
        this.tell?.();
      },
    };
    const context: Context = {
      ...{ fingerprint: checksumOf(alternatives), simulator: this.source, names },
      ...{ onStart: this.onStart, onDoubt: watch.onDoubt, verify: async () => program?.verify?.() },
    };
    return selectAmong(options, context);
  }

  /** Takes back what may have been credited to the wrong requests. The log must match what the run goes on from. */
  private takeBack({ sound: { checkpoint, outcome }, canRedo }: OutOfStep): void {
    if (this.saved !== checkpoint) this.file?.write(checkpoint ?? "");
    this.saved = checkpoint;
    const savedCounts = checkpoint ? openCheckpoint(checkpoint).body.alternatives.count : [];
    this.log?.takeBack(this.file || canRedo ? savedCounts : (outcome?.estimates.map(({ count }) => count) ?? []));
  }

  private reportOf(outcome: Outcome): Report {
    const report = runReport(this.job, { ...outcome, seed: this.seed }, this.tape.samplesOf(outcome), this.source);
    // What takes away the proof is the first warning, and may have been given already.
    const warnings = outcome.warnings.slice(this.watch.doubted && outcome.guarantee === "heuristic" ? 1 : 0);
    return { ...report, warnings };
  }

  /** Saves what an interrupted run observed, and says what to do next. */
  private adviceAfter(error: SelectBestError): string {
    const { file } = this;
    const mayRecur = error.code === "simulator-failed" || error.code === "invalid-observation";
    if (error instanceof OutOfStep)
      return file ? `What was observed since the last check of the lines is taken out of ${file.path}.` : "";
    if (!file || !error.checkpoint) return "";
    try {
      this.save(error.checkpoint);
    } catch (cause) {
      // A write that failed has only failed again.
      return error.code === "callback-failed" ? "" : messageOf(cause);
    }
    if (error.code === "infeasible") return "";
    const next = mayRecur
      ? "Resuming makes the same call with the same seed, so a fault that depends on those will recur."
      : "the same command resumes it.";
    return `Progress is saved in ${file.path}${mayRecur ? "." : ";"} ${next}`;
  }

  private endingOf(thrown: SelectBestError): Ending {
    let { code, message } = thrown;
    const { cause } = thrown;
    if (code === "aborted" && cause instanceof Error)
      [code, message] = ["simulator-failed", `The simulator failed: ${cause.message}`];
    if (code === "callback-failed" && cause instanceof SelectBestError) message = cause.message;
    if (code === "invalid-checkpoint") message = `${this.file?.path}: ${message} Move it away to start afresh.`;
    const { retries, onFailure } = this.flags;
    const isUnguarded =
      /^The simulator failed on|^Got (NaN|-?Infinity|undefined|null)/.test(message) &&
      !/`objective`|`pattern`/.test(message) &&
      retries === undefined &&
      onFailure === undefined;
    const advice = [
      this.adviceAfter(thrown),
      isUnguarded && "`retries` and `onFailure` let a run go on past a failed call.",
    ].filter(Boolean);
    if (advice.length > 0) message = `${message.replace(/[^.!?]$/, "$&.")} ${advice.join(" ")}`;
    const outcome = thrown instanceof OutOfStep ? thrown.sound.outcome : thrown.outcome;
    const standings = outcome && standingsAfter(code, outcome);
    return { error: { code, message }, seed: this.seed, report: standings && this.reportOf(standings) };
  }

  /** A failure may be the first sign of a stray line. So the lines are checked before anything is shown or kept. */
  private async selectChecked(program: Program | undefined): Promise<Outcome> {
    try {
      return await this.select(program);
    } catch (error) {
      // The run's memory has been released.
      this.outcome = () => (error as SelectBestError).outcome;
      if (error instanceof OutOfStep || this.work.signal.aborted) throw error;
      this.watch.stop();
      await program?.verify?.();
      throw error;
    }
  }

  async carryOut(): Promise<Ending> {
    const { log, objective } = this.flags;
    try {
      this.log =
        log === undefined
          ? undefined
          : await ObservationLog.open(log, { names: this.job.names, objective, note: this.watch.hint });
      const program = await this.program();
      for (;;) {
        try {
          return { report: this.reportOf(await this.selectChecked(program)) };
        } catch (error) {
          if (!(error instanceof OutOfStep)) throw error;
          this.takeBack(error);
          if (!error.canRedo) throw error;
          await (program as CommandProgram).reset();
        }
      }
    } catch (error) {
      if (error instanceof SelectBestError) return this.endingOf(error);
      throw error;
    } finally {
      this.watch.stop();
      this.launcher.killAll();
      this.log?.close();
      this.file?.close();
    }
  }
}

/** `onStandings` is kept up to date, for a process that could die. */
export async function carryOut(
  job: Job,
  signal: AbortSignal,
  onStandings?: (standings: Standings) => void,
): Promise<Ending> {
  const { flags } = job;
  try {
    const file = flags.checkpoint === undefined ? undefined : await CheckpointFile.open(flags.checkpoint);
    const runner = {
      ...flags,
      threads: flags.simulator === undefined && flags.redis === undefined ? undefined : flags.threads,
    };
    return await working(
      runner,
      flags.simulator,
      (work) => new RunJob(job, file, work, onStandings).carryOut(),
      signal,
    );
  } catch (error) {
    const { code, message } = error instanceof SelectBestError ? error : failure("runner-failed", messageOf(error));
    return { error: { code, message } };
  }
}
