// Robbins, Sobel and Starr, "A Sequential Procedure for Selecting the Largest of k Means".
import { bechhoferConstant } from "../../constants/bechhofer";
import { total } from "../../math/reductions";
import { Procedure } from "../../state/procedure";
import { Settings } from "../../state/settings";

/** Sample everyone. Stop at the first odd n ≥ 5 (the first stage) with a pooled variance of at most nδ²/h². */
@final
export class RobbinsSobelStarr extends Procedure {
  private readonly deltaOverH: f64;

  constructor(settings: Settings) {
    super(settings, true);
    this.deltaOverH = settings.delta / bechhoferConstant(settings.k, settings.confidence, 1);
  }

  isSound(): bool {
    return !Number.isNaN(this.deltaOverH);
  }

  protected begin(): void {
    this.stopIfPrecise(total(this.samples.squares, this.settings.k));
  }

  protected step(): void {
    const offer = this.stage.offer;
    do {
      const squares = this.samples.addRoundWithSquares(offer);
      if ((<i64>this.samples.n & 1) === 1) this.stopIfPrecise(squares);
    } while (offer.left >= this.settings.k && this.survivors.size > 1);
  }

  private stopIfPrecise(squares: f64): void {
    const n = this.samples.n;
    if (squares / (this.settings.k * (n - 1)) <= n * this.deltaOverH * this.deltaOverH) this.selectLeaders();
  }
}
