import { Status as EngineStatus, Column as LedgerColumn, Note, type Pointer, Scalar, Statistic } from "./generated.js";
import { type FieldOf, namesOf, packed, toArray } from "./layout.js";
import { OpenRule } from "./open-rule.js";
import { type KernelSettings, placeProcedure } from "./procedure.js";
import { declaredState, type SavedPart } from "./rule-state.js";
import { type Assumption, type Finding, findingOf } from "./shape.js";
import { Traces } from "./traces.js";
import { allocating, explained, type Workspace } from "./workspace.js";

const STATUSES = /* @__PURE__ */ namesOf(EngineStatus);

/** `otherValues` is several columns, which `nth` tells apart. */
export type Column = FieldOf<typeof Statistic> | FieldOf<typeof LedgerColumn>;
export type Status = keyof typeof EngineStatus;

export interface Scalars {
  observations: number;
  shift: number;
  tie: boolean;
  constantDifference: boolean;
}

/** A procedure and a user's observations, larger being better. Arrays that it returns are copies. */
export class Ledger {
  /** Of the first few among many alternatives, and of the last few survivors. */
  readonly traces: Readonly<Record<"first" | "last", Traces>>;
  /** What a checkpoint must hold of the rule, beyond its sums and squares. */
  readonly savedParts: readonly SavedPart[];
  /** If the procedure is an open one. */
  readonly open: OpenRule | undefined;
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
    const { space, procedure } = allocating(() => placeProcedure(settings));
    const { engine } = space;
    this.space = space;
    this.procedure = procedure;
    this.summaries = allocating(() => engine.createSummaries(this.k));
    const [first, last] = [0, 1].map(() =>
      allocating(() => new Traces(space, this.summaries, settings.relativeDelta > 0)),
    );
    this.traces = { first, last };
    this.ledger = allocating(() => engine.createLedger(procedure, this.summaries, first.pointer, last.pointer));
    this.shape = allocating(() => engine.createShape(this.summaries, settings.sign));
    this.scratch = allocating(() => engine.allocateReals(3 * this.k));
    this.savedParts = allocating(() => declaredState(space, procedure));
    this.open = settings.isOpen ? allocating(() => new OpenRule(space, procedure, this.ledger, this.k)) : undefined;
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

  /** How many are still in the running. */
  get survivorCount(): number {
    return this.space.engine.contenderCount(this.procedure);
  }

  /** How many the rule holds state for: the survivors; or all, if it can call some back. */
  get heldCount(): number {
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
    const view = this.scalarView();
    const notes = view[Scalar.notes];
    return {
      observations: view[Scalar.observations],
      shift: view[Scalar.shift],
      tie: (notes & Note.tie) !== 0,
      constantDifference: (notes & Note.constantDifference) !== 0,
    };
  }

  set scalars({ observations, shift, tie, constantDifference }: Scalars) {
    const notes = (tie ? Note.tie : 0) | (constantDifference ? Note.constantDifference : 0);
    this.scalarView().set(packed(Scalar, { observations, shift, notes }));
  }

  private scalarView(): Float64Array {
    return this.space.reals(this.space.engine.ledgerScalars(this.ledger), Scalar.length);
  }

  /** Takes an owed observation. Returns false, and changes nothing, if an earlier one is still missing. */
  record(index: number, replication: number, value: number): boolean {
    try {
      return this.space.engine.ledgerRecord(this.ledger, index, replication, value) === 1;
    } catch (cause) {
      throw explained(cause);
    }
  }

  /** Takes out a survivor that still owes an observation. Returns false, and changes nothing, if it is the last. */
  withdraw(index: number): boolean {
    return this.space.engine.ledgerWithdraw(this.ledger, index) === 1;
  }

  /**
   * Writes an index, a first replication and a count for each request, end to end: for what is open of the stage, or
   * for all of it. Returns how many numbers that is.
   */
  listRequests(part: "open" | "whole", into: number[]): number {
    const length = this.space.engine.ledgerRequests(this.ledger, this.scratch, part === "whole");
    const { numbers } = this.space;
    const start = this.scratch >>> 3;
    for (let n = 0; n < length; n++) {
      // Small integers are faster to use than doubles of the same value.
      const value = numbers[start + n];
      into[n] = value < 0x40000000 ? value | 0 : value;
    }
    return length;
  }

  survivors(): number[] {
    return toArray(this.space.indices(this.space.engine.contenderIds(this.procedure), this.survivorCount));
  }

  /** The `count` survivors with the largest means so far, best first; or the rule's own choice. */
  leaders(count: number): number[] {
    if (this.open) return this.open.named(count);
    const choice = this.space.engine.procedureChoice(this.procedure);
    if (choice >= 0) return [choice];
    this.space.engine.ledgerRank(this.ledger, count, this.scratch);
    return toArray(this.space.indices(this.scratch, count));
  }

  private columnView(column: Column, nth: number = 0): Float64Array {
    const { engine } = this.space;
    const pointer =
      column in Statistic
        ? engine.summariesColumn(this.summaries, Statistic[column as keyof typeof Statistic] + nth)
        : engine.ledgerColumn(this.ledger, LedgerColumn[column as keyof typeof LedgerColumn]);
    return this.space.reals(pointer, this.k);
  }

  entry(column: Column, index: number): number {
    return this.columnView(column)[index];
  }

  column(column: Column, nth?: number): number[] {
    return toArray(this.columnView(column, nth));
  }

  setColumn(column: Column, values: readonly number[], nth?: number): void {
    this.columnView(column, nth).set(values);
  }

  private ruleView(part: "sum" | "squares"): Float64Array {
    const { engine } = this.space;
    const pointer = part === "sum" ? engine.survivorSums(this.procedure) : engine.survivorSquares(this.procedure);
    return this.space.reals(pointer, this.heldCount);
  }

  /** The rule's own statistics, by survivor. */
  rule(part: "sum" | "squares"): number[] {
    return toArray(this.ruleView(part));
  }

  setRule(part: "sum" | "squares", values: readonly number[]): void {
    this.ruleView(part).set(values);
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

  /** With constraints, by index: −1 if it is feasible, 0 if undecided, and else 1 more than the constraint that it went for. */
  verdicts(): number[] {
    return toArray(this.space.reals(this.space.engine.limitVerdicts(this.procedure), this.k));
  }

  /** Whether that metric of an alternative has never varied, though nothing shows that it is bounded. */
  isUnseen(constraint: number, index: number): boolean {
    return this.space.engine.limitIsUnseen(this.procedure, constraint, index) === 1;
  }

  hasStreaks(constraint: number, index: number): boolean {
    return this.space.engine.limitHasStreaks(this.procedure, constraint, index) === 1;
  }

  isSkewed(constraint: number, areIndependent: boolean): boolean {
    return this.space.engine.limitIsSkewed(this.procedure, constraint, areIndependent) === 1;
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
