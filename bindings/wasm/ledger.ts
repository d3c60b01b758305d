import type { Pointer } from "./exports.js";
import { type KernelSettings, placeProcedure } from "./procedure.js";
import { type Assumption, type Finding, findingOf } from "./shape.js";
import { Traces } from "./traces.js";
import { allocating, type Workspace } from "./workspace.js";

// These follow the enums of `analysis/summaries.ts`, `ledger/ledger.ts` and `state/procedure.ts` in `assembly`.
export const OTHER_VALUES = ["other0", "other1", "other2", "other3"] as const;
const STATISTICS = [
  "count",
  "origin",
  "sum",
  "squares",
  "cubes",
  "least",
  "greatest",
  "others",
  ...OTHER_VALUES,
] as const;
const COLUMNS = [
  ...STATISTICS,
  "eliminatedAt",
  "flat",
  "stageCount",
  "stageSum",
  "stageSquares",
  "owed",
  "withdrawn",
] as const;
const STATUSES = ["running", "complete", "budget", "not-positive", "infeasible"] as const;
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
  /** Of the first few among many alternatives, and of the last few survivors. */
  readonly traces: Readonly<Record<"first" | "last", Traces>>;
  private readonly space: Workspace;
  private readonly procedure: Pointer;
  private readonly ledger: Pointer;
  private readonly summaries: Pointer;
  private readonly shape: Pointer;
  /** Room for three numbers per alternative. */
  private readonly scratch: Pointer;
  private readonly k: number;
  private readonly limitCount: number;

  constructor(settings: KernelSettings) {
    this.k = settings.k;
    this.limitCount = settings.limits.length;
    [this.space, this.procedure, this.summaries, this.traces, this.ledger, this.shape, this.scratch] = allocating(
      () => {
        const { space, procedure } = placeProcedure(settings);
        const { engine } = space;
        const summaries = engine.createSummaries(this.k);
        const [first, last] = [0, 1].map(() => new Traces(space, summaries, settings.relativeDelta > 0));
        const ledger = engine.createLedger(procedure, summaries, first.pointer, last.pointer);
        const shape = engine.createShape(summaries, settings.sign);
        return [space, procedure, summaries, { first, last }, ledger, shape, engine.allocateReals(3 * this.k)] as const;
      },
    );
  }

  /** What in the observations so far contradicts an assumption, if anything. It costs O(k). */
  finding(assumption: Assumption): Finding | undefined {
    return findingOf(this.space, this.shape, assumption);
  }

  /** Whether every observation has been 0 or 1. */
  get isBinary(): boolean {
    return this.space.engine.shapeIsBinary(this.shape) === 1;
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

  /** Takes out a survivor that still owes an observation. Returns false, and changes nothing, if it is the last. */
  withdraw(index: number): boolean {
    return this.space.engine.ledgerWithdraw(this.ledger, index) === 1;
  }

  /** An index, a first replication and a count for each request, end to end: what is open of the stage, or all. */
  requests(part: "open" | "whole"): number[] {
    const length = this.space.engine.ledgerRequests(this.ledger, this.scratch, part === "whole");
    return toArray(this.space.reals(this.scratch, length));
  }

  survivors(): number[] {
    return toArray(this.space.indices(this.space.engine.survivorIds(this.procedure), this.survivorCount));
  }

  /** The `count` survivors with the largest means so far, best first; or the rule's own choice. */
  leaders(count: number): number[] {
    const choice = this.space.engine.procedureChoice(this.procedure);
    if (choice >= 0) return [choice];
    this.space.engine.ledgerRank(this.ledger, count, this.scratch);
    return toArray(this.space.indices(this.scratch, count));
  }

  private columnView(column: Column): Float64Array {
    const { engine } = this.space;
    const which = COLUMNS.indexOf(column);
    const own = which - STATISTICS.length;
    return this.space.reals(
      own < 0 ? engine.summariesColumn(this.summaries, which) : engine.ledgerColumn(this.ledger, own),
      this.k,
    );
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

  /** The constrained metrics of the stage under way, by round, then index, then constraint. */
  limitValues(rounds: number): number[] {
    return toArray(
      this.space.reals(this.space.engine.limitValues(this.procedure, 0, 0), rounds * this.k * this.limitCount),
    );
  }

  /** Call it before `record`. */
  setLimitValues(round: number, index: number, values: readonly number[]): void {
    this.space.reals(this.space.engine.limitValues(this.procedure, round, index), values.length).set(values);
  }

  /** How many `savedScalars` the constrained rule has. */
  get constrainedLength(): number {
    return this.k * (8 + 9 * this.limitCount) + this.limitCount + 1;
  }

  /** With constraints, by index: −1 if it is feasible, 0 if undecided, and else 1 more than the constraint that it went for. */
  verdicts(): number[] {
    return toArray(this.space.reals(this.space.engine.savedColumn(this.procedure, 0), this.k));
  }

  /** Whether that metric of an alternative has never varied, though nothing shows that it is bounded. */
  isUnseen(constraint: number, index: number): boolean {
    return this.space.engine.limitIsUnseen(this.procedure, constraint, index) === 1;
  }

  isSkewed(constraint: number, areIndependent: boolean): boolean {
    return this.space.engine.limitIsSkewed(this.procedure, constraint, areIndependent) === 1;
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
