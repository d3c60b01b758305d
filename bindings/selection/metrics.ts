import type { Metrics } from "../work/reading.js";

/**
 * A count, the first value, the sum of the differences from it, and the sum of squares about the mean. An older
 * checkpoint lacks the last, which then stays unknown.
 */
export type MetricSums = [count: number, origin: number, sum: number, squares?: number];

/** Each alternative's running mean and variance of every metric that it has reported. */
export class MetricMeans {
  readonly sums: Map<number, Map<string, MetricSums>> = new Map();

  add(index: number, metrics: Metrics): void {
    const own = this.sums.get(index) ?? new Map<string, MetricSums>();
    this.sums.set(index, own);
    for (const [name, value] of Object.entries(metrics)) {
      const [count, origin, sum, before = NaN] = own.get(name) ?? [0, value, 0, 0];
      const x = value - origin;
      const squares = count > 0 ? before + ((x - sum / count) ** 2 * count) / (count + 1) : 0;
      own.set(name, Number.isFinite(squares) ? [count + 1, origin, sum + x, squares] : [count + 1, origin, sum + x]);
    }
  }

  of(index: number): Metrics {
    const own = [...(this.sums.get(index) ?? [])];
    return Object.fromEntries(own.map(([name, [count, origin, sum]]) => [name, origin + sum / count + 0]));
  }

  /** Of the metrics that all of the alternative's `observations` had. */
  variancesOf(index: number, observations: number): Metrics {
    return Object.fromEntries(
      [...(this.sums.get(index) ?? [])].flatMap(([name, [count, , , squares]]) =>
        count === observations && squares !== undefined ? [[name, squares / Math.max(1, count - 1)]] : [],
      ),
    );
  }
}
