// Observations from a file, as `screen` and `recommend` want them.

import { type Screening, screenAmong } from "../analysis/screen.js";
import { show } from "../errors.js";
import { LEAST_PILOT } from "../evaluation/problem.js";
import type { Goal } from "../options/types.js";
import { badFile } from "./file-error.js";
import type { Observations } from "./observations.js";

interface Summary {
  count: number;
  mean: number;
  variance: number;
}

function summaryOf(sample: readonly number[]): Summary {
  const count = sample.length;
  const origin = sample[0] ?? 0;
  const mean = origin + sample.reduce((total, x) => total + (x - origin), 0) / Math.max(1, count);
  return { count, mean, variance: sample.reduce((total, x) => total + (x - mean) ** 2, 0) / Math.max(1, count - 1) };
}

function checkCounts({ names, samples }: Observations, least: number): void {
  const short = samples.findIndex((sample) => sample.length < least);
  if (short < 0) return;
  throw badFile(
    `Each alternative needs at least ${least} observations, and ${show(names[short])} has ${samples[short].length}.`,
  );
}

export type Screened = Screening & { estimates: (Summary & { name: string; survives: boolean })[] };

/** A screening, with each alternative's summary. */
export function screeningOf(observations: Observations, goal: Goal, confidence: number): Screened {
  checkCounts(observations, 2);
  const { names, samples } = observations;
  const screening = screenAmong({ samples, goal, confidence }, names);
  const kept = new Set(screening.survivors);
  return {
    ...screening,
    estimates: samples.map((sample, i) => ({ name: names[i], ...summaryOf(sample), survives: kept.has(i) })),
  };
}

export function pilotOf(observations: Observations): {
  k: number;
  means: number[];
  variances: number[];
  pilotSizes: number[];
} {
  if (observations.names.length < 2) throw badFile("A pilot needs at least two alternatives.");
  checkCounts(observations, LEAST_PILOT);
  const summaries = observations.samples.map(summaryOf);
  const constant = summaries.findIndex(({ variance }) => variance === 0);
  if (constant >= 0) {
    throw badFile(
      `The pilot runs of ${show(observations.names[constant])} are all the same, so their variance is zero. Take more of them.`,
    );
  }
  return {
    k: summaries.length,
    means: summaries.map(({ mean }) => mean),
    variances: summaries.map(({ variance }) => variance),
    pilotSizes: summaries.map(({ count }) => count),
  };
}
