import { type Diagnostic, failure, labelOf, type SelectBestError, show } from "../diagnostics.js";
import { limitOf } from "../options/constraints.js";
import { PROCEDURES } from "../options/procedures.js";
import { kernelSettings, type Spec, signOf } from "../options/spec.js";
import type { Goal } from "../options/types.js";
import { badObservation, invalid, LARGEST_VALUE } from "../validate.js";
import { Ledger, type Status } from "../wasm/ledger.js";
import type { Metrics, Reading } from "../work/reading.js";
import type { Source } from "../work/replication.js";
import type { RetryAdvice } from "../work/retry.js";
import { MetricMeans } from "./metrics.js";

/** `retries` and `onFailure` apply if the error says `callFailed`. Any other fault would only recur. */
export interface Fault {
  error: SelectBestError;
  advice?: RetryAdvice;
}

export function countOne(counts: Map<number, number>, index: number): void {
  counts.set(index, (counts.get(index) ?? 0) + 1);
}

/** All that a selection knows. */
export class SelectionState {
  readonly ledger: Ledger;
  /** Observations that arrived before their turn: by index, then replication. */
  readonly early: Map<number, Map<number, Reading>> = new Map();
  readonly metrics: MetricMeans = new MetricMeans();
  /** By index: calls that failed for good, and were replaced or dropped the alternative. */
  readonly failures: Map<number, number> = new Map();
  /** By index: calls that were tried again, and tries that timed out and were followed by another. */
  readonly retried: Map<number, number> = new Map();
  readonly retriedTimeouts: Map<number, number> = new Map();
  readonly dropped: Set<number> = new Set();
  /** Whether every estimate gives its `failures`, even while there are none. */
  countsFailures: boolean = false;
  /** Whether calls are made before the procedure asks for them. */
  looksAhead: boolean = false;
  /** Whether they were, before it was resumed. */
  lookedAhead: boolean = false;
  /** By index: `ask` has listed the replications below this, so `tell` takes them. */
  readonly offered: Map<number, number> = new Map();
  /** Calls that were made ahead, and not needed, leave too little of the budget for the stage. */
  isSpent: boolean = false;
  /** `timeLimit` has stopped the run. */
  isOutOfTime: boolean = false;
  /** With `looksAhead`: all calls so far, answered or not. */
  callsMade: number = 0;
  /** The digests of the simulators that workers on other machines have answered with. */
  readonly simulators: Set<string> = new Set();
  /** What the source of the observations has seen that takes away the proof: the first of each code. */
  readonly sourceDoubts: Diagnostic[] = [];
  /** For messages. */
  nameAt: (index: number) => string | undefined = () => undefined;
  private readonly sign: number;
  /** The numbers that are valid observations. With an objective there are none. */
  private readonly lowest: number;
  private readonly highest: number;

  constructor(
    readonly spec: Spec,
    readonly goal: Goal,
    readonly objective: string | undefined,
    public source?: Source,
  ) {
    if (spec.constraints && objective === undefined)
      throw invalid(
        "With constraints, each observation holds several metrics, and `objective` must name the one to select on.",
      );
    this.ledger = new Ledger(kernelSettings(spec, goal));
    this.sign = signOf(goal);
    [this.lowest, this.highest] = objective === undefined ? (spec.range ?? [-LARGEST_VALUE, LARGEST_VALUE]) : [1, 0];
  }

  get done(): boolean {
    return this.isSpent || this.isOutOfTime || this.ledger.status !== "running";
  }

  get status(): Status {
    return this.isSpent || this.isOutOfTime ? "budget" : this.ledger.status;
  }

  /** Two-stage rules cannot predict their next request, and budget rules need every call. */
  get makesGuesses(): boolean {
    const { inBatches, spendsBudget } = PROCEDURES[this.spec.procedure];
    return this.looksAhead && !inBatches && !spendsBudget;
  }

  /** How many observations are in hand that the procedure has not taken. */
  get unused(): number {
    let total = 0;
    for (const held of this.early.values()) total += held.size;
    return total;
  }

  /** The ledger's survivors, less those that were dropped in the stage under way. */
  survivors(): number[] {
    return this.ledger.survivors().filter((index) => !this.dropped.has(index));
  }

  get isPastFirstStage(): boolean {
    if (this.ledger.open) return true;
    let index = 0;
    while (this.dropped.has(index)) index++;
    return this.ledger.entry("count", index) > this.ledger.entry("stageCount", index);
  }

  label(index: number): string {
    return labelOf(index, this.nameAt(index));
  }

  /** The word "alternative", or its plural, and the first few labels. */
  listed(indices: readonly number[]): string {
    const more = indices.length > 5 ? ` and ${indices.length - 5} more` : "";
    const labels = indices.slice(0, 5).map((index) => this.label(index));
    return `${indices.length > 1 ? "alternatives" : "alternative"} ${labels.join(", ")}${more}`;
  }

  /** Why a run that is `done` cannot give a result, if it cannot. */
  get impasse(): SelectBestError | undefined {
    const { ledger } = this;
    if (ledger.status === "infeasible") return this.noneFeasible();
    if (ledger.status !== "notPositive") return undefined;
    const [leader] = ledger.leaders(1);
    const count = ledger.entry("count", leader);
    const mean = this.sign * (ledger.entry("origin", leader) + ledger.entry("sum", leader) / count);
    const [option, remedy] = ledger.open
      ? ["A percentage as `within`", "Give `within` in the output's units; a checkpoint of this run can go on with it"]
      : ["`relativeDelta`", "Start again with a `delta` in the output's units"];
    return failure(
      "invalid-observation",
      `${option} needs positive means, but the ${this.spec.gate === undefined ? "leader" : "gated one"}, alternative ${this.label(leader)}, has a mean of ${Number(mean.toPrecision(6))} after ${count} observations. ${remedy}.`,
      { index: leader },
    );
  }

  private noneFeasible(): SelectBestError {
    const [nearest] = this.ledger.leaders(1);
    const means = this.metrics.of(nearest);
    const seen = (this.spec.constraints ?? []).map(
      (constraint) => `${Number(means[constraint.metric].toPrecision(4))} for ${show(limitOf(constraint))}`,
    );
    return failure(
      "infeasible",
      `No alternative meets the constraints by more than their tolerance. The nearest is alternative ${this.label(nearest)}, whose means are ${seen.join(", ")}.`,
      { index: nearest },
    );
  }

  private faultInMetrics(metrics: Metrics, index: number, replication: number): Fault | undefined {
    for (const { metric, range } of this.spec.constraints ?? []) {
      const y = Object.hasOwn(metrics, metric) ? metrics[metric] : undefined;
      if (y !== undefined && (!range || (y >= range[0] && y <= range[1]))) continue;
      const [shown, rule] =
        y === undefined
          ? [
              `an object with the metrics ${Object.keys(metrics).slice(0, 10).map(show).join(", ")}`,
              "is a finite number",
            ]
          : [`${show(metric)} = ${y}`, `is within its range: from ${range?.[0]} to ${range?.[1]}`];
      const error = badObservation(
        shown,
        this.label(index),
        { index, replication, callFailed: y === undefined },
        `an object whose ${show(metric)} (a constraint) ${rule}`,
      );
      return { error };
    }
    return undefined;
  }

  /** The number that the procedure takes of an answer. NaN if it has none. */
  private outputOf(reading: Reading): number {
    const { objective } = this;
    if (typeof reading === "number") return objective === undefined ? reading : NaN;
    return objective !== undefined && Object.hasOwn(reading, objective) ? reading[objective] : NaN;
  }

  /** What is wrong with an answer, if anything. `reading` is what `readingOf` makes of it. */
  faultIn(value: unknown, reading: Reading, index: number, replication: number): Fault | undefined {
    const { range } = this.spec;
    const x = this.outputOf(reading);
    if (!Number.isNaN(x) && (!range || (x >= range[0] && x <= range[1])))
      return this.spec.constraints && this.faultInMetrics(reading as Metrics, index, replication);
    return this.describeFault(value, reading, index, replication);
  }

  private describeFault(value: unknown, reading: Reading, index: number, replication: number): Fault {
    const { objective } = this;
    const { range } = this.spec;
    const x = this.outputOf(reading);
    const fault = (shown: string, rule: string | undefined, callFailed: boolean): Fault => ({
      error: badObservation(shown, this.label(index), { index, replication, callFailed }, rule),
    });
    if (!Number.isNaN(x)) return fault(String(x), `within \`range\`: from ${range?.[0]} to ${range?.[1]}`, false);
    const names = Object.keys(reading).slice(0, 10).map(show).join(", ");
    const shown =
      typeof reading === "number"
        ? show(value)
        : `an object ${names ? `with the metrics ${names}` : "without numbers"}`;
    if (objective !== undefined) {
      // A number where an object should be is a mistake in the options, which no retry mends.
      return fault(
        shown,
        `an object whose ${show(objective)} (the \`objective\`) is a finite number`,
        !Number.isFinite(reading),
      );
    }
    return names ? fault(shown, "one number, unless `objective` names a metric", false) : fault(shown, undefined, true);
  }

  /** Takes a valid observation whose turn it is, among those of its alternative. */
  take(index: number, replication: number, reading: Reading): void {
    this.ledger.record(index, replication, this.prepare(index, reading));
  }

  /** Whether the value is a number that needs no further check. */
  isPlain(value: unknown): value is number {
    return typeof value === "number" && value >= this.lowest && value <= this.highest;
  }

  /** `take`, for a value that `isPlain`. */
  takeNumber(index: number, replication: number, value: number): void {
    this.ledger.record(index, replication, this.sign * value);
  }

  /** For an open procedure: takes an alternative's next observation, asked for or not. Reopen the rule after the last. */
  give(index: number, reading: Reading): void {
    this.ledger.open?.give(index, this.prepare(index, reading));
  }

  /** Deals with an observation's metrics, and returns the number for the ledger. */
  private prepare(index: number, reading: Reading): number {
    if (typeof reading === "number") return this.sign * reading;
    const { ledger, spec } = this;
    const values = spec.constraints?.map(({ metric }) => reading[metric]);
    if (values) ledger.setLimitValues(ledger.open ? 0 : ledger.entry("stageCount", index), index, values);
    this.metrics.add(index, reading);
    return this.sign * reading[this.objective as string];
  }

  hold(index: number, replication: number, reading: Reading): void {
    this.early.set(index, (this.early.get(index) ?? new Map()).set(replication, reading));
  }

  /** Removes a held observation, and returns it. */
  release(index: number, replication: number): Reading | undefined {
    const waiting = this.early.get(index);
    const reading = waiting?.get(replication);
    if (waiting?.delete(replication) && waiting.size === 0) this.early.delete(index);
    return reading;
  }

  /** Takes every held observation that is owed and next for its alternative, whatever the order of the stage. */
  catchUp(): void {
    const { ledger } = this;
    for (let tookAny = true; tookAny; ) {
      tookAny = false;
      for (const index of [...this.early.keys()]) {
        let next = ledger.entry("count", index);
        for (; this.early.get(index)?.has(next) && ledger.entry("owed", index) > 0; next++) {
          this.take(index, next, this.release(index, next) as Reading);
          tookAny = true;
        }
      }
    }
  }

  /** An alternative's first replication that is not in hand. */
  firstMissing(index: number): number {
    let next = this.ledger.entry("count", index);
    while (this.early.get(index)?.has(next)) next++;
    return next;
  }

  /** How many of the `owed` observations from `from` on are wanted before one that is already in hand. */
  wanted(index: number, from: number, owed: number): number {
    let count = owed;
    for (const replication of this.early.get(index)?.keys() ?? [])
      if (replication >= from) count = Math.min(count, replication - from);
    return count;
  }
}
