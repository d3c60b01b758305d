import { failure, type SelectBestError } from "../../diagnostics.js";
import { keepsAll, keepsRows, signOf } from "../../options/spec.js";
import { FEW_VALUES } from "../../wasm/generated.js";
import { toArray } from "../../wasm/layout.js";
import type { OpenRule } from "../../wasm/open-rule.js";
import type { SavedPart } from "../../wasm/rule-state.js";
import type { SelectionState } from "../state.js";
import { checksumOf } from "./checksum.js";
import { type Checkpoint, FORMAT, needsRows, usesSquares, VERSION } from "./format.js";

/** Engines cap a string near 512 MB, which is about this many numbers. */
const MOST_NUMBERS = 24_000_000;

function tooLarge(): SelectBestError {
  return failure(
    "too-large",
    "This selection's state is too large for a checkpoint (512 MB). With `paired: false`, one holds about 500,000 alternatives.",
  );
}

function indicesOfNonZero(values: readonly number[]): number[] {
  const indices: number[] = [];
  for (let i = 0; i < values.length; i++) if (values[i] !== 0) indices.push(i);
  return indices;
}

function shapeOf({ ledger }: SelectionState): Checkpoint["shape"] {
  const others = ledger.column("others");
  const values = Array.from({ length: FEW_VALUES - 1 }, (_, nth) => ledger.column("otherValues", nth));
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

/** The rule's declared parts of one form, by name; nothing if it has none. */
function partsOf<T>(
  { ledger }: SelectionState,
  form: SavedPart["form"],
  read: (part: SavedPart) => T,
): Record<string, T> | undefined {
  const parts = ledger.savedParts.filter((part) => part.form === form);
  return parts.length > 0 ? Object.fromEntries(parts.map((part) => [part.name, read(part)])) : undefined;
}

function ruleOf(state: SelectionState): Checkpoint["rule"] {
  const { ledger, spec } = state;
  const sum = ledger.rule("sum");
  const rowsOf = ({ view }: SavedPart): number[][] => {
    if (sum.reduce((total, _, position) => total + view(position).length, 0) > MOST_NUMBERS) throw tooLarge();
    return sum.map((_, position) => toArray(view(position)));
  };
  return {
    shift: ledger.scalars.shift,
    sum,
    ...(usesSquares(spec) && { squares: ledger.rule("squares") }),
    ...(needsRows(spec, sum.length) && partsOf(state, "rows", rowsOf)),
    columns: partsOf(state, "column", ({ view }) => toArray(view())),
    scalars: partsOf(state, "scalar", ({ view }) => view()[0]),
    blocks: ledger.open && partsOf(state, "block", ({ view }) => toArray(view())),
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
    sourceDoubts: unlessEmpty(state.sourceDoubts),
    rule: started ? ruleOf(state) : undefined,
    constrained:
      !ledger.open && spec.constraints
        ? {
            ...partsOf(state, "block", ({ view }) => toArray(view())),
            values: ledger.limitValues(started ? 1 : (spec.n0 ?? 0)),
          }
        : undefined,
    observations: keepsAll(spec)
      ? ledger.column("count").map((count, index) => (ledger.open as OpenRule).observations(index, count, signOf(goal)))
      : undefined,
    notes: { zeroVariance: indicesOfNonZero(ledger.column("flat")), constantDifference, tie },
  };
  try {
    return JSON.stringify({ ...body, checksum: checksumOf(body) });
  } catch (error) {
    throw error instanceof RangeError ? tooLarge() : error;
  }
}
