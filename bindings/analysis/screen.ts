import { failure, labelOf, show } from "../errors.js";
import { checkSize, DEFAULT_CONFIDENCE, goalFrom, signOf } from "../options/spec.js";
import type { Goal } from "../options/types.js";
import { badObservation, confidenceFor, expected, fieldsOf, invalid, isList, numberOf } from "../validate.js";
import { computeSubset } from "../wasm/numerics.js";
import { examineSamples } from "../wasm/shape.js";
import { adviceFor, describeFinding } from "./doubts.js";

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

/** The options of `screen`. */
export interface ScreenOptions {
  /** The observations of each alternative. Their numbers may differ. */
  samples: readonly ArrayLike<number | boolean>[];
  /** Whether the largest or the smallest mean is best. */
  goal: Goal;
  /** Default 0.95. */
  confidence?: number | undefined;
}

/** The result of `screen`. */
export interface Screening {
  /** The indices that could be the best, in rising order. */
  survivors: number[];
  /** 'heuristic' if the observations are clearly not normal. */
  guarantee: "proven" | "heuristic";
  /** Reasons to doubt the result, each with what to do about it. */
  warnings: string[];
}

function judge(samples: readonly ArrayLike<number>[], label: (index: number) => string): Omit<Screening, "survivors"> {
  const finding = examineSamples(samples, "independent-normal");
  if (finding) {
    const warning = `${describeFinding(finding, label)}. Screening assumes normal outputs, so it can fall far short of its confidence. ${adviceFor(finding.kind)}`;
    return { guarantee: "heuristic", warnings: [warning] };
  }
  const constant = samples.filter((sample) => Array.prototype.every.call(sample, (x) => x === sample[0])).length;
  const warning = `The variance estimate is zero for ${constant} of ${samples.length} alternatives, so the confidence may not hold.`;
  return { guarantee: constant < samples.length ? "proven" : "heuristic", warnings: constant > 0 ? [warning] : [] };
}

/** `screen`, for alternatives whose names the messages should use. */
export function screenAmong(options: ScreenOptions, names: readonly string[]): Screening {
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
  if (k === 1) return { survivors: [0], guarantee: "proven", warnings: [] };
  return { survivors: computeSubset(samples, level, sign), ...judge(samples, (index) => labelOf(index, names[index])) };
}

/** From independent samples in hand: a subset that holds the best with the given confidence, for normal outputs. */
export function screen(options: ScreenOptions): Screening {
  return screenAmong(options, []);
}
