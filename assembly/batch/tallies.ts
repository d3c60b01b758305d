import { Indices, Reals } from "../math/columns";
import { MinTree } from "../math/min-tree";
import { Survivors } from "../state/survivors";

export const DIGITS: i32 = 4;
/** This share of a margin is taken off it, so that a gap of exactly that margin cannot pass because the means were rounded. */
export const ROUNDING: f64 = 1e-6;
const BASE: f64 = 16777216.0;

/** Offsets into `Tallies.totals`, which the host reads. */
export enum Total {
  Replications = 0,
  Correct = 1,
  Good = 2,
  Truncated = 3,
  Overflowed = 4,
  TrueClaims = 5,
  /** The longest run's observations, or 2⁵³ if that is less. */
  Longest = 6,
  /** The observations, then their squares, as sums of digits in base 2²⁴. */
  Digits = 7,
  DigitProducts = 11,
  Length = 18,
}

/**
 * What a batch has seen. Everything is a whole number and is kept exactly, so tallies can be merged
 * in any grouping and give the same bits. The sums of digits have room for 2¹⁴ replications per `clear`.
 */
@final
export class Tallies {
  readonly totals: StaticArray<u64> = new StaticArray<u64>(Total.Length);
  /** By id: how often it was selected. */
  readonly selections: Indices;
  /** By level: how often the best was lost there. */
  readonly losses: Indices;
  /** The least mean that a correct selection may hold, and how many are above it. */
  readonly threshold: f64;
  private readonly aboveThreshold: i32;
  private readonly digits: StaticArray<u64> = new StaticArray<u64>(DIGITS);

  constructor(
    private readonly means: Reals,
    private readonly k: i32,
    private readonly top: i32,
    /** A selection is good if it is less than this from the best. */
    private readonly delta: f64,
    order: MinTree,
  ) {
    for (let i = 0; i < k; i++) order.leaves[i] = -means[i];
    order.build(k);
    for (let i = 1; i < top; i++) order.pop();
    let above = 0;
    for (let i = 0; i < k; i++) above += <i32>(means[i] > -order.minimum);
    this.threshold = -order.minimum;
    this.aboveThreshold = above;
    this.selections = Indices.zeros(k);
    this.losses = Indices.zeros(k);
  }

  clear(): void {
    this.totals.fill(0);
    this.selections.clear(this.k);
    this.losses.clear(this.k);
  }

  /** `selected` holds the selection and nothing else. */
  record(selected: Survivors, observations: f64, truncated: bool): void {
    let worst = Infinity;
    let above = 0;
    for (let p = 0; p < selected.size; p++) {
      const id = selected.id[p];
      this.selections[id] += 1;
      worst = min(worst, this.means[id]);
      above += <i32>(this.means[id] > this.threshold);
    }
    const correct = worst >= this.threshold && above === this.aboveThreshold;
    if (!correct) {
      const level = this.levelOfLoss(selected);
      this.losses[level] += 1;
    }
    this.count(correct, this.threshold - worst, observations, truncated);
  }

  /** With constraints: `choice` is −1 if none was found feasible, and is correct if it has no shortfall. */
  recordChoice(choice: i32, shortfall: f64, observations: f64, truncated: bool): void {
    if (choice >= 0) this.selections[choice] += 1;
    this.count(shortfall === 0, shortfall, observations, truncated);
  }

  recordClaim(isTrue: bool): void {
    this.totals[Total.TrueClaims] += <u64>isTrue;
  }

  private count(correct: bool, shortfall: f64, observations: f64, truncated: bool): void {
    const totals = this.totals;
    totals[Total.Replications] += 1;
    totals[Total.Correct] += <u64>correct;
    totals[Total.Good] += <u64>(shortfall < this.delta * (1 - ROUNDING));
    totals[Total.Truncated] += <u64>truncated;
    totals[Total.Longest] = max(totals[Total.Longest], <u64>min(observations, f64.MAX_SAFE_INTEGER));
    this.addObservations(observations);
  }

  /** The level after which no correct selection was left. */
  private levelOfLoss(selected: Survivors): i32 {
    let eligible = 0;
    for (let i = 0; i < this.k; i++) eligible += <i32>(this.means[i] >= this.threshold);
    let n = 0;
    for (; n + 1 < selected.eliminatedCount; n++) {
      const mean = this.means[selected.eliminated[n]];
      if (mean > this.threshold || (mean === this.threshold && --eligible < this.top)) break;
    }
    return selected.level[n];
  }

  private addObservations(observations: f64): void {
    const totals = this.totals;
    const digits = this.digits;
    let rest = observations;
    let length = 0;
    for (; rest > 0 && length < DIGITS; length++) {
      const higher = floor(rest / BASE);
      digits[length] = <u64>(rest - higher * BASE);
      rest = higher;
    }
    if (rest > 0) totals[Total.Overflowed] = 1;
    for (let i = 0; i < length; i++) {
      totals[Total.Digits + i] += digits[i];
      for (let j = 0; j < length; j++) totals[Total.DigitProducts + i + j] += digits[i] * digits[j];
    }
  }
}
