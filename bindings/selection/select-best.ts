import { nameOf } from "../errors.js";
import { PROCEDURES } from "../options/procedures.js";
import { goalFrom, PROCEDURE_OPTIONS, specFrom } from "../options/spec.js";
import type { Outcome, SelectOptions, Simulator } from "../options/types.js";
import {
  abortSignal,
  callback,
  expected,
  type Fields,
  fieldsOf,
  flag,
  invalid,
  seedFrom,
  wholeNumber,
} from "../validate.js";
import { executorOf } from "../work/executor.js";
import type { Source } from "../work/replication.js";
import { checkSame, checkSameOptions, loadCheckpoint, openCheckpoint, refused } from "./checkpoint/load.js";
import { outcomeOf } from "./outcome.js";
import { Run } from "./run.js";
import { sampleLocally } from "./sample-locally.js";
import { sampleRemotely } from "./sample-remotely.js";
import { SelectionState } from "./state.js";

const OPTIONS = [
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
];

/** A new state, or the one that `resume` holds. */
function stateFor(fields: Fields, k: number, fingerprint: string | undefined): [SelectionState, Source] {
  const goal = goalFrom(fields.goal);
  const spec = specFrom(fields, k);
  const commonRandomNumbers = flag("commonRandomNumbers", fields.commonRandomNumbers) ?? false;
  if (commonRandomNumbers && !spec.paired && !PROCEDURES[spec.procedure].anyShape) {
    throw invalid(
      `'${spec.procedure}' cannot honour \`commonRandomNumbers\` with these options: they are valid only for 'betting', and for 'kn', 'kn++' and 'fan-hong' with \`paired\`, estimated variances.`,
    );
  }
  const saved = fields.resume === undefined ? undefined : openCheckpoint(fields.resume);
  const before = saved?.body.source;
  const seed = seedFrom(fields.seed === undefined ? before?.seed : fields.seed);
  const source = { seed, commonRandomNumbers, alternatives: fingerprint ?? before?.alternatives };
  if (!saved) return [new SelectionState(spec, goal, source), source];

  checkSameOptions(saved, spec, goal);
  if (before) {
    checkSame("seed", before.seed, seed);
    checkSame("commonRandomNumbers", before.commonRandomNumbers, commonRandomNumbers);
    if (before.alternatives && before.alternatives !== source.alternatives)
      throw refused("it was saved for other alternatives");
  }
  const state = loadCheckpoint(saved, spec);
  state.source = source;
  return [state, source];
}

/** What the command line knows of a run, beyond its options. */
export interface Context {
  /** A checksum of the alternatives, for checkpoints to record. */
  fingerprint?: string;
  /** For messages, in place of each alternative's `name`. */
  names?: readonly string[];
  /** Called at most once, as soon as the observations contradict what the procedure assumes. */
  onDoubt?: (warning: string) => void;
}

export async function selectAmong<T>(
  options: SelectOptions<T>,
  { fingerprint, names, onDoubt }: Context = {},
): Promise<Outcome & { best: T; seed: number }> {
  const fields = fieldsOf(options, "selectBest", OPTIONS);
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
  if (!executor && !simulate) throw expected("simulate", "a function that returns one observation", undefined);
  const concurrency =
    fields.concurrency === undefined || fields.concurrency === Infinity
      ? (options.concurrency ?? (executor ? Infinity : 1))
      : wholeNumber("concurrency", fields.concurrency, 1);
  const hooks = {
    signal: abortSignal(fields.signal),
    onProgress: callback("onProgress", options.onProgress),
    onCheckpoint: callback("onCheckpoint", options.onCheckpoint),
    onDoubt,
  };
  const [state, source] = stateFor(fields, options.alternatives.length, fingerprint);
  const alternatives = options.alternatives.slice();
  state.nameAt = (index) => names?.[index] ?? nameOf(alternatives[index]);

  const run = new Run(state, hooks);
  const leftovers = executor && new AbortController();
  try {
    if (executor && leftovers) await sampleRemotely(run, source, alternatives, executor, concurrency, leftovers.signal);
    else await sampleLocally(run, source, alternatives, simulate as Simulator<T>, concurrency);
    await run.finish();
    const outcome = outcomeOf(state);
    return { best: alternatives[outcome.bestIndex], ...outcome, seed: source.seed };
  } finally {
    leftovers?.abort();
    state.ledger.release();
  }
}

/**
 * Samples the alternatives until the best can be named with the given confidence.
 *
 * @example
 * const { best } = await selectBest({
 *   alternatives: [10, 11, 12],
 *   simulate: (mean, { random }) => mean + 2 * random.normal(),
 *   goal: "max",
 *   delta: 0.5,
 * });
 */
export function selectBest<T>(options: SelectOptions<T>): Promise<Outcome & { best: T; seed: number }> {
  return selectAmong(options);
}
