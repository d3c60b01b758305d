import { betaFraction } from "./beta";
import { exp, log, log1p } from "./elementary";
import { logGammaHalfRatio } from "./gamma";
import { Pair } from "./pair";
import { Equation, solveDecreasing } from "./root";

/** Student's t with ν > 0 degrees of freedom. Tails have a relative error near 1e-15 · max(100, ν). */
export class Student {
  private readonly logPeak: f64;

  constructor(readonly nu: f64) {
    this.logPeak = logGammaHalfRatio(nu / 2) - 0.5 * Math.log(nu * Math.PI);
  }

  density(t: v128): v128 {
    return exp(Pair.line(log1p(Pair.times(Pair.square(t), 1 / this.nu)), -(this.nu + 1) / 2, this.logPeak));
  }

  /** P(T > |t|) = ½ I_x(ν/2, ½) with x = ν/(ν + t²), or its mirror image near the centre. */
  outerTail(t: v128): v128 {
    const nu = this.nu;
    const squared = Pair.square(t);
    const far = f64x2.gt(squared, f64x2.splat((3 * nu) / (nu + 2)));
    const half = f64x2.splat(0.5);
    const halfNu = f64x2.splat(nu / 2);
    const x = f64x2.div(v128.bitselect(f64x2.splat(nu), squared, far), Pair.plus(squared, nu));
    const fraction = betaFraction(v128.bitselect(halfNu, half, far), v128.bitselect(half, halfNu, far), x);
    const mass = f64x2.mul(f64x2.mul(f64x2.abs(t), this.density(t)), fraction);
    return v128.bitselect(Pair.times(mass, 1 / nu), f64x2.sub(half, mass), far);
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
