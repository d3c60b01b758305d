// What `calibrate` and `recommend` are asked, and the cases that they must hold in.

import { goalFrom, LARGEST_N0, signOf } from "../options/spec.js";
import { checkSize, confidenceFor, type Fields, invalid, perAlternative, positive, wholeNumber } from "../validate.js";
import { calculate } from "../wasm/numerics.js";
import { examineSamples } from "../wasm/shape.js";
import type { Experiment } from "../work/units.js";
import { BATCH_OPTIONS } from "./evaluate.js";
import { meansFrom, noiseFrom, refuseVariances } from "./experiment.js";

export const PROBLEM_OPTIONS = ["k", "delta", "confidence", "variances", "pilotSizes", "noise", "n0", ...BATCH_OPTIONS];
export const LEAST_PILOT = 5;
/** This many residuals show enough of their tail to calibrate on. */
const LONG_PILOT = 1000;
/** Below this, the procedures for normal outputs lose little. */
const MILD_SKEWNESS = 1;

/** Simulated systems, as `evaluate` takes them. */
export type Systems = Pick<Experiment, "means" | "variances" | "noise" | "goal">;

export interface Setting {
  k: number;
  delta: number;
  target: number;
  n0: number | undefined;
  variances: number[];
  isPilot: boolean;
  /** Whether nothing in the noise contradicts the procedures that assume normal outputs. */
  looksNormal: boolean;
  /** Whether the noise is a pilot's that is skewed, or may be, and is too short to show how far its tail reaches. */
  mayHideTail: boolean;
  /** The systems at the `means` that were given, if any. */
  given: Systems | undefined;
  /** Slippage at the given variances, with the best at a middle one. */
  typical: Systems;
  /** The slippage cases in which the target must be reached. */
  cases: Systems[];
}

function each(values: number | number[], k: number): number[] {
  return typeof values === "number" ? new Array<number>(k).fill(values) : values;
}

/** The systems with the lowest, a middle and the highest variance. */
function placements(variances: readonly number[]): number[] {
  const order = variances.map((_, i) => i).sort((i, j) => variances[i] - variances[j]);
  return [order[0], order[order.length >> 1], order[order.length - 1]];
}

/** One end of each variance's 90% confidence interval. */
function plausible(variances: readonly number[], sizes: readonly number[], probability: number): number[] {
  const ratios = new Map([...new Set(sizes)].map((n) => [n, calculate("varianceRatioQuantile", n - 1, probability)]));
  return variances.map((variance, i) => variance / (ratios.get(sizes[i]) as number));
}

/** Whether a short sample's skewness may be more than mild, within two standard errors. */
function mayHideTail(residuals: readonly number[]): boolean {
  const { count, squares, cubes } = examineSamples([residuals], "normal").sums;
  const skewness = cubes[0] / squares[0] / Math.sqrt(squares[0] / count[0]);
  return count[0] < LONG_PILOT && Math.abs(skewness) + 2 * Math.sqrt(6 / count[0]) > MILD_SKEWNESS;
}

type Target = Pick<Setting, "k" | "delta" | "target" | "n0">;

export function sizesFrom(pilotSizes: unknown, k: number): number[] | undefined {
  if (pilotSizes === undefined) return undefined;
  const sizes = each(perAlternative("pilotSizes", pilotSizes, k, LEAST_PILOT, 1e9), k);
  if (sizes.every(Number.isInteger)) return sizes;
  throw invalid("`pilotSizes` must be whole numbers.");
}

/** Slippage with the best at the leading rate, or as near to it as leaves room for the rivals. */
function binarySetting(target: Target, given: Systems): Setting {
  const { k, delta } = target;
  if (delta >= 1)
    throw invalid(`With 0/1 outputs, \`delta\` is a difference of rates, and must be below 1; got ${delta}.`);
  const isMax = given.goal === "max";
  const leading = given.means.reduce((a, b) => (isMax ? Math.max(a, b) : Math.min(a, b)));
  const low = Math.max(0, Math.min(1 - delta, isMax ? leading - delta : leading));
  const [best, rest] = isMax ? [Math.min(1, low + delta), low] : [low, Math.min(1, low + delta)];
  const typical = { ...given, means: new Array<number>(k).fill(rest).with(k - 1, best) };
  const variances = given.means.map((rate) => rate * (1 - rate));
  return {
    ...target,
    variances,
    isPilot: false,
    looksNormal: false,
    mayHideTail: false,
    given,
    typical,
    cases: [typical],
  };
}

/** @param leastVariance A duel also takes constants. */
export function settingFrom(fields: Fields, leastVariance: number = 1e-200): Setting {
  const k = checkSize(wholeNumber("k", fields.k, 2));
  const delta = positive("delta", fields.delta);
  const target = confidenceFor(k, fields.confidence);
  const n0 = fields.n0 === undefined ? undefined : wholeNumber("n0", fields.n0, 2, LARGEST_N0);
  const noise = noiseFrom(fields.noise);
  const goal = goalFrom(fields.goal === undefined ? "max" : fields.goal);
  const means = fields.means === undefined && noise !== "binary" ? undefined : meansFrom(fields.means, noise);
  if (means && means.length !== k) {
    throw invalid(`\`means\` must have length ${k}, one for each alternative; got ${means.length}.`);
  }
  const sizes = sizesFrom(fields.pilotSizes, k);
  if (means && noise === "binary") {
    refuseVariances(fields.variances);
    return binarySetting({ k, delta, target, n0 }, { means, noise, goal });
  }
  const variances = each(perAlternative("variances", fields.variances, k, leastVariance, 1e190), k);
  const slippage = (best: number, values: number[]): Systems => ({
    means: values.map((_, i) => (i === best ? signOf(goal) * delta : 0)),
    ...{ variances: values, noise, goal },
  });
  const placed = (values: number[]): Systems[] =>
    placements(values)
      .filter((best, n, all) => n === 0 || values[best] !== values[all[n - 1]])
      .map((best) => slippage(best, values));
  const [quietest, middle, noisiest] = placements(variances);
  const setting = {
    k,
    delta,
    target,
    n0,
    variances,
    typical: slippage(middle, variances),
    looksNormal: typeof noise === "string" || !examineSamples([noise], "normal").finding,
    given: means && { means, variances, noise, goal },
  };
  if (!sizes) return { ...setting, isPilot: false, mayHideTail: false, cases: placed(variances) };

  const low = plausible(variances, sizes, 0.95);
  const high = plausible(variances, sizes, 0.05);
  // Besides all being low or all high, the best may err one way while its rivals err the other.
  const cases = [
    ...placed(low),
    slippage(middle, variances),
    slippage(quietest, high.with(quietest, low[quietest])),
    slippage(noisiest, low.with(noisiest, high[noisiest])),
    ...placed(high),
  ];
  return { ...setting, isPilot: true, mayHideTail: typeof noise !== "string" && mayHideTail(noise), cases };
}
