// The exact law of the sample size N of Robbins, Sobel and Starr's procedure.
import { Reals } from "../math/columns";
import { Pair } from "../math/pair";
import { total } from "../math/reductions";
import { BechhoferIntegral, bechhoferConstant } from "./bechhofer";

/** Masses on the counts `lowest`, `lowest + 1`, … */
class Counts {
  lowest: f64 = 0;
  size: i32 = 0;
  readonly mass: Reals;

  constructor(largestMean: f64) {
    // Room for the convolution of two windows.
    this.mass = Reals.zeros(4 * <i32>reach(largestMean) + 4);
  }

  /** Built outwards from the mode by ratios, then normalised. */
  setToPoisson(mean: f64): void {
    const mass = this.mass;
    this.lowest = max(0, floor(mean) - reach(mean));
    this.size = <i32>(floor(mean) + reach(mean) - this.lowest) + 1;
    const mode = <i32>(floor(mean) - this.lowest);
    mass[mode] = 1;
    for (let i = mode + 1; i < this.size; i++) mass[i] = (mass[i - 1] * mean) / (this.lowest + i);
    for (let i = mode; i > 0; i--) mass[i - 1] = (mass[i] * (this.lowest + i)) / mean;
    const sum = total(mass, this.size);
    for (let i = 0; i < this.size; i++) mass[i] /= sum;
  }

  /** How many entries are below `count`. */
  below(count: f64): i32 {
    return <i32>max(0, min(<f64>this.size, count - this.lowest));
  }
}

/** A Poisson count is this far from its mean with a probability below 1e-18. */
function reach(mean: f64): f64 {
  return ceil(9 * sqrt(mean) + 30);
}

/**
 * The run stops at the first n = 2m + 1, m ≥ 2, at which a unit Poisson process has counted km by
 * the time k·n·m/n*. Carrying the count's distribution forward adds positive terms only.
 * Returns E N, the bound on PCS, the number of terms, and then P(N = 5), P(N = 7), …
 */
export function stoppingLaw(k: f64, confidence: f64, nStar: f64): Reals {
  const lastM = ceil((nStar + 24 * sqrt(nStar / k) + 200 / k) / 2) + 3;
  const law = Reals.zeros(<i32>lastM + 3);
  const probability = law.from(3);
  const terms = carryCounts(k, nStar, lastM, probability);
  const h = bechhoferConstant(k, confidence, 1);
  const integral = new BechhoferIntegral(k, 1);
  for (let i = 0; i < terms; i++) {
    if (probability[i] === 0) continue;
    const n = <f64>(2 * i + 5);
    law[0] += n * probability[i];
    law[1] += probability[i] * integral.hitProbability(h * sqrt(n / nStar));
  }
  law[1] = min(1, law[1]);
  law[2] = terms;
  return law;
}

function carryCounts(k: f64, nStar: f64, lastM: f64, probability: Reals): i32 {
  // A Poisson mean beyond this has passed the last boundary for certain.
  const largest = k * lastM + 2 * reach(k * lastM) + 200;
  let running = new Counts(largest);
  let next = new Counts(largest);
  const increment = new Counts(largest);
  let lastTime: f64 = 0;
  running.size = 1;
  running.mass[0] = 1;
  for (let m: f64 = 2; m <= lastM; m += 1) {
    const time = (k * (2 * m + 1) * m) / nStar;
    if (time + reach(time) < k * m) continue;
    increment.setToPoisson(min(largest, time - lastTime));
    lastTime = time;
    probability[<i32>m - 2] = advance(running, increment, k * m, next);
    // Counts far below the process's mean have no mass worth carrying.
    const skipped = next.below(time - reach(time));
    next.size -= skipped;
    next.lowest += skipped;
    next.mass.copy(next.mass.from(skipped), next.size);
    if (total(next.mass, next.size) < 1e-17) return <i32>m - 1;
    const spare = running;
    running = next;
    next = spare;
  }
  return <i32>lastM - 1;
}

/** Convolves the counts that stay below `boundary` into `next`; returns the mass that reaches it. */
function advance(running: Counts, increment: Counts, boundary: f64, next: Counts): f64 {
  next.lowest = running.lowest + increment.lowest;
  next.size = <i32>max(0, min(<f64>(running.size + increment.size - 1), boundary - next.lowest));
  next.mass.clear(next.size);
  let stopped: f64 = 0;
  let tail: f64 = 0;
  let staying = increment.size;
  for (let i = 0; i < running.size; i++) {
    for (; staying > increment.below(boundary - running.lowest - i); staying--) tail += increment.mass[staying - 1];
    stopped += running.mass[i] * tail;
    const weight = running.mass.twice(i);
    const out = next.mass.from(i);
    let j = 0;
    for (; j + 1 < staying; j += 2) out.setPair(j, Pair.mulAdd(weight, increment.mass.pair(j), out.pair(j)));
    if (j < staying) out[j] += running.mass[i] * increment.mass[j];
  }
  return stopped;
}
