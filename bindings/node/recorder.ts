// Keeps a run's observations, for paired intervals and the report's chart.
import type { Outcome, SelectOptions } from "../options/types.js";
import type { Reading } from "../work/reading.js";

/** A longer run is not kept. */
const MOST_KEPT = 2_000_000;

export class SampleRecorder {
  private samples: number[][] | undefined;
  private kept: number = 0;

  constructor(
    k: number,
    private readonly objective?: string,
  ) {
    this.samples = k <= MOST_KEPT / 10 ? Array.from({ length: k }, () => []) : undefined;
  }

  readonly onObservation: NonNullable<SelectOptions<unknown>["onObservation"]> = ({ index, replication, value }) => {
    const sample = this.samples?.[index];
    if (!sample || replication > sample.length || ++this.kept > MOST_KEPT) {
      this.samples = undefined;
      return;
    }
    const reading = value as Reading;
    sample[replication] = typeof reading === "number" ? reading : reading[this.objective as string];
  };

  /** Undefined unless it has them all, as it does not after resuming. */
  samplesOf({ estimates }: Outcome): number[][] | undefined {
    const samples = this.samples?.map((sample, i) => sample.slice(0, estimates[i].count));
    return samples?.every((sample, i) => sample.length === estimates[i].count) ? samples : undefined;
  }
}
