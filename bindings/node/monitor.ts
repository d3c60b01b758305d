// What a run says while it goes on: its progress, how long is left, and hints.
import { diagnostic, roundedUp } from "../diagnostics.js";
import type { Outcome, Progress, Within } from "../options/types.js";
import { observationsLeft } from "../selection/forecast.js";
import type { Start } from "../selection/select-best.js";
import type { RunListeners } from "./types.js";

/** Seconds without an observation, at the least, after which the user is told. */
const STALL = 15;
/** The fewest milliseconds between two reports of progress. */
const SPACING = 100;
/** After this many observations for each alternative, it is too late to start again with another rule. */
const LAST_ADVICE = 50;

export class ProgressMonitor {
  /** Each new value of the margin `within`. */
  course: Progress[] = [];
  private readonly hints: Set<string> = new Set();
  private readonly startedAt: number = performance.now();
  private timer: NodeJS.Timeout | undefined;
  private run: Start | undefined;
  private asked: Within | undefined;
  /** When it next looks whether another rule would be cheaper. */
  private nextAdvice: number = 0;
  private latest: Progress | undefined;
  private resumedWith: number = 0;
  private heardAt: number = this.startedAt;
  private reportedAt: number = -Infinity;
  private longestSilence: number = 0;
  private secondsLeft: number | undefined;

  /** @param limits The most observations, and the most seconds, that the run can take. */
  constructor(
    private readonly listeners: RunListeners,
    private readonly names: readonly string[],
    private readonly limits: { observations?: number; seconds?: number },
  ) {}

  start(run: Start, { observations, withinAsked }: Outcome): void {
    this.run = run;
    this.course = [];
    this.resumedWith = observations;
    this.asked = withinAsked;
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
    const { within = Infinity } = progress;
    if (within < Infinity && within !== this.course.at(-1)?.within) this.course.push(progress);
    if (this.asked && progress.observations >= this.nextAdvice) this.advise(progress.observations);
    this.report(now);
  };

  private advise(observations: number): void {
    const found = this.run?.outcome().diagnostics.find(({ code }) => code === "cheaper-unpaired");
    this.nextAdvice = found || observations > LAST_ADVICE * this.names.length ? Infinity : 1.5 * observations;
    if (found) this.listeners.onNotice?.(found);
  }

  /** Each hint is given once. */
  readonly hint = (text: string): void => {
    if (this.hints.has(text)) return;
    this.hints.add(text);
    this.listeners.onNotice?.(diagnostic("hint", text, { note: true }));
  };

  get elapsed(): number {
    return (performance.now() - this.startedAt) / 1000;
  }

  private tick(): void {
    if (performance.now() - this.heardAt > Math.max(1000 * STALL, 10 * this.longestSilence)) {
      this.hint(
        "The run is still waiting for the simulator, or for its workers. If a call can hang, `timeout` ends it.",
      );
    }
    const made = (this.latest?.observations ?? 0) - this.resumedWith;
    if (this.run && this.latest && made > 0 && this.listeners.onProgress) {
      const { observations = Infinity, seconds = Infinity } = this.limits;
      const needed = Math.min(
        observationsLeft(this.run.outcome(), this.run.owed()),
        observations - this.latest.observations,
      );
      this.secondsLeft = Math.max(1, Math.min((needed * this.elapsed) / made, seconds - this.elapsed));
    }
    this.report(performance.now());
  }

  private report(now: number): void {
    const { latest, names, secondsLeft, listeners } = this;
    if (!listeners.onProgress || now - this.reportedAt < SPACING) return;
    this.reportedAt = now;
    const within = latest?.within ?? Infinity;
    listeners.onProgress({
      ...{ seconds: this.elapsed, secondsLeft, k: names.length },
      observations: latest?.observations ?? this.resumedWith,
      survivors: latest?.survivors ?? names.length,
      leader: latest && names[latest.leader],
      ...(within < Infinity && {
        within: typeof this.asked === "string" ? `${roundedUp(100 * within)}%` : roundedUp(within),
      }),
    });
  }
}
