// Runs an experiment's replications, on this thread or through a runner.
import { abortedBy } from "../diagnostics.js";
import { kernelSettings } from "../options/spec.js";
import { Pacer } from "../pacer.js";
import { Batch, LONGEST_QUEUE, type Tally } from "../wasm/batch.js";
import type { Executor } from "./executor.js";
import { Totals } from "./totals.js";
import type { Experiment } from "./units.js";

export interface Watchers {
  signal?: AbortSignal;
  onCompleted?: (replications: number) => void;
  /** Shared by a series of short experiments, so that the series also yields. */
  pacer?: Pacer;
}

/** A batch has no checkpoints to write, so only the engine's memory limits what a run can keep. Half of its pages may be empty. */
const MOST_KEPT_IN_A_BATCH = 100_000_000;

function checkAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortedBy(signal);
}

export function batchFor({
  spec,
  goal,
  means,
  variances = 0,
  noise,
  seed,
  goodWithin,
  metrics = [],
}: Experiment): Batch {
  const settings = kernelSettings(spec, goal, MOST_KEPT_IN_A_BATCH);
  return new Batch(
    settings,
    { means: means.map((mean) => settings.sign * mean), variances, noise },
    goodWithin,
    seed,
    metrics.map(({ variances = 0, ...rest }) => ({ ...rest, variances })),
  );
}

export async function replicateHere(batch: Batch, first: number, count: number, watchers: Watchers): Promise<Tally> {
  const { signal, onCompleted, pacer = new Pacer() } = watchers;
  const totals = new Totals();
  while (totals.replications < count) {
    batch.queue(first + totals.replications, Math.min(LONGEST_QUEUE, count - totals.replications));
    for (let finished = false; !finished; ) {
      checkAborted(signal);
      finished = batch.run();
      if (!pacer.isOverdue()) continue;
      onCompleted?.(totals.replications + batch.completed);
      await pacer.rest();
    }
    totals.add(batch.tally());
  }
  return totals.toTally();
}

/** Units are sized by the speed of those before them, and shrink towards the end so that workers finish together. */
export function replicateThrough(
  executor: Executor,
  experiment: Experiment,
  count: number,
  watchers: Watchers,
): Promise<Tally> {
  const { signal, onCompleted } = watchers;
  const key = `${Date.now()}-${Math.random()}`;
  const totals = new Totals();
  const leftovers = new AbortController();
  let next = 0;
  let inFlight = 0;
  let perUnit = 1;

  return new Promise<Tally>((resolve, reject) => {
    function dispatch(): void {
      while (next < count && inFlight < executor.slots && !leftovers.signal.aborted) {
        const evenShare = Math.max((count - next) / executor.slots, perUnit / 8);
        const size = Math.min(count - next, Math.ceil(Math.min(perUnit, evenShare)));
        send(next, size).catch(reject);
        next += size;
      }
    }

    async function send(first: number, size: number): Promise<void> {
      inFlight++;
      const { tally, milliseconds } = await executor.run(
        { kind: "evaluate", key, experiment, first, count: size },
        leftovers.signal,
      );
      if (leftovers.signal.aborted) return;
      inFlight--;
      totals.add(tally);
      perUnit = Math.min(16 * Math.max(size, perUnit), (executor.unitMilliseconds * size) / milliseconds);
      onCompleted?.(totals.replications);
      if (totals.replications === count) resolve(totals.toTally());
      else dispatch();
    }

    checkAborted(signal);
    signal?.addEventListener("abort", () => reject(abortedBy(signal)), { signal: leftovers.signal });
    dispatch();
  }).finally(() => leftovers.abort());
}
