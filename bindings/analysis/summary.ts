import type { Summary } from "./types.js";

/** In two passes, about the first value. */
export function summaryOf(sample: ArrayLike<number>): Summary {
  const count = sample.length;
  const origin = Number(sample[0] ?? 0);
  let [sum, squares] = [0, 0];
  for (let r = 0; r < count; r++) sum += sample[r] - origin;
  const mean = origin + sum / Math.max(1, count);
  for (let r = 0; r < count; r++) squares += (sample[r] - mean) ** 2;
  return { count, mean, variance: squares / Math.max(1, count - 1) };
}
