// The public types of `evaluate`, `calibrate` and `recommend`.
import type { HostSignal } from "../options/host.js";
import type { Constraint, GateVerdict, Goal, ProcedureOptions, Runner, Within } from "../options/types.js";

/** How a long calculation is seeded, placed, watched and stopped. */
export interface BatchOptions {
  /** Makes the result repeatable. Default: drawn at random. */
  seed?: number | undefined;
  /** Spreads the replications over threads or machines. */
  runner?: Runner | undefined;
  /** Ends the work with the error 'aborted'. */
  signal?: HostSignal | undefined;
  /** Called often, with counts of replications. */
  onProgress?: ((progress: { completed: number; total: number }) => void) | undefined;
}

/** The shape of simulated outputs. */
export type Noise = "normal" | "binary" | ArrayLike<number>;

/** Options for 0/1 outputs, whose `means` are success rates and settle their variances. */
export type WithBinaryNoise<Options> = Omit<Options, "noise" | "means" | "variances"> & {
  /** Says that every output is 0 or 1. */
  noise: "binary";
  /** Each alternative's success rate. */
  means: ArrayLike<number>;
  variances?: undefined;
};

/** The options of `evaluate`. */
export interface EvaluateOptions extends ProcedureOptions, BatchOptions {
  /** The true mean of each alternative. */
  means: ArrayLike<number>;
  /** The true variances. A procedure only knows them if they are also given as `knownVariances`. */
  variances: number | ArrayLike<number>;
  /**
   * Default 'normal'. With 'binary', `means` are success rates and there are no `variances`. An array is a sample,
   * such as a pilot's residuals: it is standardised, and resampled as every alternative's noise.
   */
  noise?: Noise | undefined;
  /** Whether the largest or the smallest mean is best. Default 'max'. */
  goal?: Goal | undefined;
  /**
   * Each with its metric's true `means`, and its `variances` and `noise` as above. A run is correct if it names one that is not
   * unacceptable and is as good as the best desirable one, or names none when none is desirable.
   */
  constraints?:
    | readonly (Constraint & {
        means: ArrayLike<number>;
        variances?: number | ArrayLike<number> | undefined;
        noise?: Noise | undefined;
      })[]
    | undefined;
  /** For 'duel': the size of a fixed test set, which is the most observations that an alternative can have. */
  items?: number | undefined;
  /** How many times to run the procedure. */
  replications: number;
}

/** How a procedure did over many runs. */
export interface Evaluation {
  /** How many times the procedure ran. */
  replications: number;
  /** Repeats this evaluation. */
  seed: number;
  /** The share of correct selections. Any of several systems that tie for best is correct. */
  pcs: number;
  /** The standard error of `pcs`. */
  pcsStdError: number;
  /** Wilson's 95% interval for `pcs`. */
  pcsInterval: [number, number];
  /** The share of selections less than `delta` from the best. */
  pgs?: number;
  /** How far the selected mean is from the best, on average. With `top`, the averages of both sets. With `constraints`, from the best desirable one. */
  meanOpportunityCost: number;
  /** The total of observations in one run, on average. */
  meanObservations: number;
  /** The standard error of `meanObservations`. */
  observationsStdError: number;
  /** Replications stopped by `maxObservations`, or by a leading mean that `relativeDelta` cannot use. */
  truncated: number;
  /** Element ℓ counts the replications that lost the best at level ℓ: with k − ℓ + 1 survivors. */
  wrongEliminationsByLevel: number[];
  /** The total of observations in the longest run. */
  mostObservations?: number;
  /** With `within`: the share of runs whose claim was true, at whatever margin they stated and about any baseline. */
  trueClaims?: number;
  /** With `gate`: the share of runs that ended in each verdict. */
  gate?: Record<GateVerdict, number>;
}

/** What `calibrate` and `recommend` need to know of a selection. */
export interface Problem extends BatchOptions {
  /** The number of alternatives. */
  k: number;
  /** The smallest difference worth detecting. */
  delta: number;
  /** The probability of correct selection that must really be reached. */
  confidence: number;
  /** The variance of one observation: one number for all alternatives, or one each. */
  variances: number | ArrayLike<number>;
  /** The sample sizes behind `variances`, if they are estimates: at least 5. The result then holds across their plausible range. */
  pilotSizes?: number | ArrayLike<number> | undefined;
  /** As for `evaluate`: give a pilot's residuals, to judge the procedures on outputs of its shape. */
  noise?: Noise | undefined;
  /** First-stage size. `recommend` tries a few unless it is given. */
  n0?: number | undefined;
}

/** A `Problem` with `within` in place of `delta`, for `recommend`. Its promise holds whatever the means. */
export interface ProblemWithin extends Omit<Problem, "delta"> {
  /** How far from the best is good enough. A percentage needs `means`. */
  within: Within;
  /**
   * If the run will share random numbers or items: the variance of each alternative that the sharing does not cancel.
   * The paired rule's cost is found from these, in place of `variances`.
   */
  pairedVariances?: number | ArrayLike<number> | undefined;
}

/** A way to run a selection that reaches the confidence, and its cost. */
export interface Candidate {
  /** Spread these into `selectBest`. Their `confidence` is the level to ask for. */
  options: { [Name in keyof ProcedureOptions]: Exclude<ProcedureOptions[Name], undefined> };
  /** A calibrated level is Monte Carlo evidence for the given noise, near the given variances, not a proof. */
  basis: "proven" | "calibrated";
  /** How it does when the best leads all the others by exactly `delta`, on replications that the search did not use. */
  worstCase: Evaluation;
  /** The mean total of observations: at the given `means`, or else in that hardest case. */
  expectedObservations: number;
}
