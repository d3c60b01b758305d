import { readFileSync } from "node:fs";
import { beforeAll } from "vitest";
import { outputOf, scratch } from "./tools.js";

/** Compiles probe.ts before the file's tests. Returns a function that gives the exports of a new instance. */
export function probes() {
  const { path } = scratch();
  let module;
  beforeAll(async () => {
    const flags = ["--config", "test/support/asconfig.json", "--outFile", path("probe.wasm")];
    await outputOf(process.execPath, ["node_modules/assemblyscript/bin/asc.js", "test/support/probe.ts", ...flags]);
    module = new WebAssembly.Module(readFileSync(path("probe.wasm")));
  });
  return () => new WebAssembly.Instance(module).exports;
}
