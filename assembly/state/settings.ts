import { Reals } from "../math/columns";

/** A procedure's options, already validated. Larger outputs are better. */
@final
export class Settings {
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
