import type { Pointer } from "./exports.js";
import { type KernelSettings, placeProcedure } from "./procedure.js";
import { allocating, type Workspace } from "./workspace.js";

// These follow the enums of `assembly/ledger/ledger.ts` and `assembly/state/procedure.ts`.
const COLUMNS = [
  "count",
  "origin",
  "sum",
  "squares",
  "eliminatedAt",
  "flat",
  "stageCount",
  "stageSum",
  "stageSquares",
  "owed",
] as const;
const STATUSES = ["running", "complete", "budget", "not-positive"] as const;
const TIE = 1;
const CONSTANT_DIFFERENCE = 2;

export type Column = (typeof COLUMNS)[number];
export type Status = (typeof STATUSES)[number];

export interface Scalars {
  observations: number;
  shift: number;
  target: number;
  tie: boolean;
  constantDifference: boolean;
}

/** A procedure and a user's observations, larger being better. Arrays that it returns are copies. */
export class Ledger {
  private readonly space: Workspace;
  private readonly procedure: Pointer;
  private readonly ledger: Pointer;
  /** Room for three numbers per alternative. */
  private readonly scratch: Pointer;
  private readonly k: number;

  constructor(settings: KernelSettings) {
    this.k = settings.k;
    [this.space, this.procedure, this.ledger, this.scratch] = allocating(() => {
      const { space, procedure } = placeProcedure(settings);
      return [space, procedure, space.engine.createLedger(procedure), space.engine.allocateReals(3 * this.k)] as const;
    });
  }

  get status(): Status {
    return STATUSES[this.space.engine.procedureStatus(this.procedure)];
  }

  get survivorCount(): number {
    return this.space.engine.survivorCount(this.procedure);
  }

  /** The size of the stage under way, or of the one that the budget refused. */
  get stageTotal(): number {
    return this.space.engine.stageTotal(this.procedure);
  }

  /** NaN for procedures that have none. */
  get tolerance(): number {
    return this.space.engine.procedureTolerance(this.procedure);
  }

  get scalars(): Scalars {
    const [observations, shift, target, notes] = this.scalarView();
    return {
      observations,
      shift,
      target,
      tie: (notes & TIE) !== 0,
      constantDifference: (notes & CONSTANT_DIFFERENCE) !== 0,
    };
  }

  set scalars({ observations, shift, target, tie, constantDifference }: Scalars) {
    this.scalarView().set([
      observations,
      shift,
      target,
      (tie ? TIE : 0) | (constantDifference ? CONSTANT_DIFFERENCE : 0),
    ]);
  }

  private scalarView(): Float64Array {
    return this.space.reals(this.space.engine.ledgerScalars(this.ledger), 4);
  }

  /** Takes an owed observation. Returns false, and changes nothing, if an earlier one is still missing. */
  record(index: number, replication: number, value: number): boolean {
    return this.space.engine.ledgerRecord(this.ledger, index, replication, value) === 1;
  }

  /** An index, a first replication and a count for each open request, end to end. */
  requests(): number[] {
    const length = this.space.engine.ledgerRequests(this.ledger, this.scratch);
    return toArray(this.space.reals(this.scratch, length));
  }

  survivors(): number[] {
    return toArray(this.space.indices(this.space.engine.survivorIds(this.procedure), this.survivorCount));
  }

  /** The `count` survivors with the largest means so far, best first. */
  leaders(count: number): number[] {
    this.space.engine.ledgerRank(this.ledger, count, this.scratch);
    return toArray(this.space.indices(this.scratch, count));
  }

  private columnView(column: Column): Float64Array {
    return this.space.reals(this.space.engine.ledgerColumn(this.ledger, COLUMNS.indexOf(column)), this.k);
  }

  entry(column: Column, index: number): number {
    return this.columnView(column)[index];
  }

  column(column: Column): number[] {
    return toArray(this.columnView(column));
  }

  setColumn(column: Column, values: readonly number[]): void {
    this.columnView(column).set(values);
  }

  private ruleView(part: "sum" | "squares"): Float64Array {
    const { engine } = this.space;
    const pointer = part === "sum" ? engine.survivorSums(this.procedure) : engine.survivorSquares(this.procedure);
    return this.space.reals(pointer, this.survivorCount);
  }

  /** The rule's own statistics, by survivor. */
  rule(part: "sum" | "squares"): number[] {
    return toArray(this.ruleView(part));
  }

  setRule(part: "sum" | "squares", values: readonly number[]): void {
    this.ruleView(part).set(values);
  }

  private savedView(which: number): Float64Array {
    return this.space.reals(this.space.engine.savedColumn(this.procedure, which), this.survivorCount);
  }

  /** One of the columns that the rule's row of the table names. */
  savedColumn(which: number): number[] {
    return toArray(this.savedView(which));
  }

  setSavedColumn(which: number, values: readonly number[]): void {
    this.savedView(which).set(values);
  }

  savedScalars(length: number): number[] {
    return toArray(this.space.reals(this.space.engine.savedScalars(this.procedure), length));
  }

  setSavedScalars(values: readonly number[]): void {
    this.space.reals(this.space.engine.savedScalars(this.procedure), values.length).set(values);
  }

  extraLength(position: number): number {
    return this.space.engine.survivorExtraLength(this.procedure, position);
  }

  /** What else the rule keeps for the survivor at `position`. */
  extra(position: number): number[] {
    return toArray(
      this.space.reals(this.space.engine.survivorExtra(this.procedure, position), this.extraLength(position)),
    );
  }

  setExtra(position: number, values: readonly number[]): void {
    this.space.reals(this.space.engine.survivorExtra(this.procedure, position), values.length).set(values);
  }

  /** One alternative's observations, while the first stage of a rule that keeps them is under way. */
  firstStageRow(index: number, length: number): number[] {
    return toArray(this.space.reals(this.space.engine.firstStageRow(this.procedure, index), length));
  }

  setFirstStageRow(index: number, values: readonly number[]): void {
    this.space.reals(this.space.engine.firstStageRow(this.procedure, index), values.length).set(values);
  }

  /** Loading, step 1: call it on a new ledger, once the columns and scalars are set. */
  loadSurvivors(): void {
    this.space.engine.ledgerLoadSurvivors(this.ledger);
  }

  /** Loading, step 2: once the rule's state is set. Returns whether the stage under way fits it. */
  loadStage(): boolean {
    return this.space.engine.ledgerLoadStage(this.ledger) === 1;
  }

  release(): void {
    this.space.release();
  }
}

/** Several times faster than `Array.from`, which goes through an iterator. */
function toArray(view: Float64Array | Int32Array): number[] {
  const array = new Array<number>(view.length);
  for (let i = 0; i < view.length; i++) array[i] = view[i];
  return array;
}
