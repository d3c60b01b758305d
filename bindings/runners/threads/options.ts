import type { HostUrl } from "../../options/host.js";
import { callback, expected, fieldsOf, wholeNumber } from "../../validate.js";

/** The options of `threadRunner`. */
export interface ThreadOptions {
  /** How many threads to start. Default: one for each core. */
  threads?: number | undefined;
  /** A module whose default export is a `simulate` function: a URL, or a path from the working directory or the page. */
  simulator?: string | HostUrl | undefined;
  /** Browsers only: starts a module Web Worker that calls `serve` from `select-best/worker`. */
  worker?: (() => { postMessage(message: unknown): void; terminate(): void }) | undefined;
}

export const MOST_THREADS = 1024;

export function threadOptionsFrom(options: ThreadOptions, cores: number): ThreadOptions & { threads: number } {
  const { threads = Math.min(cores, MOST_THREADS), simulator } = fieldsOf(options, "threadRunner", [
    "threads",
    "simulator",
    "worker",
  ]);
  if (simulator !== undefined && typeof simulator !== "string" && !(simulator instanceof URL)) {
    throw expected("simulator", "the path or URL of a module", simulator);
  }
  return {
    threads: wholeNumber("threads", threads, 1, MOST_THREADS),
    simulator,
    worker: callback("worker", options.worker),
  };
}
