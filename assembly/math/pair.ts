/** For numbers that are not NaN, these two are one instruction each, where `max` and `min` are branches. */
export function larger(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

export function smaller(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0);
}

/** Arithmetic on two doubles at once, named so that formulas stay readable. */
export class Pair {
  @inline
  static of(first: f64, second: f64): v128 {
    return f64x2.replace_lane(f64x2.splat(first), 1, second);
  }

  @inline
  static first(x: v128): f64 {
    return f64x2.extract_lane(x, 0);
  }

  @inline
  static second(x: v128): f64 {
    return f64x2.extract_lane(x, 1);
  }

  @inline
  static total(x: v128): f64 {
    return Pair.first(x) + Pair.second(x);
  }

  /** The second lane of one pair, and the first of the next. */
  @inline
  static across(before: v128, after: v128): v128 {
    return v128.shuffle<f64>(before, after, 1, 2);
  }

  /** The totals of two pairs, side by side. */
  @inline
  static totals(a: v128, b: v128): v128 {
    return f64x2.add(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3));
  }

  /** Each pair's first lane less its second, side by side. */
  @inline
  static differences(a: v128, b: v128): v128 {
    return f64x2.sub(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3));
  }

  /** One bit for each of the four lanes that is at most `limit`. */
  @inline
  static fourAtMost(low: v128, high: v128, limit: v128): i32 {
    return i32x4.bitmask(v128.shuffle<i32>(f64x2.le(low, limit), f64x2.le(high, limit), 0, 2, 4, 6));
  }

  @inline
  static least(x: v128): f64 {
    return Pair.first(f64x2.pmin(x, v128.shuffle<f64>(x, x, 1, 0)));
  }

  @inline
  static greatest(x: v128): f64 {
    return Pair.first(f64x2.pmax(x, v128.shuffle<f64>(x, x, 1, 0)));
  }

  @inline
  static clamp(x: v128, least: v128, most: v128): v128 {
    return f64x2.pmin(f64x2.pmax(x, least), most);
  }

  @inline
  static square(x: v128): v128 {
    return f64x2.mul(x, x);
  }

  @inline
  static times(x: v128, factor: f64): v128 {
    return f64x2.mul(x, f64x2.splat(factor));
  }

  @inline
  static plus(x: v128, term: f64): v128 {
    return f64x2.add(x, f64x2.splat(term));
  }

  /** a·b + c, rounded twice on every host. */
  @inline
  static mulAdd(a: v128, b: v128, c: v128): v128 {
    return f64x2.add(f64x2.mul(a, b), c);
  }

  /** slope·x + intercept */
  @inline
  static line(x: v128, slope: f64, intercept: f64): v128 {
    return Pair.plus(Pair.times(x, slope), intercept);
  }

  /** Keeps the first lane and zeroes the second: the last entry of an array of odd length. */
  @inline
  static firstOnly(x: v128): v128 {
    return f64x2.replace_lane(x, 1, 0);
  }
}
