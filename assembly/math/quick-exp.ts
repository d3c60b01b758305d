import { Reals } from "./columns";
import { Pair } from "./pair";

const STEPS: i32 = 256;
const STEP: f64 = Math.LN2 / 256;
/** 2^(j/256), less the bits that j will add to it. Filled by `QuickExp.prepare`. */
const POWERS: usize = memory.data(8 * STEPS, 16);
const CONSTANTS: usize = memory.data<f64>([
  1 / STEP,
  6755399441055744.0,
  STEP,
  (STEP * STEP) / 2,
  (STEP * STEP * STEP) / 6,
]);

/** An exponential in half the instructions of `exp`: a table and a cubic. Relative error is below 3e-13. */
export class QuickExp {
  static prepare(): void {
    if (load<u64>(POWERS) !== 0) return;
    for (let j = 0; j < STEPS; j++) {
      store<u64>(POWERS + 8 * j, reinterpret<u64>(Math.exp(j * STEP)) - ((<u64>j) << 44));
    }
  }

  /** For |x| ≤ 700. */
  @inline
  static of(x: v128): v128 {
    const c = Reals.at(CONSTANTS);
    const steps = f64x2.mul(x, c.twice(0));
    const rounded = f64x2.add(steps, c.twice(1));
    const r = f64x2.sub(steps, f64x2.sub(rounded, c.twice(1)));
    const low = v128.load64_zero((<usize>i8x16.extract_lane_u(rounded, 0)) << 3, POWERS);
    const table = v128.load64_lane((<usize>i8x16.extract_lane_u(rounded, 8)) << 3, low, 1, POWERS);
    const power = i64x2.add(table, i64x2.shl(rounded, 44));
    const series = Pair.mulAdd(Pair.mulAdd(r, c.twice(4), c.twice(3)), r, c.twice(2));
    return Pair.mulAdd(f64x2.mul(power, r), series, power);
  }
}

/** The most that `RoughExp` is too high by, as a factor. */
export const ROUGHNESS: f64 = 1.062;

export class RoughExp {
  /**
   * 2^y for |y| < 1000, interpolated linearly between whole y. Adding 2²⁰ leaves y's fraction in 32
   * bits with the biased exponent above them, and a shift moves both into place.
   */
  @inline
  static base2(y: v128): v128 {
    return i64x2.shl(Pair.plus(y, 1048576.0 + 1023.0), 20);
  }
}
