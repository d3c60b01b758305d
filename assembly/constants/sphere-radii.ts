// The radii η_s of Dieker and Kim, section 5. Each solves error(η) = β for its level's share β of α.
import { betaFraction } from "../math/beta";
import { Reals } from "../math/columns";
import { exp } from "../math/elementary";
import { logGamma } from "../math/gamma";
import { normalMaximumCentre, normalTail } from "../math/normal";
import { Pair } from "../math/pair";
import { Integrand } from "../math/quadrature";
import { Equation, solveDecreasing } from "../math/root";
import { MINIMUM_NODES, MINIMUM_WEIGHTS } from "./coefficients";

/** The paper's fit to the levels at which the best is lost. */
const SHAPE_A: f64 = 1.2317;
const SHAPE_B: f64 = 1.39658;
const RULE_SIZE: i32 = 24;
const FIRST_ASYMPTOTIC: i32 = 10;

/** I_x(a, b) B(a, b), for x ≤ ½. */
function lowerBeta(a: f64, b: f64, x: f64): f64 {
  if (x === 0) return 0;
  const fraction = Pair.first(betaFraction(f64x2.splat(a), f64x2.splat(b), f64x2.splat(x)));
  return (Math.exp(a * Math.log(x) + b * Math.log1p(-x)) * fraction) / a;
}

/** The beta mass of a level, out of `levels`. It is measured from the nearer end, to keep its digits. */
function levelMass(level: f64, levels: f64): f64 {
  if (2 * level <= levels) {
    return lowerBeta(SHAPE_A, SHAPE_B, level / levels) - lowerBeta(SHAPE_A, SHAPE_B, (level - 1) / levels);
  }
  const above = lowerBeta(SHAPE_B, SHAPE_A, (levels - level) / levels);
  if (2 * (level - 1) >= levels) return lowerBeta(SHAPE_B, SHAPE_A, (levels - level + 1) / levels) - above;
  const whole = Math.exp(logGamma(SHAPE_A) + logGamma(SHAPE_B) - logGamma(SHAPE_A + SHAPE_B));
  return whole - above - lowerBeta(SHAPE_A, SHAPE_B, (level - 1) / levels);
}

/** ln ₀F₁(; b; x), the Bessel denominator. Its terms are positive, and peak early. */
function logHypergeometric(b: f64, x: f64): f64 {
  let sum: f64 = 1;
  for (let j: f64 = 0, term: f64 = 1; term > 1e-17 * sum; j += 1) {
    term *= x / ((b + j) * (j + 1));
    sum += term;
  }
  return Math.log(sum);
}

/** Φ(−y/a − c − η/r) − Φ(−r − η/r), times the Gumbel density of y. */
class GumbelIntegrand extends Integrand {
  inverseScale: f64 = 0;
  offset: f64 = 0;
  floor: f64 = 0;

  at(y: v128): v128 {
    const density = exp(f64x2.neg(f64x2.add(y, exp(f64x2.neg(y)))));
    return f64x2.mul(density, Pair.plus(normalTail(Pair.line(y, this.inverseScale, this.offset)), -this.floor));
  }
}

/** ln(error/β), in the variable η/√(s − 1), which changes slowly with s. */
class RadiusEquation extends Equation {
  survivors: i32 = 0;
  logShare: f64 = 0;
  private readonly integrand: GumbelIntegrand = new GumbelIntegrand();

  at(scaledEta: f64): f64 {
    const s = <f64>this.survivors;
    // The error is only wanted for η ≥ 0; a line continues it, so that the search can cross 0.
    const scaled = max(0, scaledEta);
    const eta = scaled * sqrt(s - 1);
    const numerator = this.survivors < FIRST_ASYMPTOTIC ? this.exact(eta) : this.asymptotic(scaled);
    return numerator - logHypergeometric((s - 1) / 2, (eta * eta) / 4) - this.logShare + (scaled - scaledEta);
  }

  /** ln(E exp(ηU)/s), by a Gauss rule for U. */
  private exact(eta: f64): f64 {
    const first = RULE_SIZE * (this.survivors - 3);
    let sum = f64x2.splat(0);
    for (let i = first; i < first + RULE_SIZE; i += 2) {
      sum = Pair.mulAdd(exp(Pair.times(Reals.at(MINIMUM_NODES).pair(i), eta)), Reals.at(MINIMUM_WEIGHTS).pair(i), sum);
    }
    return Math.log(Pair.total(sum) / this.survivors);
  }

  /** The integrand is 0 past the lower clamp, and the upper clamp has a probability below 1e-3000. */
  private asymptotic(scaled: f64): f64 {
    const s = <f64>this.survivors;
    const r = sqrt(s - 1);
    const a = sqrt(2 * Math.log(s));
    const c = normalMaximumCentre(s - 1);
    const integrand = this.integrand;
    integrand.inverseScale = 1 / a;
    integrand.offset = c + scaled;
    integrand.floor = Pair.first(normalTail(f64x2.splat(r + scaled)));
    const clamp = a * (r - c);
    let mean = integrand.panel(-4.2, -1.5) + integrand.panel(-1.5, 1.5) + integrand.panel(1.5, min(clamp, 6.5));
    if (clamp > 6.5) mean += integrand.panel(6.5, min(clamp, 18));
    return (scaled * scaled) / 2 + Math.log(mean);
  }
}

/** Entry s is η_s for 2 ≤ s ≤ k, or 0 where there is no positive root. Relative error is below 1e-8. */
export function sphereRadii(k: i32, confidence: f64): Reals {
  const radii = Reals.zeros(k + 1);
  const levels = <f64>(k - 1);
  const firstShare = ((1 - confidence) / levels) * levelMass(1, levels);
  radii[2] = max(0, 0.5 * Math.log(max(1, levelMass(levels, levels) / firstShare - 1)));
  const equation = new RadiusEquation();
  let last = radii[2];
  let change: f64 = 0;
  for (let s = 3; s <= k; s++) {
    equation.survivors = s;
    equation.logShare = Math.log(firstShare / levelMass(<f64>(k - s + 1), levels));
    const scaled = solveDecreasing(equation, last + change, equation.slope);
    change = scaled - last;
    last = scaled;
    radii[s] = max(0, scaled) * sqrt(<f64>(s - 1));
  }
  return radii;
}
