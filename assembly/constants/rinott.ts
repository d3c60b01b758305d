// Rinott's constant: PCS = E_Y[(E_X Φ(h/√(ν/X + ν/Y)))^(k−1)], X and Y independent χ²_ν.

import { LogChiSquared } from "../math/chi-squared";
import { Reals } from "../math/columns";
import { exp, log1p } from "../math/elementary";
import { normalTail } from "../math/normal";
import { Pair } from "../math/pair";
import { Student } from "../math/student";
import { studentGuess } from "./dudewicz-dalal";
import { SelectionIntegral } from "./selection-integral";

/**
 * Both expectations are taken in y = ln(χ²/ν). The inner one
 * uses the trapezoid rule, which converges geometrically there. The outer one is adaptive, because
 * the power k − 1 makes a step of it.
 */
class RinottIntegral extends SelectionIntegral {
  private readonly nodes: i32;
  /** ν/X at each inner node. */
  private readonly inverse: Reals;
  private readonly weight: Reals;

  constructor(
    private readonly law: LogChiSquared,
    private readonly rivals: f64,
    missPerRival: f64,
  ) {
    const step = 0.72 / sqrt(law.nu + 6);
    const lowest = law.edge(missPerRival, -step);
    const nodes = <i32>ceil((law.edge(1, step) - lowest) / step) + 1;
    const inverse = Reals.zeros(nodes);
    const weight = Reals.zeros(nodes);
    for (let i = 0; i < nodes; i += 2) {
      const y = Pair.line(Pair.of(i, i + 1), step, lowest);
      inverse.setPair(i, exp(f64x2.neg(y)));
      weight.setPair(i, Pair.times(law.at(y), step));
    }
    super();
    this.nodes = nodes;
    this.inverse = inverse;
    this.weight = weight;
  }

  at(y: v128): v128 {
    const outer = exp(f64x2.neg(y));
    const h = f64x2.splat(this.h);
    let miss = f64x2.splat(0);
    for (let i = 0; i < this.nodes; i++) {
      const z = f64x2.div(h, f64x2.sqrt(f64x2.add(outer, this.inverse.twice(i))));
      // z rises with i, so what remains is below 1e-32.
      if (Pair.least(z) > 12) break;
      miss = Pair.mulAdd(normalTail(z), this.weight.twice(i), miss);
    }
    return f64x2.mul(this.chance(Pair.times(log1p(f64x2.neg(miss)), this.rivals)), this.law.at(y));
  }

  probability(scale: f64): f64 {
    const law = this.law;
    return this.integrate(law.edge(scale, -law.spread), law.edge(scale, law.spread), 8 * law.spread, scale);
  }
}

export function rinottConstant(k: f64, confidence: f64, nu: f64): f64 {
  const logConfidence = Math.log(confidence);
  const integral = new RinottIntegral(new LogChiSquared(nu), k - 1, -Math.expm1(logConfidence / (k - 1)));
  return integral.solve(confidence, 1 - confidence, studentGuess(new Student(nu), 2 * (k - 1), logConfidence), nu);
}
