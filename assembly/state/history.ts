// Every alternative's observations, in pages that double in length. Nothing is ever moved, and a long run of
// observations lies in one piece, where a vector loop and the processor's prefetcher can stream through it.
import { CACHE_LINE, keepTouched, touch } from "../math/cache";
import { Indices, Reals, unset } from "../math/columns";
import { Arrivals } from "./arrivals";

/** The first two pages hold 2 to this power each. */
const FIRST_PAGE_BITS: i32 = 4;
const MOST_PAGES: i32 = 32 - FIRST_PAGE_BITS;
/** The processor fetches a longer run by itself. */
const MOST_FETCHED: i32 = 2048;
/** The observations of fewer alternatives than this are likely to be in the cache. */
const FEWEST_TO_FETCH: i32 = 512;

/** All the pages of one length. */
@final
class Shelf {
  /** By id: an address that is offset, so that an observation's number is its index. */
  readonly pages: Indices;
  /** The addresses of all that were ever made, and then 0. */
  private readonly made: Indices;
  used: i32 = 0;

  constructor(k: i32) {
    this.pages = Indices.zeros(k);
    this.made = Indices.zeros(k);
  }

  /** Gives an alternative the page for its observations from one number up to another. */
  lend(id: i32, from: i32, end: i32): Reals {
    if (this.made[this.used] === 0) this.made[this.used] = <i32>heap.alloc((<usize>(end - from)) << 3);
    const page = Reals.at(<usize>this.made[this.used++]).from(-from);
    this.pages[id] = <i32>page.address;
    return page;
  }
}

/** All that changes when an alternative is observed, side by side. */
@unmanaged
@final
export class Row {
  /** Its first observation; and the sum and the squares of the differences from that. */
  origin: f64 = 0;
  sum: f64 = 0;
  squares: f64 = 0;
  length: i32 = 0;
  /** The page that holds its last observation. */
  page: Reals = unset<Reals>();

  @inline
  static at(rows: usize, id: i32): Row {
    return changetype<Row>(rows + <usize>id * offsetof<Row>());
  }

  /** Takes the values from one place up to another. They must fit its page. */
  @inline
  add(values: Reals, from: i32, end: i32): void {
    const origin = this.origin;
    const page = this.page.from(this.length - from);
    let sum = this.sum;
    let squares = this.squares;
    let n = from;
    do {
      const x = values[n];
      page[n] = x;
      sum += x - origin;
      squares += (x - origin) * (x - origin);
    } while (++n < end);
    this.sum = sum;
    this.squares = squares;
    this.length += end - from;
  }

  get mean(): f64 {
    return this.origin + this.sum / this.length;
  }

  get variance(): f64 {
    return max(0, this.squares - (this.sum * this.sum) / this.length) / (this.length - 1);
  }
}

@final
export class History {
  /** The address of the first `Row`. */
  readonly rows: usize;
  /** The address of each shelf, or 0 until it is needed. */
  private readonly shelves: Indices = Indices.zeros(MOST_PAGES);
  /** Scratch space for one number. */
  private readonly spare: Reals = Reals.zeros(1);

  constructor(private readonly k: i32) {
    this.rows = Reals.zeros((k * <i32>offsetof<Row>()) >> 3).address;
  }

  @inline
  private static shelfOf(n: i32): i32 {
    return 32 - clz(n >> FIRST_PAGE_BITS);
  }

  /** The first observation after n that is on another page. */
  @inline
  static endOfPage(n: i32): i32 {
    return (1 << FIRST_PAGE_BITS) << History.shelfOf(n);
  }

  /** Forgets every observation. Their pages are used again. */
  clear(): void {
    memory.fill(this.rows, 0, <usize>this.k * offsetof<Row>());
    for (let s = 0; this.shelves[s] !== 0; s++) changetype<Shelf>(this.shelves[s]).used = 0;
  }

  @inline
  rowOf(id: i32): Row {
    return Row.at(this.rows, id);
  }

  @inline
  lengthOf(id: i32): i32 {
    return this.rowOf(id).length;
  }

  /** Its entry n is observation n, and so on up to `endOfPage(n)`. */
  @inline
  pageOf(id: i32, n: i32): Reals {
    return Reals.at(<usize>changetype<Shelf>(this.shelves[History.shelfOf(n)]).pages[id]);
  }

  @inline
  valueAt(id: i32, n: i32): f64 {
    return this.pageOf(id, n)[n];
  }

  /** Stores them all, and writes the new lengths in `counts`. The inner loop makes no call, so it stays in registers. */
  keep(arrivals: Arrivals, counts: Reals): void {
    const runs = arrivals.runs;
    let run = 0;
    let from = 0;
    for (;;) {
      const ids = arrivals.ids;
      const lengths = arrivals.lengths;
      const values = arrivals.values;
      const rows = this.rows;
      for (;;) {
        const row = Row.at(rows, ids[run]);
        const length = row.length + lengths[run];
        if (row.length === 0 || length > History.endOfPage(row.length - 1)) break;
        row.add(values, from, from + lengths[run]);
        counts[ids[run]] = length;
        from += lengths[run];
        if (++run === runs) return;
      }
      this.addAcrossPages(ids[run], values.from(from), lengths[run]);
      counts[ids[run]] = this.lengthOf(ids[run]);
      from += lengths[run];
      if (++run === runs) return;
    }
  }

  append(id: i32, x: f64): void {
    this.spare[0] = x;
    this.addAcrossPages(id, this.spare, 1);
  }

  /** Sets observation n, which may be the next. An earlier one's change does not reach the sums. */
  write(id: i32, n: i32, x: f64): void {
    if (n === this.lengthOf(id)) this.append(id, x);
    else this.pageOf(id, n)[n] = x;
  }

  private addAcrossPages(id: i32, values: Reals, count: i32): void {
    const row = this.rowOf(id);
    if (row.length === 0) row.origin = values[0];
    for (let from = 0; from < count; ) {
      const n = row.length;
      const s = History.shelfOf(n);
      if (this.shelves[s] === 0) this.shelves[s] = changetype<i32>(new Shelf(this.k));
      if (s !== History.shelfOf(n - 1)) row.page = changetype<Shelf>(this.shelves[s]).lend(id, n, History.endOfPage(n));
      const end = min(count, from + History.endOfPage(n) - n);
      row.add(values, from, end);
      from = end;
    }
  }

  /** Brings observations into the cache. */
  @inline
  fetch(id: i32, from: i32, end: i32): void {
    if (this.k >= FEWEST_TO_FETCH && end - from > CACHE_LINE) this.touchPages(id, from, min(end, from + MOST_FETCHED));
  }

  private touchPages(id: i32, from: i32, end: i32): void {
    let bits = 0;
    for (let n = from; n < end; n = History.endOfPage(n))
      bits |= touch(this.pageOf(id, n), n, min(end, History.endOfPage(n)));
    keepTouched(bits);
  }
}
