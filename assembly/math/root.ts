export abstract class Equation {
  /** The last secant slope of `solveDecreasing`: a good start for a neighbouring equation. */
  slope: f64 = -1;

  abstract at(x: f64): f64;
}

/**
 * The root of a decreasing function, to 1e-11. Secant steps are held to a growing length until
 * the root is bracketed, and replaced by bisection when they leave the bracket or stop shrinking.
 * Callers choose a variable in which the function is nearly straight. NaN if it does not converge.
 */
export function solveDecreasing(equation: Equation, start: f64, startSlope: f64): f64 {
  let low = -Infinity;
  let high = Infinity;
  let x = start;
  let y = equation.at(x);
  let slope = startSlope;
  let longest: f64 = 0.5;
  let lastStep = Infinity;
  let stepBefore = Infinity;
  for (let iteration = 0; iteration < 300 && !Number.isNaN(y); iteration++) {
    if (y === 0) return x;
    if (y > 0) low = x;
    else high = x;
    let step = slope < 0 && Number.isFinite(slope) ? -y / slope : copysign(Infinity, y);
    if (abs(step) < 1e-11 || high - low < 1e-11) return max(low, min(high, x + step));
    if (high - low === Infinity) {
      step = copysign(min(abs(step), longest), y);
      longest *= 2;
    } else if (!(x + step > low && x + step < high && abs(step) < stepBefore / 2)) {
      step = (low + high) / 2 - x;
    }
    stepBefore = lastStep;
    lastStep = abs(step);
    const next = equation.at(x + step);
    slope = (next - y) / step;
    if (slope < 0 && lastStep > 1e-8) equation.slope = slope;
    x += step;
    y = next;
  }
  return NaN;
}
