// Batches, as flat functions. Objects and arrays cross to the host as addresses.

import { Indices, Reals } from "../math/columns";
import { Pair } from "../math/pair";
import { extremes } from "../math/reductions";
import { Procedure } from "../state/procedure";
import { Batch } from "./batch";
import { Metrics } from "./metrics";
import { createSystems, Noise } from "./noise";

export function createBatch(
  procedure: Procedure,
  means: Reals,
  variances: Reals,
  noise: Noise,
  sample: Reals,
  sampleSize: i32,
  goodWithin: f64,
  seed: f64,
): Batch {
  const best = Pair.second(extremes(means, procedure.settings.k));
  const systems = createSystems(procedure, means, variances, noise, sample, sampleSize);
  return new Batch(procedure, systems, means, best, goodWithin, seed);
}

export function batchSetMetric(
  batch: Batch,
  constraint: i32,
  means: Reals,
  variances: Reals,
  noise: Noise,
  sample: Reals,
  sampleSize: i32,
): void {
  changetype<Metrics>(batch.metrics).set(constraint, means, variances, noise, sample, sampleSize);
}

export function batchQueue(batch: Batch, first: f64, count: f64): void {
  batch.queue(first, count);
}

export function batchRun(batch: Batch, allowance: i32): bool {
  return batch.run(allowance);
}

export function batchTotals(batch: Batch): usize {
  return changetype<usize>(batch.tallies.totals);
}

export function batchSelections(batch: Batch): Indices {
  return batch.tallies.selections;
}

export function batchLosses(batch: Batch): Indices {
  return batch.tallies.losses;
}
