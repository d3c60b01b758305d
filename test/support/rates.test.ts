import { expect, test } from "vitest";
import { expectRare, expectRight, runsFor } from "./rates.js";

/** The binomial probability that more than `count` of the runs go wrong. */
function chanceAbove(count: number, runs: number, rate: number): number {
  let [term, atMost] = [(1 - rate) ** runs, 0];
  for (let n = 0; n <= count; n++) {
    atMost += term;
    term *= ((runs - n) * rate) / ((n + 1) * (1 - rate));
  }
  return 1 - atMost;
}

test.each([0.005, 0.05, 0.1, 0.2])("at a limit of %d, a doubled rate fails and the limit itself passes", (limit) => {
  const runs = runsFor(limit);
  const mostPassing = Math.floor(runs * limit + 3 * Math.sqrt(runs * limit * (1 - limit)));
  expectRare(mostPassing / runs, limit, runs);
  expect(() => expectRare((mostPassing + 1) / runs, limit, runs)).toThrow(/less than or equal/);
  expect(chanceAbove(mostPassing, runs, 2 * limit)).toBeGreaterThan(0.93);
  expect(chanceAbove(mostPassing, runs, limit)).toBeLessThan(0.005);
});

test("too few runs fail, whatever they show", () => expect(() => expectRight(1, 0.95, 100)).toThrow(/too few/));
