// Units of work. Each is a pure function of its fields, so it can run anywhere, and more than once.
// Units and results are plain JSON, but for a simulator's alternatives.

import type { Spec } from "../options/spec.js";
import type { Goal } from "../options/types.js";
import type { Tally } from "../wasm/batch.js";
import type { Reading } from "./reading.js";
import type { RetryAdvice } from "./retry.js";

/** A procedure on simulated systems. */
export interface Experiment {
  spec: Spec;
  goal: Goal;
  means: number[];
  /** Absent for 0/1 outputs. */
  variances?: number | number[];
  noise: "normal" | "binary" | number[];
  seed: number;
  /** The distance from the best that counts as good; 0 if there is none. */
  goodWithin: number;
  /** The truth about each constraint's metric. */
  metrics?: Pick<Experiment, "means" | "variances" | "noise">[];
}

export interface EvaluateUnit {
  kind: "evaluate";
  /** The same for all units of one experiment, so that a worker can keep its constants. */
  key: string;
  experiment: Experiment;
  first: number;
  count: number;
}

export interface EvaluateResult {
  tally: Tally;
  milliseconds: number;
}

export interface Call {
  alternative: unknown;
  index: number;
  replication: number;
  /** In a run that has `items`. It is wrapped, since an item may be undefined. */
  item?: [unknown];
}

export interface SimulateUnit {
  kind: "simulate";
  seed: number;
  commonRandomNumbers: boolean;
  calls: Call[];
  /** Seconds after which its worker is stopped. Such a unit has one call. */
  timeout?: number;
}

/** The calls stop at the first that fails, which is number `values.length`. */
export interface SimulateResult {
  values: Reading[];
  thrown?: { name: string; message: string; stack?: string };
  advice?: RetryAdvice;
  /** What was returned in place of a finite number, rendered for a message. */
  badValue?: string;
  /** How the call killed its worker, again and again. */
  died?: { times: number; message: string };
  /** From a worker that chose its own simulator: a digest of that module's text. */
  simulator?: string;
  milliseconds: number;
}

export type Unit = EvaluateUnit | SimulateUnit;
export type ResultOf<U extends Unit> = U extends EvaluateUnit ? EvaluateResult : SimulateResult;

/** A worker's answer. An error is one that running the unit again would not mend. */
export type Reply = { result: EvaluateResult | SimulateResult } | { error: { code: string; message: string } };

/** The most calls in one unit. */
export const MOST_CALLS = 4096;

export function timedOut(seconds: number): { name: string; message: string } {
  return { name: "TimeoutError", message: `it timed out, with no answer within \`timeout\` (${seconds} s).` };
}
