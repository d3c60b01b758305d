// A clock that moves only when a function spends time, so that a timing has a known answer and takes none.
import { afterEach } from "vitest";

export interface Clock {
  /** In milliseconds. */
  now: number;
  /** A function that takes this many milliseconds. */
  spend(milliseconds: number | (() => number)): () => number;
}

afterEach(() => void Reflect.deleteProperty(performance, "now"));

/** Each reading takes `cost`, and is rounded down to a multiple of `step`, if there is one. */
export function simulatedClock({ step = 0, cost = 1e-5 } = {}): Clock {
  const clock: Clock = {
    now: 0,
    spend: (milliseconds) => () => {
      clock.now += typeof milliseconds === "number" ? milliseconds : milliseconds();
      return clock.now;
    },
  };
  const read = (): number => {
    clock.now += cost;
    return step > 0 ? step * Math.floor(clock.now / step) : clock.now;
  };
  // A spy would remember each of the millions of readings.
  Object.defineProperty(performance, "now", { value: read, configurable: true });
  return clock;
}
