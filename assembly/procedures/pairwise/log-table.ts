// Skips the logarithm of a stage's number once it has been taken: that costs as much as the rest of a small stage.

const TABULATED: i32 = 2048;

@final
export class LogTable {
  private readonly logs: StaticArray<f64> = new StaticArray<f64>(TABULATED);

  /** ln n, for a whole n above 1. */
  @inline
  of(n: f64): f64 {
    if (n >= TABULATED) return Math.log(n);
    if (this.logs[<i32>n] === 0) this.logs[<i32>n] = Math.log(n);
    return this.logs[<i32>n];
  }
}
