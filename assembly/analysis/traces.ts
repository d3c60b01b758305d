// The course of a few alternatives' observations, in little memory. Sums alone cannot show their order, or the shape
// of a difference between two alternatives.
import { Indices, Reals } from "../math/columns";
import { Statistic, Summaries } from "./summaries";

/** How many alternatives one set of traces can follow. */
export const MOST_TRACED: i32 = 16;
/** After the single observations, each block adds an eighth to the total, so this many reach beyond 10¹². */
const LONG_BLOCKS: i32 = 200;

/**
 * A trace is a row of sums over blocks of replications. The first `singles` blocks hold one observation each. Every
 * trace starts at the replication `from`, so the blocks of any two match. Values are less their alternative's origin.
 */
@final
export class Traces {
  size: i32 = 0;
  from: f64 = 0;
  /** By slot: the alternative, and how many of its blocks are complete. */
  readonly id: Indices = Indices.zeros(MOST_TRACED);
  readonly blocks: Indices = Indices.zeros(MOST_TRACED);
  /** By id: 1 more than its slot, or 0 if it is not followed. */
  private readonly place: Indices;
  private readonly longEnds: Reals = Reals.zeros(LONG_BLOCKS);
  private readonly rows: Reals;

  constructor(
    readonly summaries: Summaries,
    readonly singles: i32,
  ) {
    this.place = Indices.zeros(summaries.k);
    this.rows = Reals.reserve(min(summaries.k, MOST_TRACED) * (singles + LONG_BLOCKS));
    let end = <f64>singles;
    for (let b = 0; b < LONG_BLOCKS - 1; b++) {
      end += floor(end / 8);
      this.longEnds[b] = end;
    }
    this.longEnds[LONG_BLOCKS - 1] = Infinity;
  }

  @inline
  row(slot: i32): Reals {
    return this.rows.from(slot * (this.singles + LONG_BLOCKS));
  }

  /** How many observations the blocks up to and including this one hold. */
  @inline
  endOf(block: i32): f64 {
    return block < this.singles ? block + 1 : this.longEnds[block - this.singles];
  }

  /** Follows nobody, until `follow` adds those to be followed from this replication on. */
  restart(from: f64): void {
    for (let slot = 0; slot < this.size; slot++) this.place[this.id[slot]] = 0;
    this.size = 0;
    this.from = from;
  }

  /** Its row is cleared as far as it has been observed, for a checkpoint to fill in. */
  follow(id: i32): void {
    const slot = this.size++;
    const length = this.summaries.column(Statistic.Count)[id] - this.from;
    let blocks = 0;
    while (this.endOf(blocks) <= length) blocks++;
    this.id[slot] = id;
    this.blocks[slot] = blocks;
    this.place[id] = slot + 1;
    this.row(slot).clear(blocks + 1);
  }

  @inline
  add(id: i32, replication: f64, x: f64): void {
    const slot = this.place[id] - 1;
    if (slot < 0 || replication < this.from) return;
    const row = this.row(slot);
    const block = this.blocks[slot];
    row[block] += x;
    if (replication - this.from + 1 < this.endOf(block)) return;
    this.blocks[slot] = block + 1;
    row[block + 1] = 0;
  }
}
