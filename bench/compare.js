// The time that `compare` takes on large inputs.
import { compare } from "select-best";
import { figure, printRow, startTable } from "./markdown.js";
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
  const cases = { "10⁵ summaries": { summaries }, "1,000 paired samples of 100": { samples, paired: true } };
  startTable("compare", ["input", "fixed, s", "sequential, s"]);
  for (const [name, data] of Object.entries(cases)) {
    const seconds = (/** @type {boolean} */ sequential) => {
      const started = performance.now();
      compare({ ...data, goal: "max", sequential });
      return (performance.now() - started) / 1000;
    };
    printRow([name, ...[false, true].map((sequential) => figure(median([1, 2, 3].map(() => seconds(sequential)))))]);
  }
}
