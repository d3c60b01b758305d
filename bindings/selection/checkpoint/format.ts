// The stored form of a selection. docs/checkpoints.md describes it; every later release must read it.

import type { Diagnostic } from "../../diagnostics.js";
import { PROCEDURES } from "../../options/procedures.js";
import type { Spec } from "../../options/spec.js";
import type { Goal } from "../../options/types.js";
import type { SavedTraces } from "../../wasm/traces.js";
import type { Reading } from "../../work/reading.js";
import type { Source } from "../../work/replication.js";
import type { MetricSums } from "../metrics.js";

export const FORMAT = "select-best checkpoint";
export const VERSION = 3;

/** Lists have one entry per survivor. The rule itself names its columns, its scalars and any rows. */
export interface Rule {
  shift: number;
  sum: number[];
  squares?: number[];
  columns?: Record<string, number[]>;
  scalars?: Record<string, number>;
  blocks?: Record<string, number[]>;
  [rows: string]: unknown;
}

export interface Checkpoint {
  format: typeof FORMAT;
  version: number;
  options: Spec & { goal: Goal; objective?: string };
  source?: Source;
  /** One entry per alternative. */
  alternatives: { count: number[]; origin: number[]; sum: number[]; squares: number[]; eliminatedAt: number[] };
  /** For judging the outputs' shape. `fewValues` has an index and then its other values, for each that has few. */
  shape: { cubes: number[]; least: number[]; greatest: number[]; fewValues: number[][] };
  /** For judging the differences between alternatives. */
  traces?: { first?: SavedTraces; last?: SavedTraces };
  /** The stage under way. One entry per alternative that has answered some of it. */
  stage: { index: number[]; count: number[]; sum: number[]; squares: number[]; values?: number[][] };
  /** An index, a replication and a value for each observation that arrived ahead of its turn. */
  early: [number, number, Reading][];
  /** For each alternative and metric. Absent if there are none, as are the next four. */
  metrics?: [index: number, name: string, ...MetricSums][];
  failures?: [index: number, count: number][];
  retried?: [index: number, count: number][];
  retriedTimeouts?: [index: number, count: number][];
  dropped?: number[];
  /** Whether `early` may reach beyond the stage under way, since a run has had `lookahead`. */
  lookedAhead?: true;
  /** What `ask({ ahead })` has listed: the replications below `end`. */
  offered?: [index: number, end: number][];
  /** Digests of the simulator files that a queue's workers have answered with. */
  workerSimulators?: string[];
  /** What the source of the observations has seen that takes away the proof. */
  sourceDoubts?: Diagnostic[];
  /** Absent until the first stage is complete. One entry per survivor, in order of index. */
  rule?: Rule;
  /** With constraints: the rule's blocks of state, and the stage's `values` of the metrics. */
  constrained?: Record<string, number[]>;
  /** For a rule that keeps them: each alternative's observations, never negated. */
  observations?: number[][];
  notes: { zeroVariance: number[]; constantDifference: boolean; tie: boolean };
}

/** Whether the rule reads each survivor's sum of squares. */
export function usesSquares({ procedure, knownVariances, paired }: Spec): boolean {
  return knownVariances === undefined && !paired && !PROCEDURES[procedure].isOpen;
}

/** A rule's rows are of no further use once it has chosen for good. */
export function needsRows({ procedure, top = 1 }: Spec, survivors: number): boolean {
  return survivors > top || PROCEDURES[procedure].isOpen === true;
}
