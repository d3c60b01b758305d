import { Indices, Reals } from "./columns";
import { Pair } from "./pair";

const MOST_LEVELS: i32 = 10;

/** An array, and above it levels in which each entry is the least of eight in the level below. */
@final
export class Levels {
  readonly leaves: Reals;
  top: i32 = 0;
  private readonly start: Indices = Indices.zeros(MOST_LEVELS);

  constructor(capacity: i32) {
    this.leaves = Reals.zeros(capacity + capacity / 7 + 16 * MOST_LEVELS);
    for (let level = 1, size = capacity; level < MOST_LEVELS; level++) {
      size = (size + 7) >> 3;
      this.start[level] = this.start[level - 1] + 8 * size + 2;
    }
  }

  @inline
  static leastOfEight(values: Reals): f64 {
    return Pair.least(
      f64x2.pmin(f64x2.pmin(values.pair(0), values.pair(2)), f64x2.pmin(values.pair(4), values.pair(6))),
    );
  }

  @inline
  at(level: i32): Reals {
    return this.leaves.from(this.start[level]);
  }

  /** Adds levels until one has at most `widest` entries, and returns how many it has. */
  build(length: i32, widest: i32): i32 {
    let size = length;
    for (this.top = 0; ; this.top++) {
      const children = this.at(this.top);
      for (let i = size; (i & 7) !== 0; i++) children[i] = Infinity;
      if (size <= widest) break;
      size = (size + 7) >> 3;
      const parents = this.at(this.top + 1);
      for (let i = 0; i < size; i++) parents[i] = Levels.leastOfEight(children.from(8 * i));
    }
    return size;
  }
}

/** A tournament over an array: O(n) to build, and O(log n) to find or remove the least entry. */
@final
export class MinTree {
  /** Fill these, then call `build`. */
  readonly leaves: Reals;
  minimum: f64 = Infinity;
  private readonly levels: Levels;

  constructor(capacity: i32) {
    const levels = new Levels(capacity);
    this.levels = levels;
    this.leaves = levels.leaves;
  }

  build(length: i32): void {
    this.levels.build(length, 8);
    this.minimum = Levels.leastOfEight(this.levels.at(this.levels.top));
  }

  /** The position of the minimum: the first of equals, or the last. */
  @inline
  find(last: bool): i32 {
    const minimum = f64x2.splat(this.minimum);
    let node = 0;
    for (let level = this.levels.top; level >= 0; level--) {
      const children = this.levels.at(level).from(8 * node);
      const low = Pair.fourAtMost(children.pair(0), children.pair(2), minimum);
      const mask = low | (Pair.fourAtMost(children.pair(4), children.pair(6), minimum) << 4);
      node = 8 * node + (last ? 31 - clz(mask) : ctz(mask));
    }
    return node;
  }

  remove(position: i32): void {
    let least = Infinity;
    for (let level = 0, node = position; level <= this.levels.top; level++, node >>= 3) {
      const entries = this.levels.at(level);
      entries[node] = least;
      least = Levels.leastOfEight(entries.from(node & ~7));
    }
    this.minimum = least;
  }

  /** Removes the first minimum, and returns its position. */
  pop(): i32 {
    const position = this.find(false);
    this.remove(position);
    return position;
  }
}
