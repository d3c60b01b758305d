import { signOf } from "../options/spec.js";
import type { Tally } from "../wasm/batch.js";
import type { Experiment } from "../work/units.js";
import type { Evaluation } from "./types.js";

const Z_TWO_SIDED_95 = 1.959963984540054;

/** Wilson's score interval, `z` standard errors each way. */
export function wilsonInterval(share: number, trials: number, z: number): [number, number] {
  const pull = (z * z) / trials;
  const centre = (share + pull / 2) / (1 + pull);
  const half = Math.sqrt(pull * share * (1 - share) + (pull * pull) / 4) / (1 + pull);
  return [share === 0 ? 0 : centre - half, share === 1 ? 1 : centre + half];
}

/** Against the best desirable alternative; one that is better than that costs nothing. */
function constrainedCost({ spec, means, goal, metrics = [] }: Experiment, { selections, replications }: Tally): number {
  const isDesirable = (i: number): boolean =>
    (spec.constraints ?? []).every(({ atMost = Infinity, atLeast = -Infinity, tolerance }, c) => {
      const mean = metrics[c].means[i];
      return Math.min(atMost - mean, mean - atLeast) >= (1 - 1e-6) * tolerance;
    });
  const sign = signOf(goal);
  const best = means.reduce((most, mean, i) => (isDesirable(i) ? Math.max(most, sign * mean) : most), -Infinity);
  return selections.reduce(
    (total, [i, count]) => total + (Math.max(0, best - sign * means[i]) * count) / replications,
    0,
  );
}

function opportunityCost(experiment: Experiment, { selections, replications }: Tally): number {
  const top = experiment.spec.top ?? 1;
  const means = experiment.means.map((mean) => signOf(experiment.goal) * mean);
  const best = Float64Array.from(means).sort().subarray(-top);
  // Measured from the least of the best, so that a large common offset cancels first.
  const ideal = best.reduce((total, mean) => total + (mean - best[0]), 0);
  const achieved = selections.reduce(
    (total, [index, count]) => total + (means[index] - best[0]) * (count / replications),
    0,
  );
  return Math.max(0, (ideal - achieved) / top);
}

/** A run names another than the gated one only if that has failed. */
function gateShares(gate: number, { selections, truncated, replications: n }: Tally): Evaluation["gate"] {
  const failed = selections.reduce((total, [index, count]) => total + (index === gate ? 0 : count), 0);
  return { pass: (n - failed - truncated) / n, fail: failed / n, undecided: truncated / n };
}

export function summarise(experiment: Experiment, tally: Tally): Evaluation {
  const n = tally.replications;
  const pcs = tally.correct / n;
  const sum = BigInt(tally.observations);
  const spread = Number(BigInt(n) * BigInt(tally.squares) - sum * sum);
  const wrongEliminationsByLevel = new Array<number>(experiment.spec.k).fill(0);
  for (const [level, count] of tally.losses) wrongEliminationsByLevel[level] = count;
  return {
    replications: n,
    seed: experiment.seed,
    pcs,
    pcsStdError: Math.sqrt((pcs * (1 - pcs)) / n),
    pcsInterval: wilsonInterval(pcs, n, Z_TWO_SIDED_95),
    ...(experiment.goodWithin > 0 && { pgs: tally.good / n }),
    meanOpportunityCost: (experiment.metrics ? constrainedCost : opportunityCost)(experiment, tally),
    meanObservations: Number(sum) / n,
    observationsStdError: n > 1 ? Math.sqrt(spread / (n - 1)) / n : 0,
    truncated: tally.truncated,
    wrongEliminationsByLevel,
    mostObservations: tally.longest,
    ...(experiment.spec.within !== undefined && { trueClaims: tally.trueClaims / n }),
    ...(experiment.spec.gate !== undefined && { gate: gateShares(experiment.spec.gate, tally) }),
  };
}
