// What an open procedure offers besides: an answer at any stop, and the observations that it keeps.
import { BaselineVerdict, MOST_ARRIVALS, type Pointer } from "./generated.js";
import { namesOf, toArray } from "./layout.js";
import { allocating, type Workspace } from "./workspace.js";

/** Observations cross to and from the engine this many at a time. */
const CHUNK = MOST_ARRIVALS;

export interface Answer {
  /** How far behind the best those named can be. Infinite if nothing can be said yet. */
  within: number;
  /** By index. NaN for those that are named, infeasible or dropped. */
  couldLeadBy: number[];
  /** By index: how far each seems to be behind the last that is named. NaN if nothing is known. */
  behindBy: number[];
  baseline: keyof typeof BaselineVerdict;
}

export class OpenRule {
  private readonly chunk: Pointer;

  /** It allocates, so make it while the procedure is being set up. */
  constructor(
    private readonly space: Workspace,
    private readonly procedure: Pointer,
    private readonly ledger: Pointer,
    private readonly k: number,
  ) {
    this.chunk = space.engine.allocateReals(CHUNK);
  }

  /** The indices that it would name now, best first. */
  named(count: number): number[] {
    return toArray(this.space.indices(this.space.engine.openName(this.procedure), count));
  }

  /** It plays every duel once or twice. */
  within(): number {
    return this.space.engine.openAnswer(this.procedure, false);
  }

  /** It plays every duel a few times. */
  answer(): Answer {
    const { space, procedure } = this;
    const within = space.engine.openAnswer(procedure, true);
    return {
      within,
      couldLeadBy: toArray(space.reals(space.engine.openCouldLeadBy(procedure), this.k)),
      behindBy: toArray(space.reals(space.engine.openBehindBy(procedure), this.k)),
      baseline: namesOf(BaselineVerdict)[space.engine.openBaselineVerdict(procedure)],
    };
  }

  /** By index: the total of observations when it last left the contenders, or 0. */
  restedAt(): number[] {
    return toArray(this.space.reals(this.space.engine.openRestedAt(this.procedure), this.k));
  }

  /** Takes an alternative's next observation, asked for or not. Call `reopen` after the last. */
  give(index: number, value: number): void {
    allocating(() => this.space.engine.ledgerGive(this.ledger, index, value));
  }

  /** Gives up the stage under way, and judges all that is in hand afresh. */
  reopen(): void {
    this.space.engine.ledgerReopen(this.ledger);
  }

  /** An alternative's first `count` observations, each multiplied by `sign`. */
  observations(index: number, count: number, sign: number): number[] {
    const { space, procedure, chunk } = this;
    const values = new Array<number>(count);
    for (let from = 0; from < count; from += CHUNK) {
      const length = Math.min(CHUNK, count - from);
      space.engine.historyRead(procedure, index, from, length, chunk);
      const view = space.reals(chunk, length);
      for (let n = 0; n < length; n++) values[from + n] = sign * view[n] + 0;
    }
    return values;
  }

  /** Loading: puts back observations that the rest of the state has already taken in. */
  restore(index: number, values: readonly number[], sign: number): void {
    const { space, procedure, chunk } = this;
    for (let from = 0; from < values.length; from += CHUNK) {
      const view = space.reals(chunk, Math.min(CHUNK, values.length - from));
      for (let n = 0; n < view.length; n++) view[n] = sign * values[from + n];
      allocating(() => space.engine.historyRestore(procedure, index, chunk, view.length));
    }
  }
}
