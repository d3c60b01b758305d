/** Where an alternative stands, after a comparison or a run. */
export const STANDINGS = {
  best: { isOut: false, isOutranked: false },
  "could be best": { isOut: false, isOutranked: false },
  selected: { isOut: false, isOutranked: false },
  leader: { isOut: false, isOutranked: false },
  survivor: { isOut: false, isOutranked: false },
  beaten: { isOut: true, isOutranked: true },
  eliminated: { isOut: true, isOutranked: true },
  "no threat": { isOut: true, isOutranked: false },
  dropped: { isOut: true, isOutranked: false },
  baseline: { isOut: false, isOutranked: false },
  better: { isOut: false, isOutranked: false },
  "not settled": { isOut: false, isOutranked: false },
  worse: { isOut: true, isOutranked: false },
  passes: { isOut: false, isOutranked: false },
  undecided: { isOut: false, isOutranked: false },
  fails: { isOut: true, isOutranked: false },
} satisfies Record<string, { isOut: boolean /** It is out because of its mean. */; isOutranked: boolean }>;

export interface Standing {
  kind: keyof typeof STANDINGS;
  /** With 'fails': the limit that it was ruled out for. */
  limit?: string;
  /** What people are shown, if that says more. */
  words?: string;
}

export function wordsFor({ kind, limit }: Standing): string {
  return limit === undefined ? kind : `${kind} ${limit}`;
}
