// Summaries and their shape, as flat functions. Objects and arrays cross to the host as addresses.
import { Reals } from "../math/columns";
import { Shape } from "./shape";
import { Statistic, Summaries } from "./summaries";

export function createSummaries(k: i32): Summaries {
  return new Summaries(k);
}

export function summariesAdd(summaries: Summaries, id: i32, values: Reals, count: i32): void {
  for (let n = 0; n < count; n++) summaries.add(id, values[n]);
}

export function summariesColumn(summaries: Summaries, statistic: Statistic): Reals {
  return summaries.column(statistic);
}

export function createShape(summaries: Summaries, sign: f64): Shape {
  return new Shape(summaries, sign);
}

/** What contradicts the assumptions, or null. */
export function shapeFinding(shape: Shape, normal: bool, independent: bool): Reals | null {
  const found = normal ? shape.contradictsNormal(independent) : shape.contradictsSymmetricDifferences();
  return found ? shape.found : null;
}
