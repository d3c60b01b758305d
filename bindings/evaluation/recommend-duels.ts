// `recommend` with `within`: what each of the two duels would cost.
import { failure } from "../diagnostics.js";
import { defaultN0, MOST_KEPT, signOf } from "../options/spec.js";
import type { Within } from "../options/types.js";
import { withinToCost } from "../options/within.js";
import { type Fields, invalid, perAlternative } from "../validate.js";
import { COST_REPLICATIONS, provenCandidate } from "./calibrate.js";
import { gapWithin, meansFrom, noiseFrom } from "./experiment.js";
import { MISSES, replicationsFor } from "./level-search.js";
import { likelyMeans, moderated } from "./likely-means.js";
import { type Setting, settingFrom, sizesFrom } from "./problem.js";
import { usualLength } from "./run-length.js";
import { Trials } from "./trials.js";
import type { BatchOptions, Candidate } from "./types.js";

const SETS_OF_MEANS = 20;

function gapOf(within: Within, { means, noise, goal }: Fields): number {
  if (typeof within === "number") return within;
  if (means === undefined) throw invalid("A percentage as `within` needs `means`. For a pilot, give the `goal`.");
  return gapWithin({ within }, meansFrom(means, noiseFrom(noise)), goal === "min" ? "min" : "max");
}

/** Sets of means to find the cost at: the given ones, or likely true ones if those are a pilot's. */
function meansToCost(trials: Trials, { given, variances }: Setting, sizes: number[] | undefined): number[][] {
  if (!given) return [];
  if (!sizes) return [given.means];
  const sign = signOf(given.goal);
  // A rate of 0 or 1 is as uncertain as any.
  const cautious =
    given.noise === "binary"
      ? sizes.map((n, i) => (n * given.means[i] + 1) / (n + 2)).map((rate) => rate * (1 - rate))
      : moderated(variances, sizes);
  const errors = cautious.map((variance, i) => Math.sqrt(variance / sizes[i]));
  const signed = given.means.map((mean) => sign * mean);
  return Array.from({ length: SETS_OF_MEANS }, (_, set) =>
    likelyMeans(signed, errors, trials.stream(set)).map((mean) => sign * mean),
  );
}

function canKeep({ k, variances, delta, target }: Setting): boolean {
  const total = variances.reduce((a, b) => a + b);
  return usualLength(k, total, delta, target) * Math.log(k) < MOST_KEPT;
}

/** The paired rule is simulated on independent systems whose differences vary as those of the shared runs do. */
function pairedSetting(fields: Fields, apart: Setting): Setting {
  if (fields.pairedVariances === undefined) return apart;
  if (fields.noise === "binary") throw invalid("With `noise` 'binary', there are no `pairedVariances`.");
  const variances = perAlternative("pairedVariances", fields.pairedVariances, apart.k, 0, 1e190);
  return settingFrom({ ...fields, delta: apart.delta, variances }, 0);
}

export async function recommendDuels(options: BatchOptions, fields: Fields): Promise<Candidate[]> {
  const within = withinToCost(fields.within, fields.delta);
  const apart = settingFrom({ ...fields, delta: gapOf(within, fields) }, 0);
  const inPairs = pairedSetting(fields, apart);
  const { k, delta, target, n0 = defaultN0(k, "duel") } = apart;
  const rules = [
    ...(canKeep(inPairs) ? [true] : []),
    ...(apart.looksNormal || apart.typical.noise === "binary" ? [false] : []),
  ];
  const trials = new Trials(options, rules.length * (replicationsFor(MISSES.glance, target) + COST_REPLICATIONS));
  const candidates: Candidate[] = [];
  let sets: number[][] | undefined;
  for (const paired of rules) {
    const setting = paired ? inPairs : apart;
    const { typical } = setting;
    // The proofs hold for any variances, so one case is enough to check them on the noise.
    const hardest = { ...setting, cases: [typical], given: undefined, isPilot: false };
    const found = await provenCandidate(
      trials,
      hardest,
      { procedure: "duel", within: delta, n0, paired },
      MISSES.glance,
    );
    if (!found) continue;
    // A problem that is too large has been refused by now.
    sets ??= meansToCost(trials, inPairs, sizesFrom(fields.pilotSizes, k));
    const costs: number[] = [];
    for (const means of sets)
      costs.push(
        (await trials.run(found.options, { ...typical, means }, COST_REPLICATIONS / sets.length)).meanObservations,
      );
    const expectedObservations =
      costs.length > 0 ? costs.reduce((a, b) => a + b) / costs.length : found.expectedObservations;
    candidates.push({ ...found, options: { ...found.options, within }, expectedObservations });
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
