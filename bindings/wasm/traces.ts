// The course of a few alternatives' observations, and what it shows of their differences.
import type { Pointer } from "./generated.js";
import { type Finding, findingAt } from "./shape.js";
import { inScratch, type Workspace } from "./workspace.js";

export { MOST_TRACED } from "./generated.js";

/** How many observations of an alternative are kept one by one: in a run, where checkpoints hold them; and of data in hand. */
const SINGLES_IN_A_RUN = 256;
const SINGLES_IN_HAND = 4096;

/** Each followed alternative has a row of sums, over blocks of replications that start at `from`. */
export interface SavedTraces {
  from: number;
  index: number[];
  sums: number[][];
}

export class Traces {
  readonly pointer: Pointer;
  private readonly differences: Pointer;

  /** @param isRelative Whether alternatives are compared by their ratio. */
  constructor(
    private readonly space: Workspace,
    summaries: Pointer,
    isRelative: boolean,
    singles: number = SINGLES_IN_A_RUN,
  ) {
    this.pointer = space.engine.createTraces(summaries, singles);
    this.differences = space.engine.createDifferences(this.pointer, isRelative);
  }

  /** `share` is the part of each test's level to use. */
  finding(leader: number, needsSymmetry: boolean, share: number): Finding | undefined {
    return findingAt(this.space, this.space.engine.differencesFinding(this.differences, leader, needsSymmetry, share));
  }

  /** Whether the outputs of the leader, or else of the one that was followed longest, have a trend of their own. */
  hasDrift(leader: number, share: number): boolean {
    return this.space.engine.differencesHaveDrift(this.differences, leader, share) === 1;
  }

  private row(slot: number): Float64Array {
    const { engine } = this.space;
    return this.space.reals(engine.tracesRow(this.pointer, slot), engine.tracesRowLength(this.pointer, slot));
  }

  /** Nothing if nobody is followed. */
  save(): SavedTraces | undefined {
    const { engine } = this.space;
    const index = [...this.space.indices(engine.tracesIds(this.pointer), engine.tracesSize(this.pointer))];
    if (index.length === 0) return undefined;
    return { from: engine.tracesFrom(this.pointer), index, sums: index.map((_, slot) => [...this.row(slot)]) };
  }

  /** The alternatives' counts must be in place. Returns whether the rows fit them. */
  load({ from, index, sums }: SavedTraces = { from: 0, index: [], sums: [] }): boolean {
    this.space.engine.tracesRestart(this.pointer, from);
    return index.every((id, slot) => {
      this.space.engine.tracesFollow(this.pointer, id);
      if (this.row(slot).length !== sums[slot].length) return false;
      this.row(slot).set(sums[slot]);
      return true;
    });
  }
}

/** Streaks or a trend in the differences between at most `MOST_TRACED` samples, the first of which leads. */
export function examineOrder(samples: readonly ArrayLike<number>[]): Finding | undefined {
  const longest = samples.reduce((most, sample) => Math.max(most, sample.length), 0);
  return inScratch(8 * (longest + (samples.length + 3) * SINGLES_IN_HAND), (space) => {
    const { engine } = space;
    const summaries = engine.createSummaries(samples.length);
    const traces = new Traces(space, summaries, false, SINGLES_IN_HAND);
    const values = engine.allocateReals(longest);
    samples.forEach((sample, index) => {
      space.reals(values, sample.length).set(sample);
      engine.tracesFollow(traces.pointer, index);
      engine.tracesAdd(traces.pointer, index, values, sample.length);
      engine.summariesAdd(summaries, index, values, sample.length);
    });
    return traces.finding(0, false, 1);
  });
}
