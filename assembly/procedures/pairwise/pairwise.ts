// The stages that kn.ts and fan-hong.ts share. The rules themselves are in those files.
import { Pair } from "../../math/pair";
import { extremes } from "../../math/reductions";
import { Note, Procedure } from "../../state/procedure";
import { Settings } from "../../state/settings";
import { PairwiseRule } from "./boundary";

/**
 * One observation per survivor and stage. With sums Z, system i is eliminated when
 * Zⱼ − Zᵢ > boundary(Vᵢⱼ) for some j that began the stage. Subclasses differ in their Vᵢⱼ.
 */
export abstract class Pairwise extends Procedure {
  constructor(
    settings: Settings,
    protected readonly boundary: PairwiseRule,
  ) {
    super(settings, true);
  }

  /** The largest sum of squares, or known variance, of any surviving pair. */
  protected abstract widestPair(): f64;

  @inline
  protected moveBoundary(): void {
    const n = this.samples.n;
    this.boundary.moveTo(n, this.boundary.updatesVariances ? n - 1 : max(1, this.settings.n0 - 1));
  }

  /** Once every surviving pair's triangle has closed, the survivors are tied and can never part. */
  @inline
  protected endIfTied(): void {
    if (this.samples.sum[0] === this.samples.sum[1]) this.endIfClosed();
  }

  private endIfClosed(): void {
    if (this.survivors.size < 2 || this.boundary.curved) return;
    const sums = extremes(this.samples.sum, this.survivors.size);
    if (Pair.first(sums) < Pair.second(sums) || !this.boundary.endsTie(this.widestPair())) return;
    this.notes |= Note.Tie;
    this.selectLeaders();
  }

  tolerance(): f64 {
    this.moveBoundary();
    return this.boundary.tolerance(this.widestPair(), this.samples.n);
  }
}
