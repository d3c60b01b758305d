import { Reals } from "../math/columns";
import { Pair } from "../math/pair";
import { extremes, total } from "../math/reductions";
import { chiSquared } from "../random/chi-squared";
import { NormalStream } from "../random/normal-stream";
import { Procedure } from "../state/procedure";
import { Stage } from "../state/stage";

const LEAST_OFFER: i32 = 32;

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
    const offer = procedure.stage.offer;
    offer.offset = procedure.survivors.column();
    offer.scale = procedure.survivors.column();
    this.mean = offer.offset;
    this.deviation = offer.scale;
    this.wantsSquares = !procedure.settings.variancesAreKnown;
  }

  restart(seed: f64, replication: f64, k: i32): void {
    this.stream.restart(seed, replication);
    this.mean.copy(this.allMeans, k);
    this.deviation.copy(this.allDeviations, k);
  }

  /** Answers the stage, offers more, and advances the procedure. Returns how many of the offer it took. */
  @inline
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
      // A listed stage can at most double the counts, so offers stop well before any could pass the budget.
      allowed = procedure.takesListedOffers
        ? allowed / 4 - procedure.observations - stage.total - procedure.settings.k
        : 0;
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
    const mean = this.mean;
    const deviation = this.deviation;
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
      const deviation = this.deviation[stage.positionAt(r)];
      stage.squares[r] = count > 1 ? deviation * deviation * chiSquared(this.stream, count - 1) : 0;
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
