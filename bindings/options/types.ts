// The public types of selection. `k` counts every alternative; indices and replications count from 0.

export type Procedure =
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
  | "ocba";

export type Goal = "max" | "min";

export type Guarantee = "proven" | "asymptotic" | "heuristic" | "none";

/** An option that the chosen procedure cannot honour is an error, never ignored. */
export interface ProcedureOptions {
  /** Default: 'kn' with a `delta`, 'fan-hong' without. */
  procedure?: Procedure;
  /** The smallest difference worth detecting, in the output's units. */
  delta?: number;
  /** Target probability of correct selection. Default 0.95. */
  confidence?: number;
  /** First-stage size. Default max(20, ceil(2 ln k) + 1). */
  n0?: number;
  /** Required by 'dk1' and 'bechhofer'; accepted by 'kn', 'biz' and 'fan-hong'. */
  knownVariances?: number | ArrayLike<number>;
  /** 'kn', 'kn++', 'fan-hong': use variances of differences (default) or sums of variances. */
  paired?: boolean;
  /** 'bechhofer': how many to select. Default 1. */
  top?: number;
  /** Never exceeded. Required by 'fan-hong' and 'ocba', which need not end otherwise. */
  maxObservations?: number;
}

/** Uniform on [0, 1). The stream depends only on the run's seed, the index and the replication. */
export interface Random {
  (): number;
  /** A standard normal variate. */
  normal(): number;
}

export interface Replication {
  index: number;
  replication: number;
  /** A uint32, for simulators with a generator of their own. */
  seed: number;
  random: Random;
}

export type Simulator<T> = (alternative: T, replication: Replication) => number | PromiseLike<number>;

/** Where work runs. The result does not depend on it. */
export interface Runner {
  close(): Promise<void>;
}

export interface SelectOptions<T> extends ProcedureOptions {
  alternatives: readonly T[];
  /** Returns one observation. Required unless `runner` has a simulator, which then takes its place. */
  simulate?: Simulator<T>;
  /** No default: a wrong guess would select the worst. */
  goal: Goal;
  /** Default: drawn at random, and reported in the result. */
  seed?: number;
  /** Give every alternative the same stream at each replication. */
  commonRandomNumbers?: boolean;
  /** Calls of `simulate` in flight. Default 1, or what the runner can take. The result does not depend on it. */
  concurrency?: number;
  runner?: Runner;
  signal?: AbortSignal;
  /** Called about once per observation of every survivor, and at the end. `leader` is an index. */
  onProgress?: (progress: { observations: number; survivors: number; leader: number }) => void;
  /** Called as often as costs under a tenth of the run, which for a slow simulator is after every observation. */
  onCheckpoint?: (checkpoint: string) => void | PromiseLike<void>;
  /** A checkpoint to continue from. The options must be the same, but for a larger `maxObservations`. */
  resume?: string;
}

export interface Estimate {
  count: number;
  /** 0 until there is an observation. */
  mean: number;
  /** The sample variance; 0 until there are two observations. */
  variance: number;
  /** The total of observations when this alternative was eliminated. */
  eliminatedAt?: number;
}

export interface Outcome {
  bestIndex: number;
  /** The `top` selected indices, best first. */
  selected: number[];
  survivors: number[];
  status: "complete" | "budget" | "running";
  /** What stands behind `confidence` for this run, given normal outputs. */
  guarantee: "proven" | "asymptotic" | "heuristic" | "none";
  /** 'fan-hong' at its budget: the selected mean is within this of the best. */
  tolerance?: number;
  procedure: Procedure;
  goal: Goal;
  /** The level asked for; 0 for 'ocba', which takes none. */
  confidence: number;
  delta?: number;
  observations: number;
  /** One per alternative. */
  estimates: Estimate[];
  warnings: string[];
}

export interface Request {
  index: number;
  /** The first replication wanted. */
  from: number;
  count: number;
}

export interface Selection {
  readonly done: boolean;
  /** What this stage still needs. Asking twice changes nothing. */
  ask(): Request[];
  /** Up to `count` values. Any order across alternatives; a repeated or skipped `from` is an error. */
  tell(request: { index: number; from: number }, values: ArrayLike<number>): void;
  outcome(): Outcome;
  /** Versioned JSON, for `restoreSelection`. */
  save(): string;
}
