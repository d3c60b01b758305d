// Fills in what earlier versions of the format lack.
import type { Checkpoint } from "./format.js";

/**
 * Version 1 kept nothing of the outputs' shape. What it observed is taken as symmetric and without outliers, and its
 * values as many; unless its sums show that they were constant, or all 0 and 1.
 */
export function shapeOfVersion1(
  { count, origin, sum, squares }: Checkpoint["alternatives"],
  sign: number,
): Checkpoint["shape"] {
  const means = sum.map((total, i) => total / Math.max(1, count[i]));
  const fewValues = count.flatMap((n, i) => {
    if (squares[i] === 0) return [[i]];
    const step = origin[i] === 0 ? sign : origin[i] === sign ? -sign : NaN;
    const moved = sum[i] / step;
    const isBinary = Number.isInteger(moved) && Math.abs((moved * (n - moved)) / (n * squares[i]) - 1) < 1e-9;
    return isBinary ? [[i, step]] : [];
  });
  return { cubes: means.map(() => 0), least: means, greatest: means, fewValues };
}
