// Flags for data in hand, and for what an answer is measured against.
import { type Command, InvalidArgumentError } from "commander";
import type { ScreenOptions } from "../../index.js";
import { badUsage } from "../errors.js";
import { toNumber } from "./parsers.js";
import { FLAGS, goalFlag } from "./shared.js";

/** The names that a refusal lists. */
const MOST_LISTED = 10;

export type AnalysisFlags = Pick<ScreenOptions, "goal" | "confidence" | "sequential" | "equalVariances">;

/** Those that `screen` and `compare` share. */
export function addAnalysisFlags(command: Command): void {
  command
    .addOption(goalFlag().makeOptionMandatory())
    .addOption(FLAGS.confidence())
    .addOption(FLAGS.paired())
    .option("--sequential", "you stopped, or may go on, depending on what the data shows")
    .option("--equal-variances", "use one variance for all, as in an analysis of variance");
}

export function analysisOptionsOf({ goal, confidence, sequential, equalVariances }: AnalysisFlags): AnalysisFlags {
  return { goal, confidence, sequential, equalVariances };
}

export function toWithin(text: string): number | `${number}%` {
  const percent = /^(.*)%\s*$/.exec(text);
  const size = toNumber(percent ? percent[1] : text);
  if (size < 0 || (percent && size >= 100))
    throw new InvalidArgumentError("It must be a number that is at least 0, or a percentage below 100%.");
  return percent ? `${size}%` : size;
}

/** The index of the alternative that a flag gives by its name, or else by its number from 1. */
export function indexNamed(flag: string, text: string, names: readonly string[]): number {
  if (names.includes(text)) return names.indexOf(text);
  if (/^[1-9]\d*$/.test(text) && Number(text) <= names.length) return Number(text) - 1;
  const some = names.slice(0, MOST_LISTED).map((name) => JSON.stringify(name));
  throw badUsage(
    `${flag} must be an alternative's name, or its number from 1 to ${names.length}; got ${JSON.stringify(text)}. The names are ${some.join(", ")}${names.length > MOST_LISTED ? " and others" : ""}.`,
  );
}
