// What the true means behind a pilot's may be. A pilot's means are more spread out than the true ones, and its leader has
// been lucky, so a run costs far more than they suggest. This estimates the distribution of the true means by maximum
// likelihood, with the EM algorithm, and then draws each mean from its posterior. Larger is better.

const ITERATIONS = 200;
/** The median variance counts for this many degrees of freedom in each. */
const BORROWED_DEGREES = 4;

/**
 * Sample variances, with the small ones drawn towards the median, and all widened as Student's t is. Otherwise one that
 * was lucky in both its mean and its variance would pass for a sure leader.
 */
export function moderated(variances: readonly number[], sizes: readonly number[]): number[] {
  const median = Float64Array.from(variances).sort()[variances.length >> 1];
  return variances.map((variance, i) => {
    const degrees = sizes[i] - 1 + BORROWED_DEGREES;
    const share = BORROWED_DEGREES / degrees;
    const drawn = variance < median ? variance ** (1 - share) * median ** share : variance;
    return (drawn * degrees) / (degrees - 2);
  });
}

/** Ranks from 0, each this share further than the last, but at least 1 and at most `widest`; and how many each stands for. */
function thinned(count: number, share: number, widest: number): { rank: number; width: number }[] {
  const ranks = [];
  for (let rank = 0; rank < count; ) {
    const width = Math.min(count - rank, Math.max(1, Math.floor(Math.min(share * rank, widest))));
    ranks.push({ rank: rank + (width >> 1), width });
    rank += width;
  }
  return ranks;
}

/** Each candidate's likelihood; or nothing if none is within a standard error, since the mean is then better than they are. */
function likelihoodsOf(candidates: readonly number[], mean: number, error: number): number[] | undefined {
  if (!candidates.some((candidate) => Math.abs(candidate - mean) < error)) return undefined;
  return candidates.map((candidate) => Math.exp(-0.5 * ((candidate - mean) / error) ** 2));
}

function dot(a: readonly number[], b: readonly number[]): number {
  let total = 0;
  for (let n = 0; n < a.length; n++) total += a[n] * b[n];
  return total;
}

interface Row {
  likelihoods: number[];
  weight: number;
}

/** Weights on the candidates, by the EM algorithm. */
function priorFor(rows: readonly Row[], size: number): number[] {
  let prior = new Array<number>(size).fill(1);
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const next = new Array<number>(size).fill(0);
    for (const { likelihoods, weight } of rows) {
      const scale = weight / dot(likelihoods, prior);
      for (let c = 0; c < size; c++) next[c] += scale * likelihoods[c] * prior[c];
    }
    prior = next;
  }
  return prior;
}

/** One set of true means that could have given these, which have these standard errors. */
export function likelyMeans(means: readonly number[], errors: readonly number[], random: () => number): number[] {
  const k = means.length;
  const order = means.map((_, i) => i).sort((i, j) => means[j] - means[i]);
  // The cost depends on the few that are best, so those are looked at most closely.
  const candidates = thinned(k, 1 / 8, k / 50).map(({ rank }) => means[order[rank]]);
  const rows = thinned(k, 1 / 100, k / 200).flatMap(({ rank, width }) => {
    const likelihoods = likelihoodsOf(candidates, means[order[rank]], errors[order[rank]]);
    // Random weights, as in a Bayesian bootstrap, leave it in doubt whether a lone leader is real.
    const weight = width - 1 - Math.log(1 - random());
    return likelihoods ? [{ likelihoods, weight }] : [];
  });
  const prior = priorFor(rows, candidates.length);
  return means.map((mean, i) => {
    const likelihoods = likelihoodsOf(candidates, mean, errors[i]) ?? [];
    let left = random() * dot(likelihoods, prior);
    const drawn = likelihoods.findIndex((likelihood, c) => {
      left -= likelihood * prior[c];
      return left < 0;
    });
    return drawn < 0 ? mean : candidates[drawn];
  });
}
