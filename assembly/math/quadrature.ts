import { LEGENDRE_DEGREE_14, LEGENDRE_DEGREE_15, LEGENDRE_NODES, LEGENDRE_WEIGHTS } from "./coefficients";
import { Reals } from "./columns";
import { Pair } from "./pair";

const TOLERANCE: f64 = 1e-12;
const DEEPEST: i32 = 45;

/** A smooth, non-negative function, evaluated at two points at once. */
export abstract class Integrand {
  /** The size of the last panel's two highest Legendre terms. */
  private roughness: f64 = 0;

  abstract at(x: v128): v128;

  /** The 16-point Gauss–Legendre rule. */
  panel(from: f64, to: f64): f64 {
    const half = (to - from) / 2;
    const middle = f64x2.splat(from + half);
    const mirrored = Pair.of(half, -half);
    let sum = f64x2.splat(0);
    let even = sum;
    let odd = sum;
    for (let i = 0; i < 8; i++) {
      const y = this.at(Pair.mulAdd(Reals.at(LEGENDRE_NODES).twice(i), mirrored, middle));
      sum = Pair.mulAdd(y, Reals.at(LEGENDRE_WEIGHTS).twice(i), sum);
      even = Pair.mulAdd(y, Reals.at(LEGENDRE_DEGREE_14).twice(i), even);
      odd = Pair.mulAdd(y, Reals.at(LEGENDRE_DEGREE_15).twice(i), odd);
    }
    this.roughness = half * (abs(Pair.total(even)) + abs(Pair.first(odd) - Pair.second(odd)));
    return half * Pair.total(sum);
  }

  /**
   * Starts from panels at most `width` wide, and halves each until its error is 1e-12 of its own
   * value or of `scale`, whichever is larger. NaN if a panel never settles.
   */
  integrate(from: f64, to: f64, width: f64, scale: f64): f64 {
    const panels = ceil((to - from) / width);
    const step = (to - from) / panels;
    let total: f64 = 0;
    for (let i: f64 = 0; i < panels; i += 1) total += this.refine(from + i * step, from + (i + 1) * step, scale, 0);
    return total;
  }

  private refine(from: f64, to: f64, scale: f64, depth: i32): f64 {
    const value = this.panel(from, to);
    const roughness = this.roughness;
    if (Number.isNaN(value) || depth === DEEPEST) return NaN;
    // The rule is exact to twice the degree that `roughness` measures, so its error is far smaller.
    const error = roughness >= abs(value) ? roughness : roughness * sqrt(roughness / abs(value));
    if (error <= TOLERANCE * max(abs(value), scale)) return value;
    const middle = (from + to) / 2;
    const left = this.refine(from, middle, scale, depth + 1);
    return Number.isNaN(left) ? NaN : left + this.refine(middle, to, scale, depth + 1);
  }
}
