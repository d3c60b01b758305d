import type { Progress } from "../options/types.js";
import type { SelectionState } from "./state.js";

/** Finding a margin replays every duel, so it waits until the run has grown by this factor, or has another leader. */
const GROWTH = 1.05;

/** Says how far a selection has got. */
export class ProgressReporter {
  private last: Required<Progress> | undefined;

  constructor(private readonly state: SelectionState) {}

  now(): Progress {
    const { ledger, spec, done } = this.state;
    const { observations } = ledger.scalars;
    const [leader] = ledger.leaders(ledger.open ? (spec.top ?? 1) : 1);
    const progress = { observations, survivors: ledger.survivorCount, leader };
    if (!ledger.open) return progress;
    const { last } = this;
    // A margin that was true stays true.
    if (last?.leader === leader && observations < GROWTH * last.observations && !done)
      return { ...progress, within: last.within };
    this.last = { ...progress, within: ledger.open.within() };
    return { ...this.last };
  }
}
