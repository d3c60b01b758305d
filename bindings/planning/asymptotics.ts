// `select-best/asymptotics`. Theorems are those of Jacobovic and Zuk, "On the Asymptotic Efficiency of
// Selection Procedures for Independent Gaussian Populations", whose k is our k − 1.
import {
  expected,
  fieldsOf,
  flag,
  invalid,
  LARGEST_VALUE,
  numberBetween,
  oneOf,
  positive,
  variancesFor,
  wholeNumber,
} from "../validate.js";
import { calculate, computeMaximaLaw, computeTwoStageTotal } from "../wasm/numerics.js";
import { degreesFrom, type Level, levelFrom, topFrom, varianceFrom } from "./constants.js";

export type { Level };

const MOST_GROUPS = 32;
const CONSTANTS = {
  "dudewicz-dalal": "dudewiczDalalConstant",
  rinott: "rinottConstant",
  "rinott-bound": "rinottBoundConstant",
} as const;

function degreesOrInfinity(n0: unknown): number {
  return n0 === Infinity ? Infinity : degreesFrom(n0);
}

function isBound(procedure: unknown = "dudewicz-dalal"): boolean {
  return oneOf("procedure", procedure, ["dudewicz-dalal", "rinott-bound"]) === "rinott-bound";
}

/**
 * Jacobovic and Zuk's Theorem 3.1: 2σ²(1 + √C)² ln(k − top)/δ² observations per alternative, whatever the confidence.
 * `exponent` is C; by default ln top / ln(k − top).
 */
export function approximateSampleSize(options: {
  k: number;
  delta: number;
  variance: number;
  top?: number | undefined;
  exponent?: number | undefined;
}): number {
  const fields = fieldsOf(options, "approximateSampleSize", ["k", "delta", "variance", "top", "exponent"]);
  const k = wholeNumber("k", fields.k, 2);
  const exponent = fields.exponent === undefined ? NaN : numberBetween("exponent", fields.exponent, 0, 1);
  const delta = positive("delta", fields.delta);
  return calculate("approximateSampleSize", k, topFrom(fields.top, k), exponent, varianceFrom(fields.variance), delta);
}

function approximateConstant(options: unknown, caller: string, bound: boolean): number {
  const { k, confidence, n0 } = levelFrom(options, caller, ["n0"], Number.MAX_SAFE_INTEGER);
  return calculate("approximateConstant", k, confidence, degreesOrInfinity(n0), bound);
}

/** Jacobovic and Zuk's Theorem 4.1's h̃₁, or Theorem 4.3's when `n0` is Infinity. */
export function approximateDudewiczDalalConstant(options: Level & { n0: number }): number {
  return approximateConstant(options, "approximateDudewiczDalalConstant", false);
}

/** Jacobovic and Zuk's Theorem 4.2's h̃₂, or Theorem 4.3's when `n0` is Infinity. */
export function approximateRinottBoundConstant(options: Level & { n0: number }): number {
  return approximateConstant(options, "approximateRinottBoundConstant", true);
}

/** (h₂/h₁)² from the exact constants: how much more 'rinott-bound' samples than 'dudewicz-dalal'. `n0` may be Infinity. */
export function relativeEfficiency(options: Level & { n0: number }): number {
  const { k, confidence, n0 } = levelFrom(options, "relativeEfficiency", ["n0"]);
  const nu = degreesOrInfinity(n0);
  if (k === 2) return 1;
  const first = calculate("dudewiczDalalConstant", k, confidence, nu);
  if (first < 1e-6)
    throw expected("confidence", "further above 1/k, where Dudewicz and Dalal's constant vanishes", confidence);
  return (calculate("rinottBoundConstant", k, confidence, nu) / first) ** 2;
}

/** The limit of `relativeEfficiency` as k grows: 2^(2/(n0 − 1)), but 2 when `n0` is Infinity. */
export function limitingRelativeEfficiency(options: { n0: number }): number {
  return calculate("limitingEfficiency", degreesOrInfinity(fieldsOf(options, "limitingRelativeEfficiency", ["n0"]).n0));
}

/**
 * Jacobovic and Zuk's Theorem 4.4: the n0 = ν + 1 that minimises the approximate constant, about 2 ln k. Not rounded;
 * at least 2.
 */
export function approximateBestFirstStageSize(
  options: Level & { procedure?: "dudewicz-dalal" | "rinott-bound" | undefined },
): number {
  const { k, confidence, procedure } = levelFrom(
    options,
    "approximateBestFirstStageSize",
    ["procedure"],
    Number.MAX_SAFE_INTEGER,
  );
  return calculate("approximateBestDegrees", k, confidence, isBound(procedure)) + 1;
}

/** Jacobovic and Zuk's Figure 3: the n0 at which n0 + 1 = (hσ/δ)², with the exact constant. Not rounded; at least 2. */
export function bestFirstStageSize(
  options: Level & { delta: number; variance: number; procedure?: "dudewicz-dalal" | "rinott-bound" | undefined },
): number {
  const { k, confidence, ...fields } = levelFrom(options, "bestFirstStageSize", ["delta", "variance", "procedure"]);
  const noise = varianceFrom(fields.variance) / positive("delta", fields.delta) ** 2;
  if (noise > LARGEST_VALUE) throw invalid(`\`variance\` / \`delta\`² must be at most 1e100; got ${noise}.`);
  return calculate("exactBestDegrees", k, confidence, noise, isBound(fields.procedure)) + 1;
}

/** The expected total of observations of a two-stage procedure, given the true variances. */
export function twoStageExpectedObservations(
  options: Level & {
    procedure: keyof typeof CONSTANTS;
    n0: number;
    delta: number;
    variances: number | ArrayLike<number>;
  },
): number {
  const { k, confidence, ...fields } = levelFrom(options, "twoStageExpectedObservations", [
    "procedure",
    "n0",
    "delta",
    "variances",
  ]);
  const procedure = oneOf("procedure", fields.procedure, Object.keys(CONSTANTS) as (keyof typeof CONSTANTS)[]);
  const nu = degreesFrom(fields.n0);
  const variances = variancesFor("variances", fields.variances, k);
  const hOverDelta = calculate(CONSTANTS[procedure], k, confidence, nu) / positive("delta", fields.delta);
  const floor = procedure === "rinott" ? nu + 1 : nu + 2;
  if (typeof variances === "number") return k * computeTwoStageTotal([variances], hOverDelta, nu, floor);
  // Sorting lets equal variances share one integral.
  return computeTwoStageTotal(
    variances.sort((a, b) => a - b),
    hOverDelta,
    nu,
    floor,
  );
}

/** A group of variates, of which `weightedMaximaLimit` takes the largest. */
export interface MaximaGroup {
  /** The coefficient of this group's maximum; of either sign. */
  weight: number;
  /** How many variates it has. */
  size: number;
  /** Whether its size stays as it is while the others grow. Default false. */
  fixed?: boolean | undefined;
}

/**
 * Jacobovic and Zuk's Theorems 2.1 and 2.2: the limit law of P(Σ weight · M ≤ threshold), each M being the largest of a
 * separate group of standard normals, or of Student variates with `degreesOfFreedom`. A growing group's maximum takes
 * its Gumbel or Fréchet law at its `size`. A fixed group is exact among normals, and vanishes among Student variates.
 */
export function weightedMaximaLimit(options: {
  groups: readonly MaximaGroup[];
  threshold: number;
  degreesOfFreedom?: number | undefined;
}): number {
  const {
    groups,
    threshold,
    degreesOfFreedom = Infinity,
  } = fieldsOf(options, "weightedMaximaLimit", ["groups", "threshold", "degreesOfFreedom"]);
  if (!Array.isArray(groups) || groups.length < 1 || groups.length > MOST_GROUPS) {
    throw expected("groups", `an array of 1 to ${MOST_GROUPS} groups`, groups);
  }
  const nu = degreesOfFreedom === Infinity ? Infinity : numberBetween("degreesOfFreedom", degreesOfFreedom, 1, 1e6);
  const checked = Array.from(groups, (group, i) => {
    const fields = fieldsOf(group, `groups[${i}]`, ["weight", "size", "fixed"]);
    const fixed = flag(`groups[${i}].fixed`, fields.fixed) ?? false;
    const weight = numberBetween(`groups[${i}].weight`, fields.weight, -LARGEST_VALUE, LARGEST_VALUE);
    const name = `groups[${i}].size`;
    return {
      weight,
      fixed,
      size: fixed ? wholeNumber(name, fields.size, 1) : numberBetween(name, fields.size, 2, LARGEST_VALUE),
    };
  });
  if (nu !== Infinity && checked.every(({ fixed, weight }) => fixed || weight === 0)) {
    throw invalid("With `degreesOfFreedom`, `groups` needs a growing group whose weight is not 0.");
  }
  return computeMaximaLaw(checked, nu, numberBetween("threshold", threshold, -Number.MAX_VALUE, Number.MAX_VALUE));
}

/**
 * Fan and Hong's Theorem 5: about how many observations of each it takes 'fan-hong' to part two alternatives
 * whose means are `gap` apart. `variance` is that of their difference: σᵢ² + σⱼ² if they are independent.
 */
export function fanHongExpectedSampleSize(options: Level & { gap: number; variance: number }): number {
  const { k, confidence, gap, variance } = levelFrom(options, "fanHongExpectedSampleSize", ["gap", "variance"]);
  return calculate("fanHongPairSize", k, confidence, positive("gap", gap), positive("variance", variance, 1e200));
}
