// A stake above twice Kelly's sends a wealth to 0, although its bets win on average. That can happen between two tied
// alternatives, or with a rare loss that takes most of a stake. So a sliver of every wealth is a reserve, which stakes
// less and grows in those cases too. The sum of two supermartingales is one, so the proof is unchanged.

/** The reserve's share at the start. It is so small that it decides a run only when the rest of the wealth has failed. */
export const RESERVE_SHARE: f64 = 1e-8;
/** The reserve's stake, as a share of the usual one. */
export const RESERVE_STAKE: f64 = 0.4;
/** Wealth is held within a double's range. The floor adds at most this to its mean in a stage. */
export const LEAST_WEALTH: f64 = 1e-200;
export const MOST_WEALTH: f64 = 1e200;

/** A wealth's reserve. If that is 0, as in a checkpoint of version 2, it is set aside now. */
export function reserveOf(wealth: f64, reserve: f64): f64 {
  return reserve > 0 ? reserve : RESERVE_SHARE * wealth;
}
