// Every alternative's observations, in pages that are linked in order. It grows as they come, and wastes no memory.
import { Indices, Reals } from "../math/columns";

/** A power of two. */
export const PAGE_LENGTH: i32 = 32;

/** A page starts with two addresses: the same alternative's next page, and the next page that was ever made. */
const NEXT: usize = 0;
const NEXT_MADE: usize = 4;
const VALUES: usize = 16;

/** A page's address. A reader keeps the one that holds its last observation, and turns it when it is used up. */
export type Page = usize;

@final
export class History {
  /** By id: the address of its first page. So an entry can be turned like a page, before the first observation. */
  private readonly cover: Indices;
  private readonly last: Indices;
  private readonly count: Indices;
  /** The first of all pages, and the one that was last handed out. */
  private readonly root: Page = History.make(0);
  private latest: Page = 0;

  constructor(private readonly k: i32) {
    this.cover = Indices.zeros(k);
    this.last = Indices.zeros(k);
    this.count = Indices.zeros(k);
  }

  private static make(length: i32): Page {
    const page = heap.alloc(VALUES + ((<usize>length) << 3));
    store<u64>(page, 0);
    return page;
  }

  /** Forgets every observation. Their pages are used again. */
  clear(): void {
    this.latest = this.root;
    this.count.clear(this.k);
    for (let id = 0; id < this.k; id++) this.last[id] = <i32>this.coverOf(id);
  }

  @inline
  coverOf(id: i32): Page {
    return this.cover.address + ((<usize>id) << 2) - NEXT;
  }

  /** The page that holds observation n, given the one that held observation n − 1. */
  @inline
  static pageAt(page: Page, n: i32): Page {
    return (n & (PAGE_LENGTH - 1)) === 0 ? load<usize>(page, NEXT) : page;
  }

  @inline
  static valueAt(page: Page, n: i32): f64 {
    return load<f64>(page + ((<usize>(n & (PAGE_LENGTH - 1))) << 3), VALUES);
  }

  @inline
  lengthOf(id: i32): i32 {
    return this.count[id];
  }

  /** Returns how many it had before. */
  @inline
  append(id: i32, x: f64): i32 {
    const n = this.count[id];
    if ((n & (PAGE_LENGTH - 1)) === 0) this.extend(id);
    store<f64>(<usize>this.last[id] + ((<usize>(n & (PAGE_LENGTH - 1))) << 3), x, VALUES);
    this.count[id] = n + 1;
    return n;
  }

  /** Sets observation n, which may be the next. `page` held the one before; returns the page that holds this one. */
  write(id: i32, page: Page, n: i32, x: f64): Page {
    if (n === this.count[id]) this.append(id, x);
    const current = History.pageAt(page, n);
    store<f64>(current + ((<usize>(n & (PAGE_LENGTH - 1))) << 3), x, VALUES);
    return current;
  }

  private extend(id: i32): void {
    if (load<usize>(this.latest, NEXT_MADE) === 0) store<usize>(this.latest, History.make(PAGE_LENGTH), NEXT_MADE);
    this.latest = load<usize>(this.latest, NEXT_MADE);
    store<usize>(<usize>this.last[id], this.latest, NEXT);
    this.last[id] = <i32>this.latest;
  }

  /** Copies out `length` observations, from a multiple of `PAGE_LENGTH` on. `page` held the one before; returns the last page. */
  read(page: Page, length: i32, out: Reals): Page {
    let current = page;
    for (let n = 0; n < length; n++) {
      current = History.pageAt(current, n);
      out[n] = History.valueAt(current, n);
    }
    return current;
  }
}
