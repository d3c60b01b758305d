// An upper and a lower bound on one mean, which hold at every moment.
//
// A wealth bets that the mean is below m. With z = λ(m − X), each observation multiplies it by 1 + clamp(tanh z, −c, c),
// or by 1 + z if the outputs lie in a range of width R and λR < 1. The stake λ ≥ 0 is fixed before X is seen.
// At m = μ that is fair, for symmetric or for bounded outputs, so by Ville's inequality the wealth ever reaches a level L
// with a probability of at most 1/L. It grows with m. So the least m at which it has reached L is an upper bound.
//
// With c = 0.65 the first factor is at least exp(z − z²/2), and at least 1 − c. The second is at least exp(z − ψz²), where
// ψ = ½ + λR/3 + (λR)²/4 + …. So the wealth's logarithm is at least a parabola in m, and three sums give the bound.
//
// The first lane bounds X and the second −X. Values are differences from an origin near the mean, or nothing would be left.
import { Pair } from "../../math/pair";

/** Stands for no bound. A checkpoint cannot hold an infinity. */
export const FAR: f64 = 1e200;
/** −ln(1 − c), rounded up. */
const GREATEST_LOSS: f64 = 1.05;
/** A value that is this far from the mean, times the stake, counts as the greatest loss: that is less than the parabola's. */
export const WILD: f64 = 2.5;
/** The most that λR can be. */
const LARGEST_STAKE: f64 = 0.6;
/** A stake is edge/(variance + edge · R + CAUTION · edge²): the best for the parabola, but for an estimated variance. */
const CAUTION: f64 = 2;
/** Stakes above this many inverse standard deviations have spoilt the parabola for good, so a fresh wealth starts. */
const TOO_BOLD: f64 = 2;
/** Shares of a bound's error: the first wealth's; the j-th fresh one's, over j(j + 1); and that of `steadyReach`. */
const LOG_FIRST_SHARE: f64 = -0.04082199452025517; // ln 0.96
const RESTART_SHARE: f64 = 0.02;
const STEADY_SHARE: f64 = 0.02;

class Sides {
  @inline
  static of(x: f64): v128 {
    return Pair.of(x, -x);
  }

  /** At least ψ. */
  @inline
  static curvature(u: v128): v128 {
    const rest = f64x2.div(Pair.square(u), Pair.line(u, -4, 4));
    return f64x2.add(Pair.line(u, 1.0 / 3, 0.5), rest);
  }
}

/**
 * How far a mean can be from its sample's, by wealths whose stake never changes. They need nothing but the sample's
 * squared deviations, and serve a run that stops long before the margin that its stakes were made for. The one with the
 * stake 2ʲ/unit has a share of the error in proportion to 1/((|j| + 1)(|j| + 2)). Those weights add up to 1.5.
 */
export function steadyReach(n: f64, squares: f64, variance: f64, width: f64, unit: f64, logLevel: f64): f64 {
  const ideal = sqrt((2 * logLevel) / (n * variance));
  const first = floor(Math.log((width > 0 ? min(ideal, LARGEST_STAKE / (4 * width)) : ideal) * unit) * Math.LOG2E);
  let reach = FAR;
  for (let j = first; j < first + 3; j += 1) {
    const stake = Math.exp(j * Math.LN2) / unit;
    const curve = stake * stake * Pair.first(Sides.curvature(f64x2.splat(stake * width)));
    const needed = logLevel + Math.log((1.5 * (abs(j) + 1) * (abs(j) + 2)) / STEADY_SHARE) + curve * squares;
    const discriminant = n * stake * n * stake - 4 * n * curve * needed;
    if (discriminant >= 0) reach = min(reach, (2 * needed) / (n * stake + sqrt(discriminant)));
  }
  return reach;
}

@unmanaged
export class Bounds {
  /** The logarithm of the wealth is at least −am² + bm − c. The cost of its share of the error is in c. */
  private a: v128 = f64x2.splat(0);
  private b: v128 = f64x2.splat(0);
  private c: v128 = f64x2.splat(0);
  /** The least m at which it has reached its level. */
  protected least: v128 = f64x2.splat(0);
  protected stakes: v128 = f64x2.splat(0);
  private boldest: v128 = f64x2.splat(0);
  private restarts: v128 = f64x2.splat(0);

  /** Call it on zeroed memory. */
  @inline
  protected startBounds(): void {
    this.c = f64x2.splat(-LOG_FIRST_SHARE);
    this.least = f64x2.splat(FAR);
  }

  /** Fixes the stakes for means that are this far inside their bounds. */
  @inline
  protected stakeFor(edges: v128, variance: f64, width: f64): void {
    const kelly = f64x2.div(edges, Pair.mulAdd(edges, Pair.line(edges, CAUTION, width), f64x2.splat(variance)));
    this.stakes = width > 0 ? f64x2.pmin(kelly, f64x2.splat(LARGEST_STAKE / width)) : kelly;
    const spoilt = f64x2.gt(Pair.times(Pair.square(this.boldest), variance), f64x2.splat(TOO_BOLD * TOO_BOLD));
    if (width === 0 && v128.any_true(spoilt)) this.restart(spoilt);
    this.boldest = f64x2.pmax(this.boldest, this.stakes);
  }

  private restart(lanes: v128): void {
    const j = f64x2.add(this.restarts, v128.and(f64x2.splat(1), lanes));
    const odds = Pair.times(f64x2.mul(j, Pair.plus(j, 1)), 1 / RESTART_SHARE);
    this.restarts = j;
    this.a = v128.andnot(this.a, lanes);
    this.b = v128.andnot(this.b, lanes);
    this.c = v128.bitselect(Pair.of(Math.log(Pair.first(odds)), Math.log(Pair.second(odds))), this.c, lanes);
    this.boldest = v128.andnot(this.boldest, lanes);
  }

  /** Settles the bets on n values, from their sum and the sum of their squares. */
  @inline
  protected settle(stakes: v128, width: f64, n: f64, sum: f64, squares: f64): void {
    const psi = width > 0 ? Sides.curvature(Pair.times(stakes, width)) : f64x2.splat(0.5);
    const curve = f64x2.mul(psi, Pair.square(stakes));
    const sums = Sides.of(sum);
    this.a = f64x2.add(this.a, Pair.times(curve, n));
    this.b = f64x2.add(this.b, Pair.mulAdd(curve, f64x2.add(sums, sums), Pair.times(stakes, n)));
    this.c = f64x2.add(this.c, Pair.mulAdd(stakes, sums, Pair.times(curve, squares)));
  }

  /** Settles the bets on one value that may be wild. Outputs that are known to be bounded have none. */
  protected settleAlone(width: f64, x: f64, surprise: f64): void {
    const isWild = f64x2.gt(Pair.times(this.stakes, abs(surprise)), f64x2.splat(WILD));
    this.c = f64x2.add(this.c, v128.and(f64x2.splat(GREATEST_LOSS), isWild));
    this.settle(v128.andnot(this.stakes, isWild), width, 1, x, x * x);
  }

  /** Tightens the bounds to the parabolas' lower roots. */
  @inline
  protected tighten(logLevels: v128): void {
    const b = this.b;
    const twiceC = Pair.times(f64x2.add(this.c, logLevels), 2);
    const twiceA = Pair.times(this.a, 2);
    const root = f64x2.sqrt(f64x2.sub(Pair.square(b), f64x2.mul(twiceA, twiceC)));
    // Two forms of one root, each free of cancellation on its side. Where there is none, NaN loses to the old bound.
    const isPositive = f64x2.gt(b, f64x2.splat(0));
    const above = v128.bitselect(twiceC, f64x2.sub(b, root), isPositive);
    const below = v128.bitselect(f64x2.add(b, root), twiceA, isPositive);
    this.least = f64x2.pmin(this.least, f64x2.div(above, below));
  }

  /** How far the upper wealth's logarithm at m is below its level. */
  @inline
  protected lacking(m: f64, logLevel: f64): f64 {
    return logLevel + Pair.first(this.c) + m * (m * Pair.first(this.a) - Pair.first(this.b));
  }
}
