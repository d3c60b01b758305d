// `equalVariances`, `baseline` and `within`, and the doubts that `screen` and `compare` share.
import { compare, screen } from "select-best";
import { describe, expect, test } from "vitest";
import { generator, mean, range, readReference, sum, variance } from "../support/data.js";
import { studentQuantile } from "../support/distributions.js";
import { expectRare, runsFor } from "../support/rates.js";
import { errorOf } from "../support/tools.js";

const CONSTANTS: { k: number; nu: number; tukey: number; dunnett: number }[] =
  readReference("comparisons.json").studentised;

const around = (centre: number, half: number): unknown[] =>
  [-1, 1].map((side) => expect.closeTo(centre + side * half, 5));

/** Sample i has the mean `means[i]`. */
function normals(random: ReturnType<typeof generator>, means: number[], sizes: number | number[]): number[][] {
  return means.map((mu, i) => range(Array.isArray(sizes) ? sizes[i] : sizes).map(() => mu + random.normal()));
}

function withBlocks(samples: number[][]): number[][] {
  return samples.map((sample) => sample.map((x, r) => x + 5 * Math.sin(r * r)));
}

function residualVariance(samples: number[][]): number {
  const columns = samples[0].map((_, r) => mean(samples.map((sample) => sample[r])));
  const squares = samples.flatMap((sample) =>
    sample.map((x, r) => (x - mean(sample) - columns[r] + mean(columns)) ** 2),
  );
  return sum(squares) / ((samples.length - 1) * (columns.length - 1));
}

describe("equalVariances", () => {
  test.each(CONSTANTS)("has Tukey's and Dunnett's constants for $k, on $nu degrees", ({ k, nu, tukey, dunnett }) => {
    const paired = nu % k !== 0;
    const n = 1 + nu / (paired ? k - 1 : k);
    const plain = normals(generator(k), [50, ...Array(k - 1).fill(0)], n);
    const samples = paired ? withBlocks(plain) : plain;
    const error = Math.sqrt((paired ? residualVariance(samples) : mean(samples.map(variance))) / n);
    const gap = mean(samples[0]) - mean(samples[1]);
    const { alternatives } = compare({ samples, goal: "max", paired, equalVariances: true, baseline: 0 });
    const own = paired
      ? studentQuantile(1 - 0.025 / k, n - 1) * Math.sqrt(variance(samples[1]) / n)
      : studentQuantile(1 - 0.025 / k, nu) * error;
    expect(alternatives[1]).toMatchObject({
      interval: around(mean(samples[1]), own),
      behind: around(gap, tukey * error),
      versusBest: [expect.closeTo(-gap - dunnett * Math.SQRT2 * error, 5), 0],
      versusBaseline: around(-gap, studentQuantile(1 - 0.025 / (k - 1), nu) * Math.SQRT2 * error),
    });
  });

  test("uses t for unequal sizes, where a single observation is enough", () => {
    const summaries = [9, 4, 1].map((count, i) => ({ count, mean: 50 - 20 * i, variance: [2, 5, 0][i] }));
    const error = Math.sqrt(((8 * 2 + 3 * 5) / 11) * (1 / 9 + 1));
    expect(compare({ summaries, goal: "max", equalVariances: true }).alternatives[2]).toMatchObject({
      behind: around(40, studentQuantile(1 - 0.05 / 6, 11) * error),
      versusBest: [expect.closeTo(-40 - studentQuantile(Math.sqrt(0.95), 11) * error, 5), 0],
    });
  });

  test.each([false, true])("is doubted if one varies much more; paired: %s", (paired) => {
    const samples = normals(generator(1), [0, 0, 0, 0], 12).map((sample, i) =>
      sample.map((x) => (i === 2 ? 5 * x : x)),
    );
    for (const analyse of [compare, screen]) {
      expect(analyse({ samples, goal: "max", paired, equalVariances: true })).toMatchObject({
        guarantee: "heuristic",
        diagnostics: [{ code: "unequal-variances", index: 2, doubt: true }],
      });
    }
  });

  test("changes nothing for 0/1 outputs", () => {
    const counts = [10, 20].map((successes) => ({ successes, trials: 90 }));
    expect(compare({ counts, goal: "max", equalVariances: true })).toEqual(compare({ counts, goal: "max" }));
  });
});

test.each([false, true])("versusBaseline has t for k − 1 pairs, and is positive where better; paired: %s", (paired) => {
  const samples = normals(generator(2), [3, 0, 6, 3], 8);
  const t = studentQuantile(1 - 0.05 / 6, 7);
  const { alternatives, gains } = compare({ samples, goal: "min", paired, baseline: 3 });
  for (const i of range(3)) {
    const differences = samples[3].map((x, r) => x - samples[i][r]);
    const spread = paired ? variance(differences) : variance(samples[3]) + variance(samples[i]);
    expect(alternatives[i].versusBaseline).toEqual(around(mean(differences), t * Math.sqrt(spread / 8)));
    expect(gains?.[i]).toBeCloseTo(mean(differences), 9);
  }
  expect(alternatives[3].versusBaseline).toEqual([0, 0]);
});

describe("within", () => {
  // Each allowance is about 1.955 · √(2/10⁶) = 0.003.
  const summariesAt = (means: number[]) => means.map((mean) => ({ count: 1e6, mean, variance: 1 }));

  test.each<[number | `${number}%`, "max" | "min", number[], number[]]>([
    [0, "max", [10, 9.9, 9], [0]],
    [0.102, "max", [10, 9.9, 9], [0]],
    [0.104, "max", [10, 9.9, 9], [0, 1]],
    [0.002, "max", [10, 10, 9], []],
    ["2%", "max", [10, 9.9, 9], [0, 1]],
    ["10.5%", "min", [10, 9.9, 9], [1, 2]],
    ["10.5%", "max", [-10, -9.9, -9], [1, 2]],
  ])("%s of the %s of %j has %j", (within, goal, means, goodEnough) => {
    expect(compare({ summaries: summariesAt(means), goal, within })).toMatchObject({ goodEnough, warnings: [] });
  });

  test("warns of a percentage of a mean that may be 0", () => {
    expect(compare({ summaries: summariesAt([0.001, -1]), goal: "max", within: "5%" })).toMatchObject({
      margin: 0,
      warnings: [expect.stringMatching(/could be 0/)],
    });
  });
});

describe("at a confidence of 0.9", { tags: "statistical" }, () => {
  const RUNS = 4 * runsFor(0.1);
  const MEANS = [10, 14, 10, 10];
  const misses = ([low, high]: number[] = [], x: number): boolean => !(low <= x && x <= high);

  test.each([
    [false, 3],
    [false, [2, 9, 4, 2]],
    [true, 3],
    [true, [8, 3, 5, 8]],
  ])("every family covers with equalVariances, which is seldom doubted; paired: %s, sizes of %j", (paired, sizes) => {
    const random = generator(1);
    const faults = range(RUNS).map(() => {
      const plain = normals(random, MEANS, sizes);
      const samples = paired ? withBlocks(plain) : plain;
      const found = compare({ samples, goal: "max", confidence: 0.9, paired, equalVariances: true, baseline: 2 });
      return [
        found.alternatives.some(({ behind }, i) => misses(behind, MEANS[found.leader] - MEANS[i])),
        found.alternatives.some(({ versusBest }, i) => misses(versusBest, i === 1 ? 4 : -4)),
        found.alternatives.some(({ versusBaseline }, i) => misses(versusBaseline, MEANS[i] - 10)),
        found.leastGaps[0] > 4,
        found.guarantee !== "proven",
      ].map(Number);
    });
    for (const n of range(4)) expectRare(mean(faults.map((row) => row[n])), 0.1, RUNS);
    expect(mean(faults.map((row) => row[4]))).toBeLessThan(0.01);
  });

  test.each([2.999, "29.99%"] as const)("none that is 3 behind 10 is called within %s", (within) => {
    const random = generator(1);
    const wrong = range(RUNS).filter(() => {
      const samples = normals(random, [7, 10, 7, 7], 30);
      return compare({ samples, goal: "max", confidence: 0.9, within }).goodEnough?.some((i) => i !== 1);
    });
    expectRare(wrong.length / RUNS, 0.1, RUNS);
  });
});

describe("screen and compare agree", () => {
  const random = generator(3);
  const plain = normals(random, [0, 0.6, 0.9, 1], 100);
  const sizes = range(100).map(() => Math.exp(2 * random.normal()));
  const rare = plain.map((sample, i) => sample.map((_, r) => (r === 7 + i ? 5 : 2)));

  test.each<[string, object, string, boolean[]]>([
    ["normal outputs", { samples: plain }, "proven", []],
    ["pooled ones", { samples: plain, equalVariances: true }, "proven", []],
    ["a run's log", { samples: plain, fromRun: true }, "proven", []],
    ["0/1 outputs", { samples: plain.map((sample) => sample.map((x) => x > 1)) }, "proven", []],
    ["skew", { samples: plain.map((sample) => sample.map(Math.exp)) }, "heuristic", [true]],
    [
      "skew that pairing removes",
      { samples: plain.map((sample) => sample.map((x, r) => x + sizes[r])), paired: true },
      "proven",
      [false],
    ],
    ["many ratings", { samples: plain.map((sample) => sample.map((x) => (x > 0.5 ? 4 : 2))) }, "heuristic", [false]],
    ["rare ratings", { samples: rare }, "heuristic", [true]],
    [
      "a reader's doubt",
      { samples: plain, diagnostics: [{ code: "x", message: "", doubt: true }] },
      "heuristic",
      [true],
    ],
  ])("on %s", (_, data, guarantee, doubts) => {
    const options = { ...data, goal: "max" } as never;
    const compared = compare(options);
    expect([compared.guarantee, compared.diagnostics.map(({ doubt }) => doubt)]).toEqual([guarantee, doubts]);
    expect(screen(options)).toMatchObject({ survivors: compared.survivors, guarantee });
  });
});

test.each<[object, RegExp]>([
  [{ baseline: 2 }, /`baseline` must be a whole number from 0 to 1/],
  [{ within: -1 }, /`within` must be/],
  [{ within: "2" }, /`within` must be/],
  [{ within: "100%" }, /`within` must be/],
  [{ equalVariances: true, sequential: true }, /does not go with `sequential`/],
])("refuses %j", async (options, message) => {
  const samples = normals(generator(1), [0, 0], 3);
  expect((await errorOf(() => compare({ samples, goal: "max", ...options }))).message).toMatch(message);
});
