// What the sequential procedures will cost, by a short simulation.
import type { ProcedureOptions } from "../options/types.js";
import { evaluate } from "./evaluate.js";
import { LONGEST_RUN, usualLength } from "./run-length.js";
import type { EvaluateOptions, Evaluation } from "./types.js";

/** What a sequential procedure costs, in observations. */
export interface SequentialCost {
  /** The mean total when the best leads all the others by exactly `within`, or `delta`. */
  typical: number;
  /** The mean total when all are tied, which is the slowest case. */
  worst: number;
  /** True if some simulated runs were cut off, so that the figures are too low. */
  cutOff?: true;
}

/** The outputs of a study, with the margin as their unit. */
export interface Outputs {
  variance: number;
  /** For bounded outputs: the width of their range, and where in it the best mean is, from 0 to 1. */
  bounds?: { width: number; place: number };
}

export interface Study extends Outputs {
  k: number;
  confidence: number;
  n0: number | undefined;
  top: number;
}

/** Beyond this σ²/δ², the cost is proportional to it, so it is simulated here and scaled. */
const LARGEST_NOISE = 400;
/** About this many observations are simulated for each figure. */
const EFFORT = 2e7;
/** An observation of a duel takes this many times as long. */
const DUEL_SLOWNESS = 3;
const GLANCE = 10;
export const LARGEST_K = 10_000;

/**
 * Simulated systems in which the first `top` lead by `lead`. Bounded ones take two values about the middle of the
 * range. `unit` is what the margin has become.
 */
function systemsOf({ k, top, variance, bounds }: Study, lead: number): Partial<EvaluateOptions> & { unit: number } {
  const meansFor = (best: number, gap: number): number[] =>
    Array.from({ length: k }, (_, i) => (i < top ? best : best - gap));
  if (!bounds) return { means: meansFor(lead, lead), variances: variance, unit: 1 };
  const { width, place } = bounds;
  if (Math.sqrt(variance) + 1 <= width / 2 && variance < 0.9 * place * (1 - place) * width ** 2)
    return { means: meansFor(width / 2, lead), variances: variance, noise: [-1, 1], range: [0, width], unit: 1 };
  // Otherwise they are as spread out as they can be, which is to say 0/1.
  const unit = 1 / width;
  return { means: meansFor(Math.max(place, unit), lead * unit), noise: "binary", range: [0, 1], unit };
}

/** `optionsAt` gives the procedure's options for a margin. */
async function costOf(study: Study, optionsAt: (margin: number) => ProcedureOptions): Promise<SequentialCost> {
  const { k, confidence, n0, top, bounds } = study;
  const effort = EFFORT / (optionsAt(1).within ? DUEL_SLOWNESS : 1);
  const noise = Math.max(1e-6, study.variance);
  // A wider margin changes a low rate's variance, so bounded outputs are scaled as little as can be afforded.
  const largest = Math.max(LARGEST_NOISE / (k > 1000 ? 10 : 1), n0 ?? 0, bounds ? effort / (400 * k) : 0);
  const variance = Math.min(noise, largest);
  const scaled = {
    ...study,
    variance,
    bounds: bounds && { ...bounds, width: bounds.width * Math.sqrt(variance / noise) },
  };
  const replications = Math.min(2000, Math.max(2, Math.round(effort / (k * (20 * variance + (n0 ?? 20))))));
  const usual = usualLength(k, k * (variance + (scaled.bounds?.width ?? 0)), 1, Math.max(0.9, confidence), n0);
  const maxObservations = Math.ceil(Math.max(10 * usual, Math.min(LONGEST_RUN * usual, EFFORT)));
  let isCutOff = false;
  const total = async (lead: number): Promise<number> => {
    const { unit, ...systems } = systemsOf(scaled, lead);
    const options = { ...systems, ...optionsAt(unit), confidence, n0, top, maxObservations, seed: 1 };
    const run = (count: number): Promise<Evaluation> =>
      evaluate({ ...options, replications: count } as EvaluateOptions);
    // A tiny first stage makes kn's runs far longer than the effort allows for.
    const glance = await run(Math.min(replications, GLANCE, Math.ceil((5 * EFFORT) / maxObservations)));
    const affordable = Math.min(replications, Math.floor((5 * effort) / glance.meanObservations));
    const result = affordable > glance.replications ? await run(affordable) : glance;
    isCutOff ||= result.truncated > 0;
    return Number(((result.meanObservations * noise) / variance).toPrecision(3));
  };
  return { typical: await total(1), worst: await total(0), ...(isCutOff ? { cutOff: true } : {}) };
}

/** Of the procedures that take `delta`. 'kn' needs normal outputs. */
export async function costsWithDelta(study: Study): Promise<Record<string, SequentialCost>> {
  const betting = await costOf(study, (delta) => ({ procedure: "betting", delta }));
  if (study.bounds) return { betting };
  // Pairs of variances take memory in k², and change the cost little when outputs are independent.
  const own = study.k > 200 ? { paired: false } : {};
  return { betting, kn: await costOf(study, (delta) => ({ procedure: "kn", delta, ...own })) };
}

/** Of both duels. Beyond `LARGEST_K` there is only the unpaired one, whose cost grows a little more slowly than k. */
export async function costsWithin(study: Study): Promise<Record<string, SequentialCost>> {
  const times = Math.max(1, study.k / LARGEST_K);
  const fewer = { ...study, k: Math.min(study.k, LARGEST_K), top: Math.ceil(study.top / times) };
  const { typical, worst, ...rest } = await costOf(fewer, (within) => ({ within, paired: false }));
  const [more, most] = [typical, worst].map((total) => Number((total * times).toPrecision(3)));
  const canPair = study.k * study.top <= LARGEST_K;
  return {
    ...(canPair && { duel: await costOf(study, (within) => ({ within })) }),
    "duel-unpaired": { typical: more, worst: most, ...rest },
  };
}
