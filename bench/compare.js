// The time that `compare` takes on large inputs.
import { compare } from "select-best";
import { figure, printRow, startTable } from "./markdown.js";
import { generator } from "./streams.js";
import { median } from "./support.js";

export async function comparing() {
  const noise = (/** @type {number} */ n) => Math.sin(n * n);
  const summaries = Array.from({ length: 1e5 }, (_, i) => ({
    count: 10 + (i % 90),
    mean: noise(i),
    variance: 2 + noise(i + 1),
  }));
  const samples = Array.from({ length: 1000 }, (_, i) =>
    Array.from({ length: 100 }, (_, r) => noise(100 * i + r) + noise(r)),
  );
  const random = generator(1);
  /** Equal rates are the slowest, since nearly all survive. Sizes run from a half to one and a half times `size`. */
  const countsOf = (/** @type {number} */ k, /** @type {number} */ size, /** @type {number} */ rate) =>
    Array.from({ length: k }, () => {
      const trials = Math.round(size * (0.5 + random()));
      const successes = trials * rate + Math.sqrt(trials * rate * (1 - rate)) * random.normal();
      return { successes: Math.max(0, Math.round(successes)), trials };
    });
  const cases = {
    "10⁵ summaries": { summaries },
    "1,000 paired samples of 100": { samples, paired: true },
    "the same, with one variance": { samples, paired: true, equalVariances: true },
    "the same, of 0/1 outputs": { samples: samples.map((sample) => sample.map(() => random() < 0.7)), paired: true },
    "2 counts of 10⁷ trials": { counts: countsOf(2, 1e7, 0.05) },
    "1,000 counts of 10⁴ trials": { counts: countsOf(1000, 1e4, 0.05) },
    "1,000 counts of 10⁷ trials": { counts: countsOf(1000, 1e7, 0.05) },
    "1,000 counts of about 5 successes": { counts: countsOf(1000, 1e3, 0.005) },
  };
  startTable("compare", ["input", "fixed, s", "sequential, s"]);
  for (const [name, data] of Object.entries(cases)) {
    const seconds = (/** @type {boolean} */ sequential) => {
      const started = performance.now();
      compare({ ...data, goal: "max", sequential });
      return (performance.now() - started) / 1000;
    };
    const time = (/** @type {boolean} */ sequential) => figure(median([1, 2, 3].map(() => seconds(sequential))));
    printRow([name, time(false), "equalVariances" in data ? "" : time(true)]);
  }
}
