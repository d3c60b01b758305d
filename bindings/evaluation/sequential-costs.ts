// What the sequential procedures will cost, by a short simulation on normal outputs.

import { PROCEDURES } from "../options/procedures.js";
import { evaluate } from "./evaluate.js";
import { LONGEST_RUN, usualLength } from "./run-length.js";
import type { Evaluation } from "./types.js";

/** What a sequential procedure costs, in observations. */
export interface SequentialCost {
  /** The mean total when the best leads all the others by exactly delta. */
  typical: number;
  /** The mean total when all are tied, which is the slowest case. */
  worst: number;
  /** True if some simulated runs were cut off, so that the figures are too low. */
  cutOff?: true;
}

/** Beyond this σ²/δ², the cost is proportional to it, so it is simulated here and scaled. */
const LARGEST_NOISE = 400;
/** About this many observations are simulated for each figure. */
const EFFORT = 2e7;
const GLANCE = 10;
export const LARGEST_K = 10_000;

export async function sequentialCosts(options: {
  k: number;
  confidence: number;
  n0: number | undefined;
  delta: number;
  variance: number;
}): Promise<Record<string, SequentialCost>> {
  const { k, confidence, n0, delta, variance } = options;
  const noise = Math.max(1e-6, variance / delta ** 2);
  const variances = Math.min(noise, Math.max(LARGEST_NOISE / (k > 1000 ? 10 : 1), n0 ?? 0));
  const replications = Math.min(2000, Math.max(2, Math.round(EFFORT / (k * (20 * variances + (n0 ?? 20))))));
  const usual = usualLength(k, k * variances, 1, Math.max(0.9, confidence), n0);
  const maxObservations = Math.ceil(Math.max(10 * usual, Math.min(LONGEST_RUN * usual, EFFORT)));
  const costs: Record<string, SequentialCost> = {};
  for (const procedure of ["betting", "kn"] as const) {
    // Pairs of variances take memory in k², and change the cost little when outputs are independent.
    const own = PROCEDURES[procedure].pairwise && k > 200 ? { paired: false } : {};
    let isCutOff = false;
    const total = async (lead: number): Promise<number> => {
      const means = Array.from({ length: k }, (_, i) => (i === 0 ? lead : 0));
      const run = (count: number): Promise<Evaluation> =>
        evaluate({
          procedure,
          ...own,
          means,
          variances,
          delta: 1,
          confidence,
          n0,
          maxObservations,
          replications: count,
          seed: 1,
        });
      // A tiny first stage makes kn's runs far longer than the effort allows for.
      const glance = await run(Math.min(replications, GLANCE, Math.ceil((5 * EFFORT) / maxObservations)));
      const affordable = Math.min(replications, Math.floor((5 * EFFORT) / glance.meanObservations));
      const result = affordable > glance.replications ? await run(affordable) : glance;
      isCutOff ||= result.truncated > 0;
      return Number(((result.meanObservations * noise) / variances).toPrecision(3));
    };
    costs[procedure] = { typical: await total(1), worst: await total(0), ...(isCutOff ? { cutOff: true } : {}) };
  }
  return costs;
}
