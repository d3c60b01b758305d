import { failure } from "../diagnostics.js";
import { useWholeEngine } from "./engine.js";
import { DIGITS, Noise, type Pointer, Total } from "./generated.js";
import { unpacked } from "./layout.js";
import { type KernelSettings, placeProcedure } from "./procedure.js";
import { allocating, type Workspace } from "./workspace.js";

/** The most replications in one queue: the engine's exact sums have room for no more. */
export const LONGEST_QUEUE = 1 << 14;
/** Requests answered per call, which is one to five milliseconds of work. */
const ALLOWANCE = 1 << 18;

/** An open procedure keeps its observations, so its heap is given an engine of its own, which is freed with it. */
const UNFORESEEABLE = 1 << 30;

/** Exact counts over some replications, in a form that JSON carries whole. */
export interface Tally {
  replications: number;
  correct: number;
  good: number;
  truncated: number;
  trueClaims: number;
  /** The most observations of one replication. */
  longest: number;
  /** The sum and the sum of squares of the replications' observations, in decimal. */
  observations: string;
  squares: string;
  /** Pairs of an index and how often it was selected. */
  selections: [number, number][];
  /** Pairs of a level and how often the best was lost there. */
  losses: [number, number][];
}

function fromDigits(digits: BigUint64Array): string {
  return digits.reduceRight((total, digit) => (total << 24n) + digit, 0n).toString();
}

function nonZero(counts: Int32Array): [number, number][] {
  const pairs: [number, number][] = [];
  for (let i = 0; i < counts.length; i++) if (counts[i] > 0) pairs.push([i, counts[i]]);
  return pairs;
}

/** Simulated systems. The means are negated if smaller is better; the noise is not. */
export interface BatchSystems {
  means: readonly number[];
  variances: number | readonly number[];
  noise: "normal" | "binary" | readonly number[];
}

/** Replications of one procedure. A selection is good if it is less than `goodWithin` from the best. */
export class Batch {
  private readonly space: Workspace;
  private readonly batch: Pointer;
  private readonly k: number;

  constructor(
    settings: KernelSettings,
    systems: BatchSystems,
    goodWithin: number,
    seed: number,
    metrics: readonly BatchSystems[] = [],
  ) {
    const { k } = settings;
    const sampleOf = ({ noise }: BatchSystems): readonly number[] => (typeof noise === "string" ? [] : noise);
    const sampled = [systems, ...metrics].reduce((total, each) => total + sampleOf(each).length, 0);
    this.k = k;
    useWholeEngine();
    [this.space, this.batch] = allocating(() => {
      const { space, procedure } = placeProcedure(settings, 8 * sampled + (settings.isOpen ? UNFORESEEABLE : 0));
      const stored = (each: BatchSystems): [Pointer, Pointer, number, Pointer, number] => {
        const { means, variances, noise } = each;
        const sample = sampleOf(each);
        const kind = typeof noise === "string" ? Noise[noise] : Noise.sample;
        return [
          space.store(means, k),
          space.store(variances, k),
          kind,
          space.store(sample, sample.length),
          sample.length,
        ];
      };
      const batch = space.engine.createBatch(procedure, ...stored(systems), goodWithin, seed);
      for (const [c, metric] of metrics.entries()) space.engine.batchSetMetric(batch, c, ...stored(metric));
      return [space, batch] as const;
    });
  }

  queue(first: number, count: number): void {
    this.space.engine.batchQueue(this.batch, first, count);
  }

  /** Does a slice of the work; returns whether the queue is finished. */
  run(): boolean {
    return allocating(() => this.space.engine.batchRun(this.batch, ALLOWANCE)) === 1;
  }

  private totals(): BigUint64Array {
    const { engine } = this.space;
    return new BigUint64Array(engine.memory.buffer, engine.batchTotals(this.batch), Total.length);
  }

  get completed(): number {
    return Number(this.totals()[Total.replications]);
  }

  tally(): Tally {
    const { space, batch, k } = this;
    const totals = this.totals();
    const { replications, correct, good, truncated, trueClaims, longest, overflowed } = unpacked(Total, (offset) =>
      Number(totals[offset]),
    );
    if (overflowed) {
      throw failure("too-large", "A replication asked for more than 7e28 observations. Raise `delta` or `n0`.");
    }
    return {
      replications,
      correct,
      good,
      truncated,
      trueClaims,
      longest,
      observations: fromDigits(totals.subarray(Total.digits, Total.digits + DIGITS)),
      squares: fromDigits(totals.subarray(Total.digitProducts)),
      selections: nonZero(space.indices(space.engine.batchSelections(batch), k)),
      losses: nonZero(space.indices(space.engine.batchLosses(batch), k)),
    };
  }
}
