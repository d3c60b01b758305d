import { Indices, Reals } from "../math/columns";

export const MOST_ARRIVALS: i32 = 512;

/** Observations on their way to an open procedure: `lengths[n]` of `ids[n]`, for each n below `runs`. None is empty. */
@final
export class Arrivals {
  readonly ids: Indices = Indices.zeros(MOST_ARRIVALS);
  readonly lengths: Indices = Indices.zeros(MOST_ARRIVALS);
  /** One run after another. */
  readonly values: Reals = Reals.zeros(MOST_ARRIVALS);
  runs: i32 = 0;
  total: i32 = 0;

  /** The first `length` values are all of this id. */
  @inline
  setOneRun(id: i32, length: i32): void {
    this.ids[0] = id;
    this.lengths[0] = length;
    this.runs = 1;
    this.total = length;
  }

  /** Whether an output was negative before it was multiplied by `sign`. */
  hasNegative(sign: f64): bool {
    for (let n = 0; n < this.total; n++) if (this.values[n] * sign < 0) return true;
    return false;
  }
}
