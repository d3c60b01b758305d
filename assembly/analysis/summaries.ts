import { Reals } from "../math/columns";

/** How many distinct values of an alternative are told apart. */
export const FEW_VALUES: i32 = 5;
const LARGEST_CUBES: f64 = 1e307;

/** The columns, by id. All but the count and the origin are of differences from the origin. */
export enum Statistic {
  Count = 0,
  /** The first observation. */
  Origin = 1,
  Sum = 2,
  /** The second and third powers of the deviations from the mean. */
  Squares = 3,
  Cubes = 4,
  Least = 5,
  Greatest = 6,
  /** How many distinct values there are besides the origin. It stops at `FEW_VALUES`, which means many. */
  Others = 7,
  /** Four columns, with those values while they are few. */
  OtherValues = 8,
  Length = 12,
}

/** What is kept of each alternative's observations: enough for its mean and variance, and to judge its shape. */
@final
export class Summaries {
  private readonly table: Reals;

  constructor(readonly k: i32) {
    this.table = Reals.zeros(Statistic.Length * k);
  }

  @inline
  column(statistic: Statistic): Reals {
    return this.table.from(statistic * this.k);
  }

  /** Welford's update, and Terriberry's for the cubes. Returns the value less the origin. */
  @inline
  add(id: i32, value: f64): f64 {
    // Entry s·k of `own` is this alternative's statistic s.
    const own = this.table.from(id);
    const k = this.k;
    const n = own[Statistic.Count * k];
    if (n === 0) own[Statistic.Origin * k] = value;
    const x = value - own[Statistic.Origin * k];
    const sum = own[Statistic.Sum * k];
    if (n > 0) {
      const gap = x * n - sum;
      const square = (gap * gap) / (n * (n + 1));
      const squares = own[Statistic.Squares * k];
      const cubes = own[Statistic.Cubes * k] + (gap / (n * (n + 1))) * (square * (n - 1) - 3 * squares);
      own[Statistic.Cubes * k] = abs(cubes) > LARGEST_CUBES ? copysign(LARGEST_CUBES, cubes) : cubes;
      own[Statistic.Squares * k] = squares + square;
      if (x < own[Statistic.Least * k]) own[Statistic.Least * k] = x;
      if (x > own[Statistic.Greatest * k]) own[Statistic.Greatest * k] = x;
      if (own[Statistic.Others * k] < FEW_VALUES && x !== 0) this.noteValue(id, x);
    }
    own[Statistic.Sum * k] = sum + x;
    own[Statistic.Count * k] = n + 1;
    return x;
  }

  private noteValue(id: i32, x: f64): void {
    const others = <i32>this.column(Statistic.Others)[id];
    for (let n = 0; n < others; n++) if (this.column(Statistic.OtherValues + n)[id] === x) return;
    if (others + 1 < FEW_VALUES) this.column(Statistic.OtherValues + others)[id] = x;
    this.column(Statistic.Others)[id] = others + 1;
  }
}
