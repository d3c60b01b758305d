// The constrained rule of docs/constraints.md, slowly: every statistic is recomputed from the whole history.
import { mean, range, variance } from "./data.js";

const settle = (wealth, bet) => wealth * (1 + Math.min(0.87, Math.max(-0.99, bet)));

function stake(average, spread, n, leastEdge, worstLoss) {
  const error = Math.sqrt(spread / n);
  const edge = Math.max(leastEdge, error / 2, average - error);
  return Math.min(edge / (spread + edge ** 2), worstLoss > 0 ? 0.9 / worstLoss : Infinity);
}

/** For unbounded outputs, larger being better. Returns the winner, or undefined, and each one's count. */
export function constrained({ k, delta, confidence, n0, constraints }, observe) {
  const alpha = 1 - confidence;
  const all = range(k).map((index) => ({
    ...{ index, x: [], surprises: [], wealth: 1 },
    sides: constraints.map(() => ({ slacks: [], against: 1, passing: 1 })),
  }));
  const hasPassed = (side) => side.passing >= (2 * Math.max(1, k - 1)) / alpha;
  const leaderOf = (among) => among.reduce((a, b) => (mean(b.x) > mean(a.x) ? b : a), among[0]);
  const feasibleOf = (among) => among.filter(({ sides }) => sides.every(hasPassed));
  let alive = all;
  for (let n = 0; ; n++) {
    const seen = all.map(({ index }) => observe(index, n));
    const feasible = leaderOf(feasibleOf(alive));
    const rival = feasible ?? leaderOf(alive);
    for (const own of alive) {
      constraints.forEach(({ metric, atMost, atLeast, tolerance }, c) => {
        const side = own.sides[c];
        const { slacks } = side;
        const slack = atMost === undefined ? seen[own.index][metric] - atLeast : atMost - seen[own.index][metric];
        if (n >= 3) {
          const against = stake(
            tolerance - mean(slacks),
            variance(slacks),
            n,
            1.4 * tolerance,
            Math.max(...slacks) - tolerance,
          );
          const passing = stake(
            tolerance + mean(slacks),
            variance(slacks) * (1 + 60 / n),
            n,
            2 * tolerance,
            -Math.min(...slacks) - tolerance,
          );
          side.against = settle(side.against, against * (tolerance - slack));
          if (!hasPassed(side)) side.passing = settle(side.passing, 0.7 * passing * (tolerance + slack));
        }
        slacks.push(slack);
      });
      if (n === 0 || own === rival) continue;
      const lead = mean(rival.x) - mean(own.x);
      const difference = seen[rival.index].x - seen[own.index].x;
      if (feasible && own.surprises.length >= 3) {
        const spread = mean(own.surprises.map(([size, weight]) => weight * size ** 2));
        const worst = Math.max(...own.surprises.map(([size]) => size)) - lead - delta;
        own.wealth = settle(own.wealth, stake(lead + delta, spread, n, 1.4 * delta, worst) * (difference + delta));
      }
      own.surprises.push([Math.abs(difference - lead), n / (n + 1)]);
    }
    for (const own of alive) own.x.push(seen[own.index].x);
    if (n + 1 < n0) continue;
    const leader = leaderOf(feasibleOf(alive));
    alive = alive.filter(
      (own) => own === leader || (own.wealth + mean(own.sides.map((side) => side.against))) / 2 < 2 / alpha,
    );
    if (alive.length === (leader ? 1 : 0)) return { winner: leader?.index, counts: all.map(({ x }) => x.length) };
  }
}
