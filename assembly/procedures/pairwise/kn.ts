// KN: Kim and Nelson, "A Fully Sequential Procedure for Indifference-Zone Selection in Simulation", with c = 1.
// KN++: Kim and Nelson, "On the Asymptotic Validity of Fully Sequential Selection Procedures for Steady-State
// Simulation", for independent observations.
//
// Setup.           η = ½[(2α/(k − 1))^(−2/(n₀ − 1)) − 1], and h² = 2η(n₀ − 1).
// Initialization.  Take n₀ observations of every system. S²ᵢₗ is the sample variance of the differences Xᵢ − Xₗ.
// Screening.       After r observations each, keep i if X̄ᵢ ≥ X̄ₗ − Wᵢₗ(r) for every l that began the stage, where
//                  Wᵢₗ(r) = max{0, (δ/2r)(h²S²ᵢₗ/δ² − r)}.
// Stopping.        Stop when one system is left. Otherwise take one more observation of each, and screen again.
//
// KN++ updates S²ᵢₗ at every stage, and has h² = −2 ln(2α/(k − 1)), the limit as n₀ grows. KN with known
// variances uses that h² too, and starts from one observation. With `paired: false`, or known variances,
// S²ᵢₗ is S²ᵢ + S²ₗ.
import { Procedure } from "../../state/procedure";
import { Settings } from "../../state/settings";
import { PairwiseRule } from "./boundary";
import { PairedFixed } from "./paired-fixed";
import { PairedUpdated } from "./paired-updated";
import { Unpaired } from "./unpaired";

/** The screening, multiplied through by r: it compares sums, which keeps ties between whole numbers exact. */
@final
class Kn extends PairwiseRule {
  private readonly hSquared: f64;
  private readonly delta: f64;

  constructor(settings: Settings, updatesVariances: bool) {
    const alpha = 1 - settings.confidence;
    const limit = -2 * Math.log((2 * alpha) / (settings.k - 1));
    const nu = settings.n0 - 1;
    // exp(limit/ν) = (2α/(k − 1))^(−2/ν)
    const eta = Math.expm1(limit / nu) / 2;
    super(/* curved */ false, updatesVariances);
    this.hSquared = updatesVariances || settings.variancesAreKnown ? limit : 2 * eta * nu;
    this.delta = settings.delta;
  }

  /**
   * r·Wᵢₗ(r) = max{0, h²S²ᵢₗ/(2δ) − δr/2}. S²ᵢₗ is `squares`, the differences' squared deviations, over `degrees`:
   * n₀ − 1 for KN, r − 1 for KN++, and 1 for a known variance.
   */
  moveTo(r: f64, degrees: f64): void {
    this.scale = this.hSquared / (2 * this.delta * degrees);
    this.offset = (this.delta * r) / 2;
  }

  at(squares: f64): f64 {
    return max(0, this.scale * squares - this.offset);
  }

  /** Whether l eliminates i, given its `lead` r(X̄ₗ − X̄ᵢ). */
  eliminates(lead: f64, squares: f64): bool {
    return lead > this.at(squares);
  }

  /** The paper's last stage: every W has reached 0, so whoever is left is tied. */
  endsTie(squares: f64): bool {
    return this.at(squares) === 0;
  }

  /** KN promises nothing if it is stopped early. */
  tolerance(_squares: f64, _r: f64): f64 {
    return NaN;
  }
}

// The classes below hold the variances, and find the pairs that `eliminates` must be asked about.

export function createKn(settings: Settings): Procedure {
  const rule = new Kn(settings, false);
  if (settings.paired) return new PairedFixed(settings, rule);
  return new Unpaired(settings, rule);
}

export function createKnPlusPlus(settings: Settings): Procedure {
  const rule = new Kn(settings, true);
  if (settings.paired) return new PairedUpdated(settings, rule);
  return new Unpaired(settings, rule);
}
