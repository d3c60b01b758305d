// A selection on observations that were taken elsewhere.
import { samplesIn, traced } from "../analysis/provenance.js";
import type { Provenance, Traced } from "../analysis/types.js";
import { guaranteeGiven, nameOrIndex, SelectBestError, type Warned } from "../diagnostics.js";
import { withGateChecked } from "../options/gate.js";
import { PROCEDURE_OPTIONS } from "../options/spec.js";
import type { Observation, Outcome, Request, SelectionOptions } from "../options/types.js";
import { fieldsOf, invalid } from "../validate.js";
import { readingOf } from "../work/reading.js";
import { selectionOver, startFrom, stateAmong } from "./ask-tell.js";
import { contradictionOf } from "./contradiction.js";
import type { SelectionState } from "./state.js";

/** The options of `replay`. */
export interface ReplayOptions extends Omit<SelectionOptions, "k" | "samples"> {
  /** Also ask for up to this many more of each survivor, to measure in fewer batches. */
  ahead?: number | undefined;
}

/** The result of `replay`. */
export interface Replay extends Omit<Outcome, "diagnostics">, Warned, Traced {
  /** Whether it needs no more observations. */
  done: boolean;
  /** What to measure next. */
  requests: (Request & { name: string })[];
  /** How many of the observations it has not taken. */
  unused: number;
  /** Once it is done: the name of the selected alternative. */
  best?: string;
  /** The observations that it took; with `objective`, that metric's. */
  samples: number[][];
  /** As the observations had it: entry r of every sample shares its noise. */
  paired: boolean;
}

/** Counts the rows that were not taken as measured ahead, and so against the budget. */
function holdRest(state: SelectionState, samples: readonly Observation[][]): void {
  for (const [index, taken] of state.ledger.column("count").entries()) {
    const sample = samples[index];
    state.offered.set(index, sample.length);
    for (let n = taken; n < sample.length; n++) state.hold(index, n, readingOf(sample[n]));
  }
}

/** Feeds the samples to the selection until it ends or they run out. Returns what it then asks for. */
function feed(state: SelectionState, samples: readonly Observation[][], ahead: number | undefined): Request[] {
  const selection = selectionOver(state);
  if (state.ledger.open) startFrom(state, samples);
  for (let complete = !state.ledger.open; complete && !selection.done; ) {
    for (const request of selection.ask()) {
      const values = samples[request.index].slice(request.from, request.from + request.count);
      complete &&= values.length === request.count;
      selection.tell(request, values);
    }
  }
  if (ahead) holdRest(state, samples);
  return selection.ask({ ahead }).flatMap(({ index, from, count }) => {
    const has = Math.max(from, samples[index].length);
    return from + count > has ? [{ index, from: has, count: from + count - has }] : [];
  });
}

/**
 * Runs a selection on each alternative's observations, in their order, and gives the winner or what to measure next.
 * With `within` it uses them all, however uneven. If none is feasible, the error's `outcome` is the result.
 *
 * @example
 * const { done, best, requests } = replay(await readObservations(text), { goal: "max", delta: 0.5 });
 */
export function replay(
  observations: Provenance & { samples?: readonly ArrayLike<Observation>[] | undefined; paired?: boolean | undefined },
  options: ReplayOptions,
): Replay {
  fieldsOf(options, "replay", [...PROCEDURE_OPTIONS, "goal", "objective", "ahead"]);
  const { ahead, ...rest } = options;
  const { samples: given, provenance } = samplesIn(observations);
  const samples = given.map((sample) => Array.from(sample as ArrayLike<Observation>));
  const { objective } = options;
  const outputOf = (x: Observation): number => Number(objective === undefined ? x : Object(x)[objective]);
  if (observations.paired && options.paired === false && options.within !== undefined)
    throw invalid("`paired: false` needs independent alternatives, and these observations are paired.");
  const state = stateAmong({ ...rest, k: samples.length }, provenance.names ?? []);
  const selection = selectionOver(state);

  function resultWith(requests: Request[], done: boolean): Replay {
    const outcome = selection.outcome();
    const outputs = samples.map((sample) => sample.map(outputOf));
    const contradiction = selection.done ? contradictionOf(outcome, provenance.names, outputs) : undefined;
    const { diagnostics: ofReader = [], names } = provenance;
    const found = ofReader.concat(contradiction ?? []);
    return withGateChecked({
      done,
      requests: requests.map((request) => ({ name: nameOrIndex(names, request.index), ...request })),
      unused: samples.reduce((total, sample) => total + sample.length, 0) - outcome.observations,
      ...(selection.done && { best: nameOrIndex(names, outcome.bestIndex) }),
      ...outcome,
      guarantee: guaranteeGiven(outcome.guarantee, found),
      ...traced({ ...provenance, diagnostics: outcome.diagnostics }, found),
      samples: outputs.map((sample, i) => sample.slice(0, outcome.estimates[i].count)),
      paired: observations.paired === true,
    });
  }

  try {
    return resultWith(feed(state, samples, ahead), selection.done);
  } catch (error) {
    if (error instanceof SelectBestError && error.code === "infeasible") error.outcome = resultWith([], true);
    throw error;
  } finally {
    state.ledger.release();
  }
}
