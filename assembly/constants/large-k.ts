// Approximations for many alternatives. Theorems and equations are Jacobovic and Zuk's.
import { digamma, logGammaHalfRatio } from "../math/gamma";
import { Equation, solveDecreasing } from "../math/root";
import { Student } from "../math/student";
import { dudewiczDalalConstant, frechetConstant, rinottBoundConstant } from "./dudewicz-dalal";

/** Theorem 3.1. `exponent` is C, or NaN for ln m / ln(k − m), where m is the smaller side. */
export function approximateSampleSize(k: f64, top: f64, exponent: f64, variance: f64, delta: f64): f64 {
  const smaller = min(top, k - top);
  const logRest = Math.log(k - smaller);
  const c = !Number.isNaN(exponent) ? exponent : smaller === 1 ? 0 : Math.log(smaller) / logRest;
  return (2 * variance * (1 + sqrt(c)) * (1 + sqrt(c)) * logRest) / (delta * delta);
}

/** The limit of (h₂/h₁)²: (4.26) and (4.27). */
export function limitingEfficiency(nu: f64): f64 {
  return nu === Infinity ? 2 : Math.exp((2 * Math.LN2) / nu);
}

/** Theorems 4.1 to 4.3: h̃₂ for Rinott's `bound`, otherwise h̃₁. */
export function approximateConstant(k: f64, confidence: f64, nu: f64, bound: bool): f64 {
  const first =
    nu === Infinity ? sqrt(2 * Math.log(k - 1)) : frechetConstant(new Student(nu), k - 1, Math.log(confidence));
  return bound ? first * sqrt(limitingEfficiency(nu)) : first;
}

/** −H of (4.39), in ln ν. */
class ApproximateOptimum extends Equation {
  constructor(private readonly logSize: f64) {
    super();
  }

  at(logNu: f64): f64 {
    const nu = Math.exp(logNu);
    const gammas = nu * (digamma((nu + 1) / 2) - digamma(nu / 2)) - 2 * logGammaHalfRatio(nu / 2);
    return 2 + 2 * this.logSize - nu - 2 * logNu - gammas;
  }
}

/** Theorem 4.4: the ν ≥ 1 that minimises h̃₁, or h̃₂, which is h̃₁ for twice as many rivals. */
export function approximateBestDegrees(k: f64, confidence: f64, bound: bool): f64 {
  const rivals = bound ? 2 * (k - 1) : k - 1;
  const equation = new ApproximateOptimum(Math.log(rivals / (-sqrt(Math.PI) * Math.log(confidence))));
  return equation.at(0) <= 0 ? 1 : Math.exp(solveDecreasing(equation, 2, -10));
}

/** ln(h²σ²/δ²) − ln(ν + 2), in ln ν. */
class ExactOptimum extends Equation {
  constructor(
    private readonly k: f64,
    private readonly confidence: f64,
    private readonly noise: f64,
    private readonly bound: bool,
  ) {
    super();
  }

  at(logNu: f64): f64 {
    const nu = Math.exp(max(0, logNu));
    const h = this.bound
      ? rinottBoundConstant(this.k, this.confidence, min(nu, 1e15))
      : dudewiczDalalConstant(this.k, this.confidence, min(nu, 1e15));
    return Math.log((h * h * this.noise) / (nu + 2)) - min(0, logNu);
  }
}

/** Figure 3: the ν ≥ 1 at which ν + 2 = h²σ²/δ². `noise` is σ²/δ². */
export function exactBestDegrees(k: f64, confidence: f64, noise: f64, bound: bool): f64 {
  const equation = new ExactOptimum(k, confidence, noise, bound);
  return equation.at(0) <= 0 ? 1 : Math.exp(solveDecreasing(equation, Math.log(2 + 20 * noise), -1));
}
