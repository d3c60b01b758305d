// Jacobovic and Zuk, (4.4) and (4.5): ∫ G^r(t + h) g(t) dt for Student's G, with r rivals.
import { exp } from "../math/elementary";
import { Pair } from "../math/pair";
import { Student } from "../math/student";
import { BechhoferIntegral, bechhoferConstant } from "./bechhofer";
import { normalGuess, SelectionIntegral } from "./selection-integral";

/**
 * The integrand has features of width 1 at t = 0 and t = −h, and heavy tails. The line is cut
 * halfway between them, and each half is integrated in the asinh of the distance to its own feature.
 */
class StudentIntegral extends SelectionIntegral {
  private nearZero: bool = true;

  constructor(
    private readonly student: Student,
    private readonly rivals: f64,
  ) {
    super();
  }

  at(v: v128): v128 {
    const rising = Pair.times(exp(v), 0.5);
    const falling = f64x2.div(f64x2.splat(0.25), rising);
    const distance = f64x2.sub(rising, falling);
    const t = this.nearZero ? distance : Pair.plus(distance, -this.h);
    const lead = this.nearZero ? Pair.plus(distance, this.h) : distance;
    const chance = this.chance(Pair.times(this.student.logCdf(lead), this.rivals));
    return f64x2.mul(f64x2.mul(chance, this.student.density(t)), f64x2.add(rising, falling));
  }

  probability(scale: f64): f64 {
    const nu = this.student.nu;
    // The tail beyond `far` is below (1 + far²/ν)^(−ν/2) = 1e-16 · scale.
    const far = sqrt(nu * Math.expm1((-2 * Math.log(1e-16 * scale)) / nu));
    const reach = Math.asinh(far + abs(this.h));
    const cut = Math.asinh(this.h / 2);
    const width = nu < 4 ? 2.0 : 1.0;
    this.nearZero = true;
    const upper = this.integrate(-cut, reach, width, scale);
    this.nearZero = false;
    return upper + this.integrate(-reach, cut, width, scale);
  }
}

/** Theorem 4.1: h̃₁ = γ (r/−ln p)^(1/ν). */
export function frechetConstant(student: Student, rivals: f64, logConfidence: f64): f64 {
  return Math.exp((student.logTailConstant + Math.log(rivals / -logConfidence)) / student.nu);
}

/** A start for the search: the Fréchet limit where tails are heavy, else the normal case, widened. */
export function studentGuess(student: Student, rivals: f64, logConfidence: f64): f64 {
  const normal = normalGuess(-Math.expm1(logConfidence / rivals));
  if (normal * normal < 1.5 * student.nu) return normal * (1 + (normal * normal) / (6 * student.nu));
  return frechetConstant(student, rivals, logConfidence);
}

/** ν may be fractional or infinite. */
export function dudewiczDalalConstant(k: f64, confidence: f64, nu: f64): f64 {
  if (nu === Infinity) return bechhoferConstant(k, confidence, 1);
  const student = new Student(nu);
  const guess = studentGuess(student, k - 1, Math.log(confidence));
  return new StudentIntegral(student, k - 1).solve(confidence, 1 - confidence, guess, nu);
}

/** One comparison at the confidence p^(1/(k−1)). ν may be fractional or infinite. */
export function rinottBoundConstant(k: f64, confidence: f64, nu: f64): f64 {
  const logHit = Math.log(confidence) / (k - 1);
  const hit = Math.exp(logHit);
  const miss = -Math.expm1(logHit);
  if (nu === Infinity) return new BechhoferIntegral(2, 1).solve(hit, miss, normalGuess(miss), nu);
  const student = new Student(nu);
  return new StudentIntegral(student, 1).solve(hit, miss, studentGuess(student, 2, logHit), nu);
}
