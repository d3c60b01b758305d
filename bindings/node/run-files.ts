// A run's checkpoint file and its log, kept in step.
import { type Diagnostic, diagnostic } from "../diagnostics.js";
import type { Outcome } from "../options/types.js";
import { openCheckpoint } from "../selection/checkpoint/load.js";
import type { OutOfStep } from "../simulators/command.js";
import { CheckpointFile } from "../storage/checkpoint-file.js";
import { ObservationLog } from "../storage/observation-log.js";
import type { Job } from "./job.js";
import { scriptsOf } from "./source.js";

export class RunFiles {
  checkpoint: CheckpointFile | undefined;
  log: ObservationLog | undefined;
  /** What the checkpoint file holds. */
  saved: string | undefined;
  /** What it is to hold of the command's scripts. */
  scripts: string | undefined;

  constructor(private readonly job: Job) {}

  /** `note` is told what becomes of rows that were in the log. */
  async open(note: (text: string) => void): Promise<void> {
    const { checkpoint, log, names, selection, cwd } = this.job;
    if (checkpoint !== undefined) this.checkpoint = await CheckpointFile.open(checkpoint, cwd);
    this.saved = this.checkpoint?.read();
    this.scripts = this.checkpoint && scriptsOf(this.job);
    if (log !== undefined)
      this.log = await ObservationLog.open(log, { names, objective: selection.objective, note, cwd });
  }

  close(): void {
    this.log?.close();
    this.checkpoint?.close();
  }

  get savedSeed(): number | undefined {
    return this.saved === undefined ? undefined : openCheckpoint(this.saved).body.source?.seed;
  }

  readonly save = (checkpoint: string): void => {
    this.log?.flush();
    this.checkpoint?.write(checkpoint);
    this.saved = checkpoint;
  };

  /** Readies the log for a run that starts with these standings, and says what the files hold. */
  begin({ observations, status, withinAsked }: Outcome, source: string, notify: (notice: Diagnostic) => void): void {
    const path = this.job.checkpoint;
    const opened = this.saved === undefined ? undefined : openCheckpoint(this.saved);
    if (opened) {
      const isReopened = opened.spec.within !== withinAsked;
      const message =
        status === "running"
          ? `Resuming from ${path}, which has ${observations} observations.`
          : isReopened
            ? `The ${observations} observations in ${path} are enough for these options; nothing was run.`
            : `This is the result saved in ${path}; nothing was run. Move it away to start afresh.`;
      notify(diagnostic("resumed", message, { note: true }));
      const { simulator = source, scripts = this.scripts } = opened.body.source ?? {};
      const change =
        simulator !== source
          ? `came from ${simulator}, and this run has ${source}.`
          : scripts !== this.scripts &&
            "were made before the command's script was edited. If that changed its results, move the file away.";
      if (change) notify(diagnostic("changed-simulator", `The observations in ${path} ${change}`));
    }
    if (observations === 0) this.log?.begin();
    const logged = opened && observations > 0 ? this.log?.resume(opened, status === "complete") : undefined;
    const lacking = observations - (logged ?? observations);
    if (lacking > 0)
      notify(
        diagnostic(
          "incomplete-log",
          `The log ${this.job.log} lacks ${lacking} of the observations that the checkpoint has.`,
        ),
      );
  }

  /** Takes back what may have been credited to the wrong requests. The log must match what the run goes on from. */
  takeBack({ sound: { checkpoint, outcome }, canRedo }: OutOfStep): void {
    if (this.saved !== checkpoint) this.checkpoint?.write(checkpoint ?? "");
    this.saved = checkpoint;
    const savedCounts = checkpoint ? openCheckpoint(checkpoint).body.alternatives.count : [];
    this.log?.takeBack(this.checkpoint || canRedo ? savedCounts : (outcome?.estimates.map(({ count }) => count) ?? []));
  }
}
