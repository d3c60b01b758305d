interface Handled {
  /** Node has no public way to make a stream wait. A file has no handle, and always waits. */
  _handle?: { setBlocking?(isBlocking: boolean): void };
}

/**
 * Makes writes to standard output and error wait for a slow reader. Otherwise, once a pipe is full, a module's direct
 * write is cut short or fails with EAGAIN, and what it logs piles up in memory. Node turns the waiting off when it
 * first opens a stream, for every process that shares the pipe. So each of those must call this before a module runs.
 */
export function blockOnOutput(): void {
  for (const stream of [process.stdout, process.stderr]) (stream as Handled)._handle?.setBlocking?.(true);
}
