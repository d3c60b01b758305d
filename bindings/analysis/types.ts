// The public types of `screen` and `compare`.
import type { Diagnostic } from "../diagnostics.js";
import type { GateVerdict, Goal } from "../options/types.js";

/** What is known of one alternative's observations. An outcome's `estimates` will do. */
export interface Summary {
  /** How many there are. */
  count: number;
  /** Their mean. */
  mean: number;
  /** The sample variance of one observation. */
  variance: number;
}

/** What is known of an alternative whose outputs are all 0 or 1. */
export interface Count {
  /** How many are 1. */
  successes: number;
  /** How many there are. */
  trials: number;
}

/** The observations of each alternative, whose numbers may differ; or a summary of them; or counts of 0/1 outputs. */
export type Data =
  | {
      /** Each alternative's observations. Give just one of `samples`, `summaries` and `counts`. */
      samples: readonly ArrayLike<number | boolean>[];
      summaries?: undefined;
      counts?: undefined;
    }
  | {
      /** In place of `samples`: a summary of each alternative's observations. */
      summaries: readonly Summary[];
      samples?: undefined;
      counts?: undefined;
    }
  | {
      /** In place of `samples`: each alternative's successes and trials. */
      counts: readonly Count[];
      samples?: undefined;
      summaries?: undefined;
    };

/** What `readObservations` gives beside the data. It is passed on to the result. */
export interface Provenance {
  /** One for each alternative, for messages and reports. */
  names?: readonly string[] | undefined;
  /** Whether the data are the log of a selection. It is the default of `sequential`. */
  fromRun?: boolean | undefined;
  /** One line on how the file was read. */
  reading?: string | undefined;
  /** What was measured. It is not used here: pass it to `report` as `objective`. */
  metric?: string | undefined;
  /** Ignored, since `diagnostics` has the same. */
  warnings?: readonly string[] | undefined;
  /** What the reader found. */
  diagnostics?: readonly Diagnostic[] | undefined;
}

/** What a result keeps of its data's provenance. */
export interface Traced {
  /** The alternatives' names, as they were given. */
  names?: string[];
  /** The line on how the file was read, as it was given. */
  reading?: string;
}

/** How data in hand were analysed. */
export interface Analysed extends Traced {
  /** As it was given. */
  goal: Goal;
  /** As it was given, or its default. */
  confidence: number;
  /** Whether it worked on the differences between entries. */
  paired: boolean;
  /** Whether it allowed for sample sizes that depended on the data. */
  sequential: boolean;
  /** Whether the outputs are all 0 or 1, which have intervals of their own. */
  binary: boolean;
  /** Whether it used one variance for all. */
  equalVariances: boolean;
}

/** What `screen` gives beside a `Screening`. */
export interface ScreeningDetails extends Analysed {
  /** One for each alternative. */
  estimates: Summary[];
}

/** What `compare` gives beside a `Comparison`. */
export interface ComparisonDetails extends Analysed {
  /** 'heuristic' if a warning takes away the proof. */
  guarantee: "proven" | "heuristic";
  /** By index, the estimate of `behind`. If it is paired, that is on the entries shared with the leader. */
  gaps: number[];
  /**
   * By index, the least by which it is behind the best of the others: a one-sided limit at the confidence, for each
   * alternative alone. It is positive just for those that are not `survivors`.
   */
  leastGaps: number[];
  /** As it was given. */
  baseline?: number;
  /** With `baseline`: by index, the estimate of `versusBaseline`. */
  gains?: number[];
  /** As it was given. */
  within?: number | `${number}%`;
  /** With `within`: what it allows, in the outputs' units. A percentage is of the smallest size that the best mean may have. */
  margin?: number;
  /** With `within`: the indices that are surely within it of the best, in rising order. There may be none. */
  goodEnough?: number[];
  /** With the option `gate`: it passes if it is in `goodEnough`, and otherwise fails if it is not in `survivors`. */
  gate?: GateVerdict;
  /** The option `gate`, as it was given. */
  gateIndex?: number;
}

/** What `screen` and `compare` both take, beside the data. */
export interface AnalysisOptions extends Provenance {
  /** Whether the largest or the smallest mean is best. */
  goal: Goal;
  /** How sure the answer must be. Default 0.95. */
  confidence?: number | undefined;
  /** True if entry r of every sample shares a seed, an item or an instance. */
  paired?: boolean | undefined;
  /**
   * True if the sample sizes depended on the data, as after any selection. The intervals are then wider, to allow for
   * it.
   */
  sequential?: boolean | undefined;
  /** One variance for all, as in an analysis of variance; with `paired`, the blocks' residual one. */
  equalVariances?: boolean | undefined;
}

/** The options of `screen`. */
export type ScreenOptions = AnalysisOptions & Data;

/** The options of `compare`. */
export type CompareOptions = ScreenOptions & {
  /** The index of what is in use today. Each alternative then has `versusBaseline`. */
  baseline?: number | undefined;
  /** How far behind the best is still good enough: a number, or a percentage of the best mean. The result then has `goodEnough`. */
  within?: number | `${number}%` | undefined;
  /** With `within`: the index of one alternative to pass or fail. The result then has `gate`. */
  gate?: number | undefined;
};

/** The result of `screen`. */
export interface Screening {
  /** The indices that could be the best, in rising order. */
  survivors: number[];
  /** 'heuristic' if a warning takes away the proof, as when the observations are clearly not normal. */
  guarantee: "proven" | "heuristic";
  /** Reasons to doubt the result, each with what to do about it. */
  warnings: string[];
  /** The same, as data. Every result has them; only one that a program builds itself may not. */
  diagnostics?: Diagnostic[];
}

/** The lowest and the highest that a quantity may be. An end is infinite if there are too few observations. */
export type Interval = [number, number];

/** One alternative in a comparison. Each kind of interval holds for all alternatives at once, at the confidence. */
export interface Compared {
  /** How many observations it has. */
  count: number;
  /** Their mean. */
  mean: number;
  /** For its true mean. */
  interval: Interval;
  /** For how far it is behind the leader: positive when it is worse, under either goal. */
  behind: Interval;
  /** For how it stands against the best of the others: negative when it is worse, under either goal. */
  versusBest: Interval;
  /** With `baseline`: for how far it is ahead of that. Positive when it is better, under either goal. */
  versusBaseline?: Interval;
}

/** The result of `compare`. */
export interface Comparison {
  /** The index of the best mean. */
  leader: number;
  /** The indices that could be the best, in rising order. */
  survivors: number[];
  /** In the order given. */
  alternatives: Compared[];
  /** Reasons to doubt the result, each with what to do about it. */
  warnings: string[];
  /** The same, as data. Every result has them; only one that a program builds itself may not. */
  diagnostics?: Diagnostic[];
}
