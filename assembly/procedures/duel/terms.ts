import { Settings } from "../../state/settings";

/** In units of `within`: the least edge that a stake is made for. A tie's true edge is 1, and ½ beside a baseline. */
const LEAST_EDGE: f64 = 1.3;
const LEAST_EDGE_BESIDE_BASELINE: f64 = 0.7;

/** What the options ask of one duel. Its stakes may depend on these, and on the pair's own earlier observations. */
@final
export class Terms {
  /** The option `within`: in the outputs' units, or a share. */
  readonly within: f64;
  /** With a share, a margin is that share of the winner's output if larger is better, and else of the loser's. */
  readonly ofWinner: f64;
  readonly ofLoser: f64;
  /** 1 without a share, and else 0. */
  readonly ofOne: f64;
  /** The width of the range, or 0; and what the outputs were multiplied by, to make larger better. */
  readonly width: f64;
  readonly sign: f64;

  /**
   * @param margin The margin that the duel must be won at, in units of `within`.
   * @param lead The lead that is expected of the winner, likewise.
   */
  private constructor(
    settings: Settings,
    readonly margin: f64,
    readonly lead: f64,
    readonly leastEdge: f64,
  ) {
    const isShare = settings.relativeDelta > 0;
    this.within = settings.delta + settings.relativeDelta;
    this.ofWinner = isShare && settings.sign > 0 ? 1 : 0;
    this.ofLoser = isShare && settings.sign < 0 ? -1 : 0;
    this.ofOne = isShare ? 0 : 1;
    this.width = settings.highest - settings.lowest;
    this.sign = settings.sign;
  }

  static usual(settings: Settings): Terms {
    return new Terms(settings, 1, 1, LEAST_EDGE);
  }

  static ofBaseline(settings: Settings): Terms {
    return new Terms(settings, 1, 0, LEAST_EDGE_BESIDE_BASELINE);
  }

  /** A baseline is replaced only by one that is truly better, so it gives no margin. */
  static againstBaseline(settings: Settings): Terms {
    return new Terms(settings, 0, 1, LEAST_EDGE_BESIDE_BASELINE);
  }

  /** The margin that the duel must be won at. */
  @inline
  get target(): f64 {
    return this.margin * this.within;
  }

  /** What a margin is multiplied by in this round. */
  @inline
  base(winner: f64, loser: f64): f64 {
    return this.ofOne + this.ofWinner * winner + this.ofLoser * loser;
  }
}
