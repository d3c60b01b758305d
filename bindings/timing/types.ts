// The public types of `select-best/timing`.
import type { Warned } from "../diagnostics.js";
import type { HostSignal } from "../options/host.js";
import type { Estimate, Outcome, Within } from "../options/types.js";

/** What is timed. It may be async. Return what it computes, so that the compiler cannot leave that work out. */
export type Task =
  | (() => unknown)
  | {
      /** Takes what `prepare` returned. */
      // biome-ignore lint/suspicious/noExplicitAny: each task has an input of its own type
      run: (input: any) => unknown;
      /** Makes the input of one call, and is not timed. If it resets something that the calls share, return nothing. */
      prepare?: (() => unknown) | undefined;
    };

/** The options of `fastest`. */
export interface TimingOptions<Name extends string = string> {
  /** How far from the fastest is good enough: a percentage, or seconds for one call. Default "2%". */
  within?: Within | undefined;
  /** The name of what is in use today. It is replaced only by one that is truly faster. */
  baseline?: Name | undefined;
  /** The name of one to pass or fail. It passes once no other is faster by more than `within`, and fails once another is shown to be faster at all. */
  gate?: Name | undefined;
  /** How many to select. Default 1. */
  top?: number | undefined;
  /** Default 0.95. */
  confidence?: number | undefined;
  /** Seconds after which it stops, with the status 'budget' and the answer so far. Default 60. */
  timeLimit?: number | undefined;
  /** The fewest seconds for which each function runs before it is timed. Default 0.05. */
  warmupTime?: number | undefined;
  /** Ends the run with the error 'aborted'. */
  signal?: HostSignal | undefined;
}

/** Its mean is in seconds, for one run of a command or one call of a function. */
export interface TimingEstimate extends Estimate {
  /** Its time over the selected one's, in the rounds that both were in. Unlike a ratio of two means, it allows for drift. */
  ratio?: number;
}

/** The outcome of timing commands or functions, as `report` takes it. */
export interface Timing extends Omit<Outcome, "diagnostics" | "estimates">, Warned {
  /** One for each alternative. */
  estimates: TimingEstimate[];
  /** One for each alternative. */
  names: string[];
  /** How long the whole took. */
  seconds: number;
  /** What was timed: commands, functions in this process, or a module's exports in fresh processes. */
  timed: "commands" | "functions" | "exports";
  /** Each alternative's times, in order. */
  samples: number[][];
  /** Whether entry r of every sample is from the same round. That ends if one sits out some rounds and is called back. */
  paired: boolean;
}

/** The result of `fastest`. */
export interface TimingResult<Name extends string = string> extends Timing {
  /** The name of the selected function. */
  best: Name;
}
