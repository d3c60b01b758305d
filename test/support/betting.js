// The betting rule, slowly: every stake is worked out from the raw observations of the earlier stages.
import { mean, range, sum, variance } from "./data.js";

const clamp = (x, c) => Math.max(-c, Math.min(c, x));

/** The numbers of stages before the last two epochs. Epochs end at 2·n0, 4·n0, … */
function epochStarts(n, n0) {
  const starts = [0, 0];
  for (let end = 2 * n0; end <= n; end *= 2) starts.push(end);
  return starts.slice(-2).map((start) => Math.max(1, start));
}

/** Whether stage n + 1 had the largest surprise of its epoch so far. */
function isRecord(surprises, n, n0) {
  const largest = (from, to) =>
    Math.max(0, ...surprises.map((list) => Math.max(0, ...list.slice(from, to).map(Math.abs))));
  return largest(n, n + 1) > largest(epochStarts(n, n0)[1], n);
}

/** A bound on Xⱼ + δ − Xᵢ, or 0. */
function boundOf({ x, range: bounds, sign, delta = 0, relativeDelta = 0 }, n) {
  const isBinary = delta < 1 && x.every((values) => values.slice(0, n).every((y) => y === 0 || y === sign));
  const ends = bounds ?? (isBinary && [0, 1]);
  return ends ? ends[1] - ends[0] + delta + relativeDelta * Math.max(...ends.map(Math.abs)) : 0;
}

/** What is known before stage n + 1. `recent(i)` lists a survivor's surprises that still count. */
function outlook(study, n, recent) {
  const { alive, k, relativeDelta = 0 } = study;
  const means = study.x.map((values) => mean(values.slice(0, n)));
  const ranked = study.ranked((i) => means[i]);
  const delta = study.delta ?? relativeDelta * Math.abs(means[ranked[0]]);
  const squares = (i) => sum(recent(i).map((surprise) => surprise ** 2));
  const counted = recent(alive[0]).length;
  const measured = mean(alive.map(squares)) / Math.max(1, counted);
  const pooled = measured > (1e-9 * delta) ** 2 ? measured : 0;
  const scale = Math.max(delta, 0.5 * Math.sqrt(pooled / n));
  const spread = Math.max(2 * (variance(alive.map((i) => means[i])) - pooled / n), (0.3 * scale) ** 2);
  const bound = boundOf(study, n);
  const peak = Math.max(0, ...range(k).map((i) => Math.max(0, ...recent(i).map(Math.abs))));
  const excess = bound > 0 ? 0 : Math.max(0, peak - 4 * Math.sqrt(pooled));
  const priorLead = (0.8 * delta) / (k - 1);

  const bets = alive.map((i) => {
    const rivals = ranked.slice(0, 10).filter((j) => j !== i);
    const exponent = (j) => (pooled > 0 ? (scale * n * (means[j] - means[ranked[0]])) / pooled : 0);
    const raw = rivals.map((j) => Math.exp(Math.max(-30, exponent(j))));
    const average = (f) => sum(rivals.map((j, q) => raw[q] * f(j))) / sum(raw);
    const lead = average((j) => means[j] - means[i]);
    const own = (squares(i) + 4 * pooled) / (counted + 4);
    const trust = spread > 0 ? spread / (spread + own / n) : 0;
    const concentration = sum(raw.map((w) => (w / sum(raw)) ** 2));
    const edge = Math.max(
      delta + trust * lead + (1 - trust) * priorLead,
      0.95 * scale + (0.5 * delta + priorLead) * concentration,
    );
    const kelly = edge / (own + edge ** 2 + 1.4 * Math.min(edge, 3 * scale) ** 2 + (0.5 * bound ** 2) / n);
    const abstains = edge === 0 || (bound === 0 && pooled === 0 && lead === 0) || (i === ranked[0] && alive.length > 2);
    const stake = abstains ? 0 : Math.min(kelly, 0.75 / (bound || excess));
    return { i, stake, lead, average };
  });
  const standing = pooled > 0 ? Math.floor(Math.min(n / 24, (0.1 * pooled) / scale ** 2)) : 0;
  return { bets, delta, excess, bound, rivals: ranked.slice(0, 10), dueAt: n + standing };
}

/** `study.x` holds the outputs with larger being better, and `study.sign` says whether they were negated. */
export function betting(study) {
  const { k, x, relativeDelta } = study;
  study.sign ??= 1;
  study.n0 ??= Math.min(20, Math.max(10, Math.ceil(200 / k)));
  const alpha = 1 - study.confidence;
  const bold = range(k).map(() => 1 - 1e-8);
  const reserve = range(k).map(() => 1e-8);
  const surprises = range(k).map(() => [undefined]);
  const recentAfter = (n) => (i) => surprises[i].slice(epochStarts(n, study.n0)[0]);
  let idle = 0;
  let fixed;
  study.raiseAll(study.n0);
  for (let n = 1; study.alive.length > 1; n++) {
    const stands =
      n < fixed?.dueAt &&
      fixed.rivals.every((j) => study.alive.includes(j)) &&
      fixed.bound === boundOf(study, n) &&
      !isRecord(surprises, n - 1, study.n0);
    if (!stands) fixed = outlook(study, n, recentAfter(n));
    const { delta, excess } = fixed;
    const bets = fixed.bets.filter(({ i }) => study.alive.includes(i));
    if (n >= study.n0 && study.total + study.alive.length > study.maxObservations) return;
    study.raiseAll(n + 1);
    for (const { i, stake, lead, average } of bets) {
      const margin = (j) => (relativeDelta ? relativeDelta * study.sign * x[j][n] : delta);
      const gain = n < 3 ? 0 : average((j) => clamp(stake * (x[j][n] + margin(j) - x[i][n]), excess > 0 ? 0.7 : 0.87));
      bold[i] *= 1 + gain;
      reserve[i] *= 1 + 0.4 * gain;
      surprises[i].push((average((j) => x[j][n] - x[i][n]) - lead) * Math.sqrt(n / (n + 1)));
    }
    const areZeros = (stages) => !study.range && x.every((values) => values.slice(0, stages).every((y) => y === 0));
    if (areZeros(n) && boundOf(study, n + 1) === 0) {
      bold.fill(1 - 1e-8);
      reserve.fill(1e-8);
    }
    idle = areZeros(n) || bets.every(({ stake }) => stake === 0) ? idle + 1 : 0;
    if (n + 1 < study.n0) continue;

    const [leader] = study.ranked();
    const recentVariance = (i) => mean(recentAfter(n + 1)(i).map((surprise) => surprise ** 2));
    const multiple = excess > 0 ? 2.8 : 2.7 - 2.2 / (k - 1);
    const strictness = -multiple * Math.log(alpha) + 2.8 * Math.log(study.alive.length - 1);
    const isBeaten = (i) =>
      study.mean(leader) + delta - study.mean(i) >=
      Math.sqrt((strictness * Math.max(recentVariance(i), recentVariance(leader))) / (n + 1));
    const rich = study.alive.filter((i) => bold[i] + reserve[i] >= 1 / alpha);
    if (!areZeros(n + 1)) study.eliminate(rich.filter((i) => i !== leader && isBeaten(i)));
    if (idle >= 2 * study.n0 + 200 && delta > 0 && (rich.length > 0 || boundOf(study, n + 1) === 0)) study.select();
  }
}
