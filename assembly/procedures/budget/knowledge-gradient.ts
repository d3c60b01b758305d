// Frazier, Powell and Dayanik, "A Knowledge-Gradient Policy for Sequential Information Collection".
import { normalTail } from "../../math/normal";
import { Pair } from "../../math/pair";
import { indexOfMaximum, total } from "../../math/reductions";
import { Allocation } from "./allocation";

/** A step observes one alternative in this many, so its O(k) work comes to O(1) for each observation. */
const STEP_SHARE: i32 = 40;
/** Beyond this, φ(y) − yΦ(−y) comes from its asymptotic series, which is then good to 3 digits. */
const FAR: f64 = 7;
const LOG_ROOT_TWO_PI: f64 = 0.9189385332046728;

/** ln(φ(y) − yΦ(−y)) */
function logGain(y: f64): f64 {
  const logDensity = -0.5 * y * y - LOG_ROOT_TWO_PI;
  if (y < FAR) return Math.log(Math.exp(logDensity) - y * Pair.first(normalTail(f64x2.splat(y))));
  const t = 1 / (y * y);
  return logDensity + Math.log(t * (1 - t * (3 - 15 * t)));
}

/** With τᵢ = Sᵢ/√(nᵢ(nᵢ + 1)) and yᵢ = |X̄ᵢ − the largest other mean|/τᵢ, observes the largest τᵢ(φ(yᵢ) − yᵢΦ(−yᵢ)). */
@final
export class KnowledgeGradient extends Allocation {
  protected allocate(): void {
    const k = this.settings.k;
    const samples = this.samples;
    const mean = this.mean;
    const leader = indexOfMaximum(mean, k);
    let runnerUp = -Infinity;
    for (let p = 0; p < k; p++) if (p !== leader) runnerUp = max(runnerUp, mean[p]);
    const pooled = total(samples.squares, k) / (this.observations - k);
    for (let p = 0; p < k; p++) {
      const n = samples.count[p];
      // One that has not varied yet, as a rate near 0 or 1 may not, is allowed one deviation of the usual size.
      const variance = samples.squares[p] > 0 ? samples.varianceAt(p) : pooled / n;
      const tau = sqrt(variance / (n * (n + 1)));
      const gap = mean[leader] - (p === leader ? runnerUp : mean[p]);
      // If nothing has varied, they take turns.
      this.order.leaves[p] = tau > 0 ? min(1e300, -Math.log(tau) - logGain(gap / tau)) : n;
    }
    this.order.build(k);
    this.owed.clear(k);
    for (let left = (k + STEP_SHARE - 1) / STEP_SHARE; left > 0; left--) {
      const p = this.order.pop();
      this.owed[p] = 1;
    }
  }
}
