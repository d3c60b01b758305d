// Turns an experiment's means, variances and noise into systems.
import { Reals } from "../math/columns";
import { Pair } from "../math/pair";
import { extremes, sumAndSquares } from "../math/reductions";
import { Procedure } from "../state/procedure";
import { DrawnSystems } from "./drawn-systems";
import { NormalSystems } from "./normal-systems";
import { Systems } from "./systems";

export enum Noise {
  Normal = 0,
  Binary = 1,
  Sample = 2,
}

/** To a mean of 0 and, as the distribution that is drawn from, a variance of 1. */
export function standardise(sample: Reals, size: i32, sign: f64): void {
  const mean = sample[0] + Pair.first(sumAndSquares(sample, size, sample[0])) / size;
  const deviation = sqrt(Pair.second(sumAndSquares(sample, size, mean)) / size);
  for (let i = 0; i < size; i++) sample[i] = (sign * (sample[i] - mean)) / deviation;
}

/** Takes over the arrays. Larger `means` are better, and it leaves them with the best at 0. */
export function createSystems(
  procedure: Procedure,
  means: Reals,
  variances: Reals,
  noise: Noise,
  sample: Reals,
  sampleSize: i32,
): Systems {
  const k = procedure.settings.k;
  const sign = procedure.settings.sign;
  const best = Pair.second(extremes(means, k));
  const rates = Reals.zeros(noise === Noise.Binary ? k : 0);
  for (let i = 0; i < k; i++) {
    if (noise === Noise.Binary) rates[i] = sign * means[i];
    means[i] -= best;
    variances[i] = noise === Noise.Binary ? sign : sqrt(variances[i]);
  }
  if (noise === Noise.Binary) return new DrawnSystems(procedure, Reals.zeros(k), variances, rates, 0);
  procedure.shift = best;
  if (noise === Noise.Normal) return new NormalSystems(procedure, means, variances);
  standardise(sample, sampleSize, sign);
  return new DrawnSystems(procedure, means, variances, sample, sampleSize);
}
