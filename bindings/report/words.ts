// Phrases that the verdicts share.
import { percent } from "./rounding.js";

/** The alternatives that a sentence names. */
export const MOST_NAMED = 6;

/** "a", "a and b", "a, b and c". A long list counts the rest. */
export function listed(words: readonly string[], joiner = "and"): string {
  const parts = words.length > MOST_NAMED ? [...words.slice(0, 3), `${words.length - 3} others`] : words;
  return parts.length > 1 ? `${parts.slice(0, -1).join(", ")} ${joiner} ${parts.at(-1)}` : parts.join("");
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const withConfidence = (confidence: number): string => `with ${percent(confidence)} confidence`;

export const withUnprovenConfidence = (confidence: number, isWarned: boolean): string =>
  `with an unproven ${percent(confidence)} confidence${isWarned ? " (see the warning)" : ""}`;
