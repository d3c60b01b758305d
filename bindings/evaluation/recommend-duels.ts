// `recommend` with `within`: what each of the two duels would cost.
import { failure } from "../diagnostics.js";
import { defaultN0, MOST_KEPT } from "../options/spec.js";
import type { Within } from "../options/types.js";
import { withinToCost } from "../options/within.js";
import { type Fields, invalid } from "../validate.js";
import { COST_REPLICATIONS, provenCandidate } from "./calibrate.js";
import { gapWithin, meansFrom, noiseFrom } from "./experiment.js";
import { MISSES, replicationsFor } from "./level-search.js";
import { settingFrom } from "./problem.js";
import { usualLength } from "./run-length.js";
import { Trials } from "./trials.js";
import type { BatchOptions, Candidate } from "./types.js";

function gapOf(within: Within, { means, noise, goal }: Fields): number {
  if (typeof within === "number") return within;
  if (means === undefined) throw invalid("A percentage as `within` needs `means`. For a pilot, give the `goal`.");
  return gapWithin({ within }, meansFrom(means, noiseFrom(noise)), goal === "min" ? "min" : "max");
}

export async function recommendDuels(options: BatchOptions, fields: Fields): Promise<Candidate[]> {
  const within = withinToCost(fields.within, fields.delta);
  const full = settingFrom({ ...fields, delta: gapOf(within, fields) });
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
