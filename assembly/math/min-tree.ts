import { Indices, Reals } from "./columns";
import { Pair } from "./pair";

const MOST_LEVELS: i32 = 10;

/** Operations on a node's eight children. */
class Eight {
  @inline
  static least(children: Reals): f64 {
    return Pair.least(
      f64x2.pmin(f64x2.pmin(children.pair(0), children.pair(2)), f64x2.pmin(children.pair(4), children.pair(6))),
    );
  }

  /** One bit for each child that is at most `limit`. */
  @inline
  static atMost(children: Reals, limit: v128): i32 {
    const low = v128.shuffle<i32>(f64x2.le(children.pair(0), limit), f64x2.le(children.pair(2), limit), 0, 2, 4, 6);
    const high = v128.shuffle<i32>(f64x2.le(children.pair(4), limit), f64x2.le(children.pair(6), limit), 0, 2, 4, 6);
    return i32x4.bitmask(low) | (i32x4.bitmask(high) << 4);
  }
}

/** A tournament of eight-way minima over an array: O(n) to build, O(log n) to find or change an entry. */
@final
export class MinTree {
  /** Fill these, then call `build`. */
  readonly leaves: Reals;
  minimum: f64 = Infinity;
  /** Level 0 is the leaves; the top level has at most eight entries. */
  private readonly levelStart: Indices = Indices.zeros(MOST_LEVELS);
  private top: i32 = 0;
  /** The nodes that `collect` opened, laid out like the levels. */
  private readonly opened: Indices;
  private readonly openedCount: Indices = Indices.zeros(MOST_LEVELS);

  constructor(capacity: i32) {
    const nodes = capacity + capacity / 7 + 16 * MOST_LEVELS;
    this.leaves = Reals.zeros(nodes);
    this.opened = Indices.zeros(nodes - capacity);
    for (let level = 1, size = capacity; level < MOST_LEVELS; level++) {
      size = (size + 7) >> 3;
      this.levelStart[level] = this.levelStart[level - 1] + 8 * size;
    }
  }

  @inline
  private level(level: i32): Reals {
    return this.leaves.from(this.levelStart[level]);
  }

  build(length: i32): void {
    let level = 0;
    for (let size = length; ; level++) {
      const children = this.level(level);
      for (let i = size; (i & 7) !== 0; i++) children[i] = Infinity;
      if (size <= 8) break;
      size = (size + 7) >> 3;
      const parents = this.level(level + 1);
      for (let i = 0; i < size; i++) parents[i] = Eight.least(children.from(8 * i));
    }
    this.top = level;
    this.minimum = Eight.least(this.level(level));
  }

  firstMinimum(): i32 {
    const minimum = f64x2.splat(this.minimum);
    let node = 0;
    for (let level = this.top; level >= 0; level--) {
      node = 8 * node + ctz(Eight.atMost(this.level(level).from(8 * node), minimum));
    }
    return node;
  }

  lastMinimum(): i32 {
    const minimum = f64x2.splat(this.minimum);
    let node = 0;
    for (let level = this.top; level >= 0; level--) {
      node = 8 * node + 31 - clz(Eight.atMost(this.level(level).from(8 * node), minimum));
    }
    return node;
  }

  remove(position: i32): void {
    let least = Infinity;
    for (let level = 0, node = position; level <= this.top; level++, node >>= 3) {
      const entries = this.level(level);
      entries[node] = least;
      least = Eight.least(entries.from(node & ~7));
    }
    this.minimum = least;
  }

  /** Removes the first minimum, and returns its position. */
  pop(): i32 {
    const position = this.firstMinimum();
    this.remove(position);
    return position;
  }

  /** Lists, in order, the positions of the leaves that are at most `limit`; returns how many. */
  collect(limit: f64, positions: Indices): i32 {
    const limits = f64x2.splat(limit);
    let count = 1;
    this.openedAt(this.top)[0] = 0;
    for (let level = this.top; level >= 0; level--) {
      const entries = this.level(level);
      const parents = this.openedAt(level);
      const children = level === 0 ? positions : this.openedAt(level - 1);
      this.openedCount[level] = count;
      let found = 0;
      for (let i = 0; i < count; i++) {
        const first = 8 * parents[i];
        for (let bits = Eight.atMost(entries.from(first), limits); bits !== 0; bits &= bits - 1) {
          children[found++] = first + ctz(bits);
        }
      }
      count = found;
    }
    return count;
  }

  /** Repairs the tree after the leaves listed by `collect` have changed. */
  repairCollected(): void {
    for (let level = 0; level < this.top; level++) {
      const children = this.level(level);
      const parents = this.level(level + 1);
      const nodes = this.openedAt(level);
      for (let i = 0, count = this.openedCount[level]; i < count; i++) {
        parents[nodes[i]] = Eight.least(children.from(8 * nodes[i]));
      }
    }
    this.minimum = Eight.least(this.level(this.top));
  }

  @inline
  private openedAt(level: i32): Indices {
    return changetype<Indices>(this.opened.address + ((<usize>(this.levelStart[level] >> 3)) << 2));
  }
}
