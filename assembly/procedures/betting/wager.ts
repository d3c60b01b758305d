// One bet of the constrained rule: that a quantity Y has a positive mean. Its stake comes from earlier stages alone.

/** The most that a wealth gains, and loses, in a stage. Cutting a gain is always fair; cutting a loss is not. */
const MOST_GAIN: f64 = 0.87;
const MOST_LOSS: f64 = 0.99;
/** The share of a wealth that is staked on the worst Y there can be, or else the worst so far. */
const LARGEST_BET: f64 = 0.9;
/** The variance of a bounded Y allows for this many unseen swings to its worst. */
const UNSEEN_SWINGS: f64 = 0.5;
const LEAST_WEALTH: f64 = 1e-200;
const MOST_WEALTH: f64 = 1e200;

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

export function settled(wealth: f64, bet: f64): f64 {
  return min(MOST_WEALTH, max(LEAST_WEALTH, wealth * (1 + min(MOST_GAIN, max(-MOST_LOSS, bet)))));
}
