import { unset } from "../../math/columns";
import { Pair } from "../../math/pair";
import { extremes } from "../../math/reductions";
import { Note, Procedure } from "../../state/procedure";
import { Settings } from "../../state/settings";
import { ListedStages } from "./listed-stages";
import { Sampler } from "./sampler";

/**
 * What the sphere and BIZ procedures share: they drop the worst survivor, recompute, and repeat.
 *
 * Recomputing from scratch would cost O(s) each time, so each rule keeps running sums. It acts on them
 * only when their rounding error could not change the decision, and otherwise calls `remeasure`.
 */
export abstract class WorstFirst extends Procedure {
  sampler: Sampler = unset<Sampler>();
  listedStages: ListedStages = unset<ListedStages>();
  /** Whether the sums have been neither updated nor downdated since they were measured. */
  protected fresh: bool = false;
  /** Whether `order` holds the current scores. */
  protected ordered: bool = false;
  /** Values of δ²/λ² at which tied survivors, and any survivors, stop: see `endIfStalled`. */
  private readonly tieHorizon: f64;
  private readonly lastHorizon: f64;

  constructor(settings: Settings, equalVariances: bool) {
    const logOdds = Math.LN2 - Math.log((2 * (1 - settings.confidence)) / (settings.k - 1));
    super(settings, equalVariances);
    this.tieHorizon = 4 * (logOdds + 7);
    this.lastHorizon = 20 * logOdds * logOdds + 100;
    // Known variances make ties in nᵢ/σᵢ² common.
    this.needsOrder = !equalVariances && settings.variancesAreKnown;
    this.takesListedOffers = !equalVariances;
    this.sampler = new Sampler(this);
    this.listedStages = new ListedStages(this.sampler, this.stage, !settings.variancesAreKnown);
  }

  /** Computes the rule's sums from the survivors, which have no gaps. */
  protected abstract measure(): void;

  protected abstract eliminate(): void;

  protected rebuild(): void {
    this.sampler.rebuild();
    this.remeasure();
  }

  protected begin(): void {
    this.rebuild();
    this.screen(true);
  }

  /** @param fresh Whether the sums have just been measured. */
  @inline
  protected screen(fresh: bool): void {
    this.fresh = fresh;
    this.eliminate();
    this.finishStage();
  }

  protected plan(): void {
    if (this.samples.even) this.stage.askEveryone(this.survivors.size, 1);
    else this.sampler.planListed();
  }

  protected remeasure(): void {
    this.survivors.compact();
    this.sampler.retotal();
    this.measure();
    this.fresh = true;
    this.ordered = false;
  }

  protected orderScores(): void {
    if (this.ordered) return;
    this.order.leaves.copy(this.sampler.score, this.survivors.size);
    this.order.build(this.survivors.size);
    this.ordered = true;
  }

  /** Of systems that tie for worst, the last goes. Returns its score. */
  protected dropWorst(): f64 {
    this.orderScores();
    const worst = this.order.find(true);
    this.order.remove(worst);
    this.survivors.dropNext(worst);
    this.sampler.discount(worst);
    this.fresh = false;
    return this.sampler.score[worst];
  }

  /** With no noise at all, the means are exact. */
  protected endWithoutNoise(): void {
    this.survivors.compact();
    const leaders = this.countLeaders();
    if (leaders > 1) this.notes |= Note.Tie;
    this.selectLeaders();
  }

  private countLeaders(): i32 {
    const score = this.sampler.score;
    const lead = Pair.second(extremes(score, this.survivors.size));
    let leaders = 0;
    for (let p = 0; p < this.survivors.size; p++) leaders += <i32>(score[p] === lead);
    return leaders;
  }

  @inline
  protected finishStage(): void {
    if (this.survivors.hasGaps) this.survivors.compact();
    this.ordered = false;
    const delta = this.settings.delta;
    if (delta * delta * this.sampler.totalCount >= this.tieHorizon * this.sampler.totalVariance) this.endIfStalled();
  }

  /**
   * Neither rule ever parts systems whose outputs are the same. So exactly tied survivors stop once a
   * lead of δ would have shown with a probability of 1 − α/1000. Any others stop much later, at a
   * point that independent normal outputs reach less than once in 1e9 runs.
   */
  private endIfStalled(): void {
    const size = this.survivors.size;
    const sampler = this.sampler;
    if (size < 2 || sampler.totalCount < (2 * this.settings.n0 + 200) * size) return;
    const precision = (this.settings.delta * this.settings.delta * sampler.totalCount) / sampler.totalVariance;
    if (precision < this.lastHorizon && (sampler.score[0] !== sampler.score[1] || this.countLeaders() < size)) return;
    this.notes |= Note.Tie;
    this.selectLeaders();
  }
}
