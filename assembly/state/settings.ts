import { Reals } from "../math/columns";
import { Limits } from "./limits";

/** A procedure's options, already validated. Larger outputs are better. */
@final
export class Settings {
  /** −1 if the outputs were negated to make that so. */
  sign: f64 = 1;
  /** In place of `delta`, a share of the rival's mean; or 0. */
  relativeDelta: f64 = 0;
  /** Bounds on the outputs, before any negation. Equal if there are none. */
  lowest: f64 = 0;
  highest: f64 = 0;
  limits: Limits | null = null;

  constructor(
    readonly k: i32,
    readonly delta: f64,
    readonly confidence: f64,
    /** The first stage's size: 1 when variances are known. */
    readonly n0: f64,
    readonly knownVariances: Reals | null,
    readonly paired: bool,
    readonly top: i32,
    /** Infinite when there is none. */
    readonly budget: f64,
  ) {}

  get variancesAreKnown(): bool {
    return this.knownVariances !== null;
  }
}
