// One-sided confidence limits, for a fixed sample size or for all sizes at once. Each is cached, since many
// alternatives share a size.
import { BetaLaw } from "../math/beta-law";
import { logBeta } from "../math/gamma";
import { Equation, solveDecreasing } from "../math/root";
import { Student } from "../math/student";
import { Melded } from "./melded";

/** From here on, Fisher's expansion of t in 1/ν has a relative error below 1e-10. */
const MANY_DEGREES: f64 = 2000;

/** The rate above s/n that s successes in n just reject. x is the logarithm of the step in log odds. */
class RateEquation extends Equation {
  s: f64 = 0;
  n: f64 = 0;
  /** What is added to the log likelihood, or to the log of the chance of at most s successes. */
  constant: f64 = 0;
  readonly law: BetaLaw = new BetaLaw();

  constructor(private readonly sequential: bool) {
    super();
  }

  logOdds(x: f64): f64 {
    return Math.log(this.s / (this.n - this.s)) + Math.exp(x);
  }

  at(x: f64): f64 {
    const logOdds = min(700, this.logOdds(x));
    if (this.sequential) return this.s * logOdds - this.n * Math.log1p(Math.exp(logOdds)) + this.constant;
    // Whichever of the rate and its complement is smaller keeps its digits.
    const smaller = 1 / (1 + Math.exp(abs(logOdds)));
    const chance = this.law.tail(logOdds < 0 ? smaller - this.law.p : this.law.q - smaller, -1);
    return Math.log(max(1e-300, chance)) + this.constant;
  }
}

/**
 * `error` is the chance that a fixed limit fails on its one side. A sequential boundary has no one-sided form: there
 * it is the chance that either side ever fails.
 */
@final
export class Limits {
  private readonly multipliers: Map<f64, f64> = new Map<f64, f64>();
  private readonly rates: Map<f64, f64> = new Map<f64, f64>();
  private readonly equation: RateEquation;
  private z: f64 = NaN;
  private differences: Melded | null = null;
  /** With a pooled variance: the multiple of a standard error, which is then the same for every size. */
  shared: f64 = NaN;

  constructor(
    private readonly error: f64,
    private readonly sequential: bool,
  ) {
    this.equation = new RateEquation(sequential);
  }

  /** Limits whose two sides together have this error. */
  static twoSided(error: f64, sequential: bool): Limits {
    return new Limits(sequential ? error : error / 2, sequential);
  }

  /** How far a normal mean may be from that of n observations with this sample variance. */
  halfWidth(n: f64, variance: f64): f64 {
    if (this.shared >= 0 && n > 0) return this.shared * sqrt(variance / n);
    if (n < 2) return Infinity;
    if (!this.multipliers.has(n)) this.multipliers.set(n, this.sequential ? this.boundary(n) : this.quantile(n - 1));
    const t = this.multipliers.get(n);
    return t === Infinity ? t : t * sqrt(variance / n);
  }

  /** For differences of rates, at fixed sizes. */
  get melded(): Melded {
    if (this.differences === null) this.differences = new Melded(this.error, this.quantile(1e15));
    return this.differences as Melded;
  }

  /** Of Student's t. */
  quantile(nu: f64): f64 {
    if (nu < MANY_DEGREES) return new Student(nu).upperQuantile(this.error);
    if (Number.isNaN(this.z)) this.z = new Student(1e15).upperQuantile(this.error);
    const z = this.z;
    const y = z * z;
    const third =
      (((3 * y + 19) * y + 17) * y - 15) / 384 + ((((79 * y + 776) * y + 1482) * y - 1920) * y - 945) / (92160 * nu);
    return z * (1 + ((y + 1) / 4 + (((5 * y + 16) * y + 3) / 96 + third / nu) / nu) / nu);
  }

  /** The Gaussian mixture of Wang and Ramdas, "Anytime-Valid t-Tests and Confidence Sequences for Gaussian Means with Unknown Variance". */
  private boundary(n: f64): f64 {
    const r = -(n + 1) * Math.expm1((2 * Math.log(this.error) - Math.log(n + 1)) / n);
    return r >= n ? Infinity : sqrt(((n - 1) * r) / (n - r));
  }

  /** Clopper and Pearson's upper limit; or where the mixture under Jeffreys's prior is 1/error times the likelihood. */
  highestRate(successes: f64, n: f64): f64 {
    if (successes >= n) return 1;
    // Cantor's pairing is exact for the sizes that repeat.
    const key = n < 1e7 ? (n * (n + 1)) / 2 + successes : -1;
    if (key >= 0 && this.rates.has(key)) return this.rates.get(key);
    const rate = this.solveRate(successes, n);
    this.rates.set(key, rate);
    return rate;
  }

  lowestRate(successes: f64, n: f64): f64 {
    return 1 - this.highestRate(n - successes, n);
  }

  private solveRate(s: f64, n: f64): f64 {
    const equation = this.equation;
    const logError = Math.log(this.error);
    const mixture = this.sequential ? logBeta(s + 0.5, n - s + 0.5) - Math.log(Math.PI) : 0;
    if (s === 0) return -Math.expm1((mixture + logError) / n);
    equation.s = s;
    equation.n = n;
    equation.constant = -logError - mixture;
    equation.law.set(s + 1, n - s);
    equation.law.prepare(20 - logError);
    const start = Math.log(sqrt((-2 * logError * n) / (s * (n - s))));
    return 1 / (1 + Math.exp(-equation.logOdds(solveDecreasing(equation, start, 2 * logError))));
  }
}
