// Checks a replayed selection against the rows that it did not need.
import { compare } from "../analysis/compare.js";
import { type Diagnostic, diagnostic, show, significant } from "../diagnostics.js";
import type { Outcome } from "../options/types.js";

/** Rivals are tested at this confidence, shared among them, so that a file in random order seldom draws a warning. */
const CONFIDENCE = 0.99;
/** The most rivals that are tested: those with the best unused rows. */
const MOST_RIVALS = 20;

/** A warning, if the unused rows put another alternative clearly ahead of the winner. */
export function contradictionOf(
  { bestIndex, estimates, selected, goal }: Outcome,
  names: readonly string[] | undefined,
  samples: readonly number[][],
): Diagnostic | undefined {
  const unused = samples.map((sample, i) => sample.slice(estimates[i].count));
  // If the winner has no rows to spare, its own stand in.
  if (unused[bestIndex].length < 2) unused[bestIndex] = samples[bestIndex];
  const means = unused.map((sample) => sample.reduce((sum, x) => sum + x, 0) / sample.length);
  const lead = (i: number): number => (goal === "max" ? 1 : -1) * (means[i] - means[bestIndex]);
  const rivals = unused.flatMap((sample, i) =>
    sample.length > 1 &&
    (estimates[bestIndex].feasible === undefined || estimates[i].feasible) &&
    lead(i) > 0 &&
    !selected.includes(i)
      ? [i]
      : [],
  );
  const confidence = 1 - (1 - CONFIDENCE) / Math.max(1, samples.length - 1);
  const isAhead = (i: number): boolean =>
    !compare({ samples: [unused[bestIndex], unused[i]], goal, confidence }).survivors.includes(0);
  const rival = rivals
    .sort((a, b) => lead(b) - lead(a))
    .slice(0, MOST_RIVALS)
    .find(isAhead);
  if (rival === undefined) return undefined;
  const label = (i: number): string => (names ? show(names[i]) : `alternative ${i}`);
  const message = `The rows that were not needed favour ${label(rival)} (${significant(means[rival])} against ${significant(means[bestIndex])} for ${label(bestIndex)}). The file may be sorted, as by instance, so that its first rows are not typical. Shuffle the rows, or use them all with select-best screen.`;
  return diagnostic("contradicted", message, { doubt: true, index: bestIndex, rival });
}
