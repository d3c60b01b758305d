// The one place that uses @assemblyscript/loader. The build bundles it in, so that a page needs no import map.
import { instantiate, instantiateSync } from "@assemblyscript/loader";
import type { Exports } from "./generated.js";

// The loader's own `exports` wrap every function to count its arguments. No export of the engine has optional
// ones, and some are called for every observation, so the instance's are used.

export function instanceOf(module: WebAssembly.Module): Exports {
  return instantiateSync(module).instance.exports as unknown as Exports;
}

export async function instanceLaterOf(module: WebAssembly.Module): Promise<Exports> {
  return (await instantiate(module)).instance.exports as unknown as Exports;
}
