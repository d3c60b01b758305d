// Exact limits for the difference of two rates. Let L(s, n) be a Beta(s, n − s + 1) variable and U(s, n) a
// Beta(s + 1, n − s) one, all independent. With the error β, the lower limit is the β-quantile of:
//
//   L(s₁, n₁) − U(s₂, n₂) for independent samples. Fay, Proschan and Brittain, "Combining One-Sample Confidence
//   Procedures for Inference in the Two-Sample Case". At 0 this is Fisher's exact test.
//
//   T (2 L(x, m) − 1) for n pairs, of which the first alone passes x and just one passes m. T is L(m, n) for a limit
//   above 0, and U(m, n) below. Fay and Lumbard, "Confidence Intervals for Difference in Proportions for Matched Pairs
//   Compatible with Exact McNemar's or Sign Tests". At 0 this is the exact McNemar test.
import { BetaLaw } from "../math/beta-law";
import { Pair } from "../math/pair";
import { Integrand } from "../math/quadrature";
import { Equation, solveDecreasing } from "../math/root";

/** The share of β by which a limit's error may be off. */
const PRECISION: f64 = 1e-6;

/**
 * The chance that either variable above is at most its mean plus e. With v and u the offsets of `inner` and `outer`
 * from their means, that is when v ≤ (e − slope·u)/(base + growth·u).
 */
@final
class Shortfall extends Integrand {
  readonly inner: BetaLaw = new BetaLaw();
  readonly outer: BetaLaw = new BetaLaw();
  slope: f64 = 0;
  base: f64 = 0;
  growth: f64 = 0;
  private e: f64 = 0;

  at(u: v128): v128 {
    const v = f64x2.div(Pair.line(u, -this.slope, this.e), Pair.line(u, this.growth, this.base));
    return f64x2.mul(this.outer.density(u), this.inner.tails(v, 1));
  }

  /** The u at which the bound is v. `side` is 1 if the bound falls as u rises, and else −1. */
  private reaching(v: f64, side: f64): f64 {
    const rate = this.growth * v + this.slope;
    return rate * side > 0 ? (this.e - this.base * v) / rate : Infinity;
  }

  /** Only the stretch where both variables can lie is integrated, so that neither is too narrow to be seen. */
  chance(e: f64, scale: f64): f64 {
    const outer = this.outer;
    if (outer.variance === 0) return this.inner.tail(e / this.base, 1);
    this.e = e;
    const side = this.growth * e + this.base * this.slope >= 0 ? 1.0 : -1.0;
    const sure = this.reaching(this.inner.highest, side);
    const never = this.reaching(this.inner.lowest, side);
    const from = max(outer.lowest, min(sure, never));
    const to = min(outer.highest, max(sure, never));
    return outer.tail(sure, side) + (from < to ? this.integrate(from, to, 0.51 * (to - from), scale) : 0);
  }
}

/**
 * A search for the least or the greatest of many limits need not find each. So a limit is found only if it may lie
 * between `from` and `to`; else some value on the same side of them is returned. A normal approximation, with a bound
 * on its error, tells most of those apart.
 */
@final
export class Melded extends Equation {
  private readonly shortfall: Shortfall = new Shortfall();
  private readonly known: Map<f64, f64> = new Map<f64, f64>();
  private spread: f64 = 0;

  /** @param z The normal quantile of `error`. */
  constructor(
    private readonly error: f64,
    private readonly z: f64,
  ) {
    super();
  }

  independent(s1: f64, n1: f64, s2: f64, n2: f64, from: f64, to: f64): f64 {
    const shortfall = this.shortfall;
    const first = shortfall.inner;
    const second = shortfall.outer;
    first.set(s1, n1 - s1 + 1);
    second.set(s2 + 1, n2 - s2);
    shortfall.slope = -1;
    shortfall.base = 1;
    shortfall.growth = 0;
    const variance = first.variance + second.variance;
    if (variance === 0) return -1;
    this.spread = sqrt(variance);
    // Cornish and Fisher's expansion, up to the skewness. The slack exceeds its next term.
    const z = this.z;
    const cubed = variance * this.spread;
    const skewness = (first.lean * first.variance - second.lean * second.variance) / cubed;
    const fourth = first.variance / ((n1 + 1) * (n1 + 1)) + second.variance / ((n2 + 1) * (n2 + 1));
    const slack = ((z * z * z) / 3 + z + 1) * (fourth / cubed);
    const guess = z - (skewness * (z * z - 1)) / 6;
    const rough = first.p - second.p - guess * this.spread;
    return rough + slack < from || rough - slack > to ? rough : this.solve(first.p - second.p, guess, from, to);
  }

  /** The first alone passes x of n pairs, and the second alone y. */
  paired(x: f64, y: f64, n: f64, from: f64, to: f64): f64 {
    const key = n < 2e5 ? (x * 2e5 + y) * 2e5 + n : -1;
    if (this.known.has(key)) return this.known.get(key);
    const shortfall = this.shortfall;
    const share = shortfall.inner;
    const discordant = shortfall.outer;
    share.set(x, y + 1);
    share.prepare(this.depth);
    const above = <f64>(share.tail(0.5 - share.p, 1) < this.error);
    discordant.set(x + y + 1 - above, n - x - y + above);
    const slope = 2 * share.p - 1;
    shortfall.slope = slope;
    shortfall.base = 2 * discordant.p;
    shortfall.growth = 2;
    this.spread = sqrt(
      4 * share.variance * (discordant.variance + discordant.p * discordant.p) + slope * slope * discordant.variance,
    );
    if (this.spread === 0) return -1;
    const mean = discordant.p * slope;
    const rough = mean - this.z * this.spread;
    const slack = (this.z * this.z + 1) / n;
    if (rough + slack < from || rough - slack > to) return rough;
    const limit = this.solve(mean, this.z, -Infinity, Infinity);
    if (key >= 0) this.known.set(key, limit);
    return limit;
  }

  private get depth(): f64 {
    return -Math.log((PRECISION / 100) * this.error);
  }

  /** x counts standard deviations below the mean. */
  at(x: f64): f64 {
    // The quadrature works to 1e-12 of its scale.
    const chance = this.shortfall.chance(-x * this.spread, 1e12 * PRECISION * this.error);
    const excess = Math.log(max(1e-300, chance) / this.error);
    return abs(excess) < PRECISION ? 0 : excess;
  }

  private solve(mean: f64, guess: f64, from: f64, to: f64): f64 {
    const spread = this.spread;
    const rough = mean - guess * spread;
    this.shortfall.inner.prepare(this.depth);
    this.shortfall.outer.prepare(this.depth);
    // One integral tells on which side of a bar the limit is.
    if (rough < from && this.at((mean - from) / spread) > 0) return rough;
    if (rough > to && this.at((mean - to) / spread) < 0) return rough;
    const limit = mean - spread * solveDecreasing(this, guess, -sqrt(guess * guess + 1.5));
    // A test whose p-value is exactly β does not reject.
    return abs(limit) < 3 * PRECISION * spread ? 0 : max(limit, -1);
  }
}
