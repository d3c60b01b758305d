// Summaries, their shape and comparisons, as flat functions. Objects and arrays cross to the host as addresses.

import { Reals } from "../math/columns";
import { Comparison, Field } from "./comparison";
import { PairedComparison } from "./paired-comparison";
import { Shape } from "./shape";
import { Statistic, Summaries } from "./summaries";

export function createSummaries(k: i32): Summaries {
  return new Summaries(k);
}

export function summariesAdd(summaries: Summaries, id: i32, values: Reals, count: i32): void {
  for (let n = 0; n < count; n++) summaries.add(id, values[n]);
}

export function summariesColumn(summaries: Summaries, statistic: Statistic): Reals {
  return summaries.column(statistic);
}

export function createShape(summaries: Summaries, sign: f64): Shape {
  return new Shape(summaries, sign);
}

/** What contradicts the assumptions, or null. */
export function shapeFinding(shape: Shape, normal: bool, independent: bool): Reals | null {
  const found = normal ? shape.contradictsNormal(independent) : shape.contradictsSymmetricDifferences();
  return found ? shape.found : null;
}

/** With `values`, the samples are paired. */
export function createComparison(
  k: i32,
  confidence: f64,
  sequential: bool,
  binary: f64,
  values: Reals | null,
  start: Reals,
): Comparison {
  if (values !== null) return new PairedComparison(k, confidence, sequential, binary, values, start);
  return new Comparison(k, confidence, sequential, binary);
}

export function comparisonColumn(comparison: Comparison, field: Field): Reals {
  return comparison.column(field);
}

export function comparisonCompute(comparison: Comparison, leader: i32): i32 {
  return comparison.compute(leader);
}

export function comparisonSawConstant(comparison: Comparison): bool {
  return comparison.sawConstantDifference;
}
