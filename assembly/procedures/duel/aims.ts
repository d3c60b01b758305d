// What the unpaired rule stakes for, and how many observations it asks for at a time. Nothing here can break the proof.
//
// All rivals' upper bounds must come down to one level, and the leaders' lower bounds must come to within the margin
// of it. The cost is least when a leader's n^1.5/√(variance · ln L) equals the sum of the rivals'. That gives its count.
import { Reals } from "../../math/columns";
import { larger, Pair, smaller } from "../../math/pair";
import { Settings } from "../../state/settings";
import { FAR } from "./bounds";
import { OwnSample, OwnSamples } from "./own-sample";

/** The upper bounds' share of the error. */
const UPPER_SHARE: f64 = 0.85;
/** A rival is staked on for an edge of this many margins, or of this share of its plain bound's reach if that is less. */
const USUAL_EDGE: f64 = 1.3;
const SHARE_OF_REACH: f64 = 0.9;
/** A larger edge is believed but for this many standard errors; and up to this many margins, or standard errors. */
const DOUBTED_ERRORS: f64 = 0.6;
const WIDEST_EDGE: f64 = 2;
const LEAST_EDGE: f64 = 0.01;
/** A lower bound is staked on for this many times the slack that is planned for it. */
const LOWER_EDGE: f64 = 1.2;
/** With no plan, the slack is at most this share of its plain bound's reach. */
const UNPLANNED_REACH: f64 = 0.5;
/** A leader takes this many times its ideal count. */
const LEADER_SURPLUS: f64 = 1.1;
/** A rival's block has this share of the observations that it is expected to need, and fewer when it is nearly done. */
const SHARE_OF_NEED: f64 = 0.3;
const NEARLY_DONE: f64 = 2.5;
/** A block is between these shares of the count before it. */
export const LEAST_BLOCK: f64 = 0.02;
export const LARGEST_BLOCK: f64 = 0.15;

/** The usual variance is found from this many alternatives, and is worth at most this many degrees of freedom. */
const MOST_POOLED: i32 = 2000;
const MOST_DEGREES: f64 = 20;

/** The plan, as a checkpoint holds it. */
export enum Aim {
  /** Where the rivals' bounds are expected to end, and where they must come to before the next review. */
  Level = 0,
  Bar = 1,
  /** How far below its mean the weakest leader's bound is expected to end, and that leader's variance; 0 before any plan. */
  Slack = 2,
  LeaderVariance = 3,
  /** The total of observations at the last review. */
  ReviewedAt = 4,
  /** See `poolVariances`. */
  UsualVariance = 5,
  UsualDegrees = 6,
  Length = 7,
}

function cubeRoot(x: f64): f64 {
  return Math.exp(Math.log(x) / 3);
}

@final
export class Aims {
  readonly plan: Reals = Reals.zeros(Aim.Length);
  /** The logarithms of the levels at which an upper and a lower wealth have won, and the normal scores that match them. */
  readonly logUpper: f64;
  readonly logLower: f64;
  readonly zUpper: f64;
  readonly zLower: f64;
  /** The width of the range, or 0. */
  readonly range: f64;
  /** The slack before any plan, in margins. */
  private readonly firstSlack: f64;

  constructor(private readonly settings: Settings) {
    const alpha = 1 - settings.confidence;
    const rivals = <f64>max(1, settings.k - settings.top);
    const logUpper = Math.log(<f64>(settings.baseline >= 0 ? 2 : settings.top) / (UPPER_SHARE * alpha));
    const logLower = Math.log(rivals / ((1 - UPPER_SHARE) * alpha));
    this.logUpper = logUpper;
    this.logLower = logLower;
    this.zUpper = sqrt(2 * logUpper);
    this.zLower = sqrt(2 * logLower);
    this.range = settings.highest - settings.lowest;
    this.firstSlack = WIDEST_EDGE / (1 + cubeRoot((rivals * logUpper) / logLower));
  }

  forget(): void {
    this.plan.clear(Aim.Length);
    this.plan[Aim.Level] = -FAR;
    this.plan[Aim.Bar] = -FAR;
  }

  /** The option `within`, in the outputs' units, near this mean. */
  @inline
  marginAt(mean: f64): f64 {
    return this.settings.delta + this.settings.relativeDelta * abs(mean);
  }

  /** With no margin, stakes are made for one that shrinks with the standard error. */
  @inline
  private workingMargin(mean: f64, error: f64): f64 {
    const margin = this.marginAt(mean);
    return margin > 0 ? margin : 0.5 * this.zUpper * error;
  }

  close(own: OwnSample): void {
    own.close(Pair.of(this.logUpper, this.logLower));
    own.estimateVariance(
      this.range,
      this.marginAt(own.mean),
      this.plan[Aim.UsualVariance],
      this.plan[Aim.UsualDegrees],
    );
  }

  /**
   * Finds the usual variance, and how much it says of any one alternative: the more, the less the logarithms of the sample
   * variances differ beyond chance. This is the prior of Smyth, "Linear Models and Empirical Bayes Methods" (2004).
   */
  poolVariances(samples: OwnSamples): void {
    let count: f64 = 0;
    let sum: f64 = 0;
    let squares: f64 = 0;
    let chance: f64 = 0;
    for (let id = 0; id < min(this.settings.k, MOST_POOLED); id++) {
      const own = samples[id];
      if (own.squares === 0) continue;
      // The mean and the variance of ln(χ²/d), by the series of the digamma function and its derivative.
      const each = 1 / (own.n - 1);
      const logarithm = Math.log(own.squares * each) + each * (1 + each / 3);
      chance += 2 * each * (1 + each * (1 + (2 * each) / 3));
      count += 1;
      sum += logarithm;
      squares += logarithm * logarithm;
    }
    if (count < 2) return;
    const spread = (squares - (sum * sum) / count) / (count - 1) - (chance / count) * (1 - sqrt(2 / count));
    this.plan[Aim.UsualVariance] = Math.exp(sum / count);
    this.plan[Aim.UsualDegrees] = 2 / max(spread, 2 / MOST_DEGREES);
  }

  /** For its upper and its lower bound. Its upper one must come to `level`. */
  @inline
  edgesOf(own: OwnSample, level: f64): v128 {
    const error = own.error;
    const margin = this.workingMargin(own.mean, error);
    const usual = smaller(USUAL_EDGE * margin, SHARE_OF_REACH * this.zUpper * error);
    const believed = smaller(level - own.mean - DOUBTED_ERRORS * error, WIDEST_EDGE * larger(margin, error));
    let slack = this.plan[Aim.Slack];
    // Observations in hand are all staked on with no plan, so their slack must shrink by itself.
    if (slack === 0) slack = smaller(this.firstSlack * margin, UNPLANNED_REACH * this.zLower * error);
    else if (own.variance > 2 * this.plan[Aim.LeaderVariance]) {
      // A noisier one would be given more slack, if it came to lead.
      const scaled = slack * sqrt(sqrt(own.variance / this.plan[Aim.LeaderVariance]));
      slack = smaller(scaled, larger(slack, smaller(USUAL_EDGE * margin, this.zLower * error)));
    }
    return f64x2.pmax(
      Pair.of(larger(usual, believed), LOWER_EDGE * slack),
      f64x2.splat(LEAST_EDGE * smaller(margin, error)),
    );
  }

  /** A rival's next block, whose upper bound is staked on for this edge and must come to `bar`. */
  @inline
  blockOf(own: OwnSample, edge: f64, bar: f64): f64 {
    const largest = LARGEST_BLOCK * own.n;
    if (bar < -0.5 * FAR || own.isBlank(this.range)) return ceil(largest);
    const lacking = own.lackingAt(bar, this.logUpper);
    const need = 2 * lacking * (own.variance / (edge * edge) + 1) * smaller(1, abs(lacking) * (1 / NEARLY_DONE));
    return ceil(larger(LEAST_BLOCK * own.n, smaller(largest, SHARE_OF_NEED * need)));
  }

  /** A rival's n^1.5/√variance. */
  @inline
  weightOf(own: OwnSample): f64 {
    return own.isBlank(this.range) || own.n === 0 ? 0 : own.n / own.error;
  }

  /** What that is expected to be when its bound has come to the level. */
  @inline
  lastWeightOf(mean: f64, error: f64, weight: f64): f64 {
    const edge = larger(USUAL_EDGE * this.workingMargin(mean, error), this.plan[Aim.Level] - mean);
    const needed = 2 * error * error * this.logUpper;
    if (needed <= edge * edge) return weight;
    const growth = needed / (edge * edge);
    return weight * growth * sqrt(growth);
  }

  /** The count that balances a leader against this much of the rivals' weight. */
  countFor(own: OwnSample, weight: f64): f64 {
    const root = weight * sqrt(own.variance);
    return LEADER_SURPLUS * cubeRoot((root * root * this.logLower) / this.logUpper);
  }

  /** How far below its mean a leader's bound is expected to end, when it seems to lead by this much. */
  slackFor(own: OwnSample, weight: f64, lead: f64): f64 {
    const balanced = sqrt((2 * own.variance * this.logLower) / max(this.countFor(own, weight), own.n));
    const margin = this.marginAt(own.mean);
    return margin > 0 ? min(balanced, max(WIDEST_EDGE * margin, 0.5 * lead)) : balanced;
  }
}
