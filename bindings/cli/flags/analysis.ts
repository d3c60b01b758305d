// Flags for data in hand, and for what an answer is measured against.
import type { Command } from "commander";
import type { ScreenOptions } from "../../index.js";
import { badUsage } from "../errors.js";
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

/** The index of the alternative that a flag gives by its name, or else by its number from 1. */
export function indexNamed(flag: string, text: string, names: readonly string[]): number {
  if (names.includes(text)) return names.indexOf(text);
  const place = /^[1-9]\d*$/.test(text) && Number(text) <= names.length ? Number(text) - 1 : -1;
  // With the grid agents=3..6, "3" could be a setting's value or the third alternative.
  const byValue = names.find((name, index) => name.split("=")[1] === text && index !== place);
  if (place >= 0 && byValue !== undefined) {
    const [first, second] = [byValue, names[place]].map((name) => JSON.stringify(name));
    throw badUsage(`${flag} ${text} could mean ${first}, or number ${text}, which is ${second}. Give the whole name.`);
  }
  if (place >= 0) return place;
  const some = names.slice(0, MOST_LISTED).map((name) => JSON.stringify(name));
  throw badUsage(
    `${flag} must be an alternative's name, or its number from 1 to ${names.length}; got ${JSON.stringify(text)}. The names are ${some.join(", ")}${names.length > MOST_LISTED ? " and others" : ""}.`,
  );
}
