// WebAssembly cannot ask for memory ahead of time. But loads that need nothing from each other all wait for it at once,
// so touching what a slow loop is about to read spares that loop a wait for each line of the cache.
import { Reals } from "./columns";

/** In numbers. */
export const CACHE_LINE: i32 = 8;
const TOUCHED: usize = memory.data(4);

/** Loads from every line that holds an entry from one place up to another. The result must reach `keepTouched`. */
export function touch(values: Reals, from: i32, end: i32): i32 {
  let bits = load<i32>(values.from(end - 1).address);
  for (let n = from; n < end; n += CACHE_LINE) bits |= load<i32>(values.from(n).address);
  return bits;
}

/** Without it, the loads would be optimised away. */
export function keepTouched(bits: i32): void {
  store<i32>(TOUCHED, bits);
}
