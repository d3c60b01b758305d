// Phrases that the verdicts share.
import { percent } from "./rounding.js";

/** The alternatives that a sentence names. */
export const MOST_NAMED = 6;

/** "a", "a and b", "a, b and c". */
export function joined(words: readonly string[], joiner = "and"): string {
  return words.length > 1 ? `${words.slice(0, -1).join(", ")} ${joiner} ${words.at(-1)}` : words.join("");
}

/** The same, but a long list counts the rest. */
export function listed(words: readonly string[], joiner = "and"): string {
  return joined(words.length > MOST_NAMED ? [...words.slice(0, 3), `${words.length - 3} others`] : words, joiner);
}

export const allOf = (count: number): string => (count === 2 ? "both" : `all ${count}`);

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const withConfidence = (confidence: number): string => `with ${percent(confidence)} confidence`;

/** The confidence stands bare only if there is no warning at all. */
export const withProvenConfidence = (confidence: number, isWarned: boolean): string =>
  `${withConfidence(confidence)}${isWarned ? ", but see the warning" : ""}`;

export const withUnprovenConfidence = (confidence: number, isWarned: boolean): string =>
  `with an unproven ${percent(confidence)} confidence${isWarned ? " (see the warning)" : ""}`;

export const choosing = (name: string): string => `Choose ${name}.`;
