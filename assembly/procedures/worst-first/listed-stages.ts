// What makes uneven sampling fast in a batch. It takes stage after stage straight from the offer, and skips the
// screening between them only while the rule says that it clearly would not act. The requests are sampler.ts's.
import { Pair } from "../../math/pair";
import { Stage } from "../../state/stage";
import { Sampler } from "./sampler";

/** The largest request that is met from an offer, one variate per observation. */
const LARGEST_DIRECT: i32 = 16;

@final
export class ListedStages {
  /** @param estimates Whether the variances are estimated. */
  constructor(
    private readonly sampler: Sampler,
    private readonly stage: Stage,
    private readonly estimates: bool,
  ) {}

  /** Takes the stage's answer, then stages on offer while `rule.isQuiet()`. Returns whether the last is whole. */
  @inline
  take<Rule>(rule: Rule): bool {
    const sampler = this.sampler;
    const stage = this.stage;
    for (let r = 0; r < stage.size; r++)
      sampler.absorb<Rule>(rule, stage.position[r], stage.count[r], stage.sum[r], stage.squares[r]);
    stage.askNobody();
    do {
      sampler.laggards.repair();
      if (sampler.totalVariance > sampler.peakVariance) sampler.peakVariance = sampler.totalVariance;
    } while (stage.offer.left > 0 && rule.isQuiet() && this.takeOfferedStage<Rule>(rule));
    return !sampler.isMidStage;
  }

  /**
   * Returns whether the offer covered the stage. Nearly every request is for one observation of a system
   * with an estimated variance. The loop does `absorb` for those itself, with no call and two divisions.
   */
  @inline
  private takeOfferedStage<Rule>(rule: Rule): bool {
    const sampler = this.sampler;
    const listed = sampler.listCandidates();
    const offer = this.stage.offer;
    const samples = sampler.samples;
    const positions = this.stage.position;
    const perVariance = sampler.perVariance;
    const noise = offer.noise;
    const singles = this.estimates && listed <= offer.left ? 1.0 : 0.0;
    let least = f64x2.splat(sampler.laggards.least);
    let totalVariance = sampler.totalVariance;
    let others = 0;
    let r = 0;
    do {
      const p = positions[r];
      const before = samples.count[p];
      const oldVariance = sampler.variance[p];
      const excess = oldVariance * perVariance - before;
      if (excess > 0 && excess <= singles) {
        const x = offer.offset[p] + offer.scale[p] * noise[r - others];
        const count = before + 1;
        const weight = 1 / (count * before);
        const gap = x * before - samples.sum[p];
        const sum = samples.sum[p] + x;
        const squares = samples.squares[p] + gap * gap * weight;
        const key = sampler.laggards.keyOf(squares * weight, p);
        const oldScore = sampler.score[p];
        least = f64x2.pmin(least, f64x2.splat(key));
        totalVariance += squares * weight * count - oldVariance;
        sampler.laggards.keys[p] = key;
        samples.count[p] = count;
        samples.sum[p] = sum;
        samples.squares[p] = squares;
        sampler.variance[p] = squares * weight * count;
        sampler.score[p] = sum / count;
        rule.follow(oldScore, sum / count);
      } else {
        positions[others++] = p;
      }
    } while (++r < listed);
    offer.take(listed - others);
    sampler.totalCount += listed - others;
    sampler.totalVariance = totalVariance;
    sampler.laggards.least = Pair.first(least);
    return others === 0 || this.takeOthers<Rule>(rule, others);
  }

  /** Meets the first `count` listed candidates from the offer, or else requests them. */
  private takeOthers<Rule>(rule: Rule, count: i32): bool {
    const sampler = this.sampler;
    const offer = this.stage.offer;
    for (let r = 0; r < count; r++) {
      const p = this.stage.position[r];
      const wanted = sampler.shortfall(p);
      if (wanted <= 0 || wanted > LARGEST_DIRECT || wanted > offer.left) {
        sampler.request(p, wanted);
        continue;
      }
      const noise = offer.take(<i32>wanted);
      let sum: f64 = 0;
      let squares: f64 = 0;
      for (let n = 0; n < <i32>wanted; n++) {
        sum += noise[n];
        squares += noise[n] * noise[n];
      }
      const scale = offer.scale[p];
      sampler.absorb<Rule>(
        rule,
        p,
        wanted,
        wanted * offer.offset[p] + scale * sum,
        scale * scale * (squares - (sum * sum) / wanted),
      );
    }
    return this.stage.size === 0;
  }
}
