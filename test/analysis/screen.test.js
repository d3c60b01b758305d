import { screen } from "select-best";
import { expect, test } from "vitest";
import { generator, range } from "../support/data.js";
import { textbookScreen } from "../support/textbook.js";

test("screen keeps what its rule keeps, for samples of any sizes and either goal", () => {
  const sizes = new Set();
  for (const seed of range(60)) {
    const random = generator(seed);
    const samples = range(2 + seed).map((i) =>
      range(2 + Math.floor(20 * random())).map(() => i / 5 + (1 + (i % 4)) * random.normal()),
    );
    const survivors = textbookScreen(samples, 0.9);
    sizes.add(samples.length - survivors.length);
    expect(screen({ samples, goal: "max", confidence: 0.9 }).survivors).toEqual(survivors);
    const mirrored = samples.map((sample) => Float64Array.from(sample, (x) => 1e9 - x));
    expect(screen({ samples: mirrored, goal: "min", confidence: 0.9 }).survivors).toEqual(survivors);
  }
  expect(sizes.size).toBeGreaterThan(5);
});
