// What a study will cost, before any measurement.
import { rangeFrom } from "../options/constraints.js";
import { DEFAULT_CONFIDENCE, defaultN0 } from "../options/spec.js";
import type { Within } from "../options/types.js";
import { partsOfWithin, withinToCost } from "../options/within.js";
import { twoStageExpectedObservations } from "../planning/asymptotics.js";
import {
  bechhoferConstant,
  degreesFrom,
  dudewiczDalalConstant,
  probabilityOfCorrectSelection,
  rinottBoundConstant,
  rinottConstant,
  sampleSize,
} from "../planning/constants.js";
import { expected, fieldsOf, invalid, positive } from "../validate.js";
import { costsWithDelta, costsWithin, LARGEST_K, type Outputs, type SequentialCost } from "./sequential-costs.js";

/** The options of `plan`. */
export interface PlanOptions {
  /** The number of alternatives. */
  k: number;
  /** How sure the answer must be. Default 0.95. */
  confidence?: number | undefined;
  /** First-stage size. Default: the procedures' own. */
  n0?: number | undefined;
  /** How many to select. Above 1, only 'duel' and 'bechhofer' are planned. */
  top?: number | undefined;
  /** How far from the best is good enough. Costs need it or `delta`; and one of `variance`, `rate` and `range`. */
  within?: Within | undefined;
  /** In place of `within`: the smallest difference worth detecting. */
  delta?: number | undefined;
  /** The variance of one observation. */
  variance?: number | undefined;
  /** For 0/1 outputs: about what share of the best alternative's are 1. */
  rate?: number | undefined;
  /** Bounds on every output. Without a `variance`, the costs are for the largest that they allow. */
  range?: ArrayLike<number> | undefined;
  /** About what the best mean is. A percentage as `within` needs it, or a `rate`. */
  mean?: number | undefined;
  /** Observations each, for which to give the probability of correct selection. */
  n?: number | undefined;
}

/** The result of `plan`. */
export interface Plan {
  /** As it was given. */
  k: number;
  /** As it was given, or its default. */
  confidence: number;
  /** The first stage of the two-stage procedures. */
  n0: number;
  /** As it was given, or 1. */
  top: number;
  /** As it was given. */
  delta?: number;
  /** As it was given. */
  within?: Within;
  /** As it was given, or as it follows from `rate` or `range`. */
  variance?: number;
  /** The h of 'bechhofer'. */
  bechhoferConstant: number;
  /** The h of 'dudewicz-dalal'. */
  dudewiczDalalConstant?: number;
  /** The h of 'rinott'. */
  rinottConstant?: number;
  /** The h of 'rinott-bound'. */
  rinottBoundConstant?: number;
  /** Observations each for one stage, if the variance is known. */
  sampleSize?: number;
  /** The mean total of each procedure with one or two stages, by its name. */
  expectedObservations?: Record<string, number>;
  /** As it was given. */
  n?: number;
  /** What `n` observations each achieve. */
  probabilityOfCorrectSelection?: number;
  /**
   * The simulated cost of each sequential procedure, by its name. With `within` they are "duel" and "duel-unpaired",
   * which is `paired: false`. Only the last is given above k = 10,000.
   */
  sequentialObservations?: Record<string, SequentialCost>;
}

const TWO_STAGE = ["dudewicz-dalal", "rinott", "rinott-bound"] as const;

/** `within` or `delta`, in the outputs' units. */
function marginOf({ within, delta, rate, mean = rate }: PlanOptions): number | undefined {
  if (within === undefined) return delta;
  const { margin, share } = partsOfWithin(withinToCost(within, delta));
  if (share === 0) return margin;
  if (mean === undefined)
    throw invalid("A percentage as `within` needs `mean`, which is about what the best mean is, or a `rate`.");
  return (share / (1 + share)) * positive("mean", mean);
}

function outputsOf({ variance, rate, range, mean }: PlanOptions): Outputs | undefined {
  if (rate !== undefined) {
    if (typeof rate !== "number" || !(rate > 0 && rate < 1))
      throw expected("rate", "a share above 0 and below 1", rate);
    if ((variance ?? range ?? mean) !== undefined)
      throw invalid("A `rate` is for 0/1 outputs, and settles their `variance`, `range` and `mean`. Leave those out.");
    return { variance: rate * (1 - rate), bounds: { width: 1, place: rate } };
  }
  if (range === undefined) return variance === undefined ? undefined : { variance };
  const [lowest, highest] = rangeFrom("range", range);
  const width = highest - lowest;
  const place = mean === undefined ? 0.5 : (mean - lowest) / width;
  if (!(place > 0 && place < 1)) throw expected("mean", `inside \`range\`: between ${lowest} and ${highest}`, mean);
  const largest = place * (1 - place) * width ** 2;
  if (variance !== undefined && positive("variance", variance) > largest * (1 + 1e-9))
    throw invalid(`Outputs within this \`range\` cannot have a \`variance\` above ${largest}; got ${variance}.`);
  return { variance: variance ?? largest, bounds: { width, place } };
}

/** With the margin as their unit. */
function inMargins({ variance, bounds }: Outputs, margin: number): Outputs {
  if (bounds && margin >= bounds.width)
    throw invalid(`The margin of ${margin} is as wide as the outputs' whole range, so any alternative would do.`);
  return { variance: variance / margin ** 2, bounds: bounds && { ...bounds, width: bounds.width / margin } };
}

/**
 * What each procedure will cost, and the constants of those with one or two stages.
 *
 * @example
 * const { sequentialObservations } = await plan({ k: 10, within: 1, variance: 25 });
 */
export async function plan(options: PlanOptions): Promise<Plan> {
  fieldsOf(options, "plan", [
    "k",
    "confidence",
    "n0",
    "top",
    "within",
    "delta",
    "variance",
    "rate",
    "range",
    "mean",
    "n",
  ]);
  const { k, confidence = DEFAULT_CONFIDENCE, top = 1, within, n } = options;
  const [delta, outputs] = [marginOf(options), outputsOf(options)];
  const scale = delta !== undefined && outputs ? { delta, variance: outputs.variance } : undefined;
  if (!scale && (delta ?? outputs ?? n) !== undefined) {
    throw invalid(
      `Sample sizes need both \`${within === undefined ? "delta" : "within"}\` and \`variance\`. For pass/fail outputs give a \`rate\` instead, and for bounded ones a \`range\`.`,
    );
  }
  const h = bechhoferConstant({ k, confidence, top });
  const n0 = options.n0 === undefined ? defaultN0(k) : degreesFrom(options.n0) + 1;
  const level = { k, confidence, n0 };
  const constants = {
    ...{
      ...level,
      top,
      ...(within === undefined ? scale : { within, variance: scale?.variance }),
      bechhoferConstant: h,
    },
    ...(top === 1 && {
      dudewiczDalalConstant: dudewiczDalalConstant(level),
      rinottConstant: rinottConstant(level),
      rinottBoundConstant: rinottBoundConstant(level),
    }),
  };
  if (!scale || !outputs) return constants;

  const size = sampleSize({ k, confidence, top, ...scale });
  const twoStage = (top === 1 ? TWO_STAGE : []).map((procedure) => [
    procedure,
    twoStageExpectedObservations({ procedure, ...level, delta: scale.delta, variances: scale.variance }),
  ]);
  const study = { k, confidence, n0: options.n0, top, ...inMargins(outputs, scale.delta) };
  const costsOf = within !== undefined ? costsWithin : top === 1 && k <= LARGEST_K ? costsWithDelta : undefined;
  return {
    ...constants,
    sampleSize: size,
    expectedObservations: { bechhofer: k * size, ...Object.fromEntries(twoStage) },
    ...(n !== undefined && {
      n,
      probabilityOfCorrectSelection: probabilityOfCorrectSelection({ k, n, top, ...scale }),
    }),
    ...(costsOf && { sequentialObservations: await costsOf(study) }),
  };
}
