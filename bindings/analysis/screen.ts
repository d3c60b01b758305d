import { failure, show } from "../errors.js";
import { checkSize, DEFAULT_CONFIDENCE, goalFrom, signOf } from "../options/spec.js";
import type { Goal, Observation } from "../options/types.js";
import { badObservation, confidenceFor, expected, fieldsOf, invalid, isList, numberOf } from "../validate.js";
import { computeSubset } from "../wasm/numerics.js";

const LONGEST_SAMPLE = 100_000_000;

function checkSample(sample: unknown, index: number, least: number): void {
  const name = `\`samples[${index}]\``;
  if (!isList(sample)) throw invalid(`${name} must be an array of numbers; got ${show(sample)}.`);
  if (sample.length < least) {
    throw invalid(
      `${name} needs at least ${least} observations to estimate alternative ${index}'s variance; got ${sample.length}.`,
    );
  }
  if (sample.length > LONGEST_SAMPLE)
    throw failure("too-large", `${name} can hold at most ${LONGEST_SAMPLE} observations.`);
  for (let n = 0; n < sample.length; n++)
    if (Number.isNaN(numberOf(sample[n]))) throw badObservation(show(sample[n]), String(index), n);
}

/**
 * From independent samples in hand, of any sizes: the indices of a subset that holds the best with the
 * given confidence (default 0.95), for normal outputs.
 */
export function screen(options: {
  samples: readonly ArrayLike<Observation>[];
  goal: Goal;
  confidence?: number | undefined;
}): {
  /** The indices that could be the best, in rising order. */
  survivors: number[];
} {
  const {
    samples,
    goal,
    confidence = DEFAULT_CONFIDENCE,
  } = fieldsOf(options, "screen", ["samples", "goal", "confidence"]);
  if (!Array.isArray(samples) || samples.length === 0) {
    throw expected("samples", "an array with one array of observations for each alternative", samples);
  }
  const k = checkSize(samples.length);
  const sign = signOf(goalFrom(goal));
  const level = confidenceFor(k, confidence);
  for (let index = 0; index < k; index++) checkSample(samples[index], index, k > 1 ? 2 : 0);
  return { survivors: k === 1 ? [0] : computeSubset(samples, level, sign) };
}
