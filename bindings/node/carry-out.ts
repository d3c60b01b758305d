// Carries out a job, in this process or in a supervised one.
import { type Diagnostic, diagnostic, guaranteeGiven, SelectBestError, type Warned, warned } from "../diagnostics.js";
import { withGateChecked } from "../options/gate.js";
import type { Outcome, Runner } from "../options/types.js";
import { checksumOf } from "../selection/checkpoint/checksum.js";
import { type Start, selectAmong } from "../selection/select-best.js";
import { type CommandProgram, OutOfStep } from "../simulators/command.js";
import { Launcher } from "../simulators/launcher.js";
import type { Program } from "../simulators/program.js";
import { sparingly, standingsAfter } from "../simulators/standings.js";
import { seedFrom } from "../validate.js";
import type { Reading } from "../work/reading.js";
import { withAdvice } from "./advice.js";
import { carrying } from "./errors.js";
import type { Job } from "./job.js";
import type { Listeners } from "./listeners.js";
import { ProgressMonitor } from "./monitor.js";
import { SampleRecorder } from "./recorder.js";
import { RunFiles } from "./run-files.js";
import { withRunner } from "./runner.js";
import { programOf, sourceOf } from "./source.js";
import type { RunResult } from "./types.js";

export type RunStandings = Omit<RunResult, "best">;

export interface JobListeners extends Listeners {
  /** Is kept up to date, for a process that could die. These standings have no names and no samples. */
  onStandings?: (standings: Omit<RunStandings, "names">) => void;
}

/** A row that may only sum up the others does no harm, unless it wins. */
function doubtedIfSelected(found: Diagnostic, { selected }: Outcome): Diagnostic {
  const { code, index = -1, message } = found;
  if (code !== "summary-rows" || !selected.includes(index)) return found;
  return diagnostic("summary-rows", `The choice is not proven, since it may be no alternative. ${message}`, {
    doubt: true,
    index,
  });
}

class JobRun {
  private readonly source: string;
  private readonly files: RunFiles;
  private readonly launcher: Launcher;
  private readonly monitor: ProgressMonitor;
  private readonly recorder: SampleRecorder;
  private readonly tellStandings: (() => void) | undefined;
  private seed: number | undefined;
  private doubt: Start["doubt"] | undefined;
  private outcome: () => (Outcome & Warned) | undefined = () => undefined;

  constructor(
    private readonly job: Job,
    private readonly runner: Runner | undefined,
    private readonly listeners: JobListeners,
  ) {
    const { names, selection } = job;
    const { onStandings } = listeners;
    this.source = sourceOf(job);
    this.files = new RunFiles(job);
    this.launcher = new Launcher(job.cwd);
    this.monitor = new ProgressMonitor(listeners, names, {
      observations: selection.maxObservations,
      seconds: selection.timeLimit,
    });
    this.recorder = new SampleRecorder(names.length, selection.objective);
    this.tellStandings =
      onStandings && sparingly(() => onStandings(this.standingsOf(this.outcome() as Outcome & Warned)));
  }

  private standingsOf(outcome: Outcome & Warned): Omit<RunStandings, "names"> {
    const read = this.job.diagnostics.map((found) => doubtedIfSelected(found, outcome));
    return withGateChecked({
      ...outcome,
      guarantee: guaranteeGiven(outcome.guarantee, read),
      ...warned([...outcome.diagnostics, ...read]),
      seed: this.seed as number,
      paired: this.job.selection.commonRandomNumbers === true || outcome.items !== undefined,
      source: this.source,
    });
  }

  private resultOf(outcome: Outcome & Warned): RunStandings {
    const course = this.monitor.course.filter(({ observations }) => observations <= outcome.observations);
    return {
      ...this.standingsOf(outcome),
      names: this.job.names,
      samples: this.recorder.samplesOf(outcome),
      ...(course.length > 0 && { course }),
    };
  }

  private readonly onStart = (run: Start): void => {
    const outcome = run.outcome();
    this.files.begin(outcome, this.source, (notice) => {
      // A gate must not judge today's program by what another one gave.
      if (outcome.withinAsked !== undefined && notice.code === "changed-simulator")
        run.doubt({ ...notice, doubt: true });
      else this.listeners.onNotice?.(notice);
    });
    this.monitor.start(run, outcome);
    const { maxObservations, items, timeLimit } = this.job.selection;
    if (outcome.withinAsked === 0 && (maxObservations ?? items ?? timeLimit) === undefined)
      this.monitor.hint("With `within` 0 and no limit, close alternatives are measured until you stop the run.");
    this.outcome = run.outcome;
    this.doubt = run.doubt;
    if (outcome.observations > 0) this.tellStandings?.();
  };

  private select(program: Program | undefined): Promise<Outcome & Warned> {
    const { files, listeners } = this;
    const { selection, names, command, exec, threads } = this.job;
    const isOutside = command !== undefined || exec !== undefined;
    this.seed = seedFrom(selection.seed ?? files.savedSeed);
    return selectAmong<unknown, unknown>(
      {
        ...selection,
        seed: this.seed,
        simulate: program?.simulate as Job["selection"]["simulate"],
        // An outside program has its own clock, which can also end it.
        timeout: isOutside ? undefined : selection.timeout,
        concurrency: selection.concurrency ?? (isOutside ? threads : undefined),
        runner: this.runner,
        signal: listeners.signal,
        resume: files.saved,
        onProgress: this.monitor.onProgress,
        onCheckpoint: files.checkpoint && files.save,
        onObservation: (observation) => {
          this.recorder.onObservation(observation);
          files.log?.add(observation.index, observation.replication, observation.value as Reading);
          this.tellStandings?.();
        },
      },
      {
        fingerprint: files.checkpoint && ((count) => checksumOf(selection.alternatives.slice(0, count))),
        simulator: this.source,
        scripts: files.scripts,
        names,
        onStart: this.onStart,
        onDoubt: listeners.onNotice,
        verify: async () => program?.verify?.(),
      },
    );
  }

  /** A failure may be the first sign of a stray line. So the lines are checked before anything is shown or kept. */
  private async selectChecked(program: Program | undefined): Promise<Outcome & Warned> {
    try {
      return await this.select(program);
    } catch (error) {
      // The run's memory has been released.
      this.outcome = () => (error as SelectBestError).outcome;
      if (error instanceof OutOfStep || this.listeners.signal.aborted) throw error;
      this.monitor.stop();
      await program?.verify?.();
      throw error;
    }
  }

  /** Starts again from the last sound checkpoint, if a stray line proves to be harmless. */
  private async selectInStep(): Promise<RunStandings> {
    const { files, launcher, listeners } = this;
    const host = {
      launcher,
      relay: listeners.onOutput,
      hint: this.monitor.hint,
      doubt: (found: Diagnostic) => this.doubt?.(found),
    };
    const program = await programOf(
      this.job,
      host,
      () => ({ checkpoint: files.saved, outcome: this.outcome() }),
      listeners.signal,
    );
    for (;;) {
      try {
        return this.resultOf(await this.selectChecked(program));
      } catch (error) {
        if (!(error instanceof OutOfStep)) throw error;
        files.takeBack(error);
        if (!error.canRedo) throw error;
        await (program as CommandProgram).reset();
      }
    }
  }

  private ending(thrown: SelectBestError): SelectBestError {
    const error = withAdvice(thrown, this.job, this.files);
    const { outcome, checkpoint } = thrown instanceof OutOfStep ? thrown.sound : thrown;
    const standings = outcome && standingsAfter(error.code, outcome);
    return carrying(error, { outcome: standings && this.resultOf(standings), checkpoint, seed: this.seed });
  }

  async carryOut(): Promise<RunStandings> {
    try {
      await this.files.open(this.monitor.hint);
      return await this.selectInStep().catch((error) => {
        throw error instanceof SelectBestError ? this.ending(error) : error;
      });
    } finally {
      this.monitor.stop();
      this.launcher.killAll();
      this.files.close();
    }
  }
}

export function carryOut(job: Job, listeners: JobListeners): Promise<RunStandings> {
  const { simulator, redis, queue } = job;
  // For an outside program, `threads` counts processes.
  const threads = simulator === undefined && redis === undefined ? undefined : job.threads;
  return withRunner({ threads, redis, queue, simulator }, (runner) => new JobRun(job, runner, listeners).carryOut());
}
