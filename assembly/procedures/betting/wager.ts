// One bet of the constrained rule: that a quantity Y has a positive mean. Its stake comes from earlier stages alone.
import { Reals } from "../../math/columns";
import { LEAST_WEALTH, MOST_WEALTH, RESERVE_STAKE, reserveOf } from "./reserve";

/** The most that a wealth gains, and loses, in a stage. Cutting a gain is always fair; cutting a loss is not. */
const MOST_GAIN: f64 = 0.87;
const MOST_LOSS: f64 = 0.99;
/** The share of a wealth that is staked on the worst Y there can be, or else the worst so far. */
const LARGEST_BET: f64 = 0.9;
/** The variance of a bounded Y allows for this many unseen swings to its worst. */
const UNSEEN_SWINGS: f64 = 0.5;

/**
 * Kelly's stake, edge/(variance + edge²). The edge is Y's mean over n stages less a standard error, but at least
 * `leastEdge`. `worstLoss` is the largest −Y: a true bound if `isBounded`, so that no loss is ever cut.
 */
export function stakeOn(mean: f64, variance: f64, n: f64, leastEdge: f64, worstLoss: f64, isBounded: bool): f64 {
  const spread = variance + (isBounded && worstLoss > 0 ? (UNSEEN_SWINGS * worstLoss * worstLoss) / n : 0);
  const error = sqrt(spread / n);
  const edge = max(max(leastEdge, 0.5 * error), mean - error);
  if (edge === 0) return 0;
  const kelly = 1 / (spread / edge + edge);
  return worstLoss > 0 ? min(kelly, LARGEST_BET / worstLoss) : kelly;
}

/** Settles a bet of λY. The wealth and its reserve are the first entries of their arrays. */
export function settle(wealth: Reals, reserve: Reals, bet: f64): void {
  const gain = min(MOST_GAIN, max(-MOST_LOSS, bet));
  const before = reserveOf(wealth[0], reserve[0]);
  const timid = max(LEAST_WEALTH, before * (1 + RESERVE_STAKE * gain));
  wealth[0] = min(MOST_WEALTH, (wealth[0] - before) * (1 + gain) + timid);
  reserve[0] = min(timid, wealth[0]);
}
