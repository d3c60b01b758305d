// The test configurations of Frazier and of Dieker and Kim, for `evaluate`. System 0 is the best.
import { checkSize, type Fields, fieldsOf, positive, wholeNumber } from "../validate.js";

function sizeFrom({ k }: Fields): number {
  return checkSize(wholeNumber("k", k, 1));
}

/** The hardest means for `evaluate`: the `top` best (default 1) lead all others by exactly `delta`. */
export function slippageMeans(options: { k: number; delta: number; top?: number | undefined }): number[] {
  const fields = fieldsOf(options, "slippageMeans", ["k", "delta", "top"]);
  const k = sizeFrom(fields);
  const top = fields.top === undefined ? 1 : wholeNumber("top", fields.top, 1, k);
  return new Array<number>(k).fill(0).fill(positive("delta", fields.delta), 0, top);
}

/** Evenly spaced means for `evaluate`: 0, −delta, −2·delta, and so on. */
export function monotoneMeans(options: { k: number; delta: number }): number[] {
  const fields = fieldsOf(options, "monotoneMeans", ["k", "delta"]);
  const delta = positive("delta", fields.delta);
  return Array.from({ length: sizeFrom(fields) }, (_, i) => 0 - i * delta);
}

function evenlySpaced(options: unknown, caller: string): number[] {
  const k = sizeFrom(fieldsOf(options, caller, ["k"]));
  return Array.from({ length: k }, (_, i) => (5 + (15 * i) / Math.max(1, k - 1)) ** 2);
}

/** Variances whose standard deviations run evenly from 5 to 20. */
export function increasingVariances(options: { k: number }): number[] {
  return evenlySpaced(options, "increasingVariances");
}

/** Variances whose standard deviations run evenly from 20 to 5. */
export function decreasingVariances(options: { k: number }): number[] {
  return evenlySpaced(options, "decreasingVariances").reverse();
}
