import { betaFraction } from "./beta";
import { exp, log, log1p } from "./elementary";
import { logGammaHalfRatio } from "./gamma";
import { normalTail } from "./normal";
import { Pair } from "./pair";
import { Equation, solveDecreasing } from "./root";

/** From here on the continued fraction is slow, and loses more digits than an expansion does. */
const NEARLY_NORMAL: f64 = 4000;

/** Student's t with ν > 0 degrees of freedom. Tails have a relative error below 1e-15 · ν, between 1e-13 and 4e-12, out to t = 25. */
export class Student {
  nu: f64 = 0;
  private logPeak: f64 = 0;

  constructor(nu: f64) {
    this.setDegrees(nu);
  }

  setDegrees(nu: f64): void {
    this.nu = nu;
    this.logPeak = logGammaHalfRatio(nu / 2) - 0.5 * Math.log(nu * Math.PI);
  }

  density(t: v128): v128 {
    return exp(Pair.line(log1p(Pair.times(Pair.square(t), 1 / this.nu)), -(this.nu + 1) / 2, this.logPeak));
  }

  /** P(T > |t|) = ½ I_x(ν/2, ½) with x = ν/(ν + t²), or its mirror image near the centre. */
  outerTail(t: v128): v128 {
    const nu = this.nu;
    if (nu >= NEARLY_NORMAL) return normalTail(this.normalEquivalent(t));
    const squared = Pair.square(t);
    const far = f64x2.gt(squared, f64x2.splat((3 * nu) / (nu + 2)));
    const half = f64x2.splat(0.5);
    const halfNu = f64x2.splat(nu / 2);
    const x = f64x2.div(v128.bitselect(f64x2.splat(nu), squared, far), Pair.plus(squared, nu));
    const fraction = betaFraction(v128.bitselect(halfNu, half, far), v128.bitselect(half, halfNu, far), x);
    const mass = f64x2.mul(f64x2.mul(f64x2.abs(t), this.density(t)), fraction);
    return v128.bitselect(Pair.times(mass, 1 / nu), f64x2.sub(half, mass), far);
  }

  /** The |z| with the same tail, by Hill's expansion in 1/ν² ("Algorithm 395: Student's t-Distribution"). */
  private normalEquivalent(t: v128): v128 {
    const a = this.nu - 0.5;
    const b = 48 * a * a;
    // The cap is far beyond any tail that a double can hold.
    const y = f64x2.pmin(Pair.times(log1p(Pair.times(Pair.square(t), 1 / this.nu)), a), f64x2.splat(2000));
    const cubic = Pair.plus(f64x2.mul(Pair.plus(f64x2.mul(Pair.line(y, 0.4, 3.3), y), 24), y), 85.5);
    const correction = f64x2.sub(Pair.plus(y, 3), f64x2.div(cubic, Pair.line(Pair.square(y), 0.8, 100 + b)));
    return f64x2.mul(Pair.line(correction, 1 / b, 1), f64x2.sqrt(y));
  }

  logCdf(t: v128): v128 {
    const tail = this.outerTail(t);
    return v128.bitselect(log(tail), log1p(f64x2.neg(tail)), f64x2.lt(t, f64x2.splat(0)));
  }

  /** ln γ^ν, where the largest of n variates grows like γ n^(1/ν) (Jacobovic and Zuk, (4.6)). */
  get logTailConstant(): f64 {
    return this.logPeak + ((this.nu - 1) / 2) * Math.log(this.nu);
  }

  /** The t with P(T > t) = `tail`. */
  upperQuantile(tail: f64): f64 {
    return Math.sinh(solveDecreasing(new TailEquation(this, Math.log(tail)), 1.5, -5));
  }
}

class TailEquation extends Equation {
  constructor(
    private readonly student: Student,
    private readonly logTail: f64,
  ) {
    super();
  }

  at(asinhOfT: f64): f64 {
    return Pair.first(this.student.logCdf(f64x2.splat(-Math.sinh(asinhOfT)))) - this.logTail;
  }
}
