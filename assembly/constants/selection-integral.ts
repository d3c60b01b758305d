import { exp, expm1 } from "../math/elementary";
import { Integrand } from "../math/quadrature";
import { Equation, solveDecreasing } from "../math/root";

/**
 * The probability of a correct selection, as an integral that grows with a constant h.
 * Whichever of a hit and a miss is rarer is the one integrated: only that keeps its digits.
 */
export abstract class SelectionIntegral extends Integrand {
  h: f64 = 0;
  countsMisses: bool = false;

  /** The probability at `h`, to within 1e-11 of itself or of `scale`. */
  abstract probability(scale: f64): f64;

  /** The integrand's chance of a hit or a miss, from the logarithm of the former. */
  protected chance(logHit: v128): v128 {
    return this.countsMisses ? f64x2.neg(expm1(logHit)) : exp(logHit);
  }

  /** The h ≥ 0 at which a miss has the probability `miss`, and a hit `hit`. */
  solve(hit: f64, miss: f64, guess: f64, nu: f64): f64 {
    this.countsMisses = miss < hit;
    const equation = new LevelEquation(this, min(hit, miss));
    const slope = -min(nu, 1 + (guess * guess) / 2);
    return max(0, Math.sinh(solveDecreasing(equation, Math.asinh(guess), slope)));
  }
}

/** Log probability against asinh h is nearly straight, both near 0 and where h reaches 1e15. */
class LevelEquation extends Equation {
  constructor(
    private readonly integral: SelectionIntegral,
    private readonly target: f64,
  ) {
    super();
  }

  at(asinhOfH: f64): f64 {
    this.integral.h = Math.sinh(asinhOfH);
    const excess = Math.log(max(1e-300, this.integral.probability(this.target)) / this.target);
    return this.integral.countsMisses ? excess : -excess;
  }
}

/** A rough h for normal noise, from the tail of one comparison. */
export function normalGuess(missPerRival: f64): f64 {
  return 0.85 * Math.SQRT2 * max(0.1, sqrt(-2 * Math.log(missPerRival)) - 0.6);
}
