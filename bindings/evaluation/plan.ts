// What a study will cost, before any measurement.
import { DEFAULT_CONFIDENCE, defaultN0 } from "../options/spec.js";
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
import { fieldsOf, invalid } from "../validate.js";
import { LARGEST_K, type SequentialCost, sequentialCosts } from "./sequential-costs.js";

/** The options of `plan`. */
export interface PlanOptions {
  /** The number of alternatives. */
  k: number;
  /** Default 0.95. */
  confidence?: number | undefined;
  /** First-stage size. Default: the procedures' own. */
  n0?: number | undefined;
  /** How many to select. Above 1, only 'bechhofer' is planned. */
  top?: number | undefined;
  /** The smallest difference worth detecting. Sample sizes need it, and `variance`. */
  delta?: number | undefined;
  /** The variance of one observation. */
  variance?: number | undefined;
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
  /** The simulated cost of each sequential procedure, by its name. Only up to k = 10,000. */
  sequentialObservations?: Record<string, SequentialCost>;
}

const TWO_STAGE = ["dudewicz-dalal", "rinott", "rinott-bound"] as const;

/**
 * The procedures' constants and, given `delta` and `variance`, what each will cost on normal outputs.
 *
 * @example
 * const { sequentialObservations } = await plan({ k: 10, delta: 1, variance: 25 });
 */
export async function plan(options: PlanOptions): Promise<Plan> {
  fieldsOf(options, "plan", ["k", "confidence", "n0", "top", "delta", "variance", "n"]);
  const { k, confidence = DEFAULT_CONFIDENCE, top = 1, delta, variance, n } = options;
  const scale = delta !== undefined && variance !== undefined ? { delta, variance } : undefined;
  if (!scale && (delta ?? variance ?? n) !== undefined)
    throw invalid(
      "Sample sizes need both `delta` and `variance`. For pass/fail outputs, 0.25 is the most that it can be.",
    );
  const h = bechhoferConstant({ k, confidence, top });
  const n0 = options.n0 === undefined ? defaultN0(k) : degreesFrom(options.n0) + 1;
  const level = { k, confidence, n0 };
  const constants = {
    ...{ ...level, top, ...scale, bechhoferConstant: h },
    ...(top === 1 && {
      dudewiczDalalConstant: dudewiczDalalConstant(level),
      rinottConstant: rinottConstant(level),
      rinottBoundConstant: rinottBoundConstant(level),
    }),
  };
  if (!scale) return constants;

  const size = sampleSize({ k, confidence, top, ...scale });
  const twoStage = (top === 1 ? TWO_STAGE : []).map((procedure) => [
    procedure,
    twoStageExpectedObservations({ procedure, ...level, delta: scale.delta, variances: scale.variance }),
  ]);
  const isSimulated = top === 1 && k <= LARGEST_K;
  return {
    ...constants,
    sampleSize: size,
    expectedObservations: { bechhofer: k * size, ...Object.fromEntries(twoStage) },
    ...(n !== undefined && {
      n,
      probabilityOfCorrectSelection: probabilityOfCorrectSelection({ k, n, top, ...scale }),
    }),
    ...(isSimulated && { sequentialObservations: await sequentialCosts({ k, confidence, n0: options.n0, ...scale }) }),
  };
}
