import { Indices, Reals } from "../math/columns";
import { MinTree } from "../math/min-tree";

const MOST_COLUMNS: i32 = 16;

/**
 * The systems still in contention, packed at the front of parallel columns. A system's `id` is its
 * index among all k; its position changes. `drop` only marks a system, so that a screen can finish
 * on the systems that began it; `compact` then closes the gaps in every column.
 */
@final
export class Survivors {
  size: i32 = 0;
  readonly id: Indices;
  /**
   * With this, positions stay in the order of ids, which is how ties are broken. Without it, the
   * last system fills a gap in O(1): for outputs that cannot tie.
   */
  keepsOrder: bool = true;
  /** Ids in order of elimination, and the level (k − s + 1) at which each went. */
  readonly eliminated: Indices;
  readonly level: Indices;
  eliminatedCount: i32 = 0;

  private readonly marked: Indices;
  private readonly dropped: Indices;
  private droppedCount: i32 = 0;
  private readonly reals: Indices = Indices.zeros(MOST_COLUMNS);
  private realCount: i32 = 0;
  private readonly indices: Indices = Indices.zeros(MOST_COLUMNS);
  private indexCount: i32 = 0;

  constructor(readonly k: i32) {
    this.id = Indices.zeros(k);
    this.eliminated = Indices.zeros(k);
    this.level = Indices.zeros(k);
    this.marked = Indices.zeros(k);
    this.dropped = Indices.zeros(k);
    this.indices[this.indexCount++] = <i32>this.id.address;
  }

  /** A new column whose entries follow their systems. */
  column(): Reals {
    return this.carry(Reals.zeros(this.k));
  }

  carry(column: Reals): Reals {
    this.reals[this.realCount++] = <i32>column.address;
    return column;
  }

  indexColumn(): Indices {
    const column = Indices.zeros(this.k);
    this.indices[this.indexCount++] = <i32>column.address;
    return column;
  }

  reset(): void {
    this.size = this.k;
    this.eliminatedCount = 0;
    for (let i = 0; i < this.k; i++) this.id[i] = i;
  }

  /** How many have not been dropped. */
  @inline
  get remaining(): i32 {
    return this.size - this.droppedCount;
  }

  @inline
  get hasGaps(): bool {
    return this.droppedCount > 0;
  }

  @inline
  isDropped(position: i32): bool {
    return this.marked[position] !== 0;
  }

  /** Drops a system at the level at which the screen began, along with any others of that screen. */
  @inline
  drop(position: i32): void {
    this.dropFrom(position, this.size);
  }

  /** Drops a system at a level of its own. */
  @inline
  dropNext(position: i32): void {
    this.dropFrom(position, this.remaining);
  }

  private dropFrom(position: i32, contenders: i32): void {
    this.marked[position] = 1;
    this.dropped[this.droppedCount++] = position;
    this.level[this.eliminatedCount] = this.k - contenders + 1;
    this.eliminated[this.eliminatedCount++] = this.id[position];
  }

  /** Counts the eliminations from number `first` on as the first screen's, which was made in two parts. */
  joinFirstLevel(first: i32): void {
    for (let i = first; i < this.eliminatedCount; i++) this.level[i] = 1;
  }

  /** Keeps the `count` systems with the least keys, which are the tree's leaves. Ties go to the first. */
  keepLeast(tree: MinTree, count: i32): void {
    tree.build(this.size);
    for (let i = 0; i < count; i++) tree.pop();
    for (let p = 0; p < this.size; p++) if (tree.leaves[p] !== Infinity) this.drop(p);
    this.compact();
  }

  compact(): void {
    if (this.droppedCount === 0) return;
    if (this.keepsOrder) this.slideDown();
    else this.fillFromEnd();
    this.droppedCount = 0;
  }

  private slideDown(): void {
    let kept = this.size;
    for (let i = 0; i < this.droppedCount; i++) kept = min(kept, this.dropped[i]);
    for (let p = kept; p < this.size; p++) {
      if (this.isDropped(p)) {
        this.marked[p] = 0;
        continue;
      }
      const first = p;
      while (p + 1 < this.size && !this.isDropped(p + 1)) p++;
      this.moveRun(kept, first, p + 1 - first);
      kept += p + 1 - first;
    }
    this.size = kept;
  }

  private fillFromEnd(): void {
    const kept = this.remaining;
    let last = this.size - 1;
    for (let i = 0; i < this.droppedCount; i++) {
      if (this.dropped[i] >= kept) continue;
      while (this.isDropped(last)) last--;
      this.move(this.dropped[i], last--);
    }
    for (let i = 0; i < this.droppedCount; i++) this.marked[this.dropped[i]] = 0;
    this.size = kept;
  }

  private moveRun(to: i32, from: i32, length: i32): void {
    if (length <= 16) {
      for (let i = 0; i < length; i++) this.move(to + i, from + i);
      return;
    }
    for (let c = 0; c < this.realCount; c++) {
      const column = Reals.at(<usize>this.reals[c]);
      column.from(to).copy(column.from(from), length);
    }
    for (let c = 0; c < this.indexCount; c++) changetype<Indices>(this.indices[c]).moveDown(to, from, length);
  }

  @inline
  private move(to: i32, from: i32): void {
    for (let c = 0; c < this.realCount; c++) {
      const column = Reals.at(<usize>this.reals[c]);
      column[to] = column[from];
    }
    for (let c = 0; c < this.indexCount; c++) {
      const column = changetype<Indices>(this.indices[c]);
      column[to] = column[from];
    }
  }
}
