// Whether a paired duel's alternatives would clearly cost less with `paired: false`.
import { type Diagnostic, diagnostic } from "../diagnostics.js";
import type { Estimate } from "../options/types.js";
import { partsOfWithin } from "../options/within.js";
import type { SelectionState } from "./state.js";

/** Each rule's cost over its formula below, from simulations of slippage at k = 100 and 1000. */
const PAIRED_FACTOR = 2.4;
const UNPAIRED_FACTOR = 3;
/** It is said only if the paired rule seems to cost this many times as much. */
const CLEARLY = 1.5;
/** With fewer, the estimated variances say too little. */
const FEWEST_ALTERNATIVES = 20;

export function cheaperUnpaired(state: SelectionState, estimates: readonly Estimate[]): Diagnostic | undefined {
  const { k, paired, within, items, constraints, gate, confidence = 0, n0 = 0 } = state.spec;
  const isFree = paired && within && !items && !constraints && gate === undefined && !state.source?.commonRandomNumbers;
  if (!isFree || state.spec.inRounds || k < FEWEST_ALTERNATIVES || estimates.some(({ count }) => count < n0))
    return undefined;
  const leader = estimates[state.ledger.leaders(1)[0]];
  const { margin, share } = partsOfWithin(within);
  const [logUpper, logUnion] = [-Math.log(1 - confidence), Math.log(k / (1 - confidence))];
  let [inPairs, rivals, ofLeader] = [0, 0, 0];
  for (const { mean, variance, count } of estimates) {
    // A gap is believed but for the luck that the best of k has, and is taken as at least one margin.
    const luck = Math.sqrt(2 * Math.log(k) * (variance / count + leader.variance / leader.count));
    const least = margin + share * Math.abs(leader.mean);
    const room = (least + Math.max(least, Math.abs(leader.mean - mean) - luck)) ** 2;
    inPairs += (PAIRED_FACTOR * logUnion * (variance + leader.variance)) / room;
    rivals += (logUpper * variance) / room;
    ofLeader = Math.max(ofLeader, ((logUnion + 2) * leader.variance) / room);
  }
  const apart = UNPAIRED_FACTOR * (Math.cbrt(rivals) + Math.cbrt(ofLeader)) ** 3;
  const ratio = (inPairs + k * n0) / (apart + k * n0);
  if (!(ratio >= CLEARLY)) return undefined;
  return diagnostic(
    "cheaper-unpaired",
    `If the alternatives share no random numbers and nothing drifts, \`paired: false\` gives the same promise for about ${Math.round(10 / ratio) * 10 || 5}% of the observations, in a fresh run.`,
    { note: true },
  );
}
