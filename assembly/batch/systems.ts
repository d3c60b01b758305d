import { Reals, Singles } from "../math/columns";
import { Pair } from "../math/pair";
import { Arrivals } from "../state/arrivals";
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

  /** One variate for each of the arrivals. */
  protected abstract noiseFor(arrivals: Arrivals): Singles;

  /** Fills in the values of an open procedure's arrivals, and hands them over. */
  deliver(procedure: OpenProcedure): void {
    const arrivals = procedure.arrivals;
    const ids = arrivals.ids;
    const lengths = arrivals.lengths;
    const values = arrivals.values;
    const noise = this.noiseFor(arrivals);
    const offsets = this.offset;
    const scales = this.scale;
    const shift = f64x2.splat(procedure.shift);
    for (let run = 0, runs = arrivals.runs, n = 0; run < runs; run++) {
      const offset = offsets.twice(ids[run]);
      const scale = scales.twice(ids[run]);
      const end = n + lengths[run];
      // A spare lane is written over by the next run.
      do {
        values.setPair(n, f64x2.add(Pair.mulAdd(scale, noise.pair(n), offset), shift));
        n += 2;
      } while (n < end);
      n = end;
    }
    procedure.observeArrivals();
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
