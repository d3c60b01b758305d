// Outputs that are all 0 or 1 are staked as if their range were [0, 1]. But revenue is also all 0 until the first sale.
// So bets on zeros alone are provisional: they eliminate nobody before a long wait, and are void if the first other
// output is not a 1. The result then does not depend on the outputs' unit.
import { Settings } from "../../state/settings";

/** What the outputs have been so far. */
export enum Values {
  Any = 0,
  ZeroOrOne = 1,
  OnlyZeros = 2,
}

/** With a range, the zeros say all that the proof needs. */
export function valuesAtFirst(settings: Settings): Values {
  return settings.highest > settings.lowest ? Values.ZeroOrOne : Values.OnlyZeros;
}

export function valuesAfter(before: Values, output: f64): Values {
  if (output === 0 || before === Values.Any) return before;
  return output === 1 ? Values.ZeroOrOne : Values.Any;
}

/** How many stages a run waits for alternatives that have never differed. */
export function patienceOf(settings: Settings): f64 {
  return 2 * settings.n0 + 200;
}
