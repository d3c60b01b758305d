// What a run says while it goes on.
import type { Progress } from "../options/types.js";
import type { Context, Start } from "../selection/select-best.js";
import { note, warn } from "./output.js";
import { duration, observationsLeft, type ProgressLine } from "./progress.js";

/** Seconds without an observation, at the least, after which the user is told. */
const STALL = 15;

export class Watch {
  /** Whether the warning that takes away the proof has been given. */
  doubted: boolean = false;
  private readonly hints: Set<string> = new Set();
  private readonly startedAt: number = performance.now();
  private timer: NodeJS.Timeout | undefined;
  private run: Start | undefined;
  private latest: Progress | undefined;
  private resumedWith: number = 0;
  private heardAt: number = this.startedAt;
  private longestSilence: number = 0;
  private left: string = "";

  /** @param limits The most observations, and the most seconds, that the run can take. */
  constructor(
    private readonly line: ProgressLine,
    private readonly names: readonly string[],
    private readonly limits: { observations?: number; seconds?: number },
  ) {}

  start(run: Start, observations: number): void {
    this.run = run;
    this.resumedWith = observations;
    this.timer ??= setInterval(() => this.tick(), 1000).unref();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  readonly onProgress = (progress: Progress): void => {
    const now = performance.now();
    this.longestSilence = Math.max(this.longestSilence, now - this.heardAt);
    this.heardAt = now;
    this.latest = progress;
    this.show();
  };

  readonly onDoubt: Context["onDoubt"] = ({ message }) => {
    this.line.clear();
    this.doubted = true;
    warn(message);
  };

  /** Each hint is given once. */
  readonly hint = (text: string): void => {
    if (this.hints.has(text)) return;
    this.hints.add(text);
    this.line.clear();
    note(`Note: ${text}`);
  };

  private get elapsed(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  private tick(): void {
    if (performance.now() - this.heardAt > Math.max(1000 * STALL, 10 * this.longestSilence)) {
      this.hint(
        "The run is still waiting for the simulator, or for its workers. If a call can hang, `timeout` ends it.",
      );
    }
    const made = (this.latest?.observations ?? 0) - this.resumedWith;
    if (this.run && this.latest && made > 0 && process.stderr.isTTY) {
      const { observations = Infinity, seconds = Infinity } = this.limits;
      const needed = Math.min(
        observationsLeft(this.run.outcome(), this.run.owed()),
        observations - this.latest.observations,
      );
      this.left = `, roughly ${duration(Math.max(1, Math.min((needed * this.elapsed) / made, seconds - this.elapsed)))} left`;
    }
    this.show();
  }

  private show(): void {
    this.line.show(() => {
      const { latest, names } = this;
      const standing =
        latest &&
        `; ${latest.observations} observations, ${latest.survivors} of ${names.length} in the running, leader ${names[latest.leader]}`;
      return `${duration(this.elapsed)} elapsed${this.left}${standing ?? ""}`;
    });
  }
}
