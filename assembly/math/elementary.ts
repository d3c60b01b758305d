// Exponentials and logarithms of two doubles at once. Relative error is below 1e-15.
import { Reals } from "./columns";
import { Pair } from "./pair";

/** Adding this rounds to an integer and leaves it, with the exponent's bias, in the low bits. */
const ROUNDER: f64 = 6755399441055744.0 + 1023.0;
/** Loading a constant takes V8 one instruction, and building it three. Entries 2 to 12 are 1/n!. */
// biome-ignore format: a table
const CONSTANTS: usize = memory.data<f64>([
  ROUNDER, Math.LOG2E, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320,
  1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600, 0.6931471803691238, 1.9082149292705877e-10, -670, 709,
]);

enum Constant {
  Rounder = 0,
  Log2E = 1,
  Ln2High = 13,
  Ln2Low = 14,
  Lowest = 15,
  Highest = 16,
}

/** x = n ln 2 + r with |r| ≤ ½ ln 2; Taylor's series gives exp(r) − 1. */
class Reduction {
  @inline
  static constant(index: i32): v128 {
    return Reals.at(CONSTANTS).twice(index);
  }

  @inline
  static clamp(x: v128): v128 {
    return f64x2.pmin(f64x2.pmax(x, Reduction.constant(Constant.Lowest)), Reduction.constant(Constant.Highest));
  }

  @inline
  static rounded(x: v128): v128 {
    return Pair.mulAdd(x, Reduction.constant(Constant.Log2E), Reduction.constant(Constant.Rounder));
  }

  /** 1/n! + r/(n + 1)! */
  @inline
  static twoTerms(r: v128, n: i32): v128 {
    return Pair.mulAdd(r, Reduction.constant(n + 1), Reduction.constant(n));
  }

  @inline
  static expm1OfRemainder(x: v128, rounded: v128): v128 {
    const minusN = f64x2.sub(Reduction.constant(Constant.Rounder), rounded);
    const coarse = Pair.mulAdd(minusN, Reduction.constant(Constant.Ln2High), x);
    const r = Pair.mulAdd(minusN, Reduction.constant(Constant.Ln2Low), coarse);
    const r2 = Pair.square(r);
    const r4 = Pair.square(r2);
    const low = Pair.mulAdd(r2, Reduction.twoTerms(r, 4), Reduction.twoTerms(r, 2));
    const middle = Pair.mulAdd(r2, Reduction.twoTerms(r, 8), Reduction.twoTerms(r, 6));
    const high = Pair.mulAdd(r2, Reduction.constant(12), Reduction.twoTerms(r, 10));
    return Pair.mulAdd(r2, Pair.mulAdd(r4, Pair.mulAdd(r4, high, middle), low), r);
  }
}

/** Zero below −670, which keeps slow subnormals out of products; saturates above 709. */
export function exp(x: v128): v128 {
  const clamped = Reduction.clamp(x);
  const rounded = Reduction.rounded(clamped);
  const power = i64x2.shl(rounded, 52);
  const value = Pair.mulAdd(power, Reduction.expm1OfRemainder(clamped, rounded), power);
  return v128.andnot(value, f64x2.lt(x, clamped));
}

export function expm1(x: v128): v128 {
  const clamped = Reduction.clamp(x);
  const rounded = Reduction.rounded(clamped);
  const power = i64x2.shl(rounded, 52);
  return Pair.mulAdd(power, Reduction.expm1OfRemainder(clamped, rounded), Pair.plus(power, -1));
}

/** By the series of atanh on a mantissa in [√½, √2). Arguments below 1e-307 count as 1e-307. */
export function log(x: v128): v128 {
  const bits = i64x2.add(f64x2.pmax(x, f64x2.splat(1e-307)), i64x2.splat(0x3ff0000000000000 - 0x3fe6a09e667f3bcd));
  const exponent = Pair.plus(v128.or(i64x2.shr_u(bits, 52), f64x2.splat(6755399441055744.0)), -ROUNDER);
  const mantissa = i64x2.add(v128.and(bits, i64x2.splat(0x000fffffffffffff)), i64x2.splat(0x3fe6a09e667f3bcd));
  const s = f64x2.div(Pair.plus(mantissa, -1), Pair.plus(mantissa, 1));
  const s2 = Pair.square(s);
  const s4 = Pair.square(s2);
  let series = Pair.line(s2, 2.0 / 19, 2.0 / 17);
  series = Pair.mulAdd(series, s4, Pair.line(s2, 2.0 / 15, 2.0 / 13));
  series = Pair.mulAdd(series, s4, Pair.line(s2, 2.0 / 11, 2.0 / 9));
  series = Pair.mulAdd(series, s4, Pair.line(s2, 2.0 / 7, 2.0 / 5));
  series = Pair.mulAdd(series, s4, Pair.line(s2, 2.0 / 3, 2.0));
  return Pair.mulAdd(s, series, Pair.times(exponent, Math.LN2));
}

/** Corrects ln(1 + x) for what the addition rounded away. */
export function log1p(x: v128): v128 {
  const sum = f64x2.pmax(Pair.plus(x, 1), f64x2.splat(1e-307));
  return f64x2.add(log(sum), f64x2.div(f64x2.sub(x, Pair.plus(sum, -1)), sum));
}
