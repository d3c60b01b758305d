import { describe, expect, test } from "vitest";
import { mean, range, runOn, tape, variance, variants } from "./data.js";
import { textbook } from "./textbook.js";

export function expectSame(options, observe, label) {
  const outcome = runOn(options, observe);
  const { samples, tolerance, ...expected } = textbook(options, observe);
  expect(
    {
      selected: outcome.selected,
      survivors: outcome.survivors,
      counts: outcome.estimates.map(({ count }) => count),
      eliminatedAt: outcome.estimates.map(({ eliminatedAt }) => eliminatedAt),
    },
    label,
  ).toEqual(expected);
  if (tolerance !== undefined) expect(outcome.tolerance).toBeCloseTo(tolerance, 9);
  expect(outcome.estimates[1].mean).toBeCloseTo(mean(samples[1]), 6);
  if (samples[1].length > 1) expect(outcome.estimates[1].variance).toBeCloseTo(variance(samples[1]), 6);
}

const sharedNoise = tape(99, (_, random) => random.normal());
const SHAPES = {
  slippage: (k) => (i, random) => (i === k - 1) + 2 * random.normal(),
  "monotone, unequal variances": () => (i, random) => -0.4 * i + (0.5 + (i % 5) * 0.6) * random.normal(),
  "the better, the noisier": (k) => (i, random) => (3 * i) / k + (0.1 + (3 * i) / k) * random.normal(),
  "nearly noiseless": () => (i, random) => 0.06 * ((i * 7) % 37) + 0.3 * random.normal(),
  "far apart": () => (i, random) => (i % 4 === 2 ? -1e7 * i : -0.2 * i) + 2 * random.normal(),
  correlated: () => (i, random, n) => -0.3 * i + (1 + (i % 3)) * sharedNoise(0, n) + random.normal(),
};

/** Tests these variants on every shape of problem. */
export function agreeOnEveryShape(names) {
  describe.each(names)("%s", (name) => {
    test.each(Object.keys(SHAPES))("%s", (shape) => {
      for (const [k, seeds] of [
        [2, 10],
        [3, 10],
        [8, 6],
        [9, 6],
        [34, 1],
      ]) {
        for (const seed of range(seeds)) {
          expectSame({ k, ...variants(k)[name] }, tape(seed + k, SHAPES[shape](k)), `k = ${k}, seed ${seed}`);
        }
      }
    });
  });
}

export function agreeAmongHundreds(names) {
  test.each(names)("%s with hundreds of systems", (name) => {
    for (const k of [150, 531]) {
      const observe = tape(k, (i, random) => -i / 100 + (1 + (i % 2) / 2) * random.normal());
      const options = { k, ...variants(k)[name] };
      expectSame(name.startsWith("fan") ? { ...options, maxObservations: 30 * k } : options, observe, `k = ${k}`);
    }
  });
}

export function agreeOnTies(names) {
  test.each(names)("%s on 0/1 outputs, which tie", (name) => {
    for (const seed of range(40)) {
      const k = 4 + (seed % 4);
      const { delta, knownVariances, ...rest } = variants(k)[name];
      const options = { k, ...rest, ...(delta && { delta: 0.13 }), ...(knownVariances && { knownVariances: 0.21 }) };
      expectSame(
        options,
        tape(seed, (i, random) => Number(random() < 0.3 + 0.1 * i)),
        `seed ${seed}`,
      );
    }
  });
}
