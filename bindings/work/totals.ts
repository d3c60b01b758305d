import type { Tally } from "../wasm/batch.js";

function addCounts(counts: Map<number, number>, more: readonly [number, number][]): void {
  for (const [key, count] of more) counts.set(key, (counts.get(key) ?? 0) + count);
}

function inOrder(counts: Map<number, number>): [number, number][] {
  return [...counts].sort(([a], [b]) => a - b);
}

/** Adds up tallies. The sums are exact, so neither their order nor their grouping changes a bit. */
export class Totals {
  replications: number = 0;
  private correct: number = 0;
  private good: number = 0;
  private truncated: number = 0;
  private trueClaims: number = 0;
  private longest: number = 0;
  private observations: bigint = 0n;
  private squares: bigint = 0n;
  private readonly selections: Map<number, number> = new Map();
  private readonly losses: Map<number, number> = new Map();

  add(tally: Tally): void {
    this.replications += tally.replications;
    this.correct += tally.correct;
    this.good += tally.good;
    this.truncated += tally.truncated;
    this.trueClaims += tally.trueClaims;
    this.longest = Math.max(this.longest, tally.longest);
    this.observations += BigInt(tally.observations);
    this.squares += BigInt(tally.squares);
    addCounts(this.selections, tally.selections);
    addCounts(this.losses, tally.losses);
  }

  toTally(): Tally {
    const { replications, correct, good, truncated, trueClaims, longest } = this;
    return {
      replications,
      correct,
      good,
      truncated,
      trueClaims,
      longest,
      observations: this.observations.toString(),
      squares: this.squares.toString(),
      selections: inOrder(this.selections),
      losses: inOrder(this.losses),
    };
  }
}
