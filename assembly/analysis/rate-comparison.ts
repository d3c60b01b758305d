import { Indices, Reals } from "../math/columns";
import { Comparison, ComparisonColumn } from "./comparison";
import { Limits } from "./limits";

/** Independent 0/1 outputs of fixed sizes, whose upper limits are melded. It takes O(k²) steps, and O(k) integrals. */
@final
export class RateComparison extends Comparison {
  /** How many of an alternative's outputs are the better of 0 and 1. */
  private wins(i: i32): f64 {
    const n = this.column(ComparisonColumn.Count)[i];
    return nearest(this.column(ComparisonColumn.Mean)[i] * n) + (this.binary < 0 ? n : 0);
  }

  /** A lower limit for μᵢ − μⱼ. `Melded` explains `from` and `to`. */
  private lower(limits: Limits, i: i32, j: i32, from: f64, to: f64): f64 {
    const count = this.column(ComparisonColumn.Count);
    return limits.melded.independent(this.wins(i), count[i], this.wins(j), count[j], from, to);
  }

  protected upper(limits: Limits, sign: f64): f64 {
    const isFirst = sign > 0;
    const i = isFirst ? this.first : this.second;
    return -this.lower(limits, isFirst ? this.second : this.first, i, -Infinity, Infinity);
  }

  protected compareWithBest(): i32 {
    const everyRival = new Limits(this.alpha / (this.k - 1), false);
    const ahead = this.column(ComparisonColumn.MostAhead);
    const low = this.column(ComparisonColumn.VersusLow);
    this.findStrongest(everyRival, -1, ahead);
    this.findStrongest(everyRival, 1, low);
    for (let i = 0; i < this.k; i++) low[i] = min(0, low[i]);
    return this.bestMean();
  }

  /** For each i, the least limit for μᵢ − μⱼ over the other survivors j: lower limits if `side` is 1, else upper ones. */
  private findStrongest(limits: Limits, side: f64, found: Reals): void {
    const outdone = this.countStronger();
    const rivals = Indices.zeros(this.k);
    let unbeaten = 0;
    for (let j = 0; j < this.k; j++) if (outdone[j] === 0) rivals[unbeaten++] = j;
    let listed = unbeaten;
    for (let j = 0; j < this.k; j++) if (outdone[j] === 1) rivals[listed++] = j;
    for (let i = 0; i < this.k; i++) {
      // A rival that another outdoes can only matter to that other.
      const count = outdone[i] === 0 ? listed : unbeaten;
      // Rough limits point to the likely one, whose exact limit then rules out most others.
      let likely = -1;
      let least = Infinity;
      for (let n = 0; n < count; n++) {
        const rough = rivals[n] === i ? Infinity : this.limit(limits, side, i, rivals[n], -Infinity);
        if (rough < least) likely = rivals[n];
        least = min(least, rough);
      }
      if (likely >= 0) least = this.limit(limits, side, i, likely, Infinity);
      for (let n = 0; n < count; n++)
        if (rivals[n] !== i && rivals[n] !== likely) least = min(least, this.limit(limits, side, i, rivals[n], least));
      found[i] = least;
    }
  }

  /** It is exact if it is below `bar`. */
  private limit(limits: Limits, side: f64, i: i32, j: i32, bar: f64): f64 {
    return side > 0 ? this.lower(limits, i, j, -Infinity, bar) : -this.lower(limits, j, i, -bar, Infinity);
  }

  /** How many survivors outdo each, with as many wins and as few losses. It stops at 2, which also marks the beaten. */
  private countStronger(): Indices {
    const survives = this.survivors();
    const count = this.column(ComparisonColumn.Count);
    const outdone = Indices.zeros(this.k);
    for (let j = 0; j < this.k; j++) {
      let stronger = survives[j] === 0 ? 2 : 0;
      for (let other = 0; other < this.k && stronger < 2; other++) {
        const moreWins = this.wins(other) - this.wins(j);
        const fewerLosses = count[j] - count[other] + moreWins;
        if (survives[other] !== 0 && min(moreWins, fewerLosses) >= 0 && (moreWins + fewerLosses > 0 || other < j))
          stronger++;
      }
      outdone[j] = stronger;
    }
    return outdone;
  }
}
