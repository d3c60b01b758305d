import { Reals } from "../math/columns";

/** One constraint's numbers, in the order that the host writes them. */
export enum LimitField {
  /** 1 for "at most", −1 for "at least". */
  Direction = 0,
  Limit = 1,
  Tolerance = 2,
  /** Bounds on the metric. Equal if there are none. */
  Lowest = 3,
  Highest = 4,
  Length = 5,
}

/** Constraints on the means of further metrics, and the place where a driver puts the stage's values of them. */
@final
export class Limits {
  /** By round of the stage, then id, then constraint. */
  readonly values: Reals;

  constructor(
    private readonly table: Reals,
    readonly size: i32,
    private readonly k: i32,
    rounds: i32,
  ) {
    this.values = Reals.zeros(rounds * k * size);
  }

  @inline
  valuesOf(round: i32, id: i32): Reals {
    return this.values.from((round * this.k + id) * this.size);
  }

  /** How far a value is inside its limit. */
  @inline
  slack(c: i32, value: f64): f64 {
    return (
      this.table[c * LimitField.Length + LimitField.Direction] *
      (this.table[c * LimitField.Length + LimitField.Limit] - value)
    );
  }

  @inline
  tolerance(c: i32): f64 {
    return this.table[c * LimitField.Length + LimitField.Tolerance];
  }

  @inline
  lowest(c: i32): f64 {
    return this.table[c * LimitField.Length + LimitField.Lowest];
  }

  @inline
  highest(c: i32): f64 {
    return this.table[c * LimitField.Length + LimitField.Highest];
  }
}
