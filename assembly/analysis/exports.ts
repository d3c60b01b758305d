// Summaries, their shape and comparisons, as flat functions. Objects and arrays cross to the host as addresses.

import { Indices, Reals } from "../math/columns";
import { Comparison, ComparisonColumn } from "./comparison";
import { Differences } from "./differences";
import { PairedComparison } from "./paired-comparison";
import { Shape } from "./shape";
import { Statistic, Summaries } from "./summaries";
import { Traces } from "./traces";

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
  return new Comparison(k, confidence, sequential, binary);
}

export function comparisonColumn(comparison: Comparison, field: ComparisonColumn): Reals {
  return comparison.column(field);
}

export function comparisonCompute(comparison: Comparison, leader: i32): i32 {
  return comparison.compute(leader);
}

export function comparisonSawConstant(comparison: Comparison): bool {
  return comparison.sawConstantDifference;
}
