// A test of symmetry that heavy tails do not upset: Randles, Fligner, Policello and Wolfe, "An Asymptotically
// Distribution-Free Test for Symmetry Versus Asymmetry". Three values lean right if the largest is further from the
// middle one than the smallest is. Of a symmetric law, as many triples lean right as left.
import { Reals } from "../math/columns";

/** For normal values the mean lean has a variance of about (A + B/n)/n. Both are fitted to simulations at n = 10 to 256. */
const NORMAL_A: f64 = 0.232;
const NORMAL_B: f64 = 1.72;

/** Reaches that differ by less than this, in standard deviations, are equal but for rounding. */
const TIE: f64 = 1e-9;

function sort(x: Reals, n: i32): void {
  for (let i = 1; i < n; i++) {
    const value = x[i];
    let j = i;
    for (; j > 0 && x[j - 1] > value; j--) x[j] = x[j - 1];
    x[j] = value;
  }
}

/**
 * Adds to each value's `lean` that of the triples in which it is the outer one on one side of `middle`: the left if
 * `side` is −1, and the right if it is 1. Returns their total.
 */
function leanOnSide(x: Reals, n: i32, middle: i32, side: i32, lean: Reals): f64 {
  const near = side < 0 ? middle : n - 1 - middle;
  const far = n - 1 - near;
  let shorter = 0;
  let notLonger = 0;
  let total: f64 = 0;
  for (let step = 1; step <= near; step++) {
    const reach = abs(x[middle + side * step] - x[middle]);
    while (shorter < far && abs(x[middle - side * (shorter + 1)] - x[middle]) < reach - TIE) shorter++;
    while (notLonger < far && abs(x[middle - side * (notLonger + 1)] - x[middle]) <= reach + TIE) notLonger++;
    const own = <f64>(side * (shorter - (far - notLonger)));
    lean[middle + side * step] += own;
    total += own;
  }
  return total;
}

/** The lean to the right of n ≥ 4 standardised values, in standard errors. It sorts `x`, uses `lean` as scratch, and costs O(n²). */
export function rightLean(x: Reals, n: i32, lean: Reals): f64 {
  sort(x, n);
  lean.clear(n);
  let total: f64 = 0;
  for (let middle = 1; middle < n - 1; middle++) {
    const own = leanOnSide(x, n, middle, -1, lean);
    leanOnSide(x, n, middle, 1, lean);
    lean[middle] += own;
    total += own;
  }
  const pairs = (<f64>(n - 1) * (n - 2)) / 2;
  const mean = (3 * total) / (pairs * n);
  let squares: f64 = 0;
  for (let i = 0; i < n; i++) squares += (lean[i] / pairs - mean) * (lean[i] / pairs - mean);
  // Hoeffding's first term, from the sample. It can be too small by chance, so the normal variance is its floor.
  const variance = max((9 * squares) / (<f64>n * n), (NORMAL_A + NORMAL_B / n) / n);
  return mean / sqrt(variance);
}
