// How much is bet. The proof holds for any stakes that come from earlier stages and, for bounded outputs, keep every
// bet inside the clamp. The choices here set the cost, and what happens outside the proof. They were tuned by
// simulation, and are fixed: seeded results and checkpoints depend on them.
import { Reals } from "../../math/columns";
import { Pair } from "../../math/pair";
import { sumAndSquares, total } from "../../math/reductions";
import { Procedure } from "../../state/procedure";
import { Samples } from "../../state/samples";
import { SavedState } from "../../state/saved-state";
import { Settings } from "../../state/settings";
import { Rivals } from "./rivals";
import { patienceOf, Values, valuesAfter, valuesAtFirst } from "./values";

/** The rule's c; and after an outlier, when one more could take most of a wealth. */
const CLAMP: f64 = 0.87;
const CLAMP_AFTER_OUTLIER: f64 = 0.7;
/** The most that is staked on a whole range, or on an outlier's excess. Bounded outputs never meet the clamp. */
const LARGEST_BET: f64 = 0.75;
/** A bet's variance is shrunk to the survivors' average, as if that had been seen for this many stages. */
const PRIOR_STAGES: f64 = 4;
/** The variance of bounded outputs allows for this many unseen swings across the whole range. */
const UNSEEN_SWINGS: f64 = 0.5;
/** A surprise beyond this many standard deviations is an outlier. It caps every stake, so that few meet the clamp. */
const OUTLIER: f64 = 4;
/** A variance below this many δ² is rounding error. */
const ROUNDING: f64 = 1e-18;
/** Added where 0/0 could otherwise arise. */
const TINY: f64 = 1e-300;
/** The lead that is worth looking for, the scale, is δ; or this many standard errors while that is larger. */
const SCALE_IN_ERRORS: f64 = 0.5;
/** The variance of the true leads is at least this many squared scales. */
const LEAST_SPREAD: f64 = 0.09;
/** Under slippage a rival is the best with a chance of about 1/(k − 1), and then leads by about this many δ. */
const PRIOR_LEAD: f64 = 0.8;
/** An edge is at least this many scales; and this many δ more, with the prior lead, once the weight is on one rival. */
const LEAST_EDGE: f64 = 0.95;
const CONCENTRATED_EDGE: f64 = 0.5;
/** The variance is an estimate, and too high a stake costs more than too low a one. So this many edge² are added to it. */
const CAUTION: f64 = 1.4;
/** For that, an edge counts as at most this many scales, so that a hopeless alternative still goes quickly. */
const MOST_CAUTIOUS_EDGE: f64 = 3;
/** Stakes stand for a share of the stages so far, and of the stages that a lead of one scale takes to show. */
const STAGES_PER_STANDING: f64 = 24;
const STANDING_SHARE: f64 = 0.1;
/** The terms of `strictness`: per unit of ln(1/α), less the relief among few, or after an outlier; and per ln of the crowd. */
const STRICTNESS: f64 = 2.7;
const RELIEF_AMONG_FEW: f64 = 2.2;
const STRICTNESS_AFTER_OUTLIER: f64 = 2.8;
const STRICTNESS_IN_A_CROWD: f64 = 2.8;

/** Offsets into `Stakes.memory`. */
enum Memory {
  /** The largest squared surprise of the epoch before, and of this one. */
  EarlierPeak = 0,
  RecentPeak = 1,
  /** How many stages in a row have had no bet. */
  IdleStages = 2,
  /** A `Values`. */
  Binary = 3,
  /** The stage after which the stakes are fixed again. */
  DueAt = 4,
  /** When they were last fixed: δ, or that share of the leading mean; and 1 if there was an outlier. */
  Delta = 5,
  HadOutlier = 6,
  Length = 7,
}

/**
 * A survivor's surprise is its rivals' lead in a stage, less what the means foretold. So its variance is that of the
 * bet itself, with or without common random numbers. Only the last two epochs count. The first ends at stage 2n₀ and
 * each doubles, so that one wild alternative does not slow the rest for good.
 */
@final
export class Stakes {
  /** λ, by position. */
  readonly stake: Reals;
  /** Σⱼ wᵢⱼ (X̄ⱼ − X̄ᵢ), when the stakes were fixed. */
  readonly lead: Reals;
  /** Squared surprises of the epoch before. `samples.squares` has those of this one. */
  readonly earlierSquares: Reals;
  readonly memory: Reals = Reals.zeros(Memory.Length);
  /** Scratch space for `fix`. */
  private readonly variance: Reals;
  private readonly settings: Settings;
  private readonly samples: Samples;
  /** The stage at which this epoch ends, and the one from which surprises count. */
  private epochEnd: f64 = 0;
  private countsFrom: f64 = 0;
  /** The last logarithm of the number of rivals. */
  private crowd: i32 = 1;
  private logCrowd: f64 = 0;

  constructor(
    private readonly procedure: Procedure,
    private readonly rivals: Rivals,
  ) {
    this.settings = procedure.settings;
    this.samples = procedure.samples;
    this.variance = Reals.zeros(procedure.settings.k);
    this.stake = procedure.survivors.column();
    this.lead = procedure.survivors.column();
    this.earlierSquares = procedure.survivors.column();
  }

  reset(): void {
    this.earlierSquares.clear(this.settings.k);
    this.samples.squares.clear(this.settings.k);
    this.memory.clear(Memory.Length);
    this.memory[Memory.Binary] = valuesAtFirst(this.settings);
    this.findEpoch();
  }

  declareState(saved: SavedState): void {
    const memory = this.memory;
    saved.column("stake", this.stake);
    saved.column("lead", this.lead);
    saved.column("earlierSquares", this.earlierSquares);
    saved.scalar("earlierPeak", memory.from(Memory.EarlierPeak));
    saved.scalar("recentPeak", memory.from(Memory.RecentPeak));
    saved.scalar("idleStages", memory.from(Memory.IdleStages));
    saved.scalar("binary", memory.from(Memory.Binary));
    saved.scalar("dueAt", memory.from(Memory.DueAt));
    saved.scalar("delta", memory.from(Memory.Delta));
    saved.scalar("hadOutlier", memory.from(Memory.HadOutlier));
  }

  /** Derives the rest, once a checkpoint's columns and `memory` are in place. */
  resume(): void {
    this.findEpoch();
    if (this.areDue) return;
    this.rivals.locate();
    // Weights that lack a leader come from a damaged checkpoint.
    if (this.rivals.anchor < 0) this.expire();
    else this.rivals.findShares();
  }

  @inline
  get areDue(): bool {
    return this.samples.n >= this.memory[Memory.DueAt];
  }

  @inline
  expire(): void {
    this.memory[Memory.DueAt] = 0;
  }

  @inline
  get delta(): f64 {
    return this.memory[Memory.Delta];
  }

  @inline
  get clamp(): f64 {
    return this.memory[Memory.HadOutlier] !== 0 ? CLAMP_AFTER_OUTLIER : CLAMP;
  }

  @inline
  get haveOnlyZeros(): bool {
    return this.memory[Memory.Binary] === Values.OnlyZeros;
  }

  @inline
  get haveAnyValues(): bool {
    return this.memory[Memory.Binary] === Values.Any;
  }

  private findEpoch(): void {
    const firstEnd = 2 * this.settings.n0;
    this.epochEnd = firstEnd;
    while (this.epochEnd <= this.samples.n) this.epochEnd *= 2;
    this.countsFrom = this.epochEnd > 2 * firstEnd ? this.epochEnd / 4 : 1;
  }

  /** How many surprises of each survivor count. */
  @inline
  private get surprises(): f64 {
    return this.samples.n - this.countsFrom;
  }

  @inline
  recentVariance(p: i32): f64 {
    return (this.earlierSquares[p] + this.samples.squares[p]) / this.surprises;
  }

  /** The most that a Yᵢⱼ can be in size, or 0 if nothing bounds it. 0/1 outputs are bounded without being told. */
  @inline
  get bound(): f64 {
    const settings = this.settings;
    if (settings.highest > settings.lowest) {
      const largest = max(abs(settings.lowest), abs(settings.highest));
      return settings.highest - settings.lowest + settings.delta + settings.relativeDelta * largest;
    }
    return this.memory[Memory.Binary] !== Values.Any && settings.delta < 1
      ? 1 + settings.delta + settings.relativeDelta
      : 0;
  }

  /**
   * Sets the weights and the stakes for the next stages. λ = edge/(variance + edge²) is Kelly's stake, for a bet
   * whose mean is `edge`: δ plus the rivals' lead. That lead is trusted as far as the spread of the means is more than
   * noise. So a hopeless alternative goes quickly, however small δ is.
   *
   * They stand while little could change them; or until a rival goes, or a surprise is the largest of its epoch.
   */
  fix(): void {
    const sum = this.samples.sum;
    const size = this.procedure.survivors.size;
    const perStage = 1 / this.samples.n;
    const leader = this.rivals.rank(sum);
    const delta =
      this.settings.delta + this.settings.relativeDelta * abs(sum[leader] * perStage + this.procedure.shift);
    const pooled = this.pooledVariance(size, delta);
    const between = this.varianceOfSums(size, sum[leader]) * perStage * perStage;
    const scale = max(delta, SCALE_IN_ERRORS * sqrt(pooled * perStage));
    const spread = max(2 * (between - pooled * perStage), LEAST_SPREAD * scale * scale + TINY);
    const bound = this.bound;
    const excess = bound > 0 ? 0 : this.excessOfOutlier(pooled);

    this.rivals.weigh(sum, leader, pooled > 0 ? min(scale / pooled, 1e300) : 0);
    this.rivals.measure(sum);
    this.findEdges(size, perStage, delta, pooled, scale, spread);
    this.stakeOnEdges(
      size,
      scale,
      UNSEEN_SWINGS * bound * bound * perStage + TINY,
      LARGEST_BET / (bound > 0 ? bound : excess),
    );
    // Unbounded survivors that have never differed may yet, in a rare event. No bet is made between them.
    const blank = bound === 0 && pooled === 0;
    if (blank) for (let p = 0; p < size; p++) if (this.lead[p] === 0) this.stake[p] = 0;
    // Two near-equal leaders would refute each other, and leave the field to a worse one.
    if (size > 2) this.stake[leader] = 0;
    this.pad(size);

    const memory = this.memory;
    memory[Memory.DueAt] = this.samples.n + this.standingStages(pooled, scale);
    memory[Memory.Delta] = delta;
    memory[Memory.HadOutlier] = <f64>(excess > 0);
    memory[Memory.IdleStages] = (blank || this.haveOnlyZeros) && between === 0 ? memory[Memory.IdleStages] + 1 : 0;
  }

  /** The survivors' average variance of a bet. */
  @inline
  private pooledVariance(size: i32, delta: f64): f64 {
    const squares = total(this.earlierSquares, size) + total(this.samples.squares, size);
    const measured = squares / (size * max(1, this.surprises));
    return measured > ROUNDING * delta * delta ? measured : 0;
  }

  /** By how much the largest surprise that still counts was beyond what normal outputs give; or 0. */
  @inline
  private excessOfOutlier(pooled: f64): f64 {
    const peak = sqrt(max(this.memory[Memory.EarlierPeak], this.memory[Memory.RecentPeak]));
    return max(0, peak - OUTLIER * sqrt(pooled));
  }

  /** Sets each survivor's `lead` and `variance`, and leaves its edge in `stake`. `spread` is the variance of the true leads. */
  @inline
  private findEdges(size: i32, perStage: f64, delta: f64, pooled: f64, scale: f64, spread: f64): void {
    const rivals = this.rivals;
    const share = rivals.share;
    const sum = this.samples.sum;
    const squares = this.samples.squares;
    const earlier = this.earlierSquares;
    const leads = this.lead;
    const variances = this.variance;
    const edges = this.stake;
    const priorLead = (PRIOR_LEAD * delta) / (this.settings.k - 1);
    const perSurprise = 1 / (this.surprises + PRIOR_STAGES);
    let p = 0;
    do {
      const lead = Pair.times(rivals.meanLead(sum.pair(p), share.pair(p)), perStage);
      const ownSquares = f64x2.add(earlier.pair(p), squares.pair(p));
      const variance = Pair.times(Pair.plus(ownSquares, PRIOR_STAGES * pooled), perSurprise);
      const trust = f64x2.div(f64x2.splat(spread), Pair.line(variance, perStage, spread));
      const likelyEdge = Pair.mulAdd(trust, Pair.plus(lead, -priorLead), f64x2.splat(delta + priorLead));
      const leastEdge = Pair.line(rivals.concentration(p), CONCENTRATED_EDGE * delta + priorLead, LEAST_EDGE * scale);
      leads.setPair(p, lead);
      variances.setPair(p, variance);
      edges.setPair(p, f64x2.pmax(likelyEdge, leastEdge));
      p += 2;
    } while (p < size);
  }

  /** Turns each edge into its stake. It is a loop of its own, since two short ones run faster than one long one. */
  @inline
  private stakeOnEdges(size: i32, scale: f64, unseenVariance: f64, largestStake: f64): void {
    const stake = this.stake;
    const variances = this.variance;
    let p = 0;
    do {
      const edge = stake.pair(p);
      const cautiousEdge = f64x2.pmin(edge, f64x2.splat(MOST_CAUTIOUS_EDGE * scale));
      const caution = Pair.line(Pair.square(cautiousEdge), CAUTION, unseenVariance);
      const kelly = f64x2.div(edge, f64x2.add(Pair.mulAdd(edge, edge, variances.pair(p)), caution));
      stake.setPair(p, f64x2.pmin(kelly, f64x2.splat(largestStake)));
      p += 2;
    } while (p < size);
  }

  @inline
  private standingStages(pooled: f64, scale: f64): f64 {
    if (pooled === 0) return 0;
    return floor(min(this.samples.n / STAGES_PER_STANDING, (STANDING_SHARE * pooled) / (scale * scale)));
  }

  /** Leaves the spare lane of an odd number of survivors with no bet and no surprise. */
  @inline
  pad(size: i32): void {
    this.stake[size] = 0;
    this.lead[size] = 0;
    this.rivals.share[size] = 0;
  }

  @inline
  private varianceOfSums(size: i32, centre: f64): f64 {
    const moments = sumAndSquares(this.samples.sum, size, centre);
    return (Pair.second(moments) * size - Pair.first(moments) * Pair.first(moments)) / (<f64>size * (size - 1));
  }

  /** Takes a stage into the statistics, once its bets are settled. */
  @inline
  learn(x: Reals): void {
    const rivals = this.rivals;
    const memory = this.memory;
    const sum = this.samples.sum;
    const squares = this.samples.squares;
    const size = this.procedure.survivors.size;
    const n = this.samples.n;
    if (n === 0) {
      sum.copy(x, size);
    } else {
      const share = rivals.share;
      const lead = this.lead;
      const weight = n / (n + 1);
      let largest = f64x2.splat(0);
      let p = 0;
      do {
        const square = Pair.times(
          Pair.square(f64x2.sub(rivals.meanLead(x.pair(p), share.pair(p)), lead.pair(p))),
          weight,
        );
        squares.setPair(p, f64x2.add(squares.pair(p), square));
        sum.setPair(p, f64x2.add(sum.pair(p), x.pair(p)));
        largest = f64x2.pmax(largest, square);
        p += 2;
      } while (p < size);
      if (Pair.greatest(largest) > memory[Memory.RecentPeak]) {
        memory[Memory.RecentPeak] = Pair.greatest(largest);
        this.expire();
      }
    }
    if (memory[Memory.Binary] !== Values.Any) this.checkBinary(x, size);
    this.samples.n = n + 1;
    if (n + 1 === this.epochEnd) this.turnEpoch(size);
  }

  private checkBinary(x: Reals, size: i32): void {
    let values = <Values>this.memory[Memory.Binary];
    for (let p = 0; p < size; p++) values = valuesAfter(values, this.settings.sign * (x[p] + this.procedure.shift));
    this.memory[Memory.Binary] = values;
    if (values === Values.Any) this.expire();
  }

  private turnEpoch(size: i32): void {
    this.earlierSquares.copy(this.samples.squares, size);
    this.samples.squares.clear(size);
    this.memory[Memory.EarlierPeak] = this.memory[Memory.RecentPeak];
    this.memory[Memory.RecentPeak] = 0;
    this.findEpoch();
  }

  /**
   * The square of the standard errors by which the leader must beat a loser, δ included. It grows with the crowd. Among
   * two or three alternatives without outliers, wealth says nearly all that the means would, and it is less.
   */
  @inline
  strictness(logEnough: f64): f64 {
    const crowd = this.procedure.survivors.size - 1;
    if (crowd !== this.crowd) {
      this.crowd = crowd;
      this.logCrowd = Math.log(crowd);
    }
    const multiple =
      this.memory[Memory.HadOutlier] !== 0
        ? STRICTNESS_AFTER_OUTLIER
        : STRICTNESS - RELIEF_AMONG_FEW / (this.settings.k - 1);
    return multiple * logEnough + STRICTNESS_IN_A_CROWD * this.logCrowd;
  }

  /** Whether the survivors have been identical for so long that they are taken as tied. Without a δ, ties run on. */
  @inline
  get haveStalled(): bool {
    return this.memory[Memory.IdleStages] >= patienceOf(this.settings) && this.delta > 0;
  }
}
