// AssemblyScript that reaches a duel's wealth and an alternative's bounds.
import { Reals } from "../../../assembly/math/columns";
import { Bounds } from "../../../assembly/procedures/duel/bounds";
import { OwnSamples } from "../../../assembly/procedures/duel/own-sample";
import { Terms } from "../../../assembly/procedures/duel/terms";
import { Wealth } from "../../../assembly/procedures/duel/wealth";
import { History } from "../../../assembly/state/history";
import { Setting, Settings } from "../../../assembly/state/settings";

export { allocateReals } from "../../../assembly/heap";

const history = new History(2);
const wealth = changetype<Wealth>(heap.alloc(offsetof<Wealth>()));
const own = OwnSamples.reserve(1)[0];

export function termsFor(within: f64, share: f64, sign: f64, width: f64): Terms {
  const record = Reals.zeros(Setting.Length);
  record[Setting.Delta] = within;
  record[Setting.RelativeDelta] = share;
  record[Setting.Sign] = sign;
  record[Setting.Highest] = width;
  return Terms.usual(new Settings(record));
}

/** `pairs` has the winner's and the loser's output of each round. Each is replaced by the two stakes of that round. Returns the wealth. */
export function playDuel(terms: Terms, margin: f64, pairs: Reals, rounds: i32): f64 {
  history.clear();
  for (let n = 0; n < 2 * rounds; n++) history.append(n & 1, pairs[n]);
  wealth.start(history, 0, 1);
  const at = changetype<usize>(wealth);
  for (let r = 0; r < rounds; r++) {
    wealth.play(terms, margin, r + 1, Infinity);
    pairs.setPair(2 * r, v128.load(at + offsetof<Wealth>("stakes")));
  }
  return wealth.value;
}

/** Plays the pairs of the last `playDuel` again, `stride` rounds at a time. Returns the wealth, or its peak. */
export function replayDuel(terms: Terms, margin: f64, stride: i32, wantsPeak: bool): f64 {
  const rounds = history.lengthOf(0);
  wealth.start(history, 0, 1);
  for (let r = 0; r < rounds; r += stride) wealth.play(terms, margin, min(rounds, r + stride), Infinity);
  return wantsPeak ? wealth.peak : wealth.value;
}

/** Takes the values in blocks of `size`, and writes the upper stake on each. Returns the wealth's own upper bound. */
export function upperBound(
  values: Reals,
  stakes: Reals,
  count: i32,
  size: i32,
  edge: f64,
  width: f64,
  logLevel: f64,
): f64 {
  own.start();
  for (let n = 0; n < count; n++) {
    if (n % size === 0) own.open(size, f64x2.splat(edge), width);
    stakes[n] = load<f64>(changetype<usize>(own) + offsetof<Bounds>("stakes"));
    if (own.addCalm(values, n, n + 1) === n) own.addWithCare(values[n], 1);
    if ((n + 1) % size !== 0) continue;
    own.close(f64x2.splat(logLevel));
    own.estimateVariance(width, edge, 0, 0);
  }
  return own.leastUpperBound;
}
