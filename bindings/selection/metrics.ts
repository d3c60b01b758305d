import type { Metrics } from "../work/reading.js";

/** A count, the first value, and the sum of the differences from it. */
export type MetricSums = [count: number, origin: number, sum: number];

/** Each alternative's running mean of every metric that it has reported. */
export class MetricMeans {
  readonly sums: Map<number, Map<string, MetricSums>> = new Map();

  add(index: number, metrics: Metrics): void {
    const own = this.sums.get(index) ?? new Map<string, MetricSums>();
    this.sums.set(index, own);
    for (const [name, value] of Object.entries(metrics)) {
      const [count, origin, sum] = own.get(name) ?? [0, value, 0];
      own.set(name, [count + 1, origin, sum + (value - origin)]);
    }
  }

  of(index: number): Metrics {
    const own = [...(this.sums.get(index) ?? [])];
    return Object.fromEntries(own.map(([name, [count, origin, sum]]) => [name, origin + sum / count + 0]));
  }
}
