import { Settings } from "../../state/settings";

/** The lead beyond which one system eliminates another, as a function of their pair's variance V. */
@final
export class Boundary {
  scale: f64 = 0;
  offset: f64 = 0;

  /** @param curved Whether it is √(scale·V) − offset, rather than scale·V − offset. */
  constructor(readonly curved: bool) {}

  @inline
  private unclipped(variance: f64): f64 {
    return (this.curved ? sqrt(this.scale * variance) : this.scale * variance) - this.offset;
  }

  at(variance: f64): f64 {
    return max(0, this.unclipped(variance));
  }

  @inline
  isCrossed(lead: f64, variance: f64): bool {
    return lead > this.unclipped(variance) && lead > 0;
  }
}

export enum Shape {
  /** Kim and Nelson's triangle, widened for a first-stage variance. */
  EstimatedTriangle = 0,
  Triangle = 1,
  /** Fan and Hong's boundary, which never closes. */
  Open = 2,
}

/** Stages whose ln(n + 1) is looked up: the logarithm costs as much as the rest of a small stage. */
const TABULATED_STAGES: i32 = 2048;

/** Moves a boundary on the sums as the stages pass. */
@final
export class Schedule {
  readonly boundary: Boundary;
  /** h², or Fan and Hong's a. */
  private readonly constant: f64;
  private readonly delta: f64;
  private readonly logOfNext: StaticArray<f64>;

  constructor(shape: Shape, settings: Settings) {
    const nu = settings.n0 - 1;
    const exponent = -2 * settings.logShare;
    this.boundary = new Boundary(shape === Shape.Open);
    this.constant = shape === Shape.EstimatedTriangle ? nu * Math.expm1(exponent / nu) : exponent;
    this.delta = settings.delta;
    this.logOfNext = new StaticArray<f64>(shape === Shape.Open ? TABULATED_STAGES : 0);
  }

  /**
   * The boundary after n stages: h²V/(2δ) − δn/2, or √(V (a + ln(n + 1))(n + 1)).
   * It is applied to sums of squares, so `degrees` is what divides them into V.
   */
  @inline
  moveTo(n: f64, degrees: f64): void {
    const boundary = this.boundary;
    if (boundary.curved) {
      boundary.scale = ((this.constant + this.logAfter(n)) * (n + 1)) / degrees;
    } else {
      boundary.scale = this.constant / (2 * this.delta * degrees);
      boundary.offset = (this.delta * n) / 2;
    }
  }

  @inline
  private logAfter(n: f64): f64 {
    if (n >= TABULATED_STAGES) return Math.log(n + 1);
    if (this.logOfNext[<i32>n] === 0) this.logOfNext[<i32>n] = Math.log(n + 1);
    return this.logOfNext[<i32>n];
  }
}
