// Kim and Nelson, "A Fully Sequential Procedure for Indifference-Zone Selection in Simulation", and
// Fan and Hong, "A Frequentist Selection-of-the-Best Procedure Without Indifference Zone".

import { Pair } from "../../math/pair";
import { extremes } from "../../math/reductions";
import { Note, Procedure } from "../../state/procedure";
import { Settings } from "../../state/settings";
import { Boundary, Schedule, Shape } from "./boundary";

/**
 * One observation per survivor and stage. With sums Z, system i is eliminated when
 * Zⱼ − Zᵢ > boundary(Vᵢⱼ) for some j that began the stage. Subclasses differ in their Vᵢⱼ.
 */
export abstract class Pairwise extends Procedure {
  protected readonly schedule: Schedule;
  protected readonly boundary: Boundary;

  constructor(
    settings: Settings,
    shape: Shape,
    private readonly updatesVariances: bool,
  ) {
    const schedule = new Schedule(shape, settings);
    super(settings, true);
    this.schedule = schedule;
    this.boundary = schedule.boundary;
  }

  /** The largest sum of squares, or known variance, of any surviving pair. */
  protected abstract widestPair(): f64;

  @inline
  protected moveBoundary(): void {
    const n = this.samples.n;
    this.schedule.moveTo(n, this.updatesVariances ? n - 1 : max(1, this.settings.n0 - 1));
  }

  /** Once every surviving pair's triangle has closed, the survivors are tied and can never part. */
  @inline
  protected endIfTied(): void {
    if (this.samples.sum[0] === this.samples.sum[1]) this.endIfClosed();
  }

  private endIfClosed(): void {
    if (this.survivors.size < 2 || this.boundary.curved) return;
    const sums = extremes(this.samples.sum, this.survivors.size);
    if (Pair.first(sums) < Pair.second(sums) || this.boundary.at(this.widestPair()) > 0) return;
    this.notes |= Note.Tie;
    this.selectLeaders();
  }

  /** Fan and Hong's Theorem 3. */
  tolerance(): f64 {
    if (!this.boundary.curved) return NaN;
    this.moveBoundary();
    return this.boundary.at(this.widestPair()) / this.samples.n;
  }
}
