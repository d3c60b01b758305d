import { type Diagnostic, nameOf, type Warned } from "../diagnostics.js";
import { PROCEDURES, proceduresThat } from "../options/procedures.js";
import { checkEnds, goalFrom, objectiveFrom, PROCEDURE_OPTIONS, type Spec, specFrom } from "../options/spec.js";
import type { Outcome, SelectOptions, Simulator } from "../options/types.js";
import {
  abortSignal,
  callback,
  expected,
  type Fields,
  fieldsOf,
  flag,
  invalid,
  isObservation,
  numberBetween,
  secondsFrom,
  seedFrom,
  timeoutFrom,
  wholeNumber,
} from "../validate.js";
import { executorOf } from "../work/executor.js";
import { type Source, shuffled } from "../work/replication.js";
import { checksumOf } from "./checkpoint/checksum.js";
import { checkSame, checkSameOptions, loadCheckpoint, openCheckpoint, refused } from "./checkpoint/load.js";
import { outcomeOf } from "./outcome.js";
import { type Hooks, Run } from "./run.js";
import { sampleLocally } from "./sample-locally.js";
import { sampleRemotely } from "./sample-remotely.js";
import { SelectionState } from "./state.js";

export const SELECT_OPTIONS = [
  ...PROCEDURE_OPTIONS,
  "alternatives",
  "simulate",
  "goal",
  "seed",
  "commonRandomNumbers",
  "concurrency",
  "runner",
  "signal",
  "onProgress",
  "onCheckpoint",
  "resume",
  "objective",
  "retries",
  "onFailure",
  "timeout",
  "onObservation",
  "lookahead",
  "timeLimit",
];

function itemsFrom(value: unknown): readonly unknown[] | undefined {
  if (value === undefined || (Array.isArray(value) && value.length > 0)) return value;
  throw expected("items", "an array with at least one test item", value);
}

function checksumIfPlain(value: unknown): string | undefined {
  try {
    return checksumOf(value);
  } catch {
    return undefined;
  }
}

/** A new state, or the one that `resume` holds. */
function stateFor(
  fields: Fields,
  k: number,
  { fingerprint, simulator, scripts, inRounds }: Context,
): [SelectionState, Source] {
  const goal = goalFrom(fields.goal);
  const items = itemsFrom(fields.items);
  const objective = objectiveFrom(fields.objective);
  const spec = specFrom({ ...fields, items: items?.length }, k);
  if (inRounds) spec.inRounds = true;
  if ((fields.timeLimit ?? fields.signal) === undefined) checkEnds(spec);
  const commonRandomNumbers = flag("commonRandomNumbers", fields.commonRandomNumbers) ?? false;
  if (commonRandomNumbers && spec.paired === false && PROCEDURES[spec.procedure].isOpen) {
    throw invalid(
      "`paired: false` cannot be honoured together with `commonRandomNumbers`: it needs independent alternatives. Leave out one of the two.",
    );
  }
  if (commonRandomNumbers && !spec.paired && !PROCEDURES[spec.procedure].bets) {
    throw invalid(
      `'${spec.procedure}' cannot honour \`commonRandomNumbers\` with these options: they are valid only for 'duel' and 'betting', and for 'kn', 'kn++' and 'fan-hong' with \`paired\`, estimated variances.`,
    );
  }
  const saved = fields.resume === undefined ? undefined : openCheckpoint(fields.resume);
  const before = saved?.body.source;
  const seed = seedFrom(fields.seed === undefined ? before?.seed : fields.seed);
  const source = {
    seed,
    commonRandomNumbers,
    alternatives: fingerprint?.(k) ?? (k === saved?.spec.k ? before?.alternatives : undefined),
    simulator: simulator ?? before?.simulator,
    items: items && checksumIfPlain(items),
    scripts: scripts ?? before?.scripts,
  };
  if (!saved) return [new SelectionState(spec, goal, objective, source), source];

  // An alternative that is added at the front also moves the baseline, which would be the wrong thing to blame.
  const isOther =
    k >= saved.spec.k && before?.alternatives && fingerprint && before.alternatives !== fingerprint(saved.spec.k);
  if (isOther && saved.spec.within !== undefined && k > saved.spec.k)
    throw refused("it was saved for other alternatives, and new ones must come after those");
  checkSameOptions(saved, spec, goal, objective);
  if (before) {
    checkSame("seed", before.seed, seed);
    checkSame("commonRandomNumbers", before.commonRandomNumbers, commonRandomNumbers);
    if (isOther) throw refused("it was saved for other alternatives");
    if (before.items && source.items && before.items !== source.items) throw refused("it was saved for other `items`");
  }
  const state = loadCheckpoint(saved, spec);
  state.source = source;
  return [state, source];
}

function onFailureFrom(value: unknown, { procedure, range, constraints, gate }: Spec): Hooks["onFailure"] {
  if (value === undefined || value === "stop") return undefined;
  if (value === "drop") {
    if (gate !== undefined)
      throw invalid("`gate` cannot be honoured together with `onFailure` 'drop': a verdict needs every alternative.");
    if (PROCEDURES[procedure].drops) return value;
    throw invalid(
      `'${procedure}' cannot honour \`onFailure\` 'drop': only ${proceduresThat((traits) => traits.drops)} can lose an alternative.`,
    );
  }
  if (!isObservation(value)) throw expected("onFailure", "'stop', 'drop', or a finite number to record", value);
  if (constraints)
    throw invalid("With constraints, `onFailure` cannot be a number: that gives the other metrics no value.");
  return range ? numberBetween("onFailure", value, ...range) : value;
}

/** What the command line knows of a run, and wants to know, beyond its options. */
export interface Context extends Pick<Hooks, "onDoubt" | "verify">, Pick<Spec, "inRounds"> {
  /** For checkpoints to record: a checksum of the first `count` alternatives, words for the simulator, and a checksum of its scripts. */
  fingerprint?: (count: number) => string;
  simulator?: string;
  scripts?: string | undefined;
  /** For messages, in place of each alternative's `name`. */
  names?: readonly string[];
  /** Called once the options and any checkpoint have passed, before the first call. */
  onStart?: (start: Start) => void;
}

export interface Start {
  /** The standings, at any time during the run. It costs O(k). */
  outcome(): Outcome & Warned;
  /** What the stage under way still needs. */
  owed(): number;
  /** If the run is in rounds: the one that a call which starts now is in, from 0. */
  round(): number;
  /** Takes away the proof, in the result and in every later checkpoint. Only the first doubt of each code is kept. */
  doubt(found: Diagnostic): void;
}

export async function selectAmong<T, Item = never>(
  options: SelectOptions<T, Item>,
  context: Context = {},
): Promise<Outcome & Warned & { best: T; seed: number }> {
  const fields = fieldsOf(options, "selectBest", SELECT_OPTIONS);
  if (!Array.isArray(fields.alternatives) || fields.alternatives.length === 0) {
    throw expected("alternatives", "an array with at least one entry", fields.alternatives);
  }
  const executor = executorOf(fields.runner);
  const simulate = callback("simulate", options.simulate);
  if (executor && !executor.hasSimulator) {
    throw invalid(
      "`runner` has no simulator, and a `simulate` function cannot be sent to it. Pass threadRunner({ simulator }) a module.",
    );
  }
  executor?.checkAlternatives(fields.alternatives);
  if (!executor && !simulate) throw expected("simulate", "a function that returns one observation", undefined);
  const concurrency =
    fields.concurrency === undefined || fields.concurrency === Infinity
      ? (options.concurrency ?? (executor ? Infinity : 1))
      : wholeNumber("concurrency", fields.concurrency, 1);
  const retries = fields.retries === undefined ? 0 : wholeNumber("retries", fields.retries, 0);
  const timeout = timeoutFrom(fields.timeout);
  const [state, source] = stateFor(fields, options.alternatives.length, context);
  const hooks: Hooks = {
    signal: abortSignal(fields.signal),
    onProgress: callback("onProgress", options.onProgress),
    onCheckpoint: callback("onCheckpoint", options.onCheckpoint),
    onObservation: callback("onObservation", options.onObservation),
    onFailure: onFailureFrom(fields.onFailure, state.spec),
    timeLimit: fields.timeLimit === undefined ? undefined : secondsFrom("timeLimit", fields.timeLimit),
    onDoubt: context.onDoubt,
    verify: context.verify,
  };
  state.looksAhead = flag("lookahead", fields.lookahead) ?? false;
  state.countsFailures = hooks.onFailure !== undefined;
  const alternatives = options.alternatives.slice();
  state.nameAt = (index) => context.names?.[index] ?? nameOf(alternatives[index]);
  const items = options.items && shuffled(options.items, source.seed);
  if (items) executor?.checkAlternatives(items);
  const sampling = { source, alternatives, items, concurrency, timeout };
  context.onStart?.({
    outcome: () => outcomeOf(state),
    owed: () => state.ledger.column("owed").reduce((a, b) => a + b),
    round: () => run.intake.round,
    doubt(found) {
      if (state.sourceDoubts.some(({ code }) => code === found.code)) return;
      state.sourceDoubts.push(found);
      context.onDoubt?.(found);
    },
  });

  const run = new Run(state, retries, hooks);
  const leftovers = executor && new AbortController();
  try {
    if (executor && leftovers) await sampleRemotely(run, sampling, executor, leftovers.signal);
    else await sampleLocally(run, sampling, simulate as Simulator<T>);
    await run.finish();
    // New fields go after the released ones.
    const { diagnostics, objective, ...outcome } = outcomeOf(state);
    const added = { diagnostics, ...(objective !== undefined && { objective }) };
    return { best: alternatives[outcome.bestIndex], ...outcome, seed: source.seed, ...added };
  } finally {
    leftovers?.abort();
    state.ledger.release();
  }
}

/** Lets `report` call the alternatives by their names, if they have them. Those are not among the result's listed fields. */
function withNames<Result extends object>(result: Result, alternatives: readonly unknown[]): Result {
  const nameIn = (one: unknown): string | undefined => (typeof one === "string" ? one : nameOf(one));
  if (!alternatives.every((one) => nameIn(one) !== undefined)) return result;
  return Object.defineProperty(result, "names", { value: alternatives.map(nameIn), writable: true });
}

/**
 * Samples the alternatives until one can be named as the best, or as close to it as was asked, with the given confidence.
 *
 * @example
 * const { best } = await selectBest({
 *   alternatives: [10, 11, 12],
 *   simulate: (mean, { random }) => mean + 2 * random.normal(),
 *   goal: "max",
 *   within: 0.5,
 * });
 */
export function selectBest<T, Item = never>(
  options: SelectOptions<T, Item>,
): Promise<Outcome & Warned & { best: T; seed: number }> {
  return selectAmong(options).then((result) => withNames(result, options.alternatives));
}
