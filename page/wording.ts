// The library's messages, in the page's words.
import type { FileReading, Goal } from "select-best";
import type { Question } from "./messages.ts";

/** The parts that a column can play: the reader's options, and their names in the menu below each header. */
export const ROLES = {
  nameColumn: "Names",
  valueColumn: "Results",
  trialsColumn: "Out of",
  perColumn: "Divide by",
  pairColumn: "Match by",
  averageBy: "Average by",
  countColumn: "Sample size",
  sdColumn: "Std. deviation",
  ignoreColumn: "Ignore",
} as const;

/** Every option that the page has a control for. */
const CONTROLS: Readonly<Record<string, string>> = {
  ...ROLES,
  layout: "Layout",
  where: "Only rows where",
  within: "Good enough if within",
  baseline: "Baseline",
  confidence: "Confidence",
  paired: "Paired",
  sequential: "Sequential",
};

/** Quoted text is the user's own, and stays as it is. */
const QUOTED = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
const OPTION = new RegExp(`${QUOTED}|\`([a-z][A-Za-z0-9]*)\``, "g");
const SENTENCE = new RegExp(String.raw`(?:${QUOTED}|[^])+?(?:[.?](?=\s)|$)`, "g");

const needsTerminal = (sentence: string): boolean =>
  [...sentence.matchAll(OPTION)].some(([, name]) => name !== undefined && !Object.hasOwn(CONTROLS, name));

/** Calls options by their controls. After the first sentence, advice that cannot be followed here is left out. */
function inPageWords(message: string): string {
  const kept = (message.match(SENTENCE) ?? []).filter((sentence, n) => n === 0 || !needsTerminal(sentence));
  return kept.join("").replace(OPTION, (whole, name?: string) => {
    if (name === undefined) return whole;
    if (Object.hasOwn(ROLES, name)) return `the menu entry “${CONTROLS[name]}”`;
    return Object.hasOwn(CONTROLS, name) ? `“${CONTROLS[name]}”` : name.replace(/[A-Z]/g, " $&").toLowerCase();
  });
}

/** A message has a line for each of its readings. Here they are buttons instead. */
export function questionOf({ message, readings = [] }: { message: string; readings?: FileReading[] }): Question {
  const lines = message.split("\n").filter((line) => !readings.some(({ label }) => line.startsWith(`  ${label}: `)));
  return { text: inPageWords(lines.join("\n")), choices: readings };
}

export function directionOf(goal: Goal, isAssumed: boolean): string {
  if (isAssumed) return `This verdict assumes that ${goal === "max" ? "higher" : "lower"} is better.`;
  return `${goal === "max" ? "Higher" : "Lower"} is better.`;
}
