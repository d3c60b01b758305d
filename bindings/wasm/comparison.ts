import { ComparisonColumn } from "./generated.js";
import { type FieldOf, unpacked } from "./layout.js";
import { notConverged } from "./numerics.js";
import { inScratch } from "./workspace.js";

export interface ComparisonInput {
  summaries: readonly { count: number; mean: number; variance: number }[];
  /** Only if they are paired. */
  samples: readonly ArrayLike<number>[] | undefined;
  /** −1 when smaller is better. */
  sign: number;
  confidence: number;
  sequential: boolean;
  binary: boolean;
  /** The one that the others are measured from, if not the best. */
  leader: number | undefined;
  baseline: number | undefined;
  equalVariances: boolean;
}

/** Larger is better in every column. */
export type ComparisonColumns = Record<FieldOf<typeof ComparisonColumn>, Float64Array> & {
  leader: number;
  sawConstantDifference: boolean;
  pooledVariance: number;
  /** The alternative whose variance is clearly above the rest of the pool's, or −1. */
  noisiest: number;
};

export function computeComparison(input: ComparisonInput): ComparisonColumns {
  const { summaries, samples = [], sign, confidence, sequential, binary, leader: given = -1, baseline = -1 } = input;
  const k = summaries.length;
  const starts = [0];
  for (const [i, sample] of samples.entries()) starts.push(starts[i] + sample.length);
  const total = starts[samples.length];
  return inScratch(8 * total + 400 * k, (space) => {
    const { engine } = space;
    const values = total > 0 ? engine.allocateReals(total) : 0;
    const view = space.reals(values, total);
    for (const [i, sample] of samples.entries())
      for (let r = 0; r < sample.length; r++) view[starts[i] + r] = sign * sample[r];
    const comparison = engine.createComparison(
      k,
      confidence,
      sequential,
      binary ? sign : 0,
      values,
      space.store(starts, starts.length),
    );
    const column = (field: number): Float64Array => space.reals(engine.comparisonColumn(comparison, field), k);
    const { count: counts, mean: means, variance: variances } = unpacked(ComparisonColumn, column);
    summaries.forEach(({ count, mean, variance }, i) => {
      counts[i] = count;
      means[i] = sign * mean;
      variances[i] = variance;
    });
    const leader = engine.comparisonCompute(comparison, given, baseline, input.equalVariances);
    const columns = unpacked(ComparisonColumn, (field) => column(field).slice());
    if (Object.values(columns).some((numbers) => numbers.includes(NaN))) throw notConverged("An interval");
    return {
      ...columns,
      leader,
      sawConstantDifference: engine.comparisonSawConstant(comparison) === 1,
      pooledVariance: engine.comparisonPooledVariance(comparison),
      noisiest: engine.comparisonNoisiest(comparison),
    };
  });
}
