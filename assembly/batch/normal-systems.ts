import { Reals, Singles } from "../math/columns";
import { Pair } from "../math/pair";
import { extremes, total } from "../math/reductions";
import { chiSquared } from "../random/chi-squared";
import { NormalStream } from "../random/normal-stream";
import { Arrivals } from "../state/arrivals";
import { Procedure } from "../state/procedure";
import { Systems } from "./systems";

const LEAST_OFFER: i32 = 32;

/**
 * Independent normal systems that answer a procedure's requests. A request for many observations
 * costs one normal and one χ², which is the exact law of their sum and their squares.
 */
@final
export class NormalSystems extends Systems {
  private readonly stream: NormalStream;
  private readonly wantsSquares: bool;

  constructor(procedure: Procedure, means: Reals, deviations: Reals) {
    const k = procedure.settings.k;
    super(procedure, means, deviations);
    procedure.survivors.keepsOrder = procedure.needsOrder || Pair.first(extremes(deviations, k)) === 0;
    this.stream = new NormalStream(max(k, procedure.stage.rowStride));
    this.wantsSquares = !procedure.settings.variancesAreKnown;
  }

  protected reseed(seed: f64, replication: f64): void {
    this.stream.restart(seed, replication);
  }

  protected noiseFor(arrivals: Arrivals): Singles {
    return this.stream.take(arrivals.total);
  }

  advance(procedure: Procedure): i32 {
    const stage = this.stage;
    const offer = stage.offer;
    const stream = this.stream;
    let allowed = procedure.settings.budget - procedure.observations;
    if (procedure.wantsRound) {
      offer.noise = stream.peek(stage.size);
    } else {
      if (stage.rows === null) this.answerInSummary();
      else this.answerInFull();
      allowed = this.listedAllowance(procedure);
      if (allowed > 0) offer.noise = stream.peek(LEAST_OFFER);
    }
    const offered = <i32>max(0, min(<f64>stream.available, allowed));
    offer.left = offered;
    procedure.advance();
    stream.skip(offered - offer.left);
    return offered - offer.left;
  }

  private answerInSummary(): void {
    const stage = this.stage;
    const size = stage.size;
    const z = this.stream.take(size);
    const mean = this.offset;
    const deviation = this.scale;
    const sum = stage.sum;
    for (let r = 0; r < size; r++) {
      const p = stage.positionAt(r);
      const count = stage.countAt(r);
      sum[r] = count * mean[p] + sqrt(count) * deviation[p] * z[r];
    }
    if (this.wantsSquares) this.drawSquares();
  }

  private drawSquares(): void {
    const stage = this.stage;
    for (let r = 0; r < stage.size; r++) {
      const count = stage.countAt(r);
      const deviation = this.scale[stage.positionAt(r)];
      stage.squares[r] = count > 1 ? deviation * deviation * chiSquared(this.stream, count - 1) : 0;
    }
  }

  /** A first stage in rows. Its rule takes all that it needs of the spread from the rows. */
  private answerInFull(): void {
    const stage = this.stage;
    const n0 = <i32>stage.each;
    for (let p = 0; p < stage.size; p++) {
      const z = this.stream.take(n0);
      const row = stage.row(p);
      const deviation = this.scale[p];
      for (let j = 0; j < n0; j += 2) row.setPair(j, Pair.times(z.pair(j), deviation));
      stage.sum[p] = stage.each * this.offset[p] + total(row, n0);
    }
  }
}
