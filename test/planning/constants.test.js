import fc from "fast-check";
import * as api from "select-best";
import { describe, expect, test } from "vitest";
import { TABLES } from "../../scripts/published.js";
import { readReference, sum } from "../support/data.js";
import { normalCdf, normalQuantile } from "../support/distributions.js";

const { bechhoferConstant, dudewiczDalalConstant, rinottConstant, rinottBoundConstant } = api;
const reference = readReference("constants.json");
const extremes = readReference("extremes.json");

function expectClose(actual, expected, label) {
  expect(Math.abs(actual / expected - 1), JSON.stringify(label)).toBeLessThan(1e-7);
}

describe("separately computed values, within 1e-7", () => {
  test.each(["bechhoferConstant", "dudewiczDalalConstant", "rinottConstant", "rinottBoundConstant"])("%s", (name) => {
    for (const { value, ...options } of [...reference[name], ...(extremes[name] ?? [])])
      expectClose(api[name](options), value, options);
  });

  test("sphereRadii", () => {
    for (const { value, survivors, ...options } of reference.sphereRadii)
      expectClose(api.sphereRadii(options)[survivors], value, options);
  });

  test("robbinsSobelStarrLaw", () => {
    for (const { value, ...options } of reference.robbinsSobelStarrLaw) {
      const law = api.robbinsSobelStarrLaw(options);
      expectClose(law.expectedSampleSize, value.expectedSampleSize, options);
      expectClose(law.pcsBound, value.pcsBound, options);
    }
  });
});

test.each(Object.keys(TABLES))("%s", { tags: "statistical" }, async (title) => {
  const comparisons = await TABLES[title]({ replications: 2000 });
  expect(comparisons.length).toBeGreaterThan(19);
  expect(comparisons.filter(({ paper, ours, tolerance }) => !(Math.abs(ours - paper) <= tolerance))).toEqual([]);
});

describe("closed forms", () => {
  test("with n0 = 2, the difference of two Cauchy variates is Cauchy", () => {
    for (const confidence of [0.5 + 1e-6, 0.6, 0.99, 1 - 1e-9]) {
      for (const constant of [dudewiczDalalConstant, rinottConstant, rinottBoundConstant]) {
        expectClose(constant({ k: 2, n0: 2, confidence }), 2 / Math.tan(Math.PI * (1 - confidence)), confidence);
      }
      const miss = -Math.expm1(Math.log(confidence) / (1e7 - 1));
      expectClose(rinottBoundConstant({ k: 1e7, n0: 2, confidence }), 2 / Math.tan(Math.PI * miss), confidence);
    }
  });

  test("two normal systems", () => {
    expectClose(bechhoferConstant({ k: 2, confidence: 0.9 }), Math.SQRT2 * normalQuantile(0.9));
    expect(api.probabilityOfCorrectSelection({ k: 2, n: 18, delta: 1, variance: 4 })).toBeCloseTo(normalCdf(1.5), 12);
  });

  test("with no lead, a choice of 2 from 6 is one of 15", () => {
    expectClose(api.probabilityOfCorrectSelection({ k: 6, top: 2, n: 1, delta: 1e-12, variance: 1 }), 1 / 15);
    expect(api.probabilityOfCorrectSelection({ k: 6, n: 1, delta: 1, variance: 0 })).toBe(1);
    expect(api.sampleSize({ k: 6, confidence: 0.9, delta: 1, variance: 0 })).toBe(1);
  });
});

describe("properties over the whole range", { tags: "statistical" }, () => {
  const logUniform = (low, high) =>
    fc.integer({ min: 0, max: 1000 }).map((step) => low * (high / low) ** (step / 1000));
  const whole = (low, high) => logUniform(low, high).map(Math.round);
  const level = fc
    .record({ k: whole(2, 1e7), n0: whole(2, 1e4), low: fc.boolean(), distance: logUniform(2e-9, 0.4) })
    .map(({ k, n0, low, distance }) => ({
      k,
      n0,
      confidence: low ? (1 + Math.max(distance, 1e-6)) / k : 1 - distance,
    }));
  const check = (arbitrary, property) => fc.assert(fc.property(arbitrary, property), { seed: 1, numRuns: 150 });
  const CONSTANTS = [
    ({ n0, ...rest }) => bechhoferConstant(rest),
    dudewiczDalalConstant,
    rinottConstant,
    rinottBoundConstant,
  ];

  test("Bechhofer ≤ Dudewicz–Dalal ≤ Rinott ≤ Rinott's bound, the last three equal at k = 2", () => {
    check(level, (options) => {
      const values = CONSTANTS.map((constant) => constant(options));
      expect(values[0]).toBeGreaterThan(0);
      for (let i = 1; i < 4; i++) expect(values[i]).toBeGreaterThan(values[i - 1] * (1 - 1e-7));
      if (options.k === 2) expect(values[3] - values[1]).toBeLessThan(1e-7 * values[1] + 1e-10);
    });
  });

  test("each grows with k and the confidence, and falls with n0", () => {
    check(level, (options) => {
      const stricter = options.confidence + 0.1 * Math.min(options.confidence, 1 - options.confidence);
      for (const constant of CONSTANTS) {
        const h = constant(options);
        expect(constant({ ...options, k: 2 * options.k })).toBeGreaterThan(h);
        expect(constant({ ...options, confidence: stricter })).toBeGreaterThan(h);
        if (options.confidence > 0.5) expect(constant({ ...options, n0: 2 * options.n0 })).toBeLessThanOrEqual(h);
      }
    });
  });

  test("sampleSize is the least n whose probability reaches the confidence", () => {
    check(fc.tuple(level, whole(1, 1e7)), ([{ k, confidence }, size]) => {
      const problem = { k, top: 1 + (size % (k - 1)), delta: 0.3, variance: 7 };
      const n = api.sampleSize({ ...problem, confidence });
      expect(api.probabilityOfCorrectSelection({ ...problem, n })).toBeGreaterThanOrEqual(confidence);
      if (n > 1) expect(api.probabilityOfCorrectSelection({ ...problem, n: n - 1 })).toBeLessThan(confidence);
    });
  });

  test("radii are finite, and grow with the confidence", () => {
    check(level, (options) => {
      const k = 2 + (options.k % 300);
      const confidence = Math.max(options.confidence, 1.000001 / k);
      const stricter = api.sphereRadii({ k, confidence: (1 + confidence) / 2 });
      const radii = api.sphereRadii({ k, confidence });
      expect(radii).toHaveLength(k + 1);
      expect(radii.every((eta, s) => eta >= 0 && (s < 2 || eta < stricter[s] || stricter[s] === 0))).toBe(true);
    });
  });

  test("the stopping law sums to 1, with n* − 3 < E N ≤ n* + 5", () => {
    check(fc.tuple(whole(2, 1e7), logUniform(1e-3, 300)), ([k, nStar]) => {
      const { distribution, expectedSampleSize } = api.robbinsSobelStarrLaw({ k, nStar, confidence: 0.9 });
      expect(distribution[0].n).toBe(5);
      expect(sum(distribution.map(({ probability }) => probability))).toBeCloseTo(1, 10);
      expect(expectedSampleSize).toBeGreaterThan(nStar - 3);
      expect(expectedSampleSize).toBeLessThanOrEqual(nStar + 5);
    });
  });

  test("the corners of what is accepted converge", () => {
    for (const k of [2, 1e8]) {
      for (const n0 of [2, 3, 1e6]) {
        for (const confidence of [(1 + 1e-15) / k, 1 - 1e-12]) {
          for (const constant of CONSTANTS) expect(constant({ k, n0, confidence })).toBeGreaterThanOrEqual(0);
        }
      }
    }
  });
});
