// `select-best/threads` in browsers. Workers share no memory, so the page needs no cross-origin isolation.
import { failure } from "../diagnostics.js";
import type { Runner } from "../options/types.js";
import { engineModule } from "../wasm/engine.js";
import { runnerOver } from "../work/executor.js";
import type { Reply } from "../work/units.js";
import { type Lane, Lanes } from "./threads/lanes.js";
import { type ThreadOptions, threadOptionsFrom } from "./threads/options.js";
import { workerSource } from "./threads/worker-source.js";

const NO_START =
  "it could not start. If a Content Security Policy forbids blob: workers, pass threadRunner a `worker` factory";

let sourceUrl: string | undefined;

/** The worker's code travels as a string, so no bundler has a file to find. */
function embeddedWorker(): Worker {
  if (typeof Worker === "undefined")
    throw failure("unsupported-host", "threadRunner needs Web Workers, which this host lacks.");
  sourceUrl ??= URL.createObjectURL(new Blob([workerSource], { type: "text/javascript" }));
  return new Worker(sourceUrl, { type: "module" });
}

function laneOver(worker: Worker, engine: WebAssembly.Module, simulator: string | undefined): Lane {
  let death: Error | undefined;
  let onDeath: ((cause: Error) => void) | undefined;
  worker.addEventListener("error", (event) => {
    event.preventDefault();
    death = new Error(event.message || NO_START);
    onDeath?.(death);
  });
  return {
    run: (unit) =>
      new Promise<Reply>((resolve, reject) => {
        if (death) return reject(death);
        onDeath = reject;
        worker.onmessage = ({ data }): void => resolve(data);
        worker.postMessage({ unit, engine, simulator });
      }),
    stop: async () => worker.terminate(),
  };
}

/** Spreads replications, and the calls of a `simulator` module, over Web Workers. */
export function threadRunner(options: ThreadOptions = {}): Runner {
  const { threads, simulator, worker } = threadOptionsFrom(options, globalThis.navigator?.hardwareConcurrency || 2);
  const url =
    simulator === undefined ? undefined : new URL(simulator, globalThis.document?.baseURI ?? location.href).href;
  const lanes = new Lanes(threads, url !== undefined || worker !== undefined, () => {
    const engine = engineModule();
    return laneOver((worker ?? embeddedWorker)() as Worker, engine, url);
  });
  return runnerOver(lanes, () => lanes.close());
}
