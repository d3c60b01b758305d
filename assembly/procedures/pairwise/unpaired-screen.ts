// One screening without the pairs. It skips a pair only when a bound, or a rival that is better on both counts,
// settles it. Only `beats` eliminates, and it asks the boundary.
import { Reals } from "../../math/columns";
import { MinTree } from "../../math/min-tree";
import { Pair } from "../../math/pair";
import { extremes, indexOfMaximum, Picks } from "../../math/reductions";
import { Survivors } from "../../state/survivors";
import { Boundary } from "./boundary";

/** Relative slack in the filters, so that rounding never hides a crossing from the exact test. */
const SLACK: f64 = 1e-12;

/**
 * Drops every i with Zⱼ − Zᵢ > boundary(vᵢ + vⱼ) for some j, in about O(s). A vector pass finds the
 * suspects, and the strongest rival settles nearly all of them. The rest meet only the rivals that no
 * other system beats on both score and variance.
 */
@final
export class UnpairedScreen {
  private readonly suspects: Picks;
  private readonly rivals: Picks;

  constructor(
    private readonly survivors: Survivors,
    private readonly boundary: Boundary,
    private readonly score: Reals,
    private readonly variance: Reals,
    private readonly order: MinTree,
  ) {
    this.suspects = new Picks(survivors.k);
    this.rivals = new Picks(survivors.k);
  }

  @inline
  apply(): void {
    if (this.boundary.curved) this.applyCurved();
    else this.applyStraight();
  }

  /**
   * Whether no pair can have crossed, given max(Z − a·v), min(Z + a·v) and min v, where a is a
   * straight boundary's scale and 0 for a curved one.
   */
  @inline
  clears(attack: f64, defence: f64, leastVariance: f64): bool {
    const boundary = this.boundary;
    const lead = attack - defence + boundary.offset + SLACK * (abs(attack) + abs(defence) + boundary.offset);
    return lead < 0 || (boundary.curved && lead * lead < 2 * boundary.scale * leastVariance);
  }

  /** A straight boundary separates: j can only beat i if Zⱼ − a·vⱼ + offset > Zᵢ + a·vᵢ. */
  private applyStraight(): void {
    const score = this.score;
    const variance = this.variance;
    const size = this.survivors.size;
    const slope = this.boundary.scale;
    let attack = f64x2.splat(score[size - 1] - slope * variance[size - 1]);
    let defence = f64x2.splat(score[size - 1] + slope * variance[size - 1]);
    for (let p = 0; p + 1 < size; p += 2) {
      const margin = Pair.times(variance.pair(p), slope);
      attack = f64x2.pmax(attack, f64x2.sub(score.pair(p), margin));
      defence = f64x2.pmin(defence, f64x2.add(score.pair(p), margin));
    }
    const strongest = Pair.greatest(attack);
    const weakest = Pair.least(defence);
    const offset = this.boundary.offset;
    const limit = strongest + offset + SLACK * (abs(strongest) + abs(weakest) + offset);
    let champion = 0;
    const wanted = f64x2.splat(strongest);
    while (
      !v128.any_true(f64x2.eq(f64x2.sub(score.pair(champion), Pair.times(variance.pair(champion), slope)), wanted))
    ) {
      champion += 2;
    }
    if (score[champion] - slope * variance[champion] !== strongest) champion++;
    this.judge(champion, slope, limit);
  }

  /** A curved boundary is concave, so it lies above its chord over the range of the variances. */
  private applyCurved(): void {
    const size = this.survivors.size;
    const leader = indexOfMaximum(this.score, size);
    const variances = extremes(this.variance, size);
    const lead = this.score[leader];
    const least = Pair.first(variances);
    const narrowest = sqrt(this.boundary.scale * 2 * least);
    const widest = sqrt(this.boundary.scale * (least + Pair.second(variances)));
    const slope = widest > 0 ? this.boundary.scale / (narrowest + widest) : 0;
    const limit = lead - narrowest + slope * least + this.boundary.offset + SLACK * (abs(lead) + widest);
    this.judge(leader, slope, limit);
  }

  @inline
  private beats(j: i32, i: i32): bool {
    return this.boundary.eliminates(this.score[j] - this.score[i], this.variance[i] + this.variance[j]);
  }

  /** Applies the rule to every i with Zᵢ + slope·vᵢ ≤ limit. */
  private judge(champion: i32, slope: f64, limit: f64): void {
    const score = this.score;
    const variance = this.variance;
    const suspects = this.suspects;
    suspects.size = 0;
    for (let p = 0, size = this.survivors.size; p < size; p += 2) {
      const defence = f64x2.add(score.pair(p), Pair.times(variance.pair(p), slope));
      suspects.addWhere(f64x2.le(defence, f64x2.splat(limit)), p, size);
    }
    let undecided = 0;
    let lowestScore = Infinity;
    let lowestVariance = Infinity;
    for (let n = 0; n < suspects.size; n++) {
      const i = suspects.position[n];
      if (this.beats(champion, i)) {
        this.survivors.drop(i);
      } else {
        suspects.position[undecided++] = i;
        lowestScore = min(lowestScore, score[i]);
        lowestVariance = min(lowestVariance, variance[i]);
      }
    }
    if (undecided > 0) this.meetRivals(undecided, champion, lowestScore + this.boundary.at(lowestVariance));
    this.survivors.compact();
  }

  /** Only systems that score about `threshold` or more can beat a suspect. */
  private meetRivals(undecided: i32, champion: i32, threshold: f64): void {
    const score = this.score;
    const variance = this.variance;
    const rivals = this.rivals;
    const lowest = f64x2.splat(threshold - SLACK * (abs(threshold) + abs(score[champion])));
    rivals.size = 0;
    for (let p = 0, size = this.survivors.size; p < size; p += 2) {
      const better = v128.or(
        f64x2.gt(score.pair(p), score.twice(champion)),
        f64x2.lt(variance.pair(p), variance.twice(champion)),
      );
      rivals.addWhere(v128.and(better, f64x2.ge(score.pair(p), lowest)), p, size);
    }
    if (rivals.size === 0) return;
    const order = this.order;
    for (let n = 0; n < rivals.size; n++) order.leaves[n] = -score[rivals.position[n]];
    order.build(rivals.size);
    // In order of falling score, a rival matters only if its variance is the least so far.
    let left = undecided;
    for (let n = 0, least = Infinity; n < rivals.size && left > 0; n++) {
      const j = rivals.position[order.pop()];
      if (variance[j] >= least) continue;
      least = variance[j];
      left = this.meet(j, left);
    }
  }

  /** Returns how many suspects a later, lower rival could still beat. */
  private meet(j: i32, undecided: i32): i32 {
    const suspects = this.suspects.position;
    let left = 0;
    for (let n = 0; n < undecided; n++) {
      const i = suspects[n];
      if (this.beats(j, i)) this.survivors.drop(i);
      else if (this.score[j] > this.score[i]) suspects[left++] = i;
    }
    return left;
  }
}
