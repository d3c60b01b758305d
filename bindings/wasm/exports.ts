/** An address in the engine's memory. */
export type Pointer = number;
/** WebAssembly returns booleans as 0 or 1. */
type Bit = number;

/** Functions of numbers alone. Each returns NaN if it does not converge. */
export interface Formulas {
  bechhoferConstant(k: number, confidence: number, top: number): number;
  singleStageSize(k: number, confidence: number, top: number, variance: number, delta: number): number;
  singleStagePcs(k: number, top: number, n: number, variance: number, delta: number): number;
  dudewiczDalalConstant(k: number, confidence: number, nu: number): number;
  rinottConstant(k: number, confidence: number, nu: number): number;
  rinottBoundConstant(k: number, confidence: number, nu: number): number;
  approximateSampleSize(k: number, top: number, exponent: number, variance: number, delta: number): number;
  approximateConstant(k: number, confidence: number, nu: number, bound: boolean): number;
  approximateBestDegrees(k: number, confidence: number, bound: boolean): number;
  exactBestDegrees(k: number, confidence: number, noise: number, bound: boolean): number;
  limitingEfficiency(nu: number): number;
  fanHongPairSize(k: number, confidence: number, gap: number, variance: number): number;
  varianceRatioQuantile(nu: number, probability: number): number;
}

/** The simulators' random numbers, which touch no memory. */
export interface Streams {
  uniformAt(seed: number, index: number, replication: number, draw: number): number;
  normalAt(seed: number, index: number, replication: number, draw: number): number;
  seedAt(seed: number, index: number, replication: number): number;
}

/** What `assembly/index.ts` exports. */
export interface Exports extends Formulas, Streams {
  memory: { readonly buffer: ArrayBuffer };
  resetHeap(): Pointer;
  heapEnd(): Pointer;
  allocateReals(length: number): Pointer;

  /** The generator of `evaluate` on its own, for tests and benchmarks. */
  createStream(most: number): Pointer;
  restartStream(stream: Pointer, seed: number, replication: number): void;
  takeNormals(stream: Pointer, count: number): Pointer;
  takeChiSquared(stream: Pointer, degrees: number, count: number, out: Pointer): void;

  sphereRadii(k: number, confidence: number): Pointer;
  stoppingLaw(k: number, confidence: number, nStar: number): Pointer;
  twoStageTotal(variances: Pointer, count: number, hOverDelta: number, nu: number, floor: number): number;
  weightedMaximaLaw(groups: Pointer, count: number, nu: number, threshold: number): number;

  newProcedure(
    kernel: number,
    k: number,
    delta: number,
    confidence: number,
    n0: number,
    knownVariances: Pointer,
    paired: boolean,
    top: number,
    budget: number,
    sign: number,
    relativeDelta: number,
    lowest: number,
    highest: number,
    limits: Pointer,
    limitCount: number,
  ): Pointer;
  procedureChoice(procedure: Pointer): number;
  limitValues(procedure: Pointer, round: number, id: number): Pointer;
  limitIsUnseen(procedure: Pointer, constraint: number, id: number): Bit;
  limitIsSkewed(procedure: Pointer, constraint: number, areIndependent: boolean): Bit;
  procedureStatus(procedure: Pointer): number;
  procedureTolerance(procedure: Pointer): number;
  stageTotal(procedure: Pointer): number;
  firstStageRow(procedure: Pointer, id: number): Pointer;
  survivorCount(procedure: Pointer): number;
  survivorIds(procedure: Pointer): Pointer;
  survivorSums(procedure: Pointer): Pointer;
  survivorSquares(procedure: Pointer): Pointer;
  survivorExtra(procedure: Pointer, position: number): Pointer;
  survivorExtraLength(procedure: Pointer, position: number): number;
  savedColumn(procedure: Pointer, which: number): Pointer;
  savedScalars(procedure: Pointer): Pointer;

  createSummaries(k: number): Pointer;
  summariesAdd(summaries: Pointer, id: number, values: Pointer, count: number): void;
  summariesColumn(summaries: Pointer, statistic: number): Pointer;
  createShape(summaries: Pointer, sign: number): Pointer;
  shapeFinding(shape: Pointer, normal: boolean, independent: boolean): Pointer;
  shapeIsBinary(shape: Pointer): Bit;
  createTraces(summaries: Pointer, singles: number): Pointer;
  tracesRestart(traces: Pointer, from: number): void;
  tracesFollow(traces: Pointer, id: number): void;
  tracesAdd(traces: Pointer, id: number, values: Pointer, count: number): void;
  tracesFrom(traces: Pointer): number;
  tracesSize(traces: Pointer): number;
  tracesIds(traces: Pointer): Pointer;
  tracesRow(traces: Pointer, slot: number): Pointer;
  tracesRowLength(traces: Pointer, slot: number): number;
  createDifferences(traces: Pointer, isRelative: boolean): Pointer;
  differencesFinding(differences: Pointer, leader: number, needsSymmetry: boolean, share: number): Pointer;

  createComparison(
    k: number,
    confidence: number,
    sequential: boolean,
    binary: number,
    values: Pointer,
    start: Pointer,
  ): Pointer;
  comparisonColumn(comparison: Pointer, field: number): Pointer;
  comparisonCompute(comparison: Pointer, leader: number): number;
  comparisonSawConstant(comparison: Pointer): Bit;

  createLedger(procedure: Pointer, summaries: Pointer, first: Pointer, last: Pointer): Pointer;
  ledgerRecord(ledger: Pointer, id: number, replication: number, value: number): Bit;
  ledgerRequests(ledger: Pointer, out: Pointer, whole: boolean): number;
  ledgerWithdraw(ledger: Pointer, id: number): Bit;
  ledgerRank(ledger: Pointer, count: number, out: Pointer): void;
  ledgerColumn(ledger: Pointer, column: number): Pointer;
  ledgerScalars(ledger: Pointer): Pointer;
  ledgerLoadSurvivors(ledger: Pointer): void;
  ledgerLoadStage(ledger: Pointer): Bit;

  createBatch(
    procedure: Pointer,
    means: Pointer,
    variances: Pointer,
    noise: number,
    sample: Pointer,
    sampleSize: number,
    goodWithin: number,
    seed: number,
  ): Pointer;
  batchSetMetric(
    batch: Pointer,
    constraint: number,
    means: Pointer,
    variances: Pointer,
    noise: number,
    sample: Pointer,
    sampleSize: number,
  ): void;
  batchQueue(batch: Pointer, first: number, count: number): void;
  batchRun(batch: Pointer, allowance: number): Bit;
  batchTotals(batch: Pointer): Pointer;
  batchSelections(batch: Pointer): Pointer;
  batchLosses(batch: Pointer): Pointer;

  createSubset(k: number, confidence: number): Pointer;
  subsetAdd(subset: Pointer, index: number, values: Pointer, count: number, sign: number): number;
  subsetScreen(subset: Pointer): number;
  subsetIds(subset: Pointer): Pointer;
}
