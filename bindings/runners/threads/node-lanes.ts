import { pathToFileURL } from "node:url";
import { Tinypool } from "tinypool";
import type { Reply } from "../../work/units.js";
import { type Lane, Lanes } from "./lanes.js";

/** A module's URL, from a URL or a path relative to the working directory. */
export function moduleUrl(module: string | URL): string {
  return typeof module !== "string" || /^(file|data):/.test(module) ? String(module) : pathToFileURL(module).href;
}

/** A pool of one thread, so that a death or a cancellation costs only the unit that it was running. */
function startLane(simulator: string | undefined): Lane {
  const pool = new Tinypool({
    filename: new URL("./node-worker.js", import.meta.url).href,
    minThreads: 1,
    maxThreads: 1,
    // A thread started from a file cannot inherit this flag.
    ...(process.execArgv.some((flag) => flag.startsWith("--input-type")) && { execArgv: [] }),
  });
  let exited = false;
  let onDeath: ((cause: Error) => void) | undefined;
  let stopping: Promise<void> | undefined;
  // Tinypool reports a thread's uncaught error, but not its calling process.exit().
  pool.threads[0].on("exit", (code: number) => {
    exited = true;
    onDeath?.(new Error(`its thread exited with code ${code}`));
  });
  pool.on("error", (cause: Error) => onDeath?.(cause));
  return {
    run: (unit) =>
      new Promise<Reply>((resolve, reject) => {
        onDeath = reject;
        if (exited) reject(new Error("its thread had exited"));
        else pool.run({ unit, simulator }).then(resolve, reject);
      }),
    stop: async () => {
      stopping ??= pool.destroy().catch(() => {});
      // Tinypool would wait for ever for an exit that has already happened.
      if (!exited) await stopping;
    },
  };
}

export function nodeLanes(threads: number, simulator: string | URL | undefined): Lanes {
  const url = simulator === undefined ? undefined : moduleUrl(simulator);
  return new Lanes(threads, url !== undefined, () => startLane(url));
}
