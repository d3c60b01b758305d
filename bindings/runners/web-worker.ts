// `select-best/worker`: the inside of a Web Worker.
import type { Simulator } from "../options/types.js";
import { init } from "../wasm/engine.js";
import { perform } from "../work/perform.js";
import type { Unit } from "../work/units.js";

/**
 * Makes this Web Worker serve a `threadRunner({ worker })`. A `simulate` function given here is bundled
 * with the worker, and takes the place of the runner's `simulator` module.
 */
export function serve<T>(simulate?: Simulator<T>): void {
  let ready: Promise<void> | undefined;
  // Closing would leave the page waiting; an error tells it to replace this worker.
  self.close = (): void => reportError(new Error("it closed itself"));
  self.onmessage = ({ data }: MessageEvent<{ unit: Unit; engine?: WebAssembly.Module; simulator?: string }>): void => {
    ready ??= init(data.engine);
    ready
      .then(() => perform(data.unit, (simulate as Simulator<unknown> | undefined) ?? data.simulator))
      .then((reply) => self.postMessage(reply), reportError);
  };
}
