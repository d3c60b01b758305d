// Summaries, their shape and comparisons, as flat functions. Objects and arrays cross to the host as addresses.

import { Indices, Reals } from "../math/columns";
import { Comparison, ComparisonColumn } from "./comparison";
import { Differences } from "./differences";
import { PairedComparison } from "./paired-comparison";
import { RateComparison } from "./rate-comparison";
import { Shape } from "./shape";
import { Statistic, Summaries } from "./summaries";
import { Traces } from "./traces";

/** Melded limits take time in k², so more alternatives than this add their intervals. */
const MOST_MELDED: i32 = 5000;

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

export function shapeIsBinary(shape: Shape): bool {
  return shape.isBinary();
}

export function createTraces(summaries: Summaries, singles: i32): Traces {
  return new Traces(summaries, singles);
}

export function tracesRestart(traces: Traces, from: f64): void {
  traces.restart(from);
}

export function tracesFollow(traces: Traces, id: i32): void {
  traces.follow(id);
}

/** Takes an alternative's observations, from the first. */
export function tracesAdd(traces: Traces, id: i32, values: Reals, count: i32): void {
  for (let n = 0; n < count; n++) traces.add(id, n, values[n] - values[0]);
}

export function tracesFrom(traces: Traces): f64 {
  return traces.from;
}

export function tracesSize(traces: Traces): i32 {
  return traces.size;
}

export function tracesIds(traces: Traces): Indices {
  return traces.id;
}

export function tracesRow(traces: Traces, slot: i32): Reals {
  return traces.row(slot);
}

/** The complete blocks, and the one under way. */
export function tracesRowLength(traces: Traces, slot: i32): i32 {
  return traces.blocks[slot] + 1;
}

export function createDifferences(traces: Traces, isRelative: bool): Differences {
  return new Differences(traces, isRelative);
}

/** What contradicts the assumptions, or null. */
export function differencesHaveDrift(differences: Differences, leader: i32, share: f64): bool {
  return differences.haveDrift(leader, share);
}

export function differencesFinding(
  differences: Differences,
  leader: i32,
  needsSymmetry: bool,
  share: f64,
): Reals | null {
  return differences.contradict(leader, needsSymmetry, share) ? differences.found : null;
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
  if (binary !== 0 && !sequential && k <= MOST_MELDED) return new RateComparison(k, confidence, false, binary);
  return new Comparison(k, confidence, sequential, binary);
}

export function comparisonColumn(comparison: Comparison, field: ComparisonColumn): Reals {
  return comparison.column(field);
}

export function comparisonCompute(comparison: Comparison, leader: i32, baseline: i32, pools: bool): i32 {
  return comparison.compute(leader, baseline, pools);
}

export function comparisonPooledVariance(comparison: Comparison): f64 {
  return comparison.pool.variance;
}

/** The alternative whose variance is clearly above the others', or −1. */
export function comparisonNoisiest(comparison: Comparison): i32 {
  return comparison.pool.outlier;
}

export function comparisonSawConstant(comparison: Comparison): bool {
  return comparison.sawConstantDifference;
}
