import { Indices, Reals, Singles } from "../math/columns";
import { Mix } from "../random/mix";
import { Arrivals, MOST_ARRIVALS } from "../state/arrivals";
import { Procedure } from "../state/procedure";
import { Systems } from "./systems";

/** About how many variates are offered at once, and the most that one call draws for a long request. */
const OFFER: i32 = 128;
const SLICE: i32 = 1 << 16;

/**
 * Systems whose noise is drawn from a sample, with replacement; or, without one, is 1 at each system's own rate and
 * otherwise 0. No law gives the sum of many such draws, so each is made, and a long request takes several calls.
 */
@final
export class DrawnSystems extends Systems {
  private readonly buffer: Singles;
  private readonly ids: Indices;
  private key: u64 = 0;
  private draws: u64 = 0;
  /** The request in hand, and its noise so far: the count, the sum and the sum of squares. */
  private request: i32 = 0;
  private count: f64 = 0;
  private sum: f64 = 0;
  private squares: f64 = 0;

  /** `source` is the sample, or the rates by id if `sampleSize` is 0. */
  constructor(
    procedure: Procedure,
    offsets: Reals,
    scales: Reals,
    private readonly source: Reals,
    private readonly sampleSize: i32,
  ) {
    super(procedure, offsets, scales);
    this.buffer = changetype<Singles>(Reals.zeros(max(procedure.settings.k, max(OFFER, MOST_ARRIVALS))));
    this.ids = procedure.survivors.id;
  }

  protected reseed(seed: f64, replication: f64): void {
    this.key = Mix.key(seed, replication);
    this.draws = 0;
    this.request = 0;
    this.count = 0;
  }

  /** In single precision, as an offer holds it. */
  @inline
  private draw(position: i32): f64 {
    const u = Mix.uniform(Mix.word(this.key, this.draws++));
    if (this.sampleSize > 0) return <f64>(<f32>this.source[<i32>(u * this.sampleSize)]);
    return <f64>(u < this.source[this.ids[position]]);
  }

  protected noiseFor(arrivals: Arrivals): Singles {
    for (let run = 0, n = 0; run < arrivals.runs; run++)
      for (const end = n + arrivals.lengths[run]; n < end; n++) this.buffer[n] = this.draw(arrivals.ids[run]);
    return this.buffer;
  }

  advance(procedure: Procedure): i32 {
    const before = this.draws;
    const offer = this.stage.offer;
    if (procedure.wantsRound) {
      const size = this.stage.size;
      this.offer(size, max(1, OFFER / size), procedure.settings.budget - procedure.observations);
    } else if (!this.answer(procedure.samples.n === 0 && this.stage.rows !== null)) {
      return SLICE;
    } else if (this.sampleSize > 0 && procedure.takesListedOffers) {
      this.offer(1, OFFER, this.listedAllowance(procedure));
    } else {
      offer.left = 0;
    }
    procedure.advance();
    return <i32>(this.draws - before);
  }

  private offer(size: i32, rounds: i32, allowed: f64): void {
    const buffer = this.buffer;
    let length = 0;
    for (let round = 0; round < rounds; round++) for (let p = 0; p < size; p++) buffer[length++] = this.draw(p);
    this.stage.offer.noise = buffer;
    this.stage.offer.left = <i32>max(0, min(<f64>length, allowed));
  }

  /** Returns whether the stage is now answered. Sums keep ties between 0/1 outputs exact. */
  private answer(inRows: bool): bool {
    const stage = this.stage;
    let left = SLICE;
    for (; this.request < stage.size; this.request++) {
      const r = this.request;
      const p = stage.positionAt(r);
      const wanted = stage.countAt(r);
      const scale = this.scale[p];
      let count = this.count;
      let sum = count > 0 ? this.sum : 0;
      let squares = count > 0 ? this.squares : 0;
      for (; count < wanted && left > 0; count += 1, left--) {
        const z = this.draw(p);
        if (inRows) stage.row(p)[<i32>count] = scale * z;
        sum += z;
        squares += z * z;
      }
      this.count = count < wanted ? count : 0;
      this.sum = sum;
      this.squares = squares;
      if (count < wanted) return false;
      stage.sum[r] = wanted * this.offset[p] + scale * sum;
      stage.squares[r] = scale * scale * max(0, squares - (sum * sum) / wanted);
    }
    this.request = 0;
    return true;
  }
}
