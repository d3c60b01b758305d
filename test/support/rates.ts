// Checks of a measured rate, which refuse to pass on too few runs.
import { expect } from "vitest";

/** In standard errors: how far over its limit a measured rate may be. */
const TOLERANCE = 3;
/** The normal quantile of 0.95: a doubled rate must fail 19 times in 20. */
const POWER = 1.645;

const deviationOf = (rate: number): number => Math.sqrt(rate * (1 - rate));

/** The fewest runs that catch a doubling of this rate of errors. */
export function runsFor(rate: number): number {
  const doubled = Math.min(1, 2 * rate);
  return Math.ceil(((TOLERANCE * deviationOf(rate) + POWER * deviationOf(doubled)) / (doubled - rate)) ** 2);
}

/** `share` of the runs went wrong, and at most `limit` should. `limitError` is the standard error of a limit that was measured. */
export function expectRare(share: number, limit: number, runs: number, limitError: number = 0): void {
  const ceiling = limit + TOLERANCE * Math.hypot(deviationOf(limit) / Math.sqrt(runs), limitError);
  const doubled = Math.min(1, 2 * limit);
  const isCaught = doubled - (POWER * deviationOf(doubled)) / Math.sqrt(runs) >= ceiling;
  if (!isCaught) throw new Error(`${runs} runs are too few to catch a doubling of the rate ${limit}.`);
  expect(share).toBeLessThanOrEqual(ceiling);
}

/** `share` of the runs were right, and at least `target` should be. */
export function expectRight(share: number, target: number, runs: number, targetError: number = 0): void {
  expectRare(1 - share, 1 - target, runs, targetError);
}
