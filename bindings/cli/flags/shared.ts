// Flags that several commands share. Long flags are the library's options in kebab case.
import { type Command, Option } from "commander";
import type { SelectOptions } from "../../index.js";
import { toNumber, toOnFailure, toWithin } from "./parsers.js";
import { RepeatableOption } from "./repeats.js";

/** The library's own, for what prints or requires one. */
export const DEFAULT_CONFIDENCE = 0.95;

export function goalFlag(description = "whether the largest or the smallest mean is best"): Option {
  return new Option("--goal <goal>", description).choices(["max", "min"]);
}

export const FLAGS = {
  within: (): Option =>
    new Option("--within <margin>", "how far from the best is good enough, such as 0.5 or 2%").argParser(toWithin),
  delta: (): Option => new Option("--delta <number>", "the smallest difference worth detecting").argParser(toNumber),
  confidence: (): Option =>
    new Option("--confidence <p>", "how sure the answer must be (default: 0.95)").argParser(toNumber),
  n0: (): Option => new Option("--n0 <count>", "first-stage size (default: about 20)").argParser(toNumber),
  top: (): Option =>
    new Option("--top <count>", "duel, bechhofer, ocba: how many to select (default: 1)").argParser(toNumber),
  seed: (): Option =>
    new Option("--seed <integer>", "makes the result repeatable (default: random)").argParser(toNumber),
  threads: (description: string): Option => new Option("--threads <count>", description).argParser(toNumber),
  grid: (description: string): Option =>
    new RepeatableOption(
      "--grid <name=values>",
      `${description}: agents=3..6, rate=0.1..0.5:0.1 or rule=fifo,edd; repeatable`,
    ),
  paired: (): Option => new Option("--paired", "entry r of every alternative shares a seed, an item or an instance"),
  redis: (): Option => new Option("--redis <url>", "send the work to `select-best worker` processes"),
  queue: (): Option => new Option("--queue <name>", "the queue on that Redis (default: select-best)"),
};

export type FailureFlags = Pick<SelectOptions<unknown>, "timeout" | "retries" | "onFailure">;

export function addFailureFlags(command: Command): void {
  command
    .optionsGroup("Failures:")
    .option("--timeout <seconds>", "the longest that one call may take", toNumber)
    .option("--retries <count>", "further tries of a failed call, after a growing pause (default: 0)", toNumber)
    .option(
      "--on-failure <action>",
      "then stop (the default), drop the alternative (duel, betting), or record this number",
      toOnFailure,
    );
}
