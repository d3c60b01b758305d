import { Indices, Reals, Singles } from "../math/columns";
import { OpenProcedure } from "../state/open-procedure";
import { Procedure } from "../state/procedure";
import { Stage } from "../state/stage";

/** Simulated systems that answer a procedure's requests. An observation is offset + scale · noise. */
export abstract class Systems {
  protected readonly stage: Stage;
  /** By position. */
  protected readonly offset: Reals;
  protected readonly scale: Reals;

  /** The offsets and scales are by id. */
  constructor(
    procedure: Procedure,
    private readonly allOffsets: Reals,
    private readonly allScales: Reals,
  ) {
    const offer = procedure.stage.offer;
    offer.offset = procedure.survivors.column();
    offer.scale = procedure.survivors.column();
    this.stage = procedure.stage;
    this.offset = offer.offset;
    this.scale = offer.scale;
    if (procedure.stage.rows !== null) procedure.stage.rowOrigin = allOffsets;
  }

  restart(seed: f64, replication: f64, k: i32): void {
    this.offset.copy(this.allOffsets, k);
    this.scale.copy(this.allScales, k);
    this.reseed(seed, replication);
  }

  /** What follows must depend on these two numbers alone. */
  protected abstract reseed(seed: f64, replication: f64): void;

  /** Works on the stage, and advances the procedure once it is answered. Returns about how many variates it drew. */
  abstract advance(procedure: Procedure): i32;

  /** One variate for each of these ids, at most `MOST_ARRIVALS`. */
  protected abstract noiseFor(ids: Indices, count: i32): Singles;

  /** Gives an open procedure an observation for each of its first `count` arrivals. */
  deliver(procedure: OpenProcedure, count: i32): void {
    const ids = procedure.arrivalIds;
    const values = procedure.arrivals;
    const noise = this.noiseFor(ids, count);
    const offset = this.offset;
    const scale = this.scale;
    const shift = procedure.shift;
    let n = 0;
    do values[n] = offset[ids[n]] + scale[ids[n]] * noise[n] + shift;
    while (++n < count);
    procedure.observeArrivals(count);
  }

  /** How many observations may be offered beyond a stage that is not a round. */
  @inline
  protected listedAllowance(procedure: Procedure): f64 {
    const left = procedure.settings.budget - procedure.observations;
    // A listed stage can at most double the counts, so offers stop well before any could pass the budget.
    return procedure.takesListedOffers
      ? left / 4 - procedure.observations - this.stage.total - procedure.settings.k
      : 0;
  }
}
