import { expect, test } from "vitest";
import { agreeAmongHundreds, agreeOnEveryShape, agreeOnTies, expectSame } from "../../support/agreement.js";
import { range, runOn, tape } from "../../support/data.js";
import { textbook } from "../../support/textbook.js";

agreeOnEveryShape(["betting", "betting-open"]);
agreeAmongHundreds(["betting"]);
agreeOnTies(["betting"]);

const base = { procedure: "betting", confidence: 0.95 };
const lognormal = (i, random) => (1 + i / 4) * Math.exp(random.normal());

test.each([
  ["skewed outputs, which meet the clamp", { delta: 0.5 }, lognormal],
  ["a relative delta", { relativeDelta: 0.3 }, lognormal],
  ["a range", { delta: 0.5, range: [-2, 5] }, (i, random) => -2 + 7 * random() ** (1 + i / 3)],
  [
    "a range and a relative delta",
    { relativeDelta: 0.05, range: [10, 17] },
    (i, random) => 17 - 7 * random() ** (1 + i),
  ],
  ["0/1 outputs and a relative delta", { relativeDelta: 0.3 }, (i, random) => Number(random() < 0.3 + i / 30)],
  [
    "outputs that are 0/1 only at first",
    { delta: 0.3 },
    (i, random, n) => (random() < 0.5 ? 0 : n < 30 ? 1 : 1 + i / 9),
  ],
  [
    "revenue that is 0 at first",
    { delta: 0.5 },
    (i, random, n) => (n < 30 || random() < 0.5 ? 0 : 2 + i / 3 + random()),
  ],
  ["0/1 outputs that are 0 at first", { delta: 0.3 }, (i, random, n) => Number(n >= 30 && random() < 0.3 + i / 30)],
  ["two identical leaders", { delta: 1 }, (i, _, n) => Math.min(i, 1) * 4 + ((n * n) % 7)],
])("the same eliminations under either goal: %s", (_, options, draw) => {
  for (const k of [2, 5, 13]) {
    for (const seed of range(3)) {
      const observe = tape(seed, draw);
      expectSame({ ...base, ...options, k }, observe, `k = ${k}, seed ${seed}`);
      const { eliminatedAt } = textbook({ ...base, ...options, k, sign: -1 }, (i, n) => -observe(i, n));
      const { estimates } = runOn({ ...base, ...options, k, goal: "min" }, observe);
      expect(estimates.map((estimate) => estimate.eliminatedAt)).toEqual(eliminatedAt);
    }
  }
});
