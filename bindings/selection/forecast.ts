import type { Outcome } from "../options/types.js";
import { partsOfWithin } from "../options/within.js";

/**
 * Roughly how many observations a run still needs, at least those `owed`. Each rival is given as long as a sequential
 * test of it against the leader would take at their present gap. Shared noise is not allowed for.
 */
export function observationsLeft(outcome: Outcome, owed: number): number {
  const { estimates, survivors, bestIndex, confidence, relativeDelta = 0 } = outcome;
  const leader = estimates[bestIndex];
  const { margin, share } = partsOfWithin(outcome.withinAsked ?? 0);
  const delta = outcome.delta ?? margin + (relativeDelta + share) * Math.abs(leader.mean);
  const most = outcome.items ?? Infinity;
  const evidence = -2 * Math.log(1 - confidence) + Math.log(survivors.length);
  let total = 0;
  let longest = 0;
  for (const index of survivors) {
    if (index === bestIndex) continue;
    const { count, mean, variance } = estimates[index];
    const lead = (outcome.goal === "max" ? 1 : -1) * (leader.mean - mean);
    const gap = Math.max(
      // A gate ends with a win at the margin, or with a loss at 0.
      outcome.gate ? Math.max(delta + lead, -lead) : delta + Math.abs(lead),
      Math.sqrt((variance + leader.variance) / Math.max(1, count)),
    );
    const needed = (evidence * (variance + leader.variance)) / gap ** 2 - count || 0;
    const more = Math.min(most - count, Math.max(needed, count / 10));
    total += more;
    longest = Math.max(longest, more);
  }
  return Math.max(owed, total + longest);
}
