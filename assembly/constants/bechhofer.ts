// Jacobovic and Zuk, (3.6): PCS = ∫ Φ^(k−m)(h − t) · m Φ^(m−1)(t) φ(t) dt.
import { exp } from "../math/elementary";
import { normalLogCdf, normalMaximumLogDensity } from "../math/normal";
import { Pair } from "../math/pair";
import { normalGuess, SelectionIntegral } from "./selection-integral";

export class BechhoferIntegral extends SelectionIntegral {
  constructor(
    private readonly k: f64,
    private readonly top: f64,
  ) {
    super();
  }

  at(t: v128): v128 {
    const logHit = Pair.times(normalLogCdf(Pair.line(t, -1, this.h)), this.k - this.top);
    return f64x2.mul(this.chance(logHit), exp(normalMaximumLogDensity(t, this.top)));
  }

  probability(scale: f64): f64 {
    return this.integrate(-12, 14, 2, scale);
  }

  hitProbability(h: f64): f64 {
    this.h = min(h, 100);
    this.countsMisses = false;
    const hit = this.probability(1e-30);
    if (hit < 0.5) return hit;
    this.countsMisses = true;
    return 1 - this.probability(1e-6);
  }
}

export function bechhoferConstant(k: f64, confidence: f64, top: f64): f64 {
  const guess = normalGuess((1 - confidence) / (top * (k - top)));
  return new BechhoferIntegral(k, top).solve(confidence, 1 - confidence, guess, Infinity);
}

/** n = ⌈(hσ/δ)²⌉, and at least 1. */
export function singleStageSize(k: f64, confidence: f64, top: f64, variance: f64, delta: f64): f64 {
  const ratio = bechhoferConstant(k, confidence, top) / delta;
  return max(1, ceil(ratio * ratio * variance));
}

export function singleStagePcs(k: f64, top: f64, n: f64, variance: f64, delta: f64): f64 {
  return new BechhoferIntegral(k, top).hitProbability(delta * sqrt(n / variance));
}
