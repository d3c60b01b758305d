import { exp, expm1 } from "./elementary";
import { Pair } from "./pair";
import { Integrand } from "./quadrature";
import { Equation, solveDecreasing } from "./root";

/** The law of y = ln(χ²_ν/ν), whose density is smooth for every ν. Outside the two limits lies less than 1e-16. */
export class LogChiSquared extends Integrand {
  readonly spread: f64;
  readonly lowest: f64;
  readonly highest: f64;
  private normaliser: f64 = 1;

  constructor(readonly nu: f64) {
    super();
    this.spread = 1 / sqrt(nu);
    this.lowest = -13 * this.spread - 80 / nu;
    this.highest = Math.log1p(13 * this.spread + 80 / nu);
    this.normaliser = 1 / this.between(this.lowest, this.highest);
  }

  at(y: v128): v128 {
    return Pair.times(exp(Pair.times(f64x2.sub(y, expm1(y)), this.nu / 2)), this.normaliser);
  }

  between(from: f64, to: f64): f64 {
    return this.integrate(
      max(from, this.lowest),
      min(to, this.highest),
      4 * this.spread,
      this.spread * this.normaliser,
    );
  }

  /** Walks out from the mode until the mass beyond is negligible beside `probability`. */
  edge(probability: f64, step: f64): f64 {
    const floor = Math.log(1e-15 * probability);
    let y = step;
    while ((this.nu / 2) * (y - Math.expm1(y)) > floor) y += step;
    return y;
  }
}

class QuantileEquation extends Equation {
  constructor(
    private readonly law: LogChiSquared,
    private readonly probability: f64,
  ) {
    super();
  }

  at(z: f64): f64 {
    return this.probability - this.law.between(-Infinity, z * this.law.spread);
  }
}

/** The quantile of S²/σ² with ν degrees of freedom. */
export function varianceRatioQuantile(nu: f64, probability: f64): f64 {
  const law = new LogChiSquared(nu);
  return Math.exp(law.spread * solveDecreasing(new QuantileEquation(law, probability), 0, -0.3));
}
