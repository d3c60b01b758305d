// Melded limits for 0/1 outputs. Coverage and power are exact sums over every possible result.
import { type Count, compare, type Interval, screen } from "select-best";
import { describe, expect, test } from "vitest";
import { generator, range, readReference, sum } from "../support/data.js";
import { errorOf } from "../support/tools.js";

type Sides = { error: number; limits: Interval };
const REFERENCE: { independent: (Sides & { counts: number[] })[]; paired: (Sides & { pairs: number[] })[] } =
  readReference("comparisons.json");

const countsOf = (...numbers: number[]): Count[] =>
  range(numbers.length / 2).map((i) => ({ successes: numbers[2 * i], trials: numbers[2 * i + 1] }));
const sampleOf = ({ successes, trials }: Count): boolean[] => range(trials).map((r) => r < successes);

/** Of n pairs, the first alone passes x and the second alone y. */
const pairsOf = (x: number, y: number, n: number): boolean[][] => [
  range(n).map((r) => r < x),
  range(n).map((r) => r >= x && r < x + y),
];

/** For the first's rate less the second's, with this error on each side. */
function limitsOf(data: { counts: Count[] } | { samples: boolean[][]; paired: true }, error: number): Interval {
  const { alternatives } = compare({ ...data, goal: "max", baseline: 1, confidence: 1 - 2 * error });
  return alternatives[0].versusBaseline as Interval;
}

function expectNear(found: readonly number[], expected: readonly number[], tolerance: number): void {
  for (const [n, x] of found.entries()) expect(Math.abs(x - expected[n])).toBeLessThanOrEqual(tolerance);
}

/** The chance of each number of successes. */
function binomial(n: number, p: number): number[] {
  if (p === 0 || p === 1) return range(n + 1).map((s) => Number(s === p * n));
  let logChance = n * Math.log1p(-p);
  return range(n + 1).map((s) => {
    if (s > 0) logChance += Math.log((((n - s + 1) / s) * p) / (1 - p));
    return Math.exp(logChance);
  });
}

test("the worked values, from SciPy", () => {
  expectNear(limitsOf({ counts: countsOf(602, 10120, 500, 10000) }, 0.025), [0.003104, 0.015875], 1e-6);
  expectNear(limitsOf({ counts: countsOf(7, 20, 1, 15) }, 0.025), [-0.051827, 0.549862], 1e-6);
  expectNear(limitsOf({ samples: pairsOf(39, 14, 200), paired: true }, 0.025), [0.049272, 0.199254], 1e-6);
});

test.each(REFERENCE.independent)("counts of $counts, with an error of $error", ({ counts, error, limits }) => {
  expectNear(limitsOf({ counts: countsOf(...counts) }, error), limits, 1e-6 * (limits[1] - limits[0]));
});

test.each(REFERENCE.paired)("pairs of $pairs, with an error of $error", ({ pairs: [x, y, n], error, limits }) => {
  expectNear(limitsOf({ samples: pairsOf(x, y, n), paired: true }, error), limits, 1e-6 * (limits[1] - limits[0]));
});

test("a limit is above 0 just when Fisher's test, or the exact McNemar test, rejects", () => {
  const [first, second] = [binomial(12, 0.5), binomial(9, 0.5)];
  for (const x of range(13)) {
    for (const y of range(10)) {
      const tables = first.map((chance, s) => chance * (second[x + y - s] ?? 0));
      expect(limitsOf({ counts: countsOf(x, 12, y, 9) }, 0.025)[0] > 0).toBe(
        sum(tables.slice(x)) / sum(tables) < 0.025,
      );
      const signs = sum(binomial(x + y, 0.5).slice(x));
      expect(limitsOf({ samples: pairsOf(x, y, 21), paired: true }, 0.025)[0] > 0).toBe(signs < 0.025);
    }
  }
});

describe("each side's error is at most 0.025, whatever the rates", { tags: "statistical" }, () => {
  const RATES = [0, 0.001, 0.01, ...range(39).map((i) => (i + 1) / 40), 0.99, 0.999, 1];

  /** `chances` gives each result's, by the indices of `limits`. */
  function worstError(limits: Interval[][], rates: number[][], chances: (p: number, q: number) => number[][]): number {
    const errors = rates.flatMap(([p, q]) => {
      const missed = [0, 0];
      for (const [x, row] of chances(p, q).entries()) {
        for (const [y, chance] of row.entries()) {
          if (limits[x][y][0] > p - q) missed[0] += chance;
          if (limits[x][y][1] < p - q) missed[1] += chance;
        }
      }
      return missed;
    });
    return Math.max(...errors);
  }
  const everyPair = RATES.flatMap((p) => RATES.map((q) => [p, q]));

  test.each([
    [1, 1],
    [3, 3],
    [2, 25],
    [10, 7],
    [40, 40],
  ])("in samples of %d and %d", (n, m) => {
    const limits = range(n + 1).map((x) => range(m + 1).map((y) => limitsOf({ counts: countsOf(x, n, y, m) }, 0.025)));
    const worst = worstError(limits, everyPair, (p, q) => {
      const second = binomial(m, q);
      return binomial(n, p).map((chance) => second.map((other) => chance * other));
    });
    expect(worst).toBeLessThanOrEqual(0.025 + 1e-7);
    expect(worst).toBeGreaterThan(0.015);
  });

  test.each([2, 3, 10, 25, 40])("in %d pairs", (n) => {
    const limits = range(n + 1).map((x) =>
      range(n + 1 - x).map((y) => limitsOf({ samples: pairsOf(x, y, n), paired: true }, 0.025)),
    );
    const worst = worstError(
      limits,
      everyPair.filter(([p, q]) => p + q <= 1),
      (p, q) =>
        binomial(n, p).map((chance, x) =>
          binomial(n - x, q && Math.min(1, q / (1 - p))).map((other) => chance * other),
        ),
    );
    expect(worst).toBeLessThanOrEqual(0.025 + 1e-7);
    expect(worst).toBeGreaterThan(0.015);
  });
});

test("10% against 13% in 1,800 each is settled at least 78% of the time", { tags: "statistical" }, () => {
  const [worse, better] = [binomial(1800, 0.1), binomial(1800, 0.13)];
  let [sole, twoSided] = [0, 0];
  for (const [x, first] of worse.entries()) {
    for (const [y, second] of better.entries()) {
      if (first * second < 1e-7) continue;
      const { survivors, alternatives } = compare({ counts: countsOf(x, 1800, y, 1800), goal: "max" });
      if (!survivors.includes(0)) sole += first * second;
      if (alternatives[0].behind[0] > 0) twoSided += first * second;
    }
  }
  expect(Math.min(sole, twoSided)).toBeGreaterThanOrEqual(0.78);
});

describe("among many, the search skips no limit that matters", () => {
  const K = 12;

  /** Hsu's form, from the limits of each pair alone. */
  function expectHsu(all: Parameters<typeof limitsOf>[0], two: (i: number, j: number) => typeof all): void {
    const upper = range(K).map((i) => range(K).map((j) => (i === j ? NaN : limitsOf(two(i, j), 0.05 / (K - 1))[1])));
    const least = upper.map((row, i) => Math.min(...row.toSpliced(i, 1)));
    const kept = range(K).filter((i) => least[i] >= 0);
    const { survivors, alternatives, leastGaps } = compare({ ...all, goal: "max" });
    expect([survivors, screen({ ...all, goal: "max" }).survivors]).toEqual([kept, kept]);
    for (const [i, { versusBest }] of alternatives.entries()) {
      const low = Math.min(0, ...kept.flatMap((j) => (j === i ? [] : [-upper[j][i]])));
      expectNear(
        [...versusBest, leastGaps[i]],
        [low, Math.max(0, least[i]), -least[i]],
        1e-5 * (Math.abs(least[i]) - low),
      );
    }
  }

  test.each([0.002, 0.1, 0.5, 0.99].flatMap((rate) => [10, 1000, 1e5].map((size) => [rate, size])))(
    "independent, at a rate of %d in about %d",
    (rate, size) => {
      const random = generator(size);
      const counts = range(K).map(() => {
        const trials = Math.ceil(size * 3 ** (2 * random() - 1));
        const successes = Math.round(trials * rate + 2 * Math.sqrt(trials * rate * (1 - rate)) * random.normal());
        return { successes: Math.max(0, Math.min(trials, successes)), trials };
      });
      expectHsu({ counts }, (i, j) => ({ counts: [counts[i], counts[j]] }));
    },
  );

  test.each([8, 100, 1000])("paired, on %d items", (n) => {
    const random = generator(n);
    const shared = range(n).map(() => random());
    const samples = range(K).map((i) => shared.map((u) => (random() < i / K ? u : random()) < 0.7 + (i % 4) / 30));
    expectHsu({ samples, paired: true }, (i, j) => ({ samples: [samples[i], samples[j]], paired: true }));
  });
});

test.each([false, true])("counts give what their samples give, and min mirrors max; sequential: %s", (sequential) => {
  const counts = countsOf(30, 200, 0, 50, 61, 210, 45, 190);
  const failures = counts.map(({ successes, trials }) => ({ successes: trials - successes, trials }));
  const [first, ...others] = [
    compare({ counts, goal: "max", sequential, baseline: 0 }),
    compare({ samples: counts.map(sampleOf), goal: "max", sequential, baseline: 0 }),
    compare({ counts: failures, goal: "min", sequential, baseline: 0 }),
  ].map(({ survivors, alternatives }) => [
    ...survivors,
    ...alternatives.flatMap(({ behind, versusBest, versusBaseline = [] }) => [
      ...behind,
      ...versusBest,
      ...versusBaseline,
    ]),
  ]);
  for (const other of others) expectNear(other, first, 1e-9);
});

test("one trial is enough to count, and one with none cannot lead", () => {
  // Two uniform variables differ by more than d with the chance (1 − d)²/2.
  expectNear(limitsOf({ counts: countsOf(1, 1, 0, 1) }, 0.02), [-0.8, 1], 1e-6);
  expect(compare({ counts: countsOf(0, 0, 5, 100, 60, 100), goal: "min" })).toMatchObject({
    leader: 1,
    survivors: [0, 1],
  });
});

test.each<[object, RegExp]>([
  [{ counts: countsOf(5, 4) }, /`counts\[0\].successes` must be a whole number from 0 to 4/],
  [{ counts: countsOf(1, 4, 0.5, 4) }, /`counts\[1\].successes`/],
  [{ counts: [{ successes: 1 }] }, /`counts\[0\].trials` is required/],
  [{ counts: [3] }, /`counts\[0\]` must be an object/],
  [{ counts: countsOf(1, 4), samples: [[1, 0]] }, /`samples` or `counts`, not both/],
  [{ counts: countsOf(1, 4, 2, 4), paired: true }, /`paired` needs the observations/],
])("refuses %j", async (options, message) => {
  expect((await errorOf(() => compare({ goal: "max", ...options } as never))).message).toMatch(message);
});

test("more than 5,000 alternatives add their intervals", () => {
  const counts = range(5001).map((i) => ({ successes: i === 0 ? 90 : 10, trials: 100 }));
  const [best, other] = compare({ counts, goal: "max" }).alternatives;
  expect(other.behind).toEqual([best.interval[0] - other.interval[1], best.interval[1] - other.interval[0]]);
});

test("the highest confidence has limits too", () => {
  const confidence = 1 - 1e-12;
  const { interval } = compare({ counts: countsOf(0, 6894, 1, 6894), goal: "max", confidence }).alternatives[0];
  expectNear(interval, [0, 1 - ((1 - confidence) / 4) ** (1 / 6894)], 1e-12);
});
