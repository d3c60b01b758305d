// The heap is a bump allocator, and holds all of the engine's state. So the host can copy a heap
// out, use the engine for something else, and later copy it back to the same addresses.
import { noteUsed, Reals } from "./math/columns";

export function allocateReals(length: i32): Reals {
  return Reals.zeros(length);
}

/** Discards everything; returns the address at which the heap starts. */
export function resetHeap(): usize {
  noteUsed(heapEnd());
  heap.reset();
  return __heap_base;
}

/** The address past everything allocated so far. */
export function heapEnd(): usize {
  const end = heap.alloc(0);
  heap.free(end);
  return end;
}

/** Makes room for a heap that is about to be copied back, and has the allocator go on from its end. */
export function restoreHeap(end: usize): void {
  resetHeap();
  const start = heapEnd();
  // The allocator puts a block's size in the four bytes before it.
  if (end > start) heap.alloc(end - start - 4);
}
