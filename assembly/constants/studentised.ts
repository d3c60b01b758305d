// Constants for k normal means of one variance, which is estimated on ν degrees of freedom. Each is a multiple of the
// standard error of one mean.
import { LogChiSquared } from "../math/chi-squared";
import { Reals } from "../math/columns";
import { exp, log1p } from "../math/elementary";
import { normalMaximumLogDensity, normalTail } from "../math/normal";
import { Pair } from "../math/pair";
import { BechhoferIntegral } from "./bechhofer";
import { normalGuess, SelectionIntegral } from "./selection-integral";

/** More degrees of freedom change a constant by less than 1e-6 of itself. */
const MOST_DEGREES: f64 = 1e7;
/** Each constant takes milliseconds, so the last of each kind is kept, after its three arguments. */
const LAST: usize = memory.data(64, 8);

/** A hit is that all k standard normals are within h of the largest, which is z. */
class RangeIntegral extends SelectionIntegral {
  constructor(private readonly k: f64) {
    super();
  }

  at(z: v128): v128 {
    const below = f64x2.div(normalTail(Pair.line(z, -1, this.h)), normalTail(f64x2.neg(z)));
    const logHit = Pair.times(log1p(f64x2.neg(below)), this.k - 1);
    return f64x2.mul(this.chance(logHit), exp(normalMaximumLogDensity(z, this.k)));
  }

  probability(scale: f64): f64 {
    return this.integrate(-9, 12, 3, scale);
  }
}

/** The mean of a known variance's probability, at h·S/σ. The variable is ln(S²/σ²). */
class StudentisedIntegral extends SelectionIntegral {
  private scale: f64 = 0;

  constructor(
    private readonly known: SelectionIntegral,
    private readonly law: LogChiSquared,
  ) {
    super();
  }

  private given(y: f64): f64 {
    this.known.h = min(100, this.h * Math.exp(y / 2));
    return this.known.probability(this.scale);
  }

  at(y: v128): v128 {
    return f64x2.mul(Pair.of(this.given(Pair.first(y)), this.given(Pair.second(y))), this.law.at(y));
  }

  probability(scale: f64): f64 {
    const law = this.law;
    this.known.countsMisses = this.countsMisses;
    this.scale = 1e3 * scale;
    return this.integrate(law.edge(scale, -law.spread), law.edge(scale, law.spread), 12 * law.spread, 1e4 * scale);
  }
}

/** Tukey's studentised range, for every pair; or √2 times Dunnett's one-sided constant, for k − 1 against one. */
export function studentisedConstant(k: f64, nu: f64, error: f64, everyPair: bool): f64 {
  const last = Reals.at(LAST).from(everyPair ? 4 : 0);
  if (last[0] === k && last[1] === nu && last[2] === error) return last[3];
  let known: SelectionIntegral = new BechhoferIntegral(k, 1);
  if (everyPair) known = new RangeIntegral(k);
  const guess = normalGuess(error / ((k - 1) * (everyPair ? k : 1)));
  const integral = new StudentisedIntegral(known, new LogChiSquared(min(nu, MOST_DEGREES)));
  last[3] = integral.solve(1 - error, error, guess, nu);
  last[0] = k;
  last[1] = nu;
  last[2] = error;
  return last[3];
}
