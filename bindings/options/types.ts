// The public types of selection. `k` counts every alternative; indices and replications count from 0.
import type { Diagnostic } from "../diagnostics.js";
import type { HostSignal } from "./host.js";

/** The name of a procedure. docs/procedures.md says which to use when. */
export type Procedure =
  | "duel"
  | "betting"
  | "kn"
  | "kn++"
  | "dk1"
  | "dk2"
  | "dk3"
  | "biz"
  | "fan-hong"
  | "robbins-sobel-starr"
  | "bechhofer"
  | "dudewicz-dalal"
  | "rinott"
  | "rinott-bound"
  | "nsgs"
  | "ocba"
  | "knowledge-gradient";

/** How far from the best is good enough: in the outputs' units, or a percentage such as "2%". */
export type Within = number | `${number}%`;

/** Whether the largest or the smallest mean is best. */
export type Goal = "max" | "min";

/** What stands behind a confidence: a proof, a proof in the limit of long runs, simulation, or nothing. */
export type Guarantee = "proven" | "asymptotic" | "heuristic" | "none";

/** A limit on a metric's mean: give `atMost` or `atLeast`. Within `tolerance` of the limit, either verdict is right. */
export type Constraint = {
  /** A field of the object that the simulator returns. */
  metric: string;
  /** Positive, in the metric's units. */
  tolerance: number;
  /** Bounds on every value of the metric, which prove the confidence whatever its shape. */
  range?: readonly [number, number] | undefined;
} & (
  | {
      /** The highest mean that is acceptable. */
      atMost: number;
      atLeast?: undefined;
    }
  | {
      /** The lowest mean that is acceptable. */
      atLeast: number;
      atMost?: undefined;
    }
);

/** Whether the alternative that the option `gate` names is good enough. */
export type GateVerdict = "pass" | "fail" | "undecided";

/** The options that choose and set a procedure. One that the procedure cannot honour is an error, never ignored. */
export interface ProcedureOptions {
  /**
   * Name one that is within this of the best, whatever the means. It suits most problems, and implies 'duel'. With 0,
   * get as close as the budget, the time limit or the items allow. A percentage needs positive means.
   */
  within?: Within | undefined;
  /** With `within`: the index of what is in use today. It is replaced only by one that is truly better. */
  baseline?: number | undefined;
  /**
   * With `within`: the index of one alternative to pass or fail. It passes once no other is better by more than `within`,
   * and fails once another is shown to be better at all.
   */
  gate?: number | undefined;
  /** Default: 'duel' with `within`; else 'betting' with a `range` or `relativeDelta`; else 'kn' with a `delta`; else 'fan-hong'. */
  procedure?: Procedure | undefined;
  /**
   * In place of `within`: the smallest difference worth detecting. The confidence then holds only if the best leads by
   * it. Not for 'duel', 'fan-hong', 'ocba' or 'knowledge-gradient'.
   */
  delta?: number | undefined;
  /** In place of `delta`: a share of the rival's mean, such as 0.02. Means must be positive. Implies 'betting'. */
  relativeDelta?: number | undefined;
  /** Bounds on every observation; one outside them is an error. Without `within`, it implies 'betting'. */
  range?: readonly [number, number] | undefined;
  /**
   * How sure the answer must be: above 1/k, and at most 1 − 1e-12. Default 0.95. Not for 'ocba' or
   * 'knowledge-gradient'.
   */
  confidence?: number | undefined;
  /**
   * How many observations of each alternative come before any decision, from 2 to 10⁶. Default max(20, ceil(2 ln k) +
   * 1); for 'duel' and 'betting', 10 to 20. Not with known variances, or for 'robbins-sobel-starr'.
   */
  n0?: number | undefined;
  /**
   * The true variance: one number for all alternatives, or one each. Required by 'dk1' and 'bechhofer'; accepted by
   * 'kn', 'biz' and 'fan-hong'.
   */
  knownVariances?: number | ArrayLike<number> | undefined;
  /**
   * For 'duel', 'kn', 'kn++' and 'fan-hong': compare the alternatives in pairs (the default), or take them as
   * independent.
   */
  paired?: boolean | undefined;
  /**
   * For 'duel', 'bechhofer' and 'ocba': how many to select. Default 1. `evaluate` counts a run as right only if the
   * whole set is.
   */
  top?: number | undefined;
  /**
   * The most observations to take in all. It must cover the first stage. Required without `within` or a delta, since
   * the run then need not end.
   */
  maxObservations?: number | undefined;
}

/**
 * Call it for a uniform random number on [0, 1). The stream depends only on the run's seed, the index and the
 * replication.
 */
export interface Random {
  /** A uniform variate. */
  (): number;
  /** A standard normal variate. */
  normal(): number;
}

/** What a simulator is told of one call. */
export interface Replication {
  /** The alternative's place in `alternatives`. */
  index: number;
  /** Which of that alternative's observations this is. */
  replication: number;
  /** A uint32, for simulators with a generator of their own. */
  seed: number;
  /** This call's own random numbers. */
  random: Random;
}

/** What a simulator is told of one call, in a run that has `items`. */
export type ItemReplication<Item> = Replication & {
  /** The test item. Every alternative meets the same one at each replication. */
  item: Item;
};

/**
 * One measurement. A number must be finite, and at most 1e100 in size. A boolean counts as 0 or 1. An object holds
 * several metrics, and needs `objective`.
 */
export type Observation = number | boolean | Readonly<Record<string, unknown>>;

/** Takes one observation of an alternative. */
export type Simulator<T, Item = never> = (
  alternative: T,
  replication: [Item] extends [never] ? Replication : ItemReplication<Item>,
) => Observation | PromiseLike<Observation>;

/** Where work runs. The result does not depend on it. */
export interface Runner {
  /** Ends its threads or connections. Work that is under way fails. */
  close(): Promise<void>;
}

/** How far `selectBest` has got. */
export interface Progress {
  /** The total so far. */
  observations: number;
  /** How many alternatives are still in contention. */
  survivors: number;
  /** The index of the survivor with the best mean so far. */
  leader: number;
  /** With `within`: how far behind the best the leader can be. It is worked out again as the run grows by a twentieth. */
  within?: number;
}

/** The options of `selectBest`. */
export interface SelectOptions<T, Item = never> extends ProcedureOptions {
  /**
   * What to choose among. They can be any values, and each is passed to `simulate`. Messages use an object's `name`.
   */
  alternatives: readonly T[];
  /** Needs `objective`. Without `within`, it implies 'betting'. If none is feasible, the error's code is 'infeasible', and it has the `outcome`. */
  constraints?: readonly Constraint[] | undefined;
  /** Returns one observation. Required unless `runner` has a simulator, which then takes its place. */
  simulate?: Simulator<T, Item> | undefined;
  /**
   * A fixed test set, for 'duel'. All alternatives meet its items in one order, shuffled by the seed, and none meets an
   * item twice. `simulate` gets `item`. When they run out, the status is 'budget'. `within` is then 0 by default.
   */
  items?: readonly Item[] | undefined;
  /** Seconds after which the run stops, with the status 'budget'. Calls that are under way are not waited for. */
  timeLimit?: number | undefined;
  /**
   * Whether the largest or the smallest mean is best. It has no default, since a wrong guess would select the worst.
   */
  goal: Goal;
  /** When observations are objects: the metric that `goal` applies to. */
  objective?: string | undefined;
  /** Makes the run repeatable. Default: drawn at random, and reported in the result. */
  seed?: number | undefined;
  /** Gives every alternative the same `random` and `seed` at each replication. */
  commonRandomNumbers?: boolean | undefined;
  /**
   * How many calls of `simulate` may be under way at once: within one stage, unless you give `lookahead`. Default 1, or
   * what the runner can take. The result does not depend on it.
   */
  concurrency?: number | undefined;
  /** Further tries of a failed call, with the same seed, after a pause that grows from 50 ms to a minute, or as the error's `retry-after` asks. Default 0. */
  retries?: number | undefined;
  /** When the tries are spent: end the run (default), drop the alternative ('duel', 'betting'), or record this value. */
  onFailure?: "stop" | "drop" | number | undefined;
  /** Seconds after which a call has failed. On this thread it cannot stop a simulator that blocks. */
  timeout?: number | undefined;
  /** Makes the calls on other threads or machines. */
  runner?: Runner | undefined;
  /** Ends the run with the error 'aborted', which has a checkpoint. */
  signal?: HostSignal | undefined;
  /**
   * Fills idle `concurrency` with calls that later stages will probably need. The result is the same, apart from
   * `unusedObservations`, unless those use up `maxObservations`.
   */
  lookahead?: boolean | undefined;
  /** Called about once per observation of every survivor, and at the end. */
  onProgress?: ((progress: Progress) => void) | undefined;
  /** Each observation that the procedure takes, once, in an order that does not depend on `concurrency`. */
  onObservation?: ((observation: { index: number; replication: number; value: Observation }) => void) | undefined;
  /**
   * Gets a checkpoint to save. It is called as often as it can be while taking under a tenth of the run's time, which
   * for a slow simulator is after every observation.
   */
  onCheckpoint?: ((checkpoint: string) => void | PromiseLike<void>) | undefined;
  /**
   * A checkpoint to continue from. The options must be the same, but for a larger `maxObservations`. 'duel' also accepts
   * more `alternatives` at the end, and another `within`.
   */
  resume?: string | undefined;
}

/** What was observed of one alternative. */
export interface Estimate {
  /** How many observations were taken. */
  count: number;
  /** Their mean; 0 until there is an observation. */
  mean: number;
  /** The sample variance; 0 until there are two observations. */
  variance: number;
  /** The total of observations when this alternative was eliminated. */
  eliminatedAt?: number;
  /** With `objective`: the mean of every numeric metric. */
  metrics?: Record<string, number>;
  /** With `onFailure`: calls that failed for good. */
  failures?: number;
  /** True if `onFailure` dropped it. */
  dropped?: boolean;
  /** With `constraints`: whether it meets them. Absent while that is undecided. */
  feasible?: boolean;
  /** If it is not feasible: the index of the constraint that ruled it out. */
  violated?: number;
  /** Calls that were tried again. Absent if no alternative had any. */
  retried?: number;
  /** With `within`: if this one is the best, it leads the selected by at most this. A share, if `within` was one. */
  couldLeadBy?: number;
  /**
   * With 'duel': how far it seems to be behind the selected one, or the last of them. The paired rule measures that over
   * the replications that both have.
   */
  behindBy?: number;
  /**
   * With `objective`: the sample variance of each metric that every observation had. It is empty for an alternative
   * whose first observations came from a checkpoint of version 2.
   */
  metricVariances?: Record<string, number>;
}

/** A selection's result, or its standing so far. */
export interface Outcome {
  /** The selected alternative; or the leader, if the run is not complete. */
  bestIndex: number;
  /** The `top` selected indices, best first. */
  selected: number[];
  /** The indices that are still in contention, in rising order. */
  survivors: number[];
  /** 'budget' if `maxObservations`, `timeLimit` or the last of the `items` stopped the run. */
  status: "complete" | "budget" | "running";
  /**
   * What stands behind `confidence` for this run. It is 'heuristic' if the observations contradict what the procedure
   * assumes. Until 'betting' is complete, the confidence is that `survivors` hold the best.
   */
  guarantee: Guarantee;
  /** 'fan-hong' at its budget: the selected mean is within this of the best. */
  tolerance?: number;
  /** The procedure that ran. */
  procedure: Procedure;
  /** As it was given. */
  goal: Goal;
  /** The level asked for; 0 for 'ocba' and 'knowledge-gradient', which take none. */
  confidence: number;
  /** As it was given. */
  delta?: number;
  /** As it was given. */
  relativeDelta?: number;
  /** The total over all alternatives. */
  observations: number;
  /** One per alternative. */
  estimates: Estimate[];
  /** Reasons to doubt the result, each with what to do about it. */
  warnings: string[];
  /** The same, as data. Every result has them; only one that a program builds itself may not. */
  diagnostics?: Diagnostic[];
  /** As they were given. */
  constraints?: Constraint[];
  /** With `lookahead` or `ask({ ahead })`: observations that were made and not taken. They are not in `observations`. */
  unusedObservations?: number;
  /**
   * With 'duel', at any stop: how far behind the best the selected can be, with the confidence. A share, if the option was
   * one. It is infinite until there are enough observations to say.
   */
  within?: number;
  /** With 'duel': the option `within`, as it was given. */
  withinAsked?: Within;
  /** With 'duel': true if it ran with `paired: false`. */
  unpaired?: true;
  /** With the option `baseline`. While it is undecided, the baseline is the one that is named. */
  baseline?: "kept" | "replaced" | "undecided";
  /** The option `baseline`, as it was given. */
  baselineIndex?: number;
  /** With the option `gate`. The selected is the gated one; or, if that has failed, one that is better. */
  gate?: GateVerdict;
  /** The option `gate`, as it was given. */
  gateIndex?: number;
  /** With `items`: how many there are. */
  items?: number;
  /** With `items`: how many calls were saved, against giving every item to every alternative. */
  callsSaved?: number;
  /** As it was given. */
  objective?: string;
}

/** The options of `createSelection`. */
export interface SelectionOptions
  extends ProcedureOptions,
    Pick<SelectOptions<unknown>, "goal" | "objective" | "constraints"> {
  /** The number of alternatives. */
  k: number;
  /** For 'duel': the size of a fixed test set, which is the most observations that an alternative can have. */
  items?: number | undefined;
  /** For 'duel': each alternative's observations so far, from its first replication on. Their numbers may differ. */
  samples?: readonly ArrayLike<Observation>[] | undefined;
}

/** Observations that a selection needs of one alternative. */
export interface Request {
  /** The alternative. */
  index: number;
  /** The first replication wanted. */
  from: number;
  /** How many are wanted. */
  count: number;
}

/** A selection that is driven step by step. */
export interface Selection<Result extends Outcome = Outcome> {
  /** Whether it is complete, or has reached its budget. */
  readonly done: boolean;
  /** What this stage still needs. Asking twice changes nothing. `ahead` also lists up to that many later replications of each survivor, which `tell` then accepts. */
  ask(options?: { ahead?: number | undefined }): Request[];
  /** Up to `count` values. Any order across alternatives; a repeated or skipped `from` is an error. */
  tell(request: { index: number; from: number }, values: ArrayLike<Observation>): void;
  /** The result, or the standing so far. */
  outcome(): Result;
  /** Versioned JSON, for `restoreSelection`. */
  save(): string;
}

declare module "../diagnostics.js" {
  interface SelectBestError {
    /** When `selectBest` is interrupted: the standings. */
    outcome?: Outcome & Warned;
  }
}
