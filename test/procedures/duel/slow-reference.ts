// The paired duel, written for reading: every duel is played from its first round whenever it is looked at.
import { mean, range, sum, variance } from "../../support/data.js";

export interface Rule {
  k: number;
  goal: "max" | "min";
  within: number | string;
  confidence: number;
  n0: number;
  top?: number;
  baseline?: number;
  range?: number[];
  items?: number;
}

const squaresOf = (xs: number[]) => (xs.length > 1 ? variance(xs) * (xs.length - 1) : 0);
const cautious = (xs: number[]) => variance(xs) * (1 + 3 / (xs.length - 1));
const epochOf = (round: number) => Math.floor(Math.log2(round));
const strideOf = (longest: number) => 2 ** epochOf(Math.max(1, longest));
const nextStop = (n: number, longest: number) => n + strideOf(longest) - (n % strideOf(longest));

/** The duels among the observations `x`, which are won at this level. They note their outliers in `jumps`. */
function duelsAmong(x: number[][], jumps: number[], rule: Rule, level: number) {
  const { baseline = -1 } = rule;
  const sign = rule.goal === "max" ? 1 : -1;
  const isShare = typeof rule.within === "string";
  const within = isShare ? Number.parseFloat(rule.within as string) / 100 : (rule.within as number);
  const width = rule.range ? rule.range[1] - rule.range[0] : 0;
  const z = Math.sqrt(2 * Math.log(level));

  function duelOf(winner: number, loser: number) {
    const rounds = range(Math.min(x[winner].length, x[loser].length));
    const [margin, expected, leastEdge, favour] =
      loser === baseline ? [0, 1, 0.7, 0.5] : winner === baseline ? [1, 0, 0.7, -0.5] : [1, 1, 1.3, 0];
    const bases = rounds.map((r) => (!isShare ? 1 : sign > 0 ? x[winner][r] : -x[loser][r]));
    const gaps = rounds.map((r) => x[winner][r] - x[loser][r]);
    const leads = rounds.map((r) => gaps[r] + margin * within * bases[r]);
    let ownJump = 0;
    for (const r of width > 0 ? [] : rounds.slice(5)) {
      const before = leads.slice(0, r);
      const jump = Math.abs(leads[r] - mean(before)) - 5 * Math.sqrt(cautious(before));
      ownJump = Math.max(ownJump, jump);
      jumps[epochOf(r)] = Math.max(jumps[epochOf(r)], jump);
    }

    function stakesAt(r: number) {
      const isBinary = [winner, loser].every((i) => x[i].slice(0, r).every((value) => value === 0 || value === sign));
      const bound = width || Number(isBinary);
      const unit = within * Math.max(0, mean(bases.slice(0, r)));
      const spread = cautious(leads.slice(0, r)) + (0.5 * bound ** 2) / r;
      const [lead, error] = [mean(gaps.slice(0, r)), spread / r];
      const prior = Math.max(0.5 * unit ** 2, lead ** 2 - error);
      const likely = expected * unit + (prior > 0 ? (prior / (prior + error)) * (lead - expected * unit) : 0);
      const edge = Math.max(leastEdge * unit, margin * unit + likely);
      const eager = Math.max(edge, 2 * Math.sqrt(error));
      const [patientStake, eagerStake] = [unit > 0 ? edge : eager, eager].map((e) =>
        Math.min(0.8 / bound, e / (spread + 1.5 * e * e)),
      );
      return [patientStake, eagerStake, 0.4 * patientStake];
    }

    function playAt(epsilon: number) {
      let [wealths, stakes, due, peak] = [[0.75, 0.15, 0.1], [0, 0, 0], 0, 1];
      for (const r of rounds) {
        if (r === due) {
          const waits = r < 2 || (width === 0 && r < 200 && gaps.slice(0, r).every((gap) => gap === 0));
          stakes = waits ? [0, 0, 0] : stakesAt(r);
          due = waits ? r + 1 : nextStop(r, r / 4);
        }
        const y = gaps[r] + epsilon * bases[r];
        wealths = wealths.map((w, n) => w * (1 + Math.max(-0.8, Math.min(0.8, stakes[n] * y))));
        peak = Math.max(peak, sum(wealths));
      }
      return { peak, wealth: sum(wealths) };
    }

    const [n, total, squares] = [rounds.length, sum(leads), squaresOf(leads)];
    function needed(jump: number) {
      const skewness = squares > 0 ? (-sum(leads.map((y) => (y - total / n) ** 3)) * Math.sqrt(n)) / squares ** 1.5 : 0;
      const errors = z + (4 * Math.max(0, skewness - 0.5 * Math.sqrt(6 / n)) * (2 * z * z + 1)) / (6 * Math.sqrt(n));
      const steps = sum(rounds.slice(1).map((r) => (leads[r] - leads[r - 1]) ** 2));
      const streak = squares > 0 ? Math.min(0.9, Math.max(0, 1 - steps / (2 * squares) - 0.5 / Math.sqrt(n))) : 0;
      const feared = Math.min(jump, Math.max(ownJump, 50 * Math.sqrt(variance(leads))));
      return errors * Math.sqrt(n * ((variance(leads) * (1 + streak)) / (1 - streak) + feared ** 2 / n));
    }
    const target = margin * within;
    return {
      ...{ n, total, squares, playAt, target },
      advantage: (margin + favour) * within * sum(bases) - total,
      mayBeWon: total >= 0 && total ** 2 * (n - 1) >= z * z * squares * n,
      isWonAt: (epsilon: number, jump: number) =>
        total + (epsilon - target) * sum(bases) >= needed(jump) && playAt(epsilon).peak >= level,
    };
  }

  return { sign, isShare, within, z, duelOf };
}

export function slowGate(rule: Rule & { gate: number }, observe: (i: number, r: number) => number) {
  const { k, confidence, n0, gate, items = Infinity } = rule;
  const x: number[][] = range(k).map(() => []);
  const jumps = new Array(32).fill(0);
  const [toPass, toFail] = [1, k - 1].map((duels) =>
    duelsAmong(x, jumps, { ...rule, baseline: gate }, duels / (1 - confidence)),
  );
  let rivals = range(k).filter((j) => j !== gate);
  let verdict = "undecided";
  for (let n = 1; n <= items && verdict === "undecided"; n++) {
    for (const i of [gate, ...rivals]) x[i].push(toPass.sign * observe(i, n - 1));
    if (n < n0) continue;
    const duels = rivals.map((j) => ({ j, own: toPass.duelOf(gate, j), theirs: toFail.duelOf(j, gate) }));
    const jump = Math.max(...jumps.slice(Math.max(0, epochOf(n) - 2)));
    rivals = duels.filter(({ own }) => !own.isWonAt(toPass.within, jump)).map(({ j }) => j);
    if (rivals.length === 0) verdict = "pass";
    else if (duels.some(({ theirs }) => theirs.isWonAt(0, jump))) verdict = "fail";
  }
  return { verdict, counts: x.map(({ length }) => length) };
}

export function slowDuel(rule: Rule, observe: (i: number, r: number) => number) {
  const { k, confidence, n0, top = 1, baseline = -1, items = Infinity } = rule;
  const level = (top * (k - top)) / (1 - confidence);
  const x: number[][] = range(k).map(() => []);
  const jumps = new Array(32).fill(0);
  const { sign, isShare, within, z, duelOf } = duelsAmong(x, jumps, rule, level);

  const marginAt = (i: number) => within * (isShare ? Math.abs(mean(x[i])) : 1);
  const score = (i: number) => mean(x[i]) + (i === baseline ? marginAt(i) / 2 : 0);
  const take = (ids: number[]) => ids.map((i) => x[i].push(sign * observe(i, x[i].length)));
  for (const _ of range(Math.min(n0, items))) take(range(k));
  const chosen = range(k)
    .sort((i, j) => score(j) - score(i) || i - j)
    .slice(0, top);
  let contenders = range(k);
  const lookVariance = new Array(k).fill(0);
  const front = () => Math.min(...chosen.map((i) => x[i].length));
  const recentJump = () => Math.max(...jumps.slice(Math.max(0, epochOf(front()) - 2)));
  const rivals = () => contenders.filter((j) => !chosen.includes(j));
  const isBeaten = (j: number, jump: number) =>
    chosen.every((i) => {
      const duel = duelOf(i, j);
      return duel.isWonAt(duel.target, jump);
    });

  function isWorthALook(holder: number, j: number) {
    const n = x[j].length;
    if (contenders.length <= 4 || Number.isInteger(Math.log2(n)) || n > x[holder].length || j === baseline) return true;
    const [ahead, margin] = [sum(x[j]) - sum(x[holder].slice(0, n)), n * marginAt(holder)];
    const error = Math.sqrt(n * lookVariance[j]);
    return margin - ahead >= z * error || ahead - (holder === baseline ? margin / 2 : 0) >= 0.3 * error;
  }

  /** Changes seats, and returns the rivals that may be beaten, with their duels. */
  function meetRivals(changes: number) {
    const seat = range(top).reduce((a, b) => (score(chosen[b]) <= score(chosen[a]) ? b : a));
    const holder = chosen[seat];
    const looks = rivals()
      .filter((j) => isWorthALook(holder, j))
      .map((j) => ({ j, ...duelOf(holder, j) }));
    for (const { j, total, squares, n } of looks)
      lookVariance[j] = (0.9 * squares + 0.07 * Math.min(squares, (Math.max(0, total) / z) ** 2)) / n;
    const [challenger] = looks
      .filter(({ advantage, squares, n }) => advantage > (n < front() ? 2 : 0.3) * Math.sqrt(squares))
      .sort((a, b) => b.advantage / b.n - a.advantage / a.n);
    if (!challenger || changes > 2 * top) return looks.filter(({ mayBeWon }) => mayBeWon);
    if (variance(x[challenger.j]) < 0.6 * variance(x[holder])) lookVariance.fill(0);
    chosen[seat] = challenger.j;
    return meetRivals(changes + 1);
  }

  for (;;) {
    const candidates = meetRivals(0);
    const jump = recentJump();
    for (const { j, total, squares, playAt, target } of candidates) {
      if (isBeaten(j, jump)) contenders = contenders.filter((i) => i !== j);
      const { peak, wealth } = playAt(target);
      if (top === 1 && squares > 0 && peak < level)
        lookVariance[j] *= Math.min(2, (total ** 2 / squares + Math.floor(4 * Math.log(level / wealth)) / 4) / z ** 2);
    }
    if (rivals().length === 0 || front() >= items) {
      const resting = range(k).filter((j) => !contenders.includes(j));
      for (const j of resting) for (const i of chosen) duelOf(i, j);
      const latest = recentJump();
      contenders = range(k).filter((j) => !resting.includes(j) || !isBeaten(j, latest));
      for (const j of resting) if (contenders.includes(j)) lookVariance[j] = 0;
    }
    const behind = contenders.filter((i) => x[i].length < front());
    if (rivals().length === 0 || (behind.length === 0 && front() >= items)) break;
    const share = contenders.length > 0.95 * k ? 16 : 64;
    const stopAfter = (n: number) => nextStop(n, Math.min(n / share, contenders.length / 8));
    const limit = behind.length > 0 ? front() : Math.min(items, stopAfter(front()));
    for (const i of contenders)
      for (const stop = Math.min(limit, stopAfter(x[i].length)); x[i].length < stop; ) take([i]);
  }
  return {
    chosen,
    isComplete: rivals().length === 0,
    counts: x.map(({ length }) => length),
    isWonAt: (winner: number, loser: number, epsilon: number) => {
      const jump = recentJump();
      return duelOf(winner, loser).isWonAt(epsilon, jump);
    },
  };
}
