// What each import costs, and that the engine is the same however it is loaded.
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import * as api from "select-best";
import * as slim from "select-best/slim";
import { expect, test } from "vitest";
import { bundled, sizeOf } from "../../bench/bundles.js";
import { wholeBytes } from "../../dist/wasm/embedded.js";
import { pack, unpack } from "../../dist/wasm/packing.js";
import { finish, tape, VARIANT_NAMES, variants } from "../support/data.js";
import { errorOf, ROOT, scratch } from "../support/tools.js";

const ENGINE = join(ROOT, "dist/select-best.wasm");
const { path, write } = scratch();
const simulate = (mean: number, { random }: api.Replication): number => mean + 2 * random.normal();
const SELECT = { alternatives: [0, 1, 0.5], simulate, goal: "max", delta: 0.5, seed: 1 } as const;
const BATCH = { means: [1, 0], variances: 4, delta: 1, replications: 100, seed: 1 };

/** A bundle has an engine of its own, which nothing has used yet. */
async function load(name: string, program: string): Promise<typeof api> {
  return import(pathToFileURL(write(`${name}.mjs`, await bundled(program))).href);
}

test.each([
  ["{ slippageMeans }", "select-best", 3],
  ["{ selectBest }", "select-best", 100],
  ["*", "select-best", 140],
  ["{ init, selectBest }", "select-best/slim", 45],
])("%s from %s is under %d kB", async (names, entry, most) => expect(await sizeOf(names, entry)).toBeLessThan(most));

test("any bytes are packed and unpacked", () => {
  const everyByte = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const property = fc.property(fc.uint8Array({ maxLength: 2000, size: "max" }), (bytes) => {
    expect(unpack(pack(bytes))).toEqual(bytes);
  });
  fc.assert(property, { seed: 1, numRuns: 20, examples: [[everyByte]] });
});

test("the embedded engine is the file", () => expect(readFileSync(ENGINE).equals(wholeBytes())).toBe(true));

test("the engine's core runs every procedure as the whole does", async () => {
  const core = await load("core", 'export { createSelection, restoreSelection } from "select-best";');
  await api.init();
  const observe = tape(1, (i: number, random: api.Random) => i + 2 * random.normal());
  for (const name of VARIANT_NAMES) {
    const [found, expected] = [core, api].map(({ createSelection, restoreSelection }) => {
      const saved = createSelection({ k: 3, goal: "max", ...variants(3)[name] }).save();
      return finish(restoreSelection(saved), observe);
    });
    expect(found, name).toEqual(expected);
  }
});

test("a selection that starts in the core goes on once the whole engine is in use", async () => {
  const own = await load("both", 'export { evaluate, selectBest } from "select-best";');
  const interrupted: typeof simulate = (mean, call) => {
    if (call.replication % 9 === 8) void own.evaluate(BATCH);
    return simulate(mean, call);
  };
  expect(await own.selectBest({ ...SELECT, simulate: interrupted })).toEqual(await api.selectBest(SELECT));
  expect(await own.evaluate(BATCH)).toEqual(await api.evaluate(BATCH));
});

test("select-best/slim has the same names and results, after init", async () => {
  expect(Object.keys(slim).sort()).toEqual(Object.keys(api).sort());
  const error = await errorOf(() => slim.selectBest(SELECT));
  expect([error instanceof api.SelectBestError, error.message]).toEqual([true, expect.stringMatching(/await init/)]);
  await slim.init();
  expect(await slim.selectBest(SELECT)).toEqual(await api.selectBest(SELECT));
  expect(await slim.evaluate(BATCH)).toEqual(await api.evaluate(BATCH));
});

test("a bundle of select-best/slim says where it needs the file", async () => {
  const own = await load("slim", 'export { init, selectBest } from "select-best/slim";');
  await expect(own.init()).rejects.toThrow(/beside your bundle/);
  copyFileSync(ENGINE, path("select-best.wasm"));
  await own.init();
  expect(await own.selectBest(SELECT)).toEqual(await api.selectBest(SELECT));
});
