// Observations from a file, as `screen` and `recommend` want them.

import { screenAmong } from "../analysis/screen.js";
import type { Data, Screening, Summary } from "../analysis/types.js";
import { show } from "../diagnostics.js";
import { LEAST_PILOT } from "../evaluation/problem.js";
import type { Goal } from "../options/types.js";
import { badFile } from "./file-error.js";
import type { Observations, Samples } from "./types.js";

function summaryOf(sample: readonly number[]): Summary {
  const count = sample.length;
  const origin = sample[0] ?? 0;
  const mean = origin + sample.reduce((total, x) => total + (x - origin), 0) / Math.max(1, count);
  return { count, mean, variance: sample.reduce((total, x) => total + (x - mean) ** 2, 0) / Math.max(1, count - 1) };
}

function checkCounts(names: readonly string[], summaries: readonly { count: number }[], least: number): void {
  const short = summaries.findIndex(({ count }) => count < least);
  if (short < 0) return;
  throw badFile(
    `Each alternative needs at least ${least} observations, and ${show(names[short])} has ${summaries[short].count}. One run of each setting cannot tell a difference from noise.`,
  );
}

/** The observations themselves, for what cannot work from summaries. */
export function samplesOf({ names, samples, summaries }: Observations): Samples {
  if (summaries) throw badFile("This needs the observations themselves. Summaries serve only to screen and compare.");
  return { names, samples };
}

/** The observations as `screen` and `compare` take them. */
export function dataOf({ names, samples, summaries }: Observations): Data {
  checkCounts(names, summaries ?? samples.map(({ length }) => ({ count: length })), 2);
  return summaries ? { summaries } : { samples };
}

export type Screened = Screening & { estimates: (Summary & { name: string; survives: boolean })[] };

/** A screening, with each alternative's summary. */
export function screeningOf(observations: Observations, goal: Goal, confidence: number): Screened {
  const { names, samples, isPaired } = observations;
  const summaries = observations.summaries ?? samples.map(summaryOf);
  const screening = screenAmong({ ...dataOf(observations), goal, confidence, paired: isPaired }, names);
  const kept = new Set(screening.survivors);
  return {
    ...screening,
    warnings: [...observations.warnings, ...screening.warnings],
    estimates: summaries.map((summary, i) => ({ name: names[i], ...summary, survives: kept.has(i) })),
  };
}

/** The most residuals that are kept: they travel with every unit of work. */
const MOST_RESIDUALS = 20_000;

export type Pilot = {
  k: number;
  means: number[];
  variances: number[];
  pilotSizes: number[];
  noise: "binary" | number[];
};

/** Each alternative's deviations from its mean, in its own standard deviations; evenly thinned if they are many. */
function residualsOf(samples: readonly number[][], summaries: readonly Summary[]): number[] {
  const all = samples.flatMap((sample, i) =>
    sample.map((x) => (x - summaries[i].mean) / Math.sqrt(summaries[i].variance)),
  );
  if (all.length <= MOST_RESIDUALS) return all;
  all.sort((a, b) => a - b);
  return Array.from({ length: MOST_RESIDUALS }, (_, n) => all[Math.floor(((n + 0.5) * all.length) / MOST_RESIDUALS)]);
}

export function pilotOf(observations: Observations): Pilot {
  const { names, samples } = samplesOf(observations);
  if (names.length < 2) throw badFile("A pilot needs at least two alternatives.");
  const summaries = samples.map(summaryOf);
  checkCounts(names, summaries, LEAST_PILOT);
  const isBinary = samples.every((sample) => sample.every((x) => x === 0 || x === 1));
  const constant = summaries.findIndex(({ variance }) => variance === 0);
  if (constant >= 0 && !isBinary) {
    throw badFile(
      `The pilot runs of ${show(names[constant])} are all the same, so their variance is zero. Take more of them.`,
    );
  }
  return {
    k: summaries.length,
    means: summaries.map(({ mean }) => (isBinary ? Math.min(1, Math.max(0, mean)) : mean)),
    variances: summaries.map(({ variance }) => variance),
    pilotSizes: summaries.map(({ count }) => count),
    noise: isBinary ? "binary" : residualsOf(samples, summaries),
  };
}

/** A pilot as options of `recommend`. Without a goal, its means set no cost; but rates always do. */
export function problemOf(
  { means, variances, noise, ...rest }: Pilot,
  goal: Goal | undefined,
): Pick<Pilot, "k" | "pilotSizes"> & { goal?: Goal } & (
    | { noise: "binary"; means: number[] }
    | { noise: number[]; variances: number[] }
  ) {
  if (noise === "binary") return { ...rest, noise, means, goal };
  return { ...rest, noise, variances, ...(goal && { means, goal }) };
}
