import { failure, messageOf, type SelectBestError, show } from "../../diagnostics.js";
import { PROCEDURES } from "../../options/procedures.js";
import {
  goalFrom,
  keepsAll,
  keepsRows,
  objectiveFrom,
  PROCEDURE_OPTIONS,
  type Spec,
  signOf,
  specFrom,
} from "../../options/spec.js";
import type { Goal } from "../../options/types.js";
import { fieldsOf, seedFrom, wholeNumber } from "../../validate.js";
import { FEW_VALUES } from "../../wasm/generated.js";
import { MOST_TRACED } from "../../wasm/traces.js";
import { readingOf } from "../../work/reading.js";
import { doubtsOfLatecomers } from "../assumptions.js";
import { SelectionState } from "../state.js";
import { checksumOf } from "./checksum.js";
import { type Checkpoint, FORMAT, needsRows, usesSquares, VERSION } from "./format.js";
import { migrated } from "./migrate.js";
import { isReopened, reopened } from "./reopen.js";

export function refused(reason: string): SelectBestError {
  return failure("invalid-checkpoint", `This checkpoint cannot be used: ${reason}.`);
}

function demand(condition: unknown, part: string): asserts condition {
  if (!condition) throw refused(`it is damaged (\`${part}\` does not fit the rest)`);
}

function numbers(
  part: string,
  value: unknown,
  length: number,
  valid: (x: number) => boolean = Number.isFinite,
): number[] {
  demand(
    Array.isArray(value) && value.length === length && value.every((x) => typeof x === "number" && valid(x)),
    part,
  );
  return value;
}

const isCount = (x: number): boolean => Number.isSafeInteger(x) && x >= 0;
const isSquares = (x: number): boolean => Number.isFinite(x) && x >= 0;

/** A checkpoint whose format, checksum and options are sound. */
export interface Opened {
  body: Checkpoint;
  spec: Spec;
  goal: Goal;
  objective: string | undefined;
}

/** No checkpoint of ours is nested deeply enough to overflow the stack. */
function checksumUnlessTooDeep(body: Checkpoint): string {
  try {
    return checksumOf(body);
  } catch {
    throw refused("it is damaged (it is nested too deeply)");
  }
}

export function openCheckpoint(text: unknown): Opened {
  if (typeof text !== "string") throw refused(`it must be the string that was saved, and is ${show(text)}`);
  let parsed: (Checkpoint & { checksum?: string }) | null;
  try {
    parsed = JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch {
    throw refused("it is damaged or cut short (it is not valid JSON)");
  }
  if (parsed?.format !== FORMAT) throw refused(`it is damaged, or is not a ${FORMAT}`);
  const { checksum, ...body } = parsed;
  if (body.version > VERSION) {
    throw refused(
      `its format version ${body.version} is newer than this release reads (${VERSION}). Upgrade select-best`,
    );
  }
  demand(Number.isInteger(body.version) && body.version >= 1, "version");
  if (checksum !== checksumUnlessTooDeep(body)) throw refused("it is damaged (its checksum does not match)");
  try {
    const options = fieldsOf(body.options, "A checkpoint", [...PROCEDURE_OPTIONS, "k", "goal", "objective"]);
    if (body.source) seedFrom(body.source.seed ?? null);
    return {
      body,
      spec: specFrom(options, wholeNumber("k", options.k, 1)),
      goal: goalFrom(options.goal),
      objective: objectiveFrom(options.objective),
    };
  } catch (error) {
    throw refused(`it is damaged (${messageOf(error)})`);
  }
}

/**
 * Refuses options that would not continue the saved run. Only the budget may differ, by growing. An open procedure
 * takes any budget, another `within`, and more alternatives, whose number also sets the default `n0`.
 */
export function checkSameOptions(saved: Opened, spec: Spec, goal: Goal, objective: string | undefined): void {
  const before = { ...saved.spec, goal: saved.goal, objective: saved.objective };
  const now = { ...spec, goal, objective };
  const { isOpen } = PROCEDURES[before.procedure];
  if (isOpen ? now.k < before.k : now.k !== before.k)
    throw refused(`it is for ${before.k} alternatives, and there are ${now.k}`);
  const free = isOpen ? ["within", "maxObservations", ...(now.k > before.k ? ["n0"] : [])] : [];
  for (const name of [...PROCEDURE_OPTIONS, "goal", "objective"] as const) {
    if (free.includes(name)) continue;
    if (name === "maxObservations") {
      if ((now[name] ?? Infinity) >= (before[name] ?? Infinity)) continue;
      throw refused(`\`${name}\` can only grow, and it was ${before[name] ?? "unlimited"} but is now ${now[name]}`);
    }
    checkSame(name, before[name], now[name]);
  }
}

export function checkSame(name: string, before: unknown, now: unknown): void {
  if (JSON.stringify(before) === JSON.stringify(now)) return;
  const shown = (value: unknown): string =>
    Array.isArray(value) && value.length <= 5 ? JSON.stringify(value) : show(value);
  throw refused(`it was saved with other options: \`${name}\` was ${shown(before)}, and is now ${shown(now)}`);
}

/** `spec` is the checkpoint's own, or one that `checkSameOptions` has passed. */
export function loadCheckpoint({ body: saved, spec: before, goal, objective }: Opened, spec: Spec): SelectionState {
  // A checksum of fewer alternatives no longer says anything.
  const source = saved.source && spec.k > before.k ? { ...saved.source, alternatives: undefined } : saved.source;
  const state = new SelectionState(spec, goal, objective, source);
  const { ledger } = state;
  demand(saved.alternatives && saved.stage && saved.notes && Array.isArray(saved.early), "its outline");
  const isAfresh = isReopened(before, spec);
  const stored = isAfresh ? reopened(saved, spec.k) : saved;
  const settled = loadColumns(state, stored);
  const body = migrated(stored, spec, goal);
  loadShape(state, body.shape);
  loadTraces(state, body);
  loadTallies(state, body);
  const started = body.rule !== undefined;
  demand(ledger.open ? started : settled.every((count, i) => count > 0 === started || state.dropped.has(i)), "rule");
  ledger.loadSurvivors();
  demand(ledger.heldCount >= (started && !ledger.open ? (spec.top ?? 1) : spec.k), "alternatives.eliminatedAt");
  if (keepsAll(spec)) loadObservations(state, body);
  if (started) loadRule(state, body, before.k);
  else if (keepsRows(spec)) loadFirstStage(state, body);
  if (spec.constraints && !ledger.open)
    loadConstrained(state, body, spec.constraints.length * (started ? 1 : (spec.n0 ?? 0)));
  if (isAfresh) ledger.open?.reopen();
  else demand(ledger.loadStage(), "stage");
  loadEarly(state, body);
  loadSimulators(state, body);
  if (spec.k > before.k) state.sourceDoubts.push(...doubtsOfLatecomers(state));
  return state;
}

function loadObservations({ ledger, goal }: SelectionState, { observations, alternatives }: Checkpoint): void {
  alternatives.count.forEach((count, index) => {
    ledger.open?.restore(index, numbers("observations", observations?.[index], count), signOf(goal));
  });
}

/** Returns each alternative's count before the stage under way. */
function loadColumns({ ledger, spec }: SelectionState, { alternatives, stage, notes, rule }: Checkpoint): number[] {
  const { k } = spec;
  const count = numbers("alternatives.count", alternatives.count, k, isCount);
  ledger.setColumn("count", count);
  ledger.setColumn("origin", numbers("alternatives.origin", alternatives.origin, k));
  ledger.setColumn("sum", numbers("alternatives.sum", alternatives.sum, k));
  ledger.setColumn("squares", numbers("alternatives.squares", alternatives.squares, k, isSquares));
  ledger.setColumn("eliminatedAt", numbers("alternatives.eliminatedAt", alternatives.eliminatedAt, k, isCount));

  const indices = (part: string, value: number[]): number[] =>
    numbers(part, value, value?.length, (i) => isCount(i) && i < k);
  const spread = (where: number[], values: number[]): number[] => {
    const column = new Array<number>(k).fill(0);
    for (let n = 0; n < where.length; n++) column[where[n]] = values[n];
    return column;
  };
  const answered = indices("stage.index", stage.index);
  const stageCount = spread(answered, numbers("stage.count", stage.count, answered.length, isCount));
  ledger.setColumn("stageCount", stageCount);
  ledger.setColumn("stageSum", spread(answered, numbers("stage.sum", stage.sum, answered.length)));
  ledger.setColumn(
    "stageSquares",
    spread(answered, numbers("stage.squares", stage.squares, answered.length, isSquares)),
  );
  const flat = indices("notes.zeroVariance", notes.zeroVariance);
  ledger.setColumn("flat", spread(flat, new Array<number>(flat.length).fill(1)));

  const [shift] = numbers("rule", [rule ? rule.shift : 0], 1);
  const observations = count.reduce((total, n) => total + n, 0);
  ledger.scalars = { observations, shift, tie: notes.tie, constantDifference: notes.constantDifference };
  demand(
    count.every((n, i) => n >= stageCount[i]),
    "stage.count",
  );
  return count.map((n, i) => n - stageCount[i]);
}

function loadShape({ ledger, spec: { k } }: SelectionState, shape: Checkpoint["shape"]): void {
  demand(Array.isArray(shape?.fewValues), "shape");
  for (const name of ["cubes", "least", "greatest"] as const)
    ledger.setColumn(name, numbers(`shape.${name}`, shape[name], k));
  const others = new Array<number>(k).fill(FEW_VALUES);
  const columns = Array.from({ length: FEW_VALUES - 1 }, () => new Array<number>(k).fill(0));
  for (const entry of shape.fewValues) {
    const [index, ...values] = numbers("shape.fewValues", entry, entry?.length);
    demand(isCount(index) && index < k && values.length <= columns.length, "shape.fewValues");
    others[index] = values.length;
    for (const [n, value] of values.entries()) columns[n][index] = value;
  }
  ledger.setColumn("others", others);
  for (const [nth, column] of columns.entries()) ledger.setColumn("otherValues", column, nth);
}

/** An earlier version has none. Its last survivors are then followed from here on. */
function loadTraces({ ledger, spec: { k } }: SelectionState, { traces }: Checkpoint): void {
  for (const name of ["first", "last"] as const) {
    const saved = traces?.[name];
    const part = `traces.${name}`;
    if (saved !== undefined) {
      const index = numbers(part, saved?.index, saved?.index?.length, (i) => isCount(i) && i < k);
      demand(isCount(saved.from) && index.length <= MOST_TRACED && new Set(index).size === index.length, part);
      for (const slot of index.keys()) numbers(part, saved.sums?.[slot], saved.sums?.[slot]?.length);
    }
    demand(ledger.traces[name].load(saved), part);
  }
}

/** `savedK` is the number of alternatives that it was saved for. Any others keep the rows that they start with. */
function loadRule({ ledger, spec }: SelectionState, { rule }: Checkpoint, savedK: number): void {
  const size = ledger.heldCount;
  ledger.setRule("sum", numbers("rule.sum", rule?.sum, size));
  if (usesSquares(spec)) ledger.setRule("squares", numbers("rule.squares", rule?.squares, size, isSquares));
  for (const { name, form, view } of ledger.savedParts) {
    if (form === "column") view().set(numbers(`rule.columns.${name}`, rule?.columns?.[name], size));
    if (form === "scalar") view().set(numbers("rule.scalars", [rule?.scalars?.[name]], 1, isSquares));
    if (form === "block" && ledger.open)
      view().set(numbers(`rule.blocks.${name}`, rule?.blocks?.[name], view().length));
    if (form !== "rows" || !needsRows(spec, size)) continue;
    const rows = rule?.[name] as unknown[] | undefined;
    for (let position = 0; position < Math.min(size, savedK); position++)
      view(position).set(numbers(`rule.${name}`, rows?.[position], view(position).length));
  }
}

function loadConstrained({ ledger, spec }: SelectionState, { constrained }: Checkpoint, valuesEach: number): void {
  for (const { name, form, view } of ledger.savedParts)
    if (form === "block") view().set(numbers(`constrained.${name}`, constrained?.[name], view().length));
  ledger.setLimitValues(0, 0, numbers("constrained.values", constrained?.values, valuesEach * spec.k));
}

function loadFirstStage({ ledger, spec }: SelectionState, { stage }: Checkpoint): void {
  stage.index.forEach((index, n) => {
    demand(stage.count[n] <= (spec.n0 ?? 0), "stage.count");
    ledger.setFirstStageRow(index, numbers("stage.values", stage.values?.[n], stage.count[n]));
  });
}

function loadTallies(state: SelectionState, body: Checkpoint): void {
  const { metrics = [], dropped = [] } = body;
  const { k, procedure } = state.spec;
  const isIndex = (x: number): boolean => isCount(x) && x < k;
  const isTable = (list: unknown): boolean => Array.isArray(list) && list.every(Array.isArray);
  demand(isTable(metrics), "metrics");
  for (const [index, name, ...sums] of metrics) {
    numbers("metrics", sums, sums.length === 3 ? 3 : 4);
    demand(isIndex(index) && typeof name === "string" && sums[0] > 0 && (sums[3] ?? 0) >= 0, "metrics");
    state.metrics.sums.set(index, (state.metrics.sums.get(index) ?? new Map()).set(name, sums));
  }
  for (const name of ["failures", "retried", "retriedTimeouts"] as const) {
    const { [name]: counts = [] } = body;
    demand(isTable(counts), name);
    for (const [index, count] of counts) {
      demand(isIndex(index) && isCount(count), name);
      state[name].set(index, count);
    }
  }
  for (const index of numbers("dropped", dropped, dropped?.length, isIndex)) state.dropped.add(index);
  if (state.dropped.size === 0) return;
  demand(state.dropped.size < k && PROCEDURES[procedure].drops, "dropped");
  state.ledger.setColumn(
    "withdrawn",
    Array.from({ length: k }, (_, i) => Number(state.dropped.has(i))),
  );
}

function loadSimulators(state: SelectionState, { workerSimulators = [], sourceDoubts = [] }: Checkpoint): void {
  demand(
    Array.isArray(workerSimulators) && workerSimulators.every((digest) => typeof digest === "string"),
    "workerSimulators",
  );
  for (const digest of workerSimulators) state.simulators.add(digest);
  demand(
    Array.isArray(sourceDoubts) &&
      sourceDoubts.every((one) => typeof one?.code === "string" && typeof one.message === "string"),
    "sourceDoubts",
  );
  state.sourceDoubts.push(...sourceDoubts);
}

function loadEarly(state: SelectionState, { early, lookedAhead, offered = [] }: Checkpoint): void {
  state.lookedAhead = lookedAhead === true;
  demand(Array.isArray(offered), "offered");
  for (const entry of offered) state.offered.set(...(numbers("offered", entry, 2, isCount) as [number, number]));
  for (const entry of early) {
    demand(Array.isArray(entry), "early");
    const [index, replication, value] = entry;
    demand(isCount(index) && index < state.spec.k && isCount(replication), "early");
    const ahead = replication - state.ledger.entry("count", index);
    const reading = readingOf(value);
    const wasAsked =
      state.lookedAhead || ahead < state.ledger.entry("owed", index) || replication < (state.offered.get(index) ?? 0);
    demand(ahead >= 0 && wasAsked && !state.faultIn(value, reading, index, replication), "early");
    state.hold(index, replication, reading);
  }
}
