// Fills idle slots with the calls that later stages will most probably need. The intake hands answers to the procedure
// in its own order, so only the number of calls differs from a serial run.

import type { Call } from "../work/units.js";
import { Rounds } from "./rounds.js";
import type { Run } from "./run.js";
import type { SelectionState } from "./state.js";

/** Calls ahead of the procedure, for each slot. More would ride out slower calls, and waste more at each elimination. */
const DEPTH = 2;
/** An unpaired duel's stages vary more, so more of its guesses wait before they are needed. */
const UNPAIRED_DEPTH = 3;
/** Stands in for a concurrency without a limit. */
const MOST_SLOTS = 10_000;

/** The next call to make ahead, while one stage lasts. */
class Guesses {
  private readonly survivors: number[];
  /** By index: the count that it will have when the stage ends. */
  private readonly due: number[];
  private readonly most: number;
  private readonly depth: number;
  private ahead: number = 0;

  constructor(
    state: SelectionState,
    private readonly issued: readonly number[],
  ) {
    const owed = state.ledger.column("owed");
    this.due = state.ledger.column("count").map((count, i) => count + owed[i]);
    this.most = state.spec.items ?? Infinity;
    this.depth = state.ledger.open && !state.spec.paired ? UNPAIRED_DEPTH : DEPTH;
    this.survivors = state.survivors();
    for (const index of this.survivors) this.ahead += Math.max(0, issued[index] - this.due[index]);
  }

  /** Rules keep their counts in roughly the same proportions, so it is the survivor that is least ahead of its own. */
  next(slots: number, hasFailed: (index: number) => boolean): number | undefined {
    if (this.ahead >= this.depth * slots) return undefined;
    let [found, least] = [-1, Infinity];
    for (const index of this.survivors) {
      const next = Math.max(this.issued[index], this.due[index]);
      const share = (next + 1) / this.due[index];
      if (share < least && next < this.most && !hasFailed(index)) [found, least] = [index, share];
    }
    this.ahead++;
    return found < 0 ? undefined : found;
  }
}

/** Where calls are made. */
export interface Caller {
  /** It may change as workers come and go. */
  slots(): number;
  /** How many of a stage's calls may travel together. A guess always goes alone, so that it can hold up no other call. */
  groupSize(): number;
  /** Makes the calls in turn, and has the run track them. */
  start(calls: Turn[]): void;
}

type Turn = Pick<Call, "index" | "replication">;

export async function sampleAhead(run: Run, caller: Caller): Promise<void> {
  const { state, intake } = run;
  const { maxObservations = Infinity } = state.spec;
  /** By index: every earlier replication is in hand or in flight. */
  const issued = state.ledger.column("count");
  state.callsMade = state.ledger.scalars.observations + state.unused;

  /** A stage is taken whole or not at all, as in a serial run, so what is claimed at the budget still holds. */
  function canAffordStage(): boolean {
    if (state.callsMade + state.ledger.stageTotal <= maxObservations) return true;
    let total = state.callsMade;
    const calls = new Rounds().restart((requests) => state.ledger.listRequests("open", requests));
    while (calls.advance())
      if (calls.replication >= issued[calls.index] && intake.isWanted(calls.index, calls.replication)) total++;
    return total <= maxObservations;
  }

  /** Returns whether the call is yet to be made, and counts it if so. */
  function claim(index: number, replication: number): boolean {
    if (replication < issued[index]) return false;
    issued[index] = replication + 1;
    if (!intake.isWanted(index, replication)) return false;
    state.callsMade++;
    return true;
  }

  function nextGroup(calls: Rounds): Turn[] {
    const group: Turn[] = [];
    for (const size = caller.groupSize(); (group.length === 0 || group.length < size) && calls.advance(); )
      if (claim(calls.index, calls.replication)) group.push({ index: calls.index, replication: calls.replication });
    return group;
  }

  function guess(index: number): void {
    const replication = Math.max(issued[index], state.ledger.entry("count", index));
    if (claim(index, replication)) caller.start([{ index, replication }]);
  }

  while (!state.done && !run.error) {
    state.isSpent = !canAffordStage();
    if (state.isSpent) return;
    const calls = intake.beginStageWithCalls();
    let guesses: Guesses | undefined;
    while (intake.isWaiting && !run.error) {
      const slots = Math.min(MOST_SLOTS, caller.slots());
      if (run.mustPause(slots)) await run.pause(slots);
      if (!intake.isWaiting || run.error) break;
      const group = nextGroup(calls);
      if (group.length > 0) {
        caller.start(group);
        continue;
      }
      const mayGuess = state.callsMade < maxObservations && intake.anyWorked;
      if (mayGuess) guesses ??= new Guesses(state, issued);
      const index = mayGuess ? guesses?.next(slots, (i) => intake.hasFailed(i)) : undefined;
      if (index !== undefined) guess(index);
      else if (run.inFlight > 0) await run.pause(run.inFlight);
      else break;
    }
    run.endStage();
  }
}
