import { failure, type SelectBestError, show, type Warned } from "../diagnostics.js";
import { PROCEDURES } from "../options/procedures.js";
import { goalFrom, MOST_KEPT, objectiveFrom, PROCEDURE_OPTIONS, specFrom } from "../options/spec.js";
import type { Outcome, Request, Selection, SelectionOptions, Within } from "../options/types.js";
import { expected, fieldsOf, invalid, isList, wholeNumber } from "../validate.js";
import { type Reading, readingOf } from "../work/reading.js";
import { checkSameOptions, loadCheckpoint, openCheckpoint } from "./checkpoint/load.js";
import { saveCheckpoint } from "./checkpoint/save.js";
import { outcomeOf } from "./outcome.js";
import { SelectionState } from "./state.js";

function wrongRequest(message: string): SelectBestError {
  return failure("invalid-request", message);
}

function checkImpasse(state: SelectionState): void {
  const { impasse } = state;
  if (impasse) throw Object.defineProperty(impasse, "outcome", { value: outcomeOf(state), writable: true });
}

/** What is left of the budget after this stage, counting all that is in hand. */
function roomIn(state: SelectionState): number {
  const { ledger, spec } = state;
  if (spec.maxObservations === undefined) return Infinity;
  return (
    spec.maxObservations -
    ledger.scalars.observations -
    state.unused -
    ledger.column("owed").reduce((total, n) => total + n)
  );
}

/** Observations that were asked for ahead count against the budget, needed or not. */
function judged(state: SelectionState): SelectionState {
  state.isSpent = state.offered.size > 0 && state.ledger.status === "running" && roomIn(state) < 0;
  return state;
}

/** What the stage needs, and up to `ahead` more of each survivor, as far as the budget goes. */
function askAhead(state: SelectionState, ahead: number): Request[] {
  const { ledger, spec, offered } = state;
  const survivors = state.survivors();
  const [count, owed] = [ledger.column("count"), ledger.column("owed")];
  const spare = PROCEDURES[spec.procedure].spendsBudget ? 0 : Math.floor(roomIn(state) / survivors.length);
  return survivors.flatMap((index) => {
    const from = state.firstMissing(index);
    const wanted = state.wanted(
      index,
      from,
      Math.min(spec.items ?? Infinity, count[index] + owed[index] + Math.min(ahead, spare)) - from,
    );
    if (wanted <= 0) return [];
    offered.set(index, Math.max(offered.get(index) ?? 0, from + wanted));
    return [{ index, from, count: wanted }];
  });
}

function ask(state: SelectionState, options: unknown): Request[] {
  // Whatever else is passed is ignored, as when `ask` is itself a callback.
  const given = (options as { ahead?: unknown } | null | undefined)?.ahead;
  const ahead = given === undefined ? 0 : wholeNumber("ahead", given, 0);
  checkImpasse(state);
  if (judged(state).isSpent) return [];
  if (ahead > 0 && !state.done) return askAhead(state, ahead);
  const flat: number[] = [];
  state.ledger.listRequests("open", flat);
  const requests: Request[] = [];
  for (let r = 0; r < flat.length; r += 3) {
    requests.push({ index: flat[r], from: flat[r + 1], count: state.wanted(flat[r], flat[r + 1], flat[r + 2]) });
  }
  return requests;
}

function readingsOf(state: SelectionState, index: number, from: number, values: ArrayLike<unknown>): Reading[] {
  return Array.from(values, (value, n) => {
    const reading = readingOf(value);
    const fault = state.faultIn(value, reading, index, from + n);
    if (fault) throw fault.error;
    return reading;
  });
}

/** Gives an open procedure the observations that are in hand, however uneven. */
export function startFrom(state: SelectionState, samples: unknown): void {
  const { ledger, spec } = state;
  if (!ledger.open)
    throw invalid(`'${spec.procedure}' cannot honour \`samples\`: only 'duel' can start from any observations.`);
  if (!Array.isArray(samples) || samples.length !== spec.k || !samples.every(isList))
    throw expected(
      "samples",
      `an array with one array of observations for each of the ${spec.k} alternatives`,
      samples,
    );
  if (samples.reduce((total, { length }) => total + length, 0) > MOST_KEPT)
    throw failure("too-large", `\`samples\` can hold at most ${MOST_KEPT} observations.`);
  for (const [index, sample] of samples.entries()) {
    if (sample.length > (spec.items ?? Infinity))
      throw invalid(
        `\`samples[${index}]\` has ${sample.length} observations, but there are only ${spec.items} \`items\`.`,
      );
    for (const reading of readingsOf(state, index, 0, sample)) state.give(index, reading);
  }
  ledger.open.reopen();
}

/** Checks everything before it records anything, so that a refused call changes nothing. */
function tell(state: SelectionState, request: { index: number; from: number }, values: ArrayLike<unknown>): void {
  const { ledger, spec } = state;
  const index = request?.index;
  if (!Number.isInteger(index) || index < 0 || index >= spec.k) {
    throw wrongRequest(`A request's \`index\` must be a whole number from 0 to ${spec.k - 1}; got ${show(index)}.`);
  }
  if (!isList(values)) throw wrongRequest(`\`values\` must be an array of numbers; got ${show(values)}.`);
  checkImpasse(state);
  const from = state.firstMissing(index);
  const offered = (state.offered.get(index) ?? 0) - from;
  if (state.done && offered <= 0)
    throw wrongRequest(`The selection is done, and takes no more observations of alternative ${index}.`);
  if (request.from !== from) {
    const fault =
      request.from < from ? "repeats observations" : request.from > from ? "skips observations" : "is no number";
    throw wrongRequest(`\`from\` ${fault}: alternative ${index} is at replication ${from}; got ${show(request.from)}.`);
  }
  const owed = ledger.entry("owed", index);
  const wanted = state.wanted(index, from, Math.max(owed, offered));
  if (values.length > wanted) {
    throw wrongRequest(`This stage needs ${wanted} more of alternative ${index}; got ${values.length} \`values\`.`);
  }
  const readings = readingsOf(state, index, from, values);
  for (const [n, reading] of readings.entries()) {
    if (n < owed) state.take(index, from + n, reading);
    else state.hold(index, from + n, reading);
  }
  // Others' held observations can only become owed when a stage ends.
  if (state.early.size > 0 && (ledger.entry("stageCount", index) === 0 || ledger.entry("owed", index) > 0))
    state.catchUp();
  checkImpasse(state);
}

export function selectionOver(state: SelectionState): Selection<Outcome & Warned> {
  return {
    get done(): boolean {
      return judged(state).done && !state.impasse;
    },
    ask: (options) => ask(state, options),
    tell: (request, values) => tell(state, request, values),
    outcome: () => outcomeOf(judged(state)),
    save: () => saveCheckpoint(state),
  };
}

/**
 * Starts a selection that you drive step by step: `ask` what to measure, and `tell` it the observations.
 *
 * @example
 * const selection = createSelection({ k: 3, goal: "max", within: 0.5 });
 * while (!selection.done) {
 *   for (const request of selection.ask()) selection.tell(request, measure(request.index, request.count));
 * }
 * selection.outcome().bestIndex;
 */
export function createSelection(options: SelectionOptions): Selection<Outcome & Warned> {
  return selectionOver(stateAmong(options, []));
}

/** A new state, for alternatives whose names the messages should use. */
export function stateAmong(options: SelectionOptions, names: readonly string[]): SelectionState {
  const fields = fieldsOf(options, "createSelection", [...PROCEDURE_OPTIONS, "k", "goal", "objective", "samples"]);
  const goal = goalFrom(fields.goal);
  const state = new SelectionState(
    specFrom(fields, wholeNumber("k", fields.k, 1)),
    goal,
    objectiveFrom(fields.objective),
  );
  state.nameAt = (index) => names[index];
  if (fields.samples !== undefined) startFrom(state, fields.samples);
  return state;
}

/**
 * Continues from `save()`, or from a checkpoint of `selectBest`; optionally with a larger budget. 'duel' also takes a
 * larger `k`, for alternatives that are added at the end, and another `within`.
 */
export function restoreSelection(
  checkpoint: string,
  options: { maxObservations?: number | undefined; k?: number | undefined; within?: Within | undefined } = {},
): Selection<Outcome & Warned> {
  const fields = fieldsOf(options, "restoreSelection", ["maxObservations", "k", "within"]);
  const saved = openCheckpoint(checkpoint);
  const { k = saved.spec.k, maxObservations = saved.spec.maxObservations, within = saved.spec.within } = fields;
  const spec = specFrom({ ...saved.spec, maxObservations, within }, wholeNumber("k", k, 1));
  checkSameOptions(saved, spec, saved.goal, saved.objective);
  const state = loadCheckpoint(saved, spec);
  state.catchUp();
  return selectionOver(state);
}
