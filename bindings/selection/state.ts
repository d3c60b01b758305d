import { failure, labelOf, type SelectBestError, show } from "../errors.js";
import { kernelSettings, type Spec, signOf } from "../options/spec.js";
import type { Goal } from "../options/types.js";
import { badObservation, numberOf } from "../validate.js";
import { Ledger } from "../wasm/ledger.js";
import type { Source } from "../work/replication.js";

/** All that a selection knows. */
export class SelectionState {
  readonly ledger: Ledger;
  /** Observations that arrived before an earlier one of their alternative: by index, then replication. */
  readonly early: Map<number, Map<number, number>> = new Map();
  /** For messages. */
  nameAt: (index: number) => string | undefined = () => undefined;
  private readonly sign: number;

  constructor(
    readonly spec: Spec,
    readonly goal: Goal,
    public source?: Source,
  ) {
    this.ledger = new Ledger(kernelSettings(spec, goal));
    this.sign = signOf(goal);
  }

  get done(): boolean {
    return this.ledger.status !== "running";
  }

  label(index: number): string {
    return labelOf(index, this.nameAt(index));
  }

  /** Why a run that is `done` cannot give a result, if it cannot. */
  get impasse(): SelectBestError | undefined {
    const { ledger } = this;
    if (ledger.status !== "not-positive") return undefined;
    const [leader] = ledger.leaders(1);
    const count = ledger.entry("count", leader);
    const mean = this.sign * (ledger.entry("origin", leader) + ledger.entry("sum", leader) / count);
    return failure(
      "invalid-observation",
      `\`relativeDelta\` needs positive means, but the leader, alternative ${this.label(leader)}, has a mean of ${Number(mean.toPrecision(6))} after ${count} observations. Start again with a \`delta\` in the output's units.`,
    );
  }

  /** What is wrong with an observation, if anything. */
  faultIn(value: unknown, index: number, replication: number): SelectBestError | undefined {
    const { range } = this.spec;
    const x = numberOf(value);
    if (Number.isNaN(x)) return badObservation(show(value), this.label(index), replication);
    if (!range || (x >= range[0] && x <= range[1])) return undefined;
    return badObservation(
      show(value),
      this.label(index),
      replication,
      `within \`range\`: from ${range[0]} to ${range[1]}`,
    );
  }

  /** Takes a valid observation that this stage asked for, in any order. */
  accept(index: number, replication: number, value: number): void {
    if (!this.ledger.record(index, replication, this.sign * value)) {
      this.early.set(index, (this.early.get(index) ?? new Map()).set(replication, value));
    } else if (this.early.size > 0) {
      this.catchUp(index, replication + 1);
    }
  }

  private catchUp(index: number, from: number): void {
    const waiting = this.early.get(index);
    if (!waiting) return;
    for (let next = from; waiting.has(next); next++) {
      this.ledger.record(index, next, this.sign * (waiting.get(next) as number));
      waiting.delete(next);
    }
    if (waiting.size === 0) this.early.delete(index);
  }

  /** How many of the `owed` observations from `from` on are wanted before one that is already in hand. */
  wanted(index: number, from: number, owed: number): number {
    let count = owed;
    for (const replication of this.early.get(index)?.keys() ?? []) count = Math.min(count, replication - from);
    return count;
  }
}
