import { failure, type SelectBestError } from "../../diagnostics.js";
import { PROCEDURES } from "../../options/procedures.js";
import { keepsRows } from "../../options/spec.js";
import { OTHER_VALUES } from "../../wasm/ledger.js";
import type { SelectionState } from "../state.js";
import { checksumOf } from "./checksum.js";
import { type Checkpoint, extraOf, FORMAT, savedPartsOf, usesSquares, VERSION } from "./format.js";

/** Engines cap a string near 512 MB, which is about this many numbers. */
const MOST_NUMBERS = 24_000_000;

function tooLarge(): SelectBestError {
  return failure(
    "too-large",
    "This selection's state is too large for a checkpoint (512 MB). `paired: false` needs far less.",
  );
}

function indicesOfNonZero(values: readonly number[]): number[] {
  const indices: number[] = [];
  for (let i = 0; i < values.length; i++) if (values[i] !== 0) indices.push(i);
  return indices;
}

function shapeOf({ ledger }: SelectionState): Checkpoint["shape"] {
  const others = ledger.column("others");
  const values = OTHER_VALUES.map((name) => ledger.column(name));
  const fewValues: number[][] = [];
  others.forEach((count, i) => {
    if (count <= values.length) fewValues.push([i, ...values.slice(0, count).map((column) => column[i])]);
  });
  return {
    cubes: ledger.column("cubes"),
    least: ledger.column("least"),
    greatest: ledger.column("greatest"),
    fewValues,
  };
}

function stageOf({ ledger, spec }: SelectionState, started: boolean): Checkpoint["stage"] {
  const counts = ledger.column("stageCount");
  const index = indicesOfNonZero(counts);
  const pick = (column: readonly number[]): number[] => index.map((i) => column[i]);
  return {
    index,
    count: pick(counts),
    sum: pick(ledger.column("stageSum")),
    squares: pick(ledger.column("stageSquares")),
    ...(keepsRows(spec) && !started && { values: index.map((i) => ledger.firstStageRow(i, counts[i])) }),
  };
}

function ruleOf({ ledger, spec }: SelectionState): Checkpoint["rule"] {
  const { shift, target } = ledger.scalars;
  const sum = ledger.rule("sum");
  const { savesTarget } = PROCEDURES[spec.procedure];
  const { savedColumns, savedScalars } = savedPartsOf(spec);
  const scalars = ledger.savedScalars(savedScalars?.length ?? 0);
  const extra = extraOf(spec, sum.length);
  if (extra && sum.reduce((total, _, position) => total + ledger.extraLength(position), 0) > MOST_NUMBERS)
    throw tooLarge();
  return {
    shift,
    ...(savesTarget && { target }),
    sum,
    ...(usesSquares(spec) && { squares: ledger.rule("squares") }),
    ...(extra && { [extra]: sum.map((_, position) => ledger.extra(position)) }),
    columns: savedColumns && Object.fromEntries(savedColumns.map((name, which) => [name, ledger.savedColumn(which)])),
    scalars: savedScalars && Object.fromEntries(savedScalars.map((name, which) => [name, scalars[which]])),
  };
}

export function saveCheckpoint(state: SelectionState): string {
  const { ledger, spec, goal, objective, source } = state;
  const { tie, constantDifference } = ledger.scalars;
  const started = state.isPastFirstStage;
  const unlessEmpty = <T>(list: T[]): T[] | undefined => (list.length > 0 ? list : undefined);
  const body: Checkpoint = {
    format: FORMAT,
    version: VERSION,
    options: { ...spec, goal, objective },
    source,
    alternatives: {
      count: ledger.column("count"),
      origin: ledger.column("origin"),
      sum: ledger.column("sum"),
      squares: ledger.column("squares"),
      eliminatedAt: ledger.column("eliminatedAt"),
    },
    shape: shapeOf(state),
    traces: { first: ledger.traces.first.save(), last: ledger.traces.last.save() },
    stage: stageOf(state, started),
    early: [...state.early].flatMap(([index, values]) =>
      [...values].map(([replication, value]): Checkpoint["early"][number] => [index, replication, value]),
    ),
    metrics: unlessEmpty(
      [...state.metrics.sums].flatMap(([index, own]) =>
        [...own].map(([name, sums]): NonNullable<Checkpoint["metrics"]>[number] => [index, name, ...sums]),
      ),
    ),
    failures: unlessEmpty([...state.failures]),
    retried: unlessEmpty([...state.retried]),
    retriedTimeouts: unlessEmpty([...state.retriedTimeouts]),
    dropped: unlessEmpty([...state.dropped]),
    lookedAhead: state.looksAhead || state.lookedAhead || undefined,
    offered: unlessEmpty([...state.offered]),
    workerSimulators: unlessEmpty([...state.simulators]),
    rule: started ? ruleOf(state) : undefined,
    constrained: spec.constraints && {
      state: ledger.savedScalars(ledger.constrainedLength),
      values: ledger.limitValues(started ? 1 : (spec.n0 ?? 0)),
    },
    notes: { zeroVariance: indicesOfNonZero(ledger.column("flat")), constantDifference, tie },
  };
  try {
    return JSON.stringify({ ...body, checksum: checksumOf(body) });
  } catch (error) {
    throw error instanceof RangeError ? tooLarge() : error;
  }
}
