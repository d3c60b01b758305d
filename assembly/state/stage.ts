import { Indices, Reals, unset } from "../math/columns";
import { Offer } from "./offer";

/**
 * What a procedure needs next, and the place where its driver answers. Request r asks the system at
 * `positionAt(r)` for `countAt(r)` observations; the answer is their sum and their squared
 * deviations from their own mean. Requests are in order of position.
 */
@final
export class Stage {
  size: i32 = 0;
  total: f64 = 0;
  /** The count asked of every survivor, or 0 when the requests are listed. */
  each: f64 = 0;
  readonly position: Indices;
  readonly count: Reals;
  readonly sum: Reals;
  readonly squares: Reals;
  /** Where a later stage with `each` = 1 is answered. Its offsets are `sum`, unless the driver replaces them. */
  readonly offer: Offer;
  /** Some rules also need the first stage's observations: one row per id, less that id's `rowOrigin`. */
  rows: Reals | null = null;
  rowOrigin: Reals = unset<Reals>();
  rowStride: i32 = 0;

  constructor(k: i32) {
    this.position = Indices.zeros(k);
    this.count = Reals.zeros(k);
    const sum = Reals.zeros(k);
    this.sum = sum;
    this.offer = new Offer(sum, k);
    this.squares = Reals.zeros(k);
  }

  keepRows(k: i32, length: i32): void {
    this.rowStride = (length + 1) & ~1;
    this.rows = Reals.zeros(k * this.rowStride);
    this.rowOrigin = Reals.zeros(k);
  }

  @inline
  askEveryone(survivors: i32, count: f64): void {
    this.size = survivors;
    this.each = count;
    this.total = count * survivors;
  }

  @inline
  askNobody(): void {
    this.size = 0;
    this.each = 0;
    this.total = 0;
  }

  /** Asks for this count at each of the first `size` entries of `position`. */
  @inline
  askEachListed(size: i32, count: f64): void {
    this.count.fillPairs(count, size);
    this.size = size;
    this.each = 0;
    this.total = count * size;
  }

  /** Adds a request, after `askNobody`, unless it is for nothing. */
  @inline
  ask(position: i32, count: f64): void {
    if (count > 0) {
      this.position[this.size] = position;
      this.count[this.size++] = count;
      this.total += count;
    }
  }

  @inline
  positionAt(request: i32): i32 {
    return this.each > 0 ? request : this.position[request];
  }

  @inline
  countAt(request: i32): f64 {
    return this.each > 0 ? this.each : this.count[request];
  }

  @inline
  row(id: i32): Reals {
    return changetype<Reals>(this.rows).from(id * this.rowStride);
  }
}
