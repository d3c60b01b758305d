import { dudewiczDalalConstant, evaluate, increasingVariances, rinottBoundConstant, slippageMeans } from "select-best";
import * as large from "select-best/asymptotics";
import { describe, expect, test } from "vitest";
import { generator, range, sum } from "../support/data.js";
import { normalQuantile } from "../support/distributions.js";

test("Theorem 3.1 is 2σ²(1 + √C)² ln(k − m)/δ²", () => {
  expect(large.approximateSampleSize({ k: 101, delta: 2, variance: 8 })).toBeCloseTo(4 * Math.log(100), 10);
  expect(large.approximateSampleSize({ k: 110, top: 10, delta: 1, variance: 1 })).toBeCloseTo(
    2 * (1 + Math.SQRT1_2) ** 2 * Math.log(100),
    10,
  );
});

test("with Cauchy tails h̃₁ is r/(−π ln p); with normal ones, √(2 ln r)", () => {
  const level = { k: 1001, confidence: 0.9 };
  expect(large.approximateDudewiczDalalConstant({ ...level, n0: 2 })).toBeCloseTo(1000 / (-Math.PI * Math.log(0.9)), 8);
  expect(large.approximateRinottBoundConstant({ ...level, n0: 2 })).toBeCloseTo(2000 / (-Math.PI * Math.log(0.9)), 8);
  expect(large.approximateDudewiczDalalConstant({ ...level, n0: Infinity })).toBeCloseTo(
    Math.sqrt(2 * Math.log(1000)),
    12,
  );
  expect(large.approximateRinottBoundConstant({ ...level, n0: Infinity })).toBeCloseTo(
    2 * Math.sqrt(Math.log(1000)),
    12,
  );
});

test("the relative efficiency tends to 2^(2/ν), and to 2 when ν is infinite", () => {
  expect(large.limitingRelativeEfficiency({ n0: 5 })).toBeCloseTo(Math.SQRT2, 14);
  expect(large.limitingRelativeEfficiency({ n0: Infinity })).toBe(2);
  expect(large.relativeEfficiency({ k: 1e8, n0: 5, confidence: 0.9 })).toBeCloseTo(Math.SQRT2, 3);
  // Bechhofer's constant is from the reference values.
  const exact = ((Math.SQRT2 * normalQuantile(0.95 ** (1 / 9))) / 3.418178963776547) ** 2;
  expect(large.relativeEfficiency({ k: 10, n0: Infinity, confidence: 0.95 })).toBeCloseTo(exact, 9);
});

describe.each([
  ["dudewicz-dalal", large.approximateDudewiczDalalConstant, dudewiczDalalConstant],
  ["rinott-bound", large.approximateRinottBoundConstant, rinottBoundConstant],
])("the best first stage for %s", (procedure, approximate, exact) => {
  test.each([10, 1e3, 1e7])("at k = %d", (k) => {
    const level = { k, confidence: 0.9 };
    const sizes = range(100).map((i) => i + 2);
    const byBruteForce = sizes.toSorted(
      (a, b) => approximate({ ...level, n0: a }) - approximate({ ...level, n0: b }),
    )[0];
    expect(Math.abs(large.approximateBestFirstStageSize({ ...level, procedure }) - byBruteForce)).toBeLessThan(1);
    for (const variance of [1, 400]) {
      const n0 = large.bestFirstStageSize({ ...level, procedure, delta: 2, variance: 4 * variance });
      const excess = (size) => variance * exact({ ...level, n0: size }) ** 2 - (size + 1);
      expect([excess(Math.floor(n0)) >= 0, excess(Math.ceil(n0)) <= 0]).toEqual([true, true]);
    }
  });
});

describe("the expected total of a two-stage procedure", () => {
  test("with n0 = 3, S² is exponential and the sum is geometric", () => {
    const level = { k: 4, n0: 3, confidence: 0.9 };
    for (const variances of [0.01, 1, 30, 1e4]) {
      const scale = variances * dudewiczDalalConstant(level) ** 2;
      const each = 4 + Math.exp(-4 / scale) / -Math.expm1(-1 / scale);
      expect(
        large.twoStageExpectedObservations({ ...level, procedure: "dudewicz-dalal", delta: 1, variances }) / (4 * each),
      ).toBeCloseTo(1, 8);
    }
  });

  test.each(["dudewicz-dalal", "rinott", "rinott-bound"])(
    "%s matches simulation within four standard errors",
    async (procedure) => {
      for (const [n0, delta] of [
        [2, 30],
        [10, 10],
        [200, 3],
      ]) {
        const options = { procedure, n0, delta, confidence: 0.9, variances: [0, ...increasingVariances({ k: 5 })] };
        const result = await evaluate({
          ...options,
          means: slippageMeans({ k: 6, delta }),
          replications: 100_000,
          seed: n0,
        });
        const expected = large.twoStageExpectedObservations({ ...options, k: 6 });
        expect(Math.abs(result.meanObservations - expected)).toBeLessThan(4 * result.observationsStdError);
      }
    },
  );
});

test("Fan–Hong's expected size is where the boundary meets the mean path", () => {
  for (const [gap, variance] of [
    [0.5, 20],
    [100, 1],
    [1e-4, 50],
  ]) {
    const n = large.fanHongExpectedSampleSize({ k: 20, confidence: 0.95, gap, variance });
    expect(Math.sqrt(variance * (-2 * Math.log(0.1 / 19) + Math.log(n + 1)) * (n + 1)) / (n * gap)).toBeCloseTo(1, 9);
  }
});

describe("limit laws of weighted maxima", () => {
  const DRAWS = 20_000;
  /** The normal z with upper tail p < 1e-50, from the asymptotic series of Mills' ratio. */
  const farQuantile = (p) =>
    range(8).reduce(
      (z) => Math.sqrt(-2 * Math.log((p * z * Math.sqrt(2 * Math.PI)) / (1 - 1 / z ** 2 + 3 / z ** 4))),
      20,
    );

  /** A maximum is drawn exactly: small groups in full, large ones by inverting F^size. */
  function maximum({ size, fixed }, nu, random) {
    if (nu === undefined && fixed) return Math.max(...range(size).map(random.normal));
    const p = -Math.expm1(Math.log(random()) / size);
    if (nu === undefined) return farQuantile(p);
    return nu === 1 ? 1 / Math.tan(Math.PI * p) : (1 - 2 * p) / Math.sqrt(2 * p * (1 - p));
  }

  test.each([
    [
      "fixed and growing normal groups",
      undefined,
      [
        { weight: 1, size: 1e100 },
        { weight: 2, size: 5, fixed: true },
        { weight: -1, size: 1, fixed: true },
        { weight: -0.5, size: 1e60 },
      ],
    ],
    [
      "the difference of two Gumbel maxima",
      undefined,
      [
        { weight: 1, size: 1e100 },
        { weight: -1, size: 1e100 },
      ],
    ],
    [
      "Cauchy maxima of both signs",
      1,
      [
        { weight: 1, size: 1e8 },
        { weight: -2, size: 3e7 },
        { weight: 0.1, size: 1e8 },
        { weight: 5, size: 3, fixed: true },
      ],
    ],
    [
      "Student maxima with ν = 2",
      2,
      [
        { weight: 1, size: 1e9 },
        { weight: 3, size: 1e8 },
        { weight: 1, size: 4e9 },
      ],
    ],
  ])("%s match simulated maxima within four standard errors", (_, degreesOfFreedom, groups) => {
    const random = generator(7);
    const sums = range(DRAWS).map(() =>
      sum(groups.map((group) => group.weight * maximum(group, degreesOfFreedom, random))),
    );
    sums.sort((a, b) => a - b);
    for (const p of [0.02, 0.25, 0.5, 0.75, 0.98]) {
      const limit = large.weightedMaximaLimit({ groups, threshold: sums[p * DRAWS], degreesOfFreedom });
      expect(Math.abs(limit - p)).toBeLessThan(4 * Math.sqrt((p * (1 - p)) / DRAWS));
    }
  });

  test("closed forms hold to 1e-6: logistic, normal, and a ratio of Fréchet variates", () => {
    const limit = (groups, threshold, degreesOfFreedom) =>
      large.weightedMaximaLimit({ groups, threshold, degreesOfFreedom });
    const pair = [
      { weight: 1, size: 1e6 },
      { weight: -1, size: 1e6 },
    ];
    expect(limit(pair, 0.3)).toBeCloseTo(1 / (1 + Math.exp(-0.3 * Math.sqrt(2 * Math.log(1e6)))), 6);
    const singles = [1, -2, 2, 4].map((weight) => ({ weight, size: 1, fixed: true }));
    expect(limit(singles, 5 * normalQuantile(0.8))).toBeCloseTo(0.8, 6);
    expect(
      limit(
        [
          { weight: 1, size: 1e6 },
          { weight: -1, size: 3e6 },
        ],
        0,
        4,
      ),
    ).toBeCloseTo(0.75, 6);
    expect(limit([...pair, ...pair], 0, 1)).toBeCloseTo(0.5, 6);
  });
});
