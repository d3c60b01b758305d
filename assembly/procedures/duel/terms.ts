import { Settings } from "../../state/settings";

/** In units of `within`: the least edge that a stake is made for. A tie's true edge is 1, and ½ beside a baseline. */
const LEAST_EDGE: f64 = 1.3;
const LEAST_EDGE_BESIDE_BASELINE: f64 = 0.7;
/** A baseline counts as better by this many `within`, which is where the two ways of ending are equally near. */
export const BASELINE_FAVOUR: f64 = 0.5;

/** What the options ask of one duel. Its stakes may depend on these, and on the pair's own earlier observations. */
@final
export class Terms {
  /** The option `within`: in the outputs' units, or a share. */
  readonly within: f64;
  /** With a share, a margin is that share of the winner's output if larger is better, and else of the loser's. */
  readonly isShare: bool;
  /** The width of the range, or 0; and what the outputs were multiplied by, to make larger better. */
  readonly width: f64;
  readonly sign: f64;
  /** The margin that the duel must be won at. */
  readonly target: f64;
  /** The same if it is a share, and else 0. Only this part of a margin varies from round to round. */
  readonly share: f64;
  /** The winner's lead at that margin when the two are level, with a baseline's favour. */
  readonly level: f64;

  /**
   * @param margin The margin that the duel must be won at, in units of `within`.
   * @param lead The lead that is expected of the winner, likewise.
   * @param favour By how much the loser counts as better than it is, likewise.
   */
  private constructor(
    settings: Settings,
    readonly margin: f64,
    readonly lead: f64,
    readonly leastEdge: f64,
    favour: f64,
  ) {
    this.within = settings.delta + settings.relativeDelta;
    this.isShare = settings.relativeDelta > 0;
    this.width = settings.highest - settings.lowest;
    this.sign = settings.sign;
    this.target = margin * this.within;
    this.share = this.isShare ? this.target : 0;
    this.level = (margin + favour) * this.within;
  }

  static usual(settings: Settings): Terms {
    return new Terms(settings, 1, 1, LEAST_EDGE, 0);
  }

  static ofBaseline(settings: Settings): Terms {
    return new Terms(settings, 1, 0, LEAST_EDGE_BESIDE_BASELINE, -BASELINE_FAVOUR);
  }

  /** A baseline is replaced only by one that is truly better, so it gives no margin. */
  static againstBaseline(settings: Settings): Terms {
    return new Terms(settings, 0, 1, LEAST_EDGE_BESIDE_BASELINE, BASELINE_FAVOUR);
  }

  /** What a margin is multiplied by in this round. */
  @inline
  base(winner: f64, loser: f64): f64 {
    return !this.isShare ? 1 : this.sign > 0 ? winner : -loser;
  }
}
