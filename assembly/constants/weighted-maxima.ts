// The law of a weighted sum of the maxima of separate groups: Jacobovic and Zuk's Theorems 2.1 and 2.2.
import { Reals } from "../math/columns";
import { exp } from "../math/elementary";
import { normalLogCdf, normalMaximumCentre, normalMaximumLogDensity } from "../math/normal";
import { Pair } from "../math/pair";
import { Integrand } from "../math/quadrature";
import { Student } from "../math/student";

abstract class Law {
  centre: f64 = 0;
  spread: f64 = 1;

  abstract cdf(x: f64): f64;
}

/** shift + weight · value(y), where y has a light-tailed density. By default y is Gumbel. */
abstract class Term extends Law {
  lowest: f64 = -3.3;
  highest: f64 = 23;
  typical: f64 = 0;

  constructor(
    readonly weight: f64,
    readonly shift: f64,
  ) {
    super();
  }

  /** Call once the subclass is ready. */
  locate(): Term {
    this.centre = this.at(this.typical);
    this.spread = abs(this.at(this.typical + 1) - this.centre);
    return this;
  }

  at(y: f64): f64 {
    return this.shift + this.weight * this.value(y);
  }

  /** The y at which the term equals x. */
  solve(x: f64): f64 {
    return this.inverse((x - this.shift) / this.weight);
  }

  cdf(x: f64): f64 {
    const logBelow = this.logCdfOfY(this.solve(x));
    return this.weight > 0 ? Math.exp(logBelow) : -Math.expm1(logBelow);
  }

  density(y: v128): v128 {
    return exp(f64x2.neg(f64x2.add(y, exp(f64x2.neg(y)))));
  }

  protected logCdfOfY(y: f64): f64 {
    return -Math.exp(-y);
  }

  protected value(y: f64): f64 {
    return y;
  }

  protected inverse(value: f64): f64 {
    return value;
  }
}

class GumbelTerm extends Term {}

class FrechetTerm extends Term {
  constructor(
    weight: f64,
    private readonly nu: f64,
  ) {
    super(weight, 0);
  }

  protected value(y: f64): f64 {
    return Math.exp(y / this.nu);
  }

  protected inverse(value: f64): f64 {
    return value > 0 ? this.nu * Math.log(value) : -Infinity;
  }
}

/** The exact maximum of a fixed number of normals. */
class NormalMaximumTerm extends Term {
  constructor(
    weight: f64,
    private readonly size: f64,
  ) {
    super(weight, 0);
    this.typical = size < 2 ? 0 : normalMaximumCentre(size);
    this.lowest = this.typical - 7;
    this.highest = this.typical + 7;
  }

  density(y: v128): v128 {
    return exp(normalMaximumLogDensity(y, this.size));
  }

  protected logCdfOfY(y: f64): f64 {
    return this.size * Pair.first(normalLogCdf(f64x2.splat(max(-40.0, min(40.0, y)))));
  }
}

/** P(law + term ≤ x), as an expectation over the term. */
class Convolution extends Integrand {
  private x: f64 = 0;

  constructor(
    readonly law: Law,
    readonly term: Term,
  ) {
    super();
  }

  at(y: v128): v128 {
    const first = this.law.cdf(this.x - this.term.at(Pair.first(y)));
    const second = this.law.cdf(this.x - this.term.at(Pair.second(y)));
    return f64x2.mul(Pair.of(first, second), this.term.density(y));
  }

  cdf(x: f64): f64 {
    this.x = x;
    const term = this.term;
    // A heavy tail squeezes the law's whole rise into a step, so the integral is cut there.
    const step = max(term.lowest, min(term.highest, term.solve(x - this.law.centre)));
    return this.integrate(term.lowest, step, 4, 1e3) + this.integrate(step, term.highest, 4, 1e3);
  }
}

const GRID_STEP: f64 = 1.0 / 32;
/** Nodes on each side of the centre: out to 1e9 spreads. */
const GRID_REACH: i32 = 700;

/** A partial sum's distribution function, on a grid that is even in asinh x, read by six-point interpolation. */
class Tabulated extends Law {
  private readonly table: Reals = Reals.zeros(2 * GRID_REACH + 1);

  constructor(sum: Convolution) {
    super();
    this.centre = sum.law.centre + sum.term.centre;
    this.spread = Math.hypot(sum.law.spread, sum.term.spread);
    const table = this.table;
    table.from(GRID_REACH).fill(1, GRID_REACH + 1);
    for (let i = GRID_REACH; i <= 2 * GRID_REACH && (i === GRID_REACH || table[i - 1] < 1 - 1e-9); i++) {
      table[i] = sum.cdf(this.node(i));
    }
    for (let i = GRID_REACH - 1; i >= 0 && table[i + 1] > 1e-9; i--) table[i] = sum.cdf(this.node(i));
  }

  private node(i: i32): f64 {
    return this.centre + this.spread * Math.sinh(GRID_STEP * (i - GRID_REACH));
  }

  cdf(x: f64): f64 {
    const place = Math.asinh((x - this.centre) / this.spread) / GRID_STEP + GRID_REACH;
    if (place < 2) return 0;
    if (place >= 2 * GRID_REACH - 3) return 1;
    const t = place - floor(place);
    const y = this.table.from(<i32>place);
    const inner = t * (t - 1);
    const middle = (t + 1) * (t - 2);
    const outer = (t + 2) * (t - 3);
    return (
      (middle * outer * (y[1] * t - y[0] * (t - 1))) / 12 +
      (inner * outer * (y[-1] * (t - 2) - y[2] * (t + 1))) / 24 +
      (inner * middle * (y[3] * (t + 2) - y[-2] * (t - 3))) / 120
    );
  }
}

function termOf(weight: f64, size: f64, fixed: bool, nu: f64): Term {
  if (nu !== Infinity) {
    const scale = Math.exp((new Student(nu).logTailConstant + Math.log(size)) / nu);
    return new FrechetTerm(weight * scale, nu).locate();
  }
  if (fixed) return new NormalMaximumTerm(weight, size).locate();
  return new GumbelTerm(weight / sqrt(2 * Math.log(size)), weight * normalMaximumCentre(size)).locate();
}

/**
 * P(Σ weight · M ≤ threshold), to about 1e-6. `groups` holds a weight, a size and a "fixed" flag for each.
 * A growing group's maximum takes its limit law. A fixed group is exact among normals, and
 * vanishes beside the growing ones among Student variates. Terms are added widest first.
 */
export function weightedMaximaLaw(groups: Reals, count: i32, nu: f64, threshold: f64): f64 {
  const terms = new StaticArray<Term | null>(count);
  let size = 0;
  for (let i = 0; i < count; i++) {
    const group = groups.from(3 * i);
    if (group[0] === 0 || (group[2] === 1 && nu !== Infinity)) continue;
    const term = termOf(group[0], group[1], group[2] === 1, nu);
    let place = size++;
    for (; place > 0 && (<Term>terms[place - 1]).spread < term.spread; place--) terms[place] = terms[place - 1];
    terms[place] = term;
  }
  if (size === 0) return threshold >= 0 ? 1 : 0;
  let law: Law = <Term>terms[0];
  if (size === 1) return law.cdf(threshold);
  for (let i = 1; i < size - 1; i++) law = new Tabulated(new Convolution(law, <Term>terms[i]));
  return max(0, min(1, new Convolution(law, <Term>terms[size - 1]).cdf(threshold)));
}
