// What timing commands and timing a module's exports share: the released options, progress, warm-up rounds and the end.
import type { Diagnostic } from "../diagnostics.js";
import type { Observation, Outcome } from "../options/types.js";
import { partsOfWithin } from "../options/within.js";
import { SetupError } from "../selection/run.js";
import { comesWithin } from "../simulators/child.js";
import { Launcher } from "../simulators/launcher.js";
import { type Race, RULE_OPTIONS, ruleFrom, runRace, timeLimitFrom } from "../timing/race.js";
import type { Timing } from "../timing/types.js";
import { expected, type Fields, invalid, positive, timeoutFrom, wholeNumber } from "../validate.js";
import { checkTexts } from "./job.js";
import { listenersFrom } from "./listeners.js";
import { ProgressMonitor } from "./monitor.js";

export const PROCESS_OPTIONS = [
  ...RULE_OPTIONS,
  ...["delta", "relativeDelta", "n0", "maxObservations", "warmup"],
  ...["timeout", "retries", "onFailure", "cwd", "onProgress", "onNotice"],
];

/** Milliseconds that a run's end waits for the last `cleanup`. */
const LAST_CLEANUP = 10_000;

/** One that is within a margin of the fastest is the fastest, if that leads by the margin. So `within` keeps `delta`'s promise. */
function withinOf({ within, delta, relativeDelta }: Fields): unknown {
  if ([within, delta, relativeDelta].filter((margin) => margin !== undefined).length > 1)
    throw invalid("Give `within` or `delta`, not both.");
  if (delta !== undefined) return positive("delta", delta);
  if (relativeDelta === undefined) return within;
  if (typeof relativeDelta === "number" && relativeDelta > 0 && relativeDelta < 1)
    return `${Number((100 * relativeDelta).toPrecision(15))}%`;
  throw expected("relativeDelta", "a share above 0 and below 1, such as 0.02 for 2%", relativeDelta);
}

function withDelta(timing: Timing): Timing {
  const { margin, share } = partsOfWithin(timing.withinAsked ?? 0);
  return { ...timing, ...(share > 0 ? { relativeDelta: share } : { delta: margin }) };
}

export interface Contest extends Pick<Race, "names" | "timed"> {
  /** @param hint Tells the user something at once. */
  measure(index: number, hint: (text: string) => void): Promise<Observation>;
  remarks(outcome: Outcome): Diagnostic[];
  /** How to find out why a run failed. */
  advice?: string;
}

/** The processes of one call of `fastestCommand` or `fastestExport`. */
export class TimedProcesses {
  readonly launcher: Launcher;
  /** For what must not be cut short when the run ends. */
  readonly tidier: Launcher;
  readonly timeout: number | undefined;
  readonly startedAt: number = performance.now();
  readonly endsAt: number;
  /** Once it is set, nothing more is started. */
  isOver: boolean = false;

  constructor(private readonly fields: Fields) {
    checkTexts(fields, ["cwd"]);
    [this.launcher, this.tidier] = [0, 1].map(() => new Launcher(fields.cwd as string | undefined));
    this.timeout = timeoutFrom(fields.timeout);
    this.endsAt = this.startedAt + 1000 * timeLimitFrom(fields);
  }

  /** A run that fails here fails again when `retries` and `onFailure` apply. */
  private async warmUp(k: number, rounds: number, measure: (index: number) => Promise<unknown>): Promise<void> {
    for (let n = 0; n < k * rounds && !this.isOver; n++)
      await measure(n % k).catch((error) => (error instanceof SetupError ? Promise.reject(error) : undefined));
  }

  async race(contest: Contest, usualWarmup: number): Promise<Timing> {
    const { fields, startedAt, endsAt } = this;
    const { names } = contest;
    const rule = ruleFrom({ ...fields, within: withinOf(fields) }, names);
    const rounds = wholeNumber("warmup", fields.warmup ?? usualWarmup, 0);
    const listeners = listenersFrom(fields);
    const limits = { observations: fields.maxObservations as number | undefined, seconds: timeLimitFrom(fields) };
    const monitor = new ProgressMonitor(listeners, names, limits);
    let latest: Promise<unknown> = Promise.resolve();
    let warmedUp: Promise<void> | undefined;
    const measure = (index: number): Promise<Observation> => {
      const time = contest.measure(index, monitor.hint);
      latest = time;
      return time;
    };
    const remedies = rule.gate === undefined ? "`retries` or `onFailure` drop" : "`retries`";
    try {
      const timing = await runRace({
        ...{ ...contest, rule, startedAt, endsAt, signal: listeners.signal },
        advice: contest.advice && ` ${contest.advice}, or give ${remedies}.`,
        measure: async (index) => {
          warmedUp ??= this.warmUp(names.length, rounds, measure);
          await warmedUp;
          return this.isOver ? NaN : measure(index);
        },
        onStart: (run) => monitor.start(run, run.outcome()),
        onProgress: monitor.onProgress,
      });
      return withDelta(timing);
    } catch (thrown) {
      const error = thrown as { outcome?: Timing };
      if (error.outcome) error.outcome = withDelta(error.outcome);
      throw error;
    } finally {
      this.isOver = true;
      monitor.stop();
      this.launcher.killAll();
      await comesWithin(LAST_CLEANUP, latest);
      this.tidier.killAll();
    }
  }
}
