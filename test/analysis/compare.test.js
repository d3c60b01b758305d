// Statistical tolerances are three standard errors.
import { compare, screen } from "select-best";
import { describe, expect, test } from "vitest";
import { generator, mean, range, runOn, sum, variance, variants } from "../support/data.js";
import { studentQuantile } from "../support/distributions.js";
import { expectRight } from "../support/rates.js";
import { errorOf } from "../support/tools.js";

const closeTo = (values, digits) =>
  values.map((x) => (Array.isArray(x) ? closeTo(x, digits) : expect.closeTo(x, digits)));
const summaryOf = (sample) => ({ count: sample.length, mean: mean(sample), variance: variance(sample) });
const family = ({ alternatives }, name) => alternatives.map((alternative) => alternative[name]);

test("the paired example of Rossetti's KSL book, section 5.7.3", () => {
  const samples = [
    [63.72, 32.24, 40.28, 36.94, 36.29, 56.94, 34.1, 63.36, 49.29, 87.2],
    [63.06, 31.78, 40.32, 37.71, 36.79, 57.93, 33.39, 62.92, 47.67, 80.79],
    [57.74, 29.65, 36.52, 35.71, 33.81, 51.54, 31.39, 57.24, 42.63, 67.27],
    [62.63, 31.56, 39.87, 37.35, 36.65, 57.15, 33.3, 62.21, 47.46, 79.6],
  ];
  const expected = closeTo(
    [
      [-0.883, 2.483],
      [-2.483, 0.731],
      [-9.923, 0],
      [-3.117, 0],
    ],
    3,
  );
  const result = compare({ samples, goal: "max", paired: true });
  expect([result.leader, result.survivors, family(result, "versusBest")]).toEqual([0, [0, 1], expected]);
  expect(screen({ samples, goal: "max", paired: true }).survivors).toEqual([0, 1]);
  const mirrored = compare({ samples: samples.map((sample) => sample.map((x) => 1e9 - x)), goal: "min", paired: true });
  expect([family(mirrored, "versusBest"), family(mirrored, "behind")]).toEqual([
    expected,
    closeTo(family(result, "behind"), 5),
  ]);
});

test.each([
  [20, 4.53],
  [200, 4.07],
])("at an error of 0.005, the sequential boundary for n = %d is %d", (count, t) => {
  const summaries = [{ count, mean: 5, variance: count }];
  expect(compare({ summaries, goal: "min", confidence: 0.995, sequential: true }).alternatives[0].interval).toEqual(
    closeTo([5 - t, 5 + t], 2),
  );
});

test("independent samples follow the formulas, pair by pair, and keep what screen keeps", () => {
  for (const seed of range(40)) {
    const random = generator(seed);
    const k = 2 + seed;
    const size = () => (seed % 5 === 0 ? 1995 : 3) + Math.floor(12 * random());
    const samples = range(k).map((i) =>
      range(size()).map(() => ((i % 7) * (seed % 4)) / 3 + (0.2 + (i % 7)) * random.normal()),
    );
    const means = samples.map(mean);
    const half = (tail) =>
      samples.map((x) => studentQuantile(1 - tail, x.length - 1) * Math.sqrt(variance(x) / x.length));
    const [own, u, w] = [half(0.1 / (2 * k)), half(0.1 / (k * (k - 1))), half(1 - 0.9 ** (1 / (k - 1)))];
    const upper = (i, j) => means[i] - means[j] + Math.hypot(w[i], w[j]);
    const least = range(k).map((i) => Math.min(...range(k).flatMap((j) => (j === i ? [] : [upper(i, j)]))));
    const survivors = range(k).filter((i) => least[i] >= 0);
    const leader = means.indexOf(Math.max(...means));
    const alternatives = range(k).map((i) => ({
      interval: closeTo([means[i] - own[i], means[i] + own[i]], 6),
      behind: closeTo(
        [-1, 1].map((side) => (i === leader ? 0 : means[leader] - means[i] + side * Math.hypot(u[i], u[leader]))),
        6,
      ),
      versusBest: closeTo(
        [Math.min(0, ...survivors.flatMap((j) => (j === i ? [] : [-upper(j, i)]))), Math.max(0, least[i])],
        6,
      ),
    }));
    for (const data of [{ samples }, { summaries: samples.map(summaryOf) }]) {
      expect(compare({ ...data, goal: "max", confidence: 0.9 })).toMatchObject({ leader, survivors, alternatives });
      expect(screen({ ...data, goal: "max", confidence: 0.9 }).survivors).toEqual(survivors);
    }
  }
});

describe("0/1 outputs", () => {
  const ones = (successes, n) => range(n).map((r) => r < successes);
  const logFactorial = (n) => sum(range(n).map((i) => Math.log(i + 1)));
  const atMost = (s, n, p) =>
    sum(
      range(s + 1).map(
        (x) => Math.exp(logFactorial(n) - logFactorial(x) - logFactorial(n - x)) * p ** x * (1 - p) ** (n - x),
      ),
    );
  const CASES = [
    [0, 10],
    [1, 10],
    [7, 20],
    [99, 100],
    [3, 400],
    [50, 50],
  ];

  test.each(CASES)("%d in %d has Clopper and Pearson's interval, from a sample or its summary", (s, n) => {
    const [low, high] = compare({ samples: [ones(s, n)], goal: "min" }).alternatives[0].interval;
    expect([s > 0 ? 1 - atMost(s - 1, n, low) : low, s < n ? atMost(s, n, high) : high]).toEqual(
      closeTo([s > 0 ? 0.025 : 0, s < n ? 0.025 : 1], 8),
    );
    expect(compare({ summaries: [summaryOf(ones(s, n).map(Number))], goal: "max" }).alternatives[0].interval).toEqual(
      closeTo([low, high], 12),
    );
  });

  test.each(CASES)(
    "%d in %d has a sequential interval that ends where the mixture is 1/α times the likelihood",
    (s, n) => {
      // The mixture is a product of Krichevsky and Trofimov's predictions.
      const mixture = sum(range(n).map((r) => Math.log(((r < s ? r : r - s) + 0.5) / (r + 1))));
      const { interval } = compare({ samples: [ones(s, n)], goal: "max", sequential: true }).alternatives[0];
      const ends = interval.filter((p) => p > 0 && p < 1);
      expect(ends.map((p) => mixture - s * Math.log(p) - (n - s) * Math.log1p(-p))).toEqual(
        closeTo(Array(s % n === 0 ? 1 : 2).fill(Math.log(20)), 7),
      );
    },
  );
});

/** Whether each family holds every true value. */
function covers({ leader, alternatives }, means) {
  const holds = ([low, high], x) => low <= x + 1e-12 && x - 1e-12 <= high;
  return [
    alternatives.every(({ interval }, i) => holds(interval, means[i])),
    alternatives.every(({ behind }, i) => holds(behind, means[leader] - means[i])),
    alternatives.every(({ versusBest }, i) => holds(versusBest, means[i] - Math.max(...means.toSpliced(i, 1)))),
  ];
}

function expectCoverage(runs, means, draw) {
  const random = generator(1);
  const results = range(runs).map(() => covers(compare({ goal: "max", confidence: 0.9, ...draw(random) }), means));
  for (const n of range(3)) expectRight(mean(results.map((held) => Number(held[n]))), 0.9, runs);
}

describe("every family covers", { tags: "statistical" }, () => {
  const MEANS = [0, 6, 0.5, 1];

  test("with unequal variances and sizes", () => {
    expectCoverage(3000, MEANS, (random) => ({
      samples: MEANS.map((mu, i) => range([3, 25, 8, 5][i]).map(() => mu + (4 - i) * random.normal())),
    }));
  });

  test.each([false, true])("paired, with unequal sizes; sequential: %s", (sequential) => {
    expectCoverage(3000, MEANS, (random) => {
      const shared = range(20).map(random.normal);
      return {
        paired: true,
        sequential,
        samples: MEANS.map((mu, i) => shared.slice(0, 20 - 3 * i).map((z) => mu + 9 * z + i * random.normal())),
      };
    });
  });

  test.each([
    [[0.01, 0.2, 0.002], false],
    [[0.9, 0.999, 0.97], false],
    [[0.01, 0.2, 0.002], true],
    [[0.9, 0.999, 0.97], true],
  ])("with rates of %j; paired: %s", (rates, paired) => {
    expectCoverage(1500, rates, (random) => {
      const shared = range(60).map(random);
      return {
        paired,
        samples: rates.map((rate) => shared.map((u) => (paired && random() < 0.8 ? u : random()) < rate)),
      };
    });
  });

  test.each(["betting", "kn", "kn++", "fan-hong", "dk2", "dk3", "biz", "robbins-sobel-starr", "nsgs", "ocba"])(
    "after %s",
    (name) => {
      const means = [0, 1, 0];
      expectCoverage(600, means, (random) => ({
        sequential: true,
        summaries: runOn({ k: 3, ...variants(3)[name] }, (i) => means[i] + 2 * random.normal()).estimates,
      }));
    },
  );
});

describe("a user who stops as soon as an interval excludes 0", { tags: "statistical" }, () => {
  const RUNS = 300;
  function shareNeverMisled(options, draw) {
    const random = generator(1);
    const misled = range(RUNS).filter(() => {
      const samples = range(2).map(() => range(400).map(() => draw(random)));
      return range(40).some((look) => {
        const seen = samples.map((sample) => sample.slice(0, 10 * (look + 1)));
        return family(compare({ ...options, samples: seen, goal: "max", confidence: 0.9 }), "behind").some(
          ([low]) => low > 0,
        );
      });
    });
    return 1 - misled.length / RUNS;
  }

  test.each([
    [false, "normal"],
    [true, "normal"],
    [false, "0/1"],
    [true, "0/1"],
  ])("is safe with sequential intervals; paired: %s, %s", (paired, kind) => {
    const draw = kind === "normal" ? (random) => random.normal() : (random) => random() < 0.3;
    expectRight(shareNeverMisled({ paired, sequential: true }, draw), 0.9, RUNS);
  });

  test.each([false, true])("is not with fixed ones; paired: %s", (paired) => {
    expect(shareNeverMisled({ paired }, (random) => random.normal())).toBeLessThan(0.7);
  });
});

test("identical samples stay together, and constant ones or skew are warned of", () => {
  const twin = [1.5, 2.5, 4, 3];
  for (const paired of [false, true]) {
    expect(compare({ samples: [twin, twin.map((x) => x - 99), twin], goal: "max", paired }).survivors).toEqual([0, 2]);
    expect(
      compare({
        samples: [
          [2, 2],
          [3, 3],
        ],
        goal: "max",
        paired,
      }).warnings,
    ).toEqual([expect.stringMatching(/variance estimate is zero/)]);
  }
  const random = generator(1);
  const skewed = range(10).map(() => range(20).map(() => Math.exp(random.normal())));
  expect(compare({ samples: skewed, goal: "max" }).warnings).toEqual([expect.stringMatching(/skewed|outliers/)]);
});

test.each([false, true])("summaries with too few observations get infinite intervals; sequential: %s", (sequential) => {
  const summaries = [
    { count: 0, mean: 0, variance: 0 },
    { count: 50, mean: -5, variance: 1 },
    { count: 50, mean: -9, variance: 1 },
  ];
  const { leader, survivors, alternatives } = compare({ summaries, goal: "max", sequential });
  expect([leader, survivors, alternatives[0].behind]).toEqual([1, [0, 1], [-Infinity, Infinity]]);
});

test.each([
  [{}, /`samples` is required/],
  [{ samples: [[1, 2]], summaries: [] }, /not both/],
  [{ samples: [[1, 2], [1]] }, /`samples\[1\]` needs at least 2/],
  [{ summaries: [{ count: 2, mean: 1, variance: -1 }] }, /`summaries\[0\].variance`/],
  [{ summaries: [{ count: 2, mean: 1, variance: 1 }], paired: true }, /`paired` needs the observations/],
])("refuses %j", async (options, message) =>
  expect((await errorOf(() => compare({ goal: "max", ...options }))).message).toMatch(message),
);
