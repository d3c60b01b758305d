// `recommend` with `within`: what each of the two duels would cost.
import { failure } from "../diagnostics.js";
import { defaultN0, MOST_KEPT } from "../options/spec.js";
import { partsOfWithin, withinFrom } from "../options/within.js";
import { type Fields, invalid } from "../validate.js";
import { COST_REPLICATIONS, provenCandidate } from "./calibrate.js";
import { meansFrom, noiseFrom } from "./experiment.js";
import { MISSES, replicationsFor } from "./level-search.js";
import { settingFrom } from "./problem.js";
import { usualLength } from "./run-length.js";
import { Trials } from "./trials.js";
import type { BatchOptions, Candidate } from "./types.js";

/** The gap below the best of the `means` that a share allows. */
function gapOf(share: number, { means, noise, goal }: Fields): number {
  if (means === undefined) throw invalid("A percentage as `within` needs `means`. For a pilot, give the `goal`.");
  const best = meansFrom(means, noiseFrom(noise)).reduce((a, b) => (goal === "min" ? Math.min(a, b) : Math.max(a, b)));
  if (best <= 0) throw invalid(`With a percentage as \`within\`, the best of \`means\` must be positive; got ${best}.`);
  return (share * best) / (goal === "min" ? 1 : 1 + share);
}

export async function recommendDuels(options: BatchOptions, fields: Fields): Promise<Candidate[]> {
  if (fields.delta !== undefined) throw invalid("Give `within` or `delta`, not both.");
  const within = withinFrom(fields.within);
  if (within === 0)
    throw invalid("With `within` 0 a run takes its whole budget. Give a margin above 0 to learn its cost.");
  const { margin, share } = partsOfWithin(within);
  const full = settingFrom({ ...fields, delta: share > 0 ? gapOf(share, fields) : margin });
  // The proofs hold for any variances, so one case is enough to check them on the noise.
  const setting = { ...full, cases: [full.typical] };
  const { k, delta, target, variances, typical, looksNormal, n0 = defaultN0(k, "duel") } = setting;
  const length = usualLength(
    k,
    variances.reduce((a, b) => a + b),
    delta,
    target,
  );
  const rules = [
    ...(length * Math.log(k) < MOST_KEPT ? [true] : []),
    ...(looksNormal || typical.noise === "binary" ? [false] : []),
  ];
  const trials = new Trials(options, rules.length * (replicationsFor(MISSES.glance, target) + COST_REPLICATIONS));
  const candidates: Candidate[] = [];
  for (const paired of rules) {
    const found = await provenCandidate(
      trials,
      setting,
      { procedure: "duel", within: delta, n0, paired },
      MISSES.glance,
    );
    if (found) candidates.push({ ...found, options: { ...found.options, within } });
  }
  if (candidates.length === 0) {
    throw failure(
      "calibration-failed",
      `No duel reaches ${target} on this \`noise\`, within the observations that it can keep. Try a larger \`n0\` or \`within\`.`,
    );
  }
  trials.finish();
  return candidates.sort((a, b) => a.expectedObservations - b.expectedObservations);
}
