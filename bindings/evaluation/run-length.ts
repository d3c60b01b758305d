// How long a simulated run should be, so that a plan or a calibration can give up on one that is far longer.
import { defaultN0 } from "../options/spec.js";

/** A simulated run is cut off at this many times the usual length. */
export const LONGEST_RUN = 300;

/** Roughly the observations of a sequential procedure under slippage, from the sum of the variances. */
export function usualLength(k: number, totalVariance: number, delta: number, confidence: number, n0?: number): number {
  return (-2 * Math.log(1 - confidence) * totalVariance) / delta ** 2 + k * (n0 ?? defaultN0(k));
}
