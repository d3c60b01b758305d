import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { beforeAll } from "vitest";
import { outputOf, ROOT } from "./tools.js";

const CACHE = join(ROOT, "node_modules/.cache/select-best");
const CONFIG = "test/support/asconfig.json";

/** The compiled probe is kept until it or the engine changes. The build leaves a hash of the engine's sources. */
async function compiledProbe(source) {
  const prefix = `probe-${basename(dirname(source))}-`;
  const hash = createHash("sha256");
  for (const file of [join(CACHE, "engine"), join(ROOT, source), join(ROOT, CONFIG)]) hash.update(readFileSync(file));
  const file = join(CACHE, `${prefix}${hash.digest("hex")}.wasm`);
  if (!existsSync(file)) {
    for (const name of readdirSync(CACHE))
      if (name.startsWith(prefix) && !file.endsWith(name)) rmSync(join(CACHE, name), { force: true });
    // Another file of tests may be compiling it too.
    const draft = join(CACHE, `draft-${process.pid}.wasm`);
    await outputOf(process.execPath, [
      "node_modules/assemblyscript/bin/asc.js",
      source,
      "--config",
      CONFIG,
      "--outFile",
      draft,
    ]);
    renameSync(draft, file);
  }
  return readFileSync(file);
}

/** Readies a probe before the file's tests. Returns a function that gives the exports of a new instance. */
export function probes(source = "test/support/probe.ts") {
  let module;
  beforeAll(async () => {
    module = new WebAssembly.Module(await compiledProbe(source));
  });
  return () => new WebAssembly.Instance(module).exports;
}
