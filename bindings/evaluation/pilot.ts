// Pilot runs, as the problem that `recommend` and `calibrate` take.
import { checkData } from "../analysis/data.js";
import { badData, requireCounts, samplesIn } from "../analysis/provenance.js";
import { summaryOf } from "../analysis/summary.js";
import type { Provenance, Summary } from "../analysis/types.js";
import { show } from "../diagnostics.js";
import { signOf } from "../options/spec.js";
import type { Goal } from "../options/types.js";
import { fieldsOf } from "../validate.js";
import { LEAST_PILOT } from "./problem.js";

/** The most residuals that are kept: they travel with every unit of work. */
const MOST_RESIDUALS = 20_000;

/** The result of `summarisePilot`. */
export interface Pilot {
  /** Each alternative's mean. */
  means: number[];
  /** Each alternative's sample variance. */
  variances: number[];
  /** Spread this into `recommend`, beside a `confidence`, and a `within` or a `delta`. */
  problem: { k: number; pilotSizes: number[]; goal?: Goal } & (
    | { noise: "binary"; means: number[] }
    | { noise: number[]; variances: number[]; means?: number[]; pairedVariances?: number[] }
  );
}

/** Each alternative's deviations from its mean, in its own standard deviations; evenly thinned if they are many. */
function residualsOf(samples: readonly number[][], summaries: readonly Summary[]): number[] {
  const all = samples.flatMap((sample, i) => {
    const { mean, variance } = summaries[i];
    return variance > 0 ? sample.map((x) => (x - mean) / Math.sqrt(variance)) : [];
  });
  if (all.length <= MOST_RESIDUALS) return all;
  all.sort((a, b) => a - b);
  return Array.from({ length: MOST_RESIDUALS }, (_, n) => all[Math.floor(((n + 0.5) * all.length) / MOST_RESIDUALS)]);
}

/**
 * Variances that add up to about those of each one's differences from the leader. The leader's is half of what is usual
 * beside its nearest rivals, since the next leader will be one of those.
 */
function pairedVariancesOf(samples: readonly number[][], means: readonly number[], goal: Goal): number[] {
  const [leader, ...rivals] = means.map((_, i) => i).sort((i, j) => signOf(goal) * (means[j] - means[i]));
  const ofDifferences = samples.map((sample) => summaryOf(sample.map((x, r) => x - samples[leader][r])).variance);
  const nearest = Float64Array.from(
    rivals.slice(0, Math.ceil(Math.sqrt(rivals.length))),
    (i) => ofDifferences[i],
  ).sort();
  const own = nearest[nearest.length >> 1] / 2;
  return ofDifferences.map((variance, i) => (i === leader ? own : Math.max(variance - own, variance / 2)));
}

/**
 * Sums up pilot runs for `recommend`. It needs at least 5 observations of each alternative. With a `goal`, costs are
 * for the pilot's means, and otherwise for the hardest case. For 0/1 outputs they are always for the pilot's rates.
 * Set `forWithin` if you will give `recommend` a `within`. Some alternatives may then be constants, and observations that
 * are `paired` give the paired rule's cost with that pairing.
 */
export function summarisePilot(
  observations: Provenance & {
    samples?: readonly ArrayLike<number | boolean>[] | undefined;
    paired?: boolean | undefined;
  },
  options: { goal?: Goal | undefined; forWithin?: boolean | undefined } = {},
): Pilot {
  fieldsOf(options, "summarisePilot", ["goal", "forWithin"]);
  const { goal, forWithin } = options;
  const { samples: given, provenance } = samplesIn(observations);
  if (given.length < 2) throw badData(provenance, "A pilot needs at least two alternatives.");
  const pilotSizes = given.map(({ length }) => length);
  requireCounts(provenance, pilotSizes, LEAST_PILOT);
  checkData({ samples: given, goal: goal ?? "max" });
  const samples = given.map((sample) => Array.from(sample, Number));
  const summaries = samples.map(summaryOf);
  const variances = summaries.map(({ variance }) => variance);
  const shared = { k: samples.length, pilotSizes, ...(goal && { goal }) };
  if (samples.every((sample) => sample.every((x) => x === 0 || x === 1))) {
    const means = summaries.map(({ mean }) => Math.min(1, Math.max(0, mean)));
    return { means, variances, problem: { ...shared, noise: "binary", means } };
  }
  const constant = variances.indexOf(0);
  if (constant >= 0 && !(forWithin && variances.some((variance) => variance > 0))) {
    throw badData(
      provenance,
      `The pilot runs of ${show(provenance.names?.[constant] ?? constant)} are all the same, so their variance is zero. Take more of them.`,
      constant,
    );
  }
  const means = summaries.map(({ mean }) => mean);
  const noise = residualsOf(samples, summaries);
  const isPaired = forWithin && observations.paired && pilotSizes.every((size) => size === pilotSizes[0]);
  const pairing = isPaired && { pairedVariances: pairedVariancesOf(samples, means, goal ?? "max") };
  return { means, variances, problem: { ...shared, noise, variances, ...(goal && { means }), ...pairing } };
}
