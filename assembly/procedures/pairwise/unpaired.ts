// What makes the unpaired rules fast. It skips the screening of a stage when even the strongest attack on the
// weakest defence falls short of the boundary, since no pair can then have crossed it.
import { Reals, unset } from "../../math/columns";
import { Pair } from "../../math/pair";
import { Offer } from "../../state/offer";
import { Samples } from "../../state/samples";
import { Settings } from "../../state/settings";
import { PairwiseRule } from "./boundary";
import { Pairwise } from "./pairwise";
import { UnpairedScreen } from "./unpaired-screen";

/** A pairwise procedure with Vᵢⱼ = σᵢ² + σⱼ²: known, from the first stage, or updated. */
@final
export class Unpaired extends Pairwise {
  /** Known variances, or sums of squares. */
  private spread: Reals = unset<Reals>();
  private screen: UnpairedScreen = unset<UnpairedScreen>();

  constructor(settings: Settings, rule: PairwiseRule) {
    super(settings, rule);
    const spread = settings.variancesAreKnown ? this.survivors.column() : this.samples.squares;
    this.spread = spread;
    this.screen = new UnpairedScreen(this.survivors, this.boundary, this.samples.sum, spread, this.order);
  }

  protected rebuild(): void {
    const known = this.settings.knownVariances;
    if (known === null) return;
    for (let p = 0; p < this.survivors.size; p++) this.spread[p] = known[this.survivors.id[p]];
  }

  protected begin(): void {
    this.rebuild();
    this.eliminate();
  }

  protected step(): void {
    const offer = this.stage.offer;
    const clear = this.boundary.updatesVariances ? this.glide(offer, true) : this.glide(offer, false);
    if (!clear) this.eliminate();
  }

  /** Takes rounds until the screen's quick test no longer clears every pair. Returns whether it still does. */
  @inline
  private glide(offer: Offer, updates: bool): bool {
    const samples = this.samples;
    const sum = samples.sum;
    const spread = this.spread;
    const boundary = this.boundary;
    const size = this.survivors.size;
    const offset = offer.offset;
    const scale = offer.scale;
    // NaN loses every comparison, so a spare lane never shows in a minimum or a maximum.
    sum[size] = NaN;
    spread[size] = NaN;
    let clear = true;
    do {
      const noise = offer.take(size);
      const n = samples.n;
      const weight = updates ? 1 / (n * (n + 1)) : 0;
      samples.n = n + 1;
      this.moveBoundary();
      const slope = boundary.curved ? 0 : boundary.scale;
      let attack = f64x2.splat(-Infinity);
      let defence = f64x2.splat(Infinity);
      let least = defence;
      let p = 0;
      do {
        const x = Offer.pair(offset, scale, noise, p);
        const v = updates ? Samples.welford(spread.pair(p), sum.pair(p), x, n, weight) : spread.pair(p);
        const z = f64x2.add(sum.pair(p), x);
        sum.setPair(p, z);
        if (updates) spread.setPair(p, v);
        attack = f64x2.pmax(attack, f64x2.sub(z, Pair.times(v, slope)));
        defence = f64x2.pmin(defence, f64x2.add(z, Pair.times(v, slope)));
        least = f64x2.pmin(least, v);
        p += 2;
      } while (p < size);
      clear = this.screen.clears(Pair.greatest(attack), Pair.least(defence), Pair.least(least));
    } while (clear && offer.left >= size);
    return clear;
  }

  @inline
  private eliminate(): void {
    this.moveBoundary();
    this.screen.apply();
    this.endIfTied();
  }

  protected widestPair(): f64 {
    let first: f64 = 0;
    let second: f64 = 0;
    for (let p = 0; p < this.survivors.size; p++) {
      second = max(second, min(first, this.spread[p]));
      first = max(first, this.spread[p]);
    }
    return first + second;
  }
}
