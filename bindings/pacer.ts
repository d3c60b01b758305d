/** The longest that work holds the event loop, in milliseconds, unless one step of it takes longer. */
const SLICE = 10;

/** Resolves after timers, messages and rendering have had a turn. Unlike `setTimeout`, it is never throttled. */
export function nextTask(): Promise<void> {
  const { setImmediate } = globalThis as { setImmediate?: (task: () => void) => void };
  return new Promise((resolve) => {
    if (setImmediate) return setImmediate(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener("message", () => {
      port1.close();
      resolve();
    });
    port1.start();
    port2.postMessage(null);
  });
}

/** Tells a long loop when to let the event loop run. */
export class Pacer {
  private sliceStart: number = performance.now();
  private lastLook: number = this.sliceStart;
  /** The clock costs as much as a trivial step, so it is read once in `stride` of those. */
  private stride: number = 1;
  private countdown: number = 1;

  isDue(): boolean {
    if (--this.countdown > 0) return false;
    const now = performance.now();
    this.stride = now - this.lastLook < 0.05 ? Math.min(2 * this.stride, 32) : 1;
    this.countdown = this.stride;
    this.lastLook = now;
    return now - this.sliceStart >= SLICE;
  }

  /** Like `isDue`, but always reads the clock. */
  isOverdue(): boolean {
    return performance.now() - this.sliceStart >= SLICE;
  }

  async rest(): Promise<void> {
    await nextTask();
    this.sliceStart = performance.now();
  }
}
