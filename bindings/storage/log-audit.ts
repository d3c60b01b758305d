// A log names no run. It is known for a checkpoint's by its rows, which must give that checkpoint's own statistics.
import { signOf } from "../options/spec.js";
import type { Opened } from "../selection/checkpoint/load.js";

/** Of the values' size: far more than rounding moves a sum. */
const TOLERANCE = 1e-12;

/** Takes a log's rows in order. It may lack some, as it does if it was begun on resuming. */
export class LogAudit {
  /** By index: the next replication, and the count, sum and size of the rows that the checkpoint covers. */
  private readonly next: Float64Array;
  private readonly count: Float64Array;
  private readonly sum: Float64Array;
  private readonly size: Float64Array;
  private readonly sign: number;

  constructor(private readonly saved: Opened) {
    const column = (): Float64Array => new Float64Array(saved.spec.k);
    [this.next, this.count, this.sum, this.size] = [column(), column(), column(), column()];
    this.sign = signOf(saved.goal);
  }

  /** Whether the row can be this run's. */
  accepts(index: number, replication: number, value: number): boolean {
    const { alternatives, shape } = this.saved.body;
    if (!(replication >= this.next[index])) return false;
    this.next[index] = replication + 1;
    if (replication >= alternatives.count[index]) return true;
    const x = this.sign * value - alternatives.origin[index];
    this.count[index]++;
    this.sum[index] += x;
    this.size[index] += Math.abs(x);
    if (replication === 0) return x === 0;
    // The first version of the format has no shape.
    return shape ? x >= shape.least[index] && x <= shape.greatest[index] : Number.isFinite(x);
  }

  /** After the last row: an alternative that has all its rows, but another sum. Otherwise -1. */
  firstMismatch(): number {
    const { count, sum } = this.saved.body.alternatives;
    return count.findIndex((n, i) => n === this.count[i] && Math.abs(sum[i] - this.sum[i]) > TOLERANCE * this.size[i]);
  }
}
