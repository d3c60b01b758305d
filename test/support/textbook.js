// The procedures as their papers print them: slow, readable, and recomputed from the raw observations.
// Only the constants come from the package, and those have tests of their own.

import {
  bechhoferConstant,
  dudewiczDalalConstant,
  rinottBoundConstant,
  rinottConstant,
  sphereRadii,
} from "select-best";
import { betting } from "./betting.js";
import { mean, range, sum, variance } from "./data.js";
import { studentQuantile } from "./distributions.js";

const constants = new Map();

/** A constant is an integral, and costs more than a whole run. So each is computed once. */
function remembered(compute, ...values) {
  const key = compute.name + JSON.stringify(values);
  if (!constants.has(key)) constants.set(key, compute(...values));
  return constants.get(key);
}

class Study {
  constructor(options, observe) {
    Object.assign(this, { maxObservations: Infinity, top: 1, paired: true }, options);
    this.observe = observe;
    this.x = range(this.k).map(() => []);
    this.alive = range(this.k);
    this.eliminatedAt = new Array(this.k).fill(undefined);
    this.known =
      typeof this.knownVariances === "number" ? range(this.k).fill(this.knownVariances) : this.knownVariances;
  }

  get total() {
    return sum(this.x.map((values) => values.length));
  }

  raise(i, count) {
    while (this.x[i].length < count) this.x[i].push(this.observe(i, this.x[i].length));
  }

  raiseAll(count) {
    for (const i of this.alive) this.raise(i, count);
  }

  mean(i) {
    return mean(this.x[i]);
  }

  variance(i) {
    return this.known ? this.known[i] : variance(this.x[i]);
  }

  /** The survivors from best to worst; ties go to the lowest index. */
  ranked(score = (i) => this.mean(i)) {
    const scores = new Map(this.alive.map((i) => [i, score(i)]));
    return this.alive.toSorted((i, j) => scores.get(j) - scores.get(i) || i - j);
  }

  eliminate(losers) {
    const total = this.total;
    for (const i of losers) this.eliminatedAt[i] = total;
    this.alive = this.alive.filter((i) => !losers.includes(i));
  }

  select(score) {
    this.eliminate(this.ranked(score).slice(this.top));
  }
}

function pairwise(study) {
  const { k, delta, n0, known, procedure } = study;
  const q = (2 * (1 - study.confidence)) / (k - 1);
  const firstStageOnly = procedure === "kn" && !known;
  const h2 = firstStageOnly ? (n0 - 1) * (q ** (-2 / (n0 - 1)) - 1) : -2 * Math.log(q);
  const used = (i) => (firstStageOnly ? study.x[i].slice(0, n0) : study.x[i]);
  for (let n = known ? 1 : n0; ; n++) {
    study.raiseAll(n);
    const own = known ?? range(k).map((i) => (study.paired ? NaN : variance(used(i))));
    const pairVariance = (i, j) =>
      study.paired && !known ? variance(used(i).map((x, r) => x - study.x[j][r])) : own[i] + own[j];
    const boundary = (i, j) =>
      procedure === "fan-hong"
        ? Math.sqrt(pairVariance(i, j) * (h2 + Math.log(n + 1)) * (n + 1))
        : Math.max(0, (h2 * pairVariance(i, j)) / (2 * delta) - (delta * n) / 2);
    const z = study.x.map(sum);
    study.eliminate(study.alive.filter((i) => study.alive.some((j) => z[j] > z[i] && z[j] - z[i] > boundary(i, j))));
    const pairs = study.alive.flatMap((i) => study.alive.filter((j) => j < i).map((j) => [i, j]));
    if (pairs.length === 0) return;
    if (procedure !== "fan-hong" && pairs.every(([i, j]) => boundary(i, j) === 0)) return study.select();
    if (study.total + study.alive.length > study.maxObservations) {
      study.tolerance = Math.max(...pairs.map(([i, j]) => boundary(i, j))) / n;
      return;
    }
  }
}

/** Runs `screen(λ², means)` after every stage, until one system is left. */
function sequential(study, screen) {
  const lockstep = ["dk1", "dk2"].includes(study.procedure);
  study.raiseAll(study.known ? 1 : study.n0);
  for (;;) {
    const variances = range(study.k).map((i) => (study.alive.includes(i) ? study.variance(i) : 0));
    const count = (i) => study.x[i].length;
    const lambda2 = () => sum(study.alive.map((i) => variances[i])) / sum(study.alive.map(count));
    while (study.alive.length > 1 && screen(lambda2()));
    if (study.alive.length === 1) return;
    const z = study.ranked((i) => -count(i) / variances[i])[0];
    const targets = study.alive.map((i) =>
      lockstep ? count(i) + 1 : Math.ceil((variances[i] / variances[z]) * (count(z) + 1) - 1e-9),
    );
    // The order within a stage is free. This is the one in which a batch spends its noise.
    for (const [p, i] of study.alive.entries())
      if (!study.known && targets[p] === count(i) + 1) study.raise(i, targets[p]);
    for (const [p, i] of study.alive.entries()) study.raise(i, targets[p]);
  }
}

function sphere(study) {
  const eta = remembered(sphereRadii, { k: study.k, confidence: study.confidence });
  sequential(study, (lambda2) => {
    const s = study.alive.length;
    const spread = (s - 1) * variance(study.alive.map((i) => study.mean(i)));
    if (spread < (((lambda2 * eta[s]) / study.delta) ** 2 * s) / (s - 1)) return false;
    study.eliminate(study.ranked().slice(-1));
    return true;
  });
}

function biz(study) {
  let target = study.confidence;
  const c = 1 - target ** (1 / (study.k - 1));
  sequential(study, (lambda2) => {
    const means = study.alive.map((i) => study.mean(i));
    const lead = Math.max(...means);
    const weights = means.map((w) => Math.exp((study.delta * (w - lead)) / lambda2));
    if (lambda2 === 0 || 1 / sum(weights) >= target) return study.select();
    const least = Math.min(...weights) / sum(weights);
    if (least > c) return false;
    target /= 1 - least;
    study.eliminate(study.ranked().slice(-1));
    return true;
  });
}

function robbinsSobelStarr(study) {
  const h = remembered(bechhoferConstant, { k: study.k, confidence: study.confidence });
  for (let n = 5; ; n++) {
    study.raiseAll(n);
    if (n % 2 === 1 && mean(study.x.map(variance)) <= (n * study.delta ** 2) / h ** 2) return study.select();
  }
}

function bechhofer(study) {
  const { k, confidence, top } = study;
  study.raiseAll(
    Math.ceil((remembered(bechhoferConstant, { k, confidence, top }) / study.delta) ** 2 * study.known[0]),
  );
  study.select();
}

/** Returns (hS/δ)² for each system. */
function secondStage(study, constant, least, confidence = study.confidence) {
  const { k, n0, delta } = study;
  study.raiseAll(n0);
  const h = remembered(constant, { k, n0, confidence });
  const wanted = study.x.map((values) => (h / delta) ** 2 * variance(values));
  for (const i of study.alive) study.raise(i, Math.max(least, Math.ceil(wanted[i])));
  return wanted;
}

function rinott(study) {
  if (study.procedure === "rinott") secondStage(study, rinottConstant, study.n0);
  else secondStage(study, rinottBoundConstant, study.n0 + 1);
  study.select();
}

function dudewiczDalal(study) {
  const { n0 } = study;
  const wanted = secondStage(study, dudewiczDalalConstant, n0 + 1);
  study.select((i) => {
    const n = study.x[i].length;
    if (wanted[i] === 0) return study.mean(i);
    const weight = n0 / n + Math.sqrt(((n0 * (n - n0)) / n) * (1 / wanted[i] - 1 / n));
    return weight * mean(study.x[i].slice(0, n0)) + (1 - weight) * mean(study.x[i].slice(n0));
  });
}

function nsgs(study) {
  const { k, n0, delta, alive } = study;
  const half = (1 + study.confidence) / 2;
  const t = remembered(studentQuantile, half ** (1 / (k - 1)), n0 - 1);
  study.raiseAll(n0);
  const width = (i, j) => Math.max(0, t * Math.sqrt((study.variance(i) + study.variance(j)) / n0) - delta);
  study.eliminate(alive.filter((i) => alive.some((j) => study.mean(i) < study.mean(j) - width(i, j))));
  if (study.alive.length > 1) secondStage(study, rinottConstant, n0, half);
  study.select();
}

function ocba(study) {
  study.raiseAll(study.n0);
  const count = (i) => study.x[i].length;
  while (study.total < study.maxObservations) {
    const b = study.ranked()[0];
    const weight = study.alive.map((i) => (i === b ? 0 : study.variance(i) / (study.mean(b) - study.mean(i)) ** 2));
    weight[b] = Math.sqrt(study.variance(b) * sum(weight.map((w, i) => w ** 2 / study.variance(i))));
    const step = Math.max(10, Math.ceil(study.total / 50));
    let open = study.alive;
    const share = (i) => (weight[i] * (step + sum(open.map(count)))) / sum(open.map((j) => weight[j])) - count(i);
    while (open.some((i) => share(i) < 0)) open = open.filter((i) => share(i) >= 0);
    const shares = study.alive.map((i) => (open.includes(i) ? share(i) : 0));
    const more = shares.map(Math.floor);
    for (const i of study.ranked((i) => shares[i] % 1).slice(0, step - sum(more))) more[i]++;
    for (const i of study.alive) study.raise(i, count(i) + Math.min(more[i], study.maxObservations - study.total));
  }
}

const RULES = {
  betting,
  kn: pairwise,
  "kn++": pairwise,
  "fan-hong": pairwise,
  dk1: sphere,
  dk2: sphere,
  dk3: sphere,
  biz,
  "robbins-sobel-starr": robbinsSobelStarr,
  bechhofer,
  "dudewicz-dalal": dudewiczDalal,
  rinott,
  "rinott-bound": rinott,
  nsgs,
  ocba,
};

export function textbook(options, observe) {
  const study = new Study(options, observe);
  RULES[options.procedure](study);
  return {
    selected: study.ranked().slice(0, study.top),
    survivors: study.alive,
    counts: study.x.map((values) => values.length),
    eliminatedAt: study.eliminatedAt,
    tolerance: study.tolerance,
    samples: study.x,
  };
}

export function textbookScreen(samples, confidence) {
  const level = confidence ** (1 / (samples.length - 1));
  const width = samples.map((x) => (studentQuantile(level, x.length - 1) ** 2 * variance(x)) / x.length);
  const means = samples.map(mean);
  return range(samples.length).filter((i) =>
    means.every((other, j) => means[i] >= other - Math.sqrt(width[i] + width[j])),
  );
}
