// The constants and sample sizes of the procedures, for planning a study before it is run.
import { failure } from "../diagnostics.js";
import { LARGEST_N0 } from "../options/spec.js";
import { confidenceFor, type Fields, fieldsOf, numberBetween, positive, wholeNumber } from "../validate.js";
import { calculate, computeRadii, computeStoppingLaw } from "../wasm/numerics.js";

/** What every constant depends on. */
export interface Level {
  /** The number of alternatives. */
  k: number;
  /** The probability of correct selection: above 1/k and below 1. */
  confidence: number;
}

const LARGEST_K = 100_000_000;
const LARGEST_RADII_K = 10_000_000;

/** The validated level of `caller`'s options, beside its `others`, which are not yet validated. */
export function levelFrom(
  options: unknown,
  caller: string,
  others: readonly string[],
  largestK = LARGEST_K,
): Fields & Level {
  const fields = fieldsOf(options, caller, ["k", "confidence", ...others]);
  const k = wholeNumber("k", fields.k, 2, largestK);
  return { ...fields, k, confidence: confidenceFor(k, fields.confidence) };
}

export function topFrom(top: unknown, k: number): number {
  return top === undefined ? 1 : wholeNumber("top", top, 1, k - 1);
}

export function degreesFrom(n0: unknown): number {
  return wholeNumber("n0", n0, 2, LARGEST_N0) - 1;
}

export function varianceFrom(variance: unknown): number {
  return numberBetween("variance", variance, 0, 1e200);
}

function twoStageConstant(
  name: "dudewiczDalalConstant" | "rinottConstant" | "rinottBoundConstant",
  options: unknown,
): number {
  const { k, confidence, n0 } = levelFrom(options, name, ["n0"]);
  return calculate(name, k, confidence, degreesFrom(n0));
}

/** Bechhofer's h: with a known common variance, (hσ/δ)² observations each select the `top` best. */
export function bechhoferConstant(options: Level & { top?: number | undefined }): number {
  const { k, confidence, top } = levelFrom(options, "bechhoferConstant", ["top"]);
  return calculate("bechhoferConstant", k, confidence, topFrom(top, k));
}

/** Dudewicz and Dalal's h, which solves confidence = ∫ G^(k−1)(t + h) g(t) dt for Student's G. */
export function dudewiczDalalConstant(options: Level & { n0: number }): number {
  return twoStageConstant("dudewiczDalalConstant", options);
}

/**
 * Rinott's h: (hSᵢ/δ)² observations of each alternative suffice, whatever the variances.
 *
 * @example
 * rinottConstant({ k: 10, n0: 20, confidence: 0.95 }); // 3.8753
 */
export function rinottConstant(options: Level & { n0: number }): number {
  return twoStageConstant("rinottConstant", options);
}

/** The upper bound on Rinott's h that solves confidence = (∫ G(t + h) g(t) dt)^(k−1). */
export function rinottBoundConstant(options: Level & { n0: number }): number {
  return twoStageConstant("rinottBoundConstant", options);
}

/** Dieker and Kim's radii. Element s is η for s survivors, 2 ≤ s ≤ k. */
export function sphereRadii(options: Level): Float64Array {
  const { k, confidence } = levelFrom(options, "sphereRadii", [], LARGEST_RADII_K);
  return computeRadii(k, confidence);
}

/**
 * The exact distribution of how many observations 'robbins-sobel-starr' takes of each alternative, and a lower bound on
 * its probability of correct selection. `nStar` is (hσ/δ)²: what a known variance would need. `nStar`·√k may be at most
 * 4·10⁶.
 */
export function robbinsSobelStarrLaw(options: Level & { nStar: number }): {
  /** The mean number of observations of each alternative. */
  expectedSampleSize: number;
  /** A lower bound on the probability of correct selection. */
  pcsBound: number;
  /** The probability that the run stops at each n. */
  distribution: { n: number; probability: number }[];
} {
  const { k, confidence, ...fields } = levelFrom(options, "robbinsSobelStarrLaw", ["nStar"]);
  const nStar = positive("nStar", fields.nStar, 1e6);
  if (nStar * Math.sqrt(k) > 4e6) {
    throw failure(
      "too-large",
      `\`nStar\` × √k must be at most 4e6; got ${nStar} with k = ${k}. There, N is within 5 of nStar on average.`,
    );
  }
  const { mean, pcsBound, probabilities } = computeStoppingLaw(k, confidence, nStar);
  const distribution = probabilities.map((probability, i) => ({ n: 2 * i + 5, probability }));
  return { expectedSampleSize: mean, pcsBound, distribution };
}

/** How many observations each alternative needs, if all are taken in one stage and share a known variance. */
export function sampleSize(options: Level & { delta: number; variance: number; top?: number | undefined }): number {
  const { k, confidence, delta, variance, top } = levelFrom(options, "sampleSize", ["delta", "variance", "top"]);
  return calculate("singleStageSize", k, confidence, topFrom(top, k), varianceFrom(variance), positive("delta", delta));
}

/**
 * The probability that `n` observations of each alternative select the `top` best, when those lead by exactly `delta`.
 */
export function probabilityOfCorrectSelection(options: {
  k: number;
  n: number;
  delta: number;
  variance: number;
  top?: number | undefined;
}): number {
  const fields = fieldsOf(options, "probabilityOfCorrectSelection", ["k", "n", "delta", "variance", "top"]);
  const k = wholeNumber("k", fields.k, 2, LARGEST_K);
  const n = positive("n", fields.n);
  return calculate(
    "singleStagePcs",
    k,
    topFrom(fields.top, k),
    n,
    varianceFrom(fields.variance),
    positive("delta", fields.delta),
  );
}
