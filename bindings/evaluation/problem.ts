// What `calibrate` and `recommend` are asked, and the cases that they must hold in.
import { checkSize, LARGEST_N0 } from "../options/spec.js";
import { confidenceFor, type Fields, invalid, perAlternative, positive, wholeNumber } from "../validate.js";
import { calculate } from "../wasm/numerics.js";
import { BATCH_OPTIONS } from "./evaluate.js";

export const PROBLEM_OPTIONS = ["k", "delta", "confidence", "variances", "pilotSizes", "n0", ...BATCH_OPTIONS];
export const LEAST_PILOT = 5;

/** Normal systems, larger being better. */
export interface Systems {
  means: number[];
  variances: number[];
}

export interface Setting {
  k: number;
  delta: number;
  target: number;
  n0: number | undefined;
  variances: number[];
  isPilot: boolean;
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

export function settingFrom(fields: Fields): Setting {
  const k = checkSize(wholeNumber("k", fields.k, 2));
  const delta = positive("delta", fields.delta);
  const target = confidenceFor(k, fields.confidence);
  const n0 = fields.n0 === undefined ? undefined : wholeNumber("n0", fields.n0, 2, LARGEST_N0);
  const variances = each(perAlternative("variances", fields.variances, k, 1e-200, 1e190), k);
  const slippage = (best: number, values: number[]): Systems => ({
    means: values.map((_, i) => (i === best ? delta : 0)),
    variances: values,
  });
  const placed = (values: number[]): Systems[] =>
    placements(values)
      .filter((best, n, all) => n === 0 || values[best] !== values[all[n - 1]])
      .map((best) => slippage(best, values));
  const [quietest, middle, noisiest] = placements(variances);
  const setting = { k, delta, target, n0, variances, typical: slippage(middle, variances) };
  if (fields.pilotSizes === undefined) return { ...setting, isPilot: false, cases: placed(variances) };

  const sizes = each(perAlternative("pilotSizes", fields.pilotSizes, k, LEAST_PILOT, 1e9), k);
  if (!sizes.every(Number.isInteger)) throw invalid("`pilotSizes` must be whole numbers.");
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
  return { ...setting, isPilot: true, cases };
}
