// Each alternative's values, grouped by another column, and two rough tests of whether that column matters. They only
// decide what to ask or warn of, so they are set to stay silent by chance in all but about one file in a thousand.
import type { Samples } from "./types.js";

interface Group {
  rows: number;
  /** The rows, or their trials. */
  weight: number;
  /** Of the values, less the alternative's mean. */
  sum: number;
}

export interface Crossing {
  /** For each alternative, by the column's value. */
  groups: Map<string, Group>[];
  /** For each alternative: its total weight, its mean, and the variance of a value of weight 1. */
  totals: { weight: number; mean: number; variance: number }[];
}

/** With `trialsAt`, each value is a share of that many trials. */
export function crossingOf(
  { samples, rows }: Samples,
  keyAt: (row: number) => string,
  trialsAt?: (row: number) => number,
): Crossing {
  const crossing: Crossing = { groups: [], totals: [] };
  for (const [i, sample] of samples.entries()) {
    const weights = sample.map((x, n) => (Number.isNaN(x) ? 0 : (trialsAt?.(rows[i][n]) ?? 1)));
    const weight = weights.reduce((a, b) => a + b, 0);
    const mean = sample.reduce((sum, x, n) => (weights[n] ? sum + x * weights[n] : sum), 0) / weight;
    const groups = new Map<string, Group>();
    let squares = 0;
    sample.forEach((x, n) => {
      if (weights[n] === 0) return;
      const key = keyAt(rows[i][n]);
      let group = groups.get(key);
      if (!group) {
        group = { rows: 0, weight: 0, sum: 0 };
        groups.set(key, group);
      }
      group.rows++;
      group.weight += weights[n];
      group.sum += weights[n] * (x - mean);
      squares += (x - mean) ** 2;
    });
    crossing.groups.push(groups);
    crossing.totals.push({ weight, mean, variance: trialsAt ? mean * (1 - mean) : squares / Math.max(1, weight - 1) });
  }
  return crossing;
}

/** An analysis of variance within the alternatives, with the logarithm of F taken as normal. */
export function clusteringOf({ groups, totals }: Crossing): { isClustered: boolean; explained: number } {
  let [between, total, freeBetween, freeWithin] = [0, 0, 0, 0];
  for (const [i, own] of groups.entries()) {
    const { weight, variance } = totals[i];
    if (!(variance > 0)) continue;
    // Each alternative counts on its own scale.
    for (const group of own.values()) between += group.sum ** 2 / group.weight / variance;
    total += weight - 1;
    freeBetween += own.size - 1;
    freeWithin += weight - own.size;
  }
  const f = between / freeBetween / (Math.max(0, total - between) / freeWithin);
  return { isClustered: Math.log(f) > 3 * Math.sqrt(2 / freeBetween + 2 / freeWithin), explained: between / total };
}

export interface Coverage {
  /** The largest share of an alternative's keys that the one with most keys has too. */
  overlap: number;
  /** Whether all have the same keys. */
  isEqual: boolean;
  /** How far matching by key moves a difference of means. Above 1 is more than chance would. */
  shift: number;
  /** Whether such a shift turns a difference round, as in Simpson's paradox. */
  reverses: boolean;
  /** Whether the alternatives do well on the same keys. */
  hasItemEffect: boolean;
}

/**
 * Compares each alternative with the one that has most keys. If the keys do not matter, the plain difference of means
 * and the one that is matched by key differ only by chance, and the variance of that is the difference of their
 * variances (Hausman, "Specification Tests in Econometrics", 1978).
 */
export function coverageOf({ groups, totals }: Crossing): Coverage {
  const base = groups.reduce((most, own, i) => (own.size > groups[most].size ? i : most), 0);
  const threshold = Math.sqrt(11 + 2 * Math.log(groups.length));
  const found: Coverage = { overlap: 0, isEqual: true, shift: 0, reverses: false, hasItemEffect: false };
  for (const [i, own] of groups.entries()) {
    if (i === base) continue;
    let [shared, weight, gap, spread, product] = [0, 0, 0, 0, 0];
    for (const [key, mine] of own) {
      const theirs = groups[base].get(key);
      if (!theirs) continue;
      const w = (mine.weight * theirs.weight) / (mine.weight + theirs.weight);
      shared++;
      weight += w;
      gap += w * (mine.sum / mine.weight - theirs.sum / theirs.weight);
      spread += w * w * (totals[i].variance / mine.weight + totals[base].variance / theirs.weight);
      product += (mine.sum * theirs.sum) / Math.sqrt(mine.weight * theirs.weight);
    }
    found.isEqual &&= shared === own.size && shared === groups[base].size;
    if (shared < 2 || 4 * shared < own.size) continue;
    const plain = totals[i].variance / totals[i].weight + totals[base].variance / totals[base].weight;
    // The floor keeps a shift that is sure but slight from counting.
    const variance = Math.max(spread / weight ** 2 - plain, plain / 16);
    found.overlap = Math.max(found.overlap, shared / own.size);
    const shift = Math.abs(gap / weight) / Math.sqrt(variance) / threshold || 0;
    const difference = totals[i].mean - totals[base].mean;
    found.shift = Math.max(found.shift, shift);
    const matched = difference + gap / weight;
    found.reverses ||= shift > 1 && difference * matched < 0 && Math.min(difference ** 2, matched ** 2) > plain;
    found.hasItemEffect ||= product / Math.sqrt(shared * totals[i].variance * totals[base].variance) > threshold;
  }
  return found;
}
