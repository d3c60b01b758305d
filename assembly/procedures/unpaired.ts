import { Reals } from "../math/columns";
import { Shape } from "./boundary";
import { Pairwise } from "./pairwise";
import { Settings } from "./settings";
import { UnpairedScreen } from "./unpaired-screen";

/** A pairwise procedure with Vᵢⱼ = σᵢ² + σⱼ²: known, from the first stage, or updated. */
@final
export class Unpaired extends Pairwise {
  /** Known variances, or sums of squares. */
  private readonly spread!: Reals;
  private readonly screen!: UnpairedScreen;

  constructor(
    settings: Settings,
    shape: Shape,
    private readonly updates: bool,
  ) {
    super(settings, shape, updates);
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
    if (this.updates) this.samples.addRoundWithSquares(this.stage.sum);
    else this.samples.addRound(this.stage.sum);
    this.eliminate();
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
