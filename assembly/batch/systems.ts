import { Reals } from "../math/columns";
import { Pair } from "../math/pair";
import { extremes, total } from "../math/reductions";
import { Procedure } from "../procedures/procedure";
import { Stage } from "../procedures/stage";
import { chiSquared } from "../random/chi-squared";
import { NormalStream } from "../random/normal-stream";

/**
 * Independent normal systems that answer a procedure's requests. A request for many observations
 * costs one normal and one χ², which is the exact law of their sum and their squares.
 */
@final
export class NormalSystems {
  private readonly stream: NormalStream;
  private readonly stage: Stage;
  /** By id, with the best mean at 0. */
  private readonly allMeans: Reals;
  private readonly allDeviations: Reals;
  /** By position. */
  private readonly mean: Reals;
  private readonly deviation: Reals;
  private readonly wantsSquares: bool;

  constructor(procedure: Procedure, means: Reals, variances: Reals) {
    const k = procedure.settings.k;
    const best = Pair.second(extremes(means, k));
    procedure.survivors.keepsOrder = procedure.needsOrder || Pair.first(extremes(variances, k)) === 0;
    for (let i = 0; i < k; i++) {
      means[i] -= best;
      variances[i] = sqrt(variances[i]);
    }
    this.stream = new NormalStream(max(k, procedure.stage.rowStride));
    this.stage = procedure.stage;
    this.allMeans = means;
    this.allDeviations = variances;
    this.mean = procedure.survivors.column();
    this.deviation = procedure.survivors.column();
    this.wantsSquares = !procedure.settings.variancesAreKnown;
  }

  restart(seed: f64, replication: f64, k: i32): void {
    this.stream.restart(seed, replication);
    this.mean.copy(this.allMeans, k);
    this.deviation.copy(this.allDeviations, k);
  }

  @inline
  answer(): void {
    const stage = this.stage;
    if (stage.each === 1) this.answerRound();
    else if (stage.rows === null) this.answerInSummary();
    else this.answerInFull();
  }

  @inline
  private answerRound(): void {
    const size = this.stage.size;
    const z = this.stream.take(size);
    const x = this.stage.sum;
    const mean = this.mean;
    const deviation = this.deviation;
    for (let p = 0; p < size; p += 2) x.setPair(p, Pair.mulAdd(z.pair(p), deviation.pair(p), mean.pair(p)));
  }

  private answerInSummary(): void {
    const stage = this.stage;
    const size = stage.size;
    const z = this.stream.take(size);
    if (stage.total === size) {
      for (let r = 0; r < size; r++) {
        const p = stage.position[r];
        stage.sum[r] = this.mean[p] + this.deviation[p] * z[r];
        stage.squares[r] = 0;
      }
      return;
    }
    for (let r = 0; r < size; r++) {
      const p = stage.positionAt(r);
      const count = stage.countAt(r);
      stage.sum[r] = count * this.mean[p] + sqrt(count) * this.deviation[p] * z[r];
    }
    for (let r = 0; r < size; r++) {
      const count = stage.countAt(r);
      const deviation = this.deviation[stage.positionAt(r)];
      stage.squares[r] =
        count > 1 && this.wantsSquares ? deviation * deviation * chiSquared(this.stream, count - 1) : 0;
    }
  }

  /** A paired first stage. Its rule takes all that it needs of the spread from the rows. */
  private answerInFull(): void {
    const stage = this.stage;
    const n0 = <i32>stage.each;
    for (let p = 0; p < stage.size; p++) {
      const z = this.stream.take(n0);
      const row = stage.row(p);
      const deviation = this.deviation[p];
      for (let j = 0; j < n0; j += 2) row.setPair(j, Pair.times(z.pair(j), deviation));
      stage.sum[p] = stage.each * this.mean[p] + total(row, n0);
    }
  }
}
