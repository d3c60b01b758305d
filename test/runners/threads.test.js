// @module-tag system
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { evaluate, restoreSelection, selectBest } from "select-best";
import { threadRunner } from "select-best/threads";
import { afterEach, expect, test } from "vitest";
import { variants } from "../support/data.js";
import { errorOf, outputOf, ROOT, scratch } from "../support/tools.js";

const { write, path } = scratch();
const runners = [];
const runnerWith = (options) => runners[runners.push(threadRunner({ threads: 2, ...options })) - 1];
afterEach(() => Promise.all(runners.splice(0).map((runner) => runner.close())));

const select = { alternatives: [{ mean: 0 }, { mean: 1 }, { mean: 0.5 }], goal: "max", delta: 0.5, seed: 1 };
const simulate = ({ mean }, { random }) => mean + 2 * random.normal();
const batch = { means: [0.3, 1.1, 0.7, 0, -2], variances: [4, 1, 6, 4, 1], replications: 3001, seed: 2 };
/** A module that does `before`, and then simulates. */
const moduleThat = (name, before) =>
  write(
    `${name}.mjs`,
    `import fs from "node:fs"; let calls = 0;\nexport default async (a, r) => { ${before}; return (${simulate})(a, r); };`,
  );

test.each([1, 3])("evaluate is identical to the bit on %d threads", async (threads) => {
  const runner = runnerWith({ threads });
  const all = Object.values(variants(5)).map((options) => ({ ...batch, ...options }));
  const results = await Promise.all(all.map((options) => evaluate({ ...options, runner })));
  for (const [i, options] of all.entries()) expect(results[i]).toEqual(await evaluate(options));
});

test("selectBest is identical with a simulator module, given as a path or a URL", async () => {
  const file = moduleThat("plain", "");
  for (const simulator of [file, pathToFileURL(file)]) {
    const runner = runnerWith({ simulator });
    for (const more of [{ commonRandomNumbers: true }, { procedure: "dk3" }, { procedure: "rinott", concurrency: 1 }]) {
      expect(await selectBest({ ...select, ...more, runner })).toEqual(
        await selectBest({ ...select, ...more, simulate }),
      );
    }
  }
});

test.each([
  [
    "exits once",
    `if (r.replication === 9 && !fs.existsSync(${JSON.stringify(path("a"))})) { fs.writeFileSync(${JSON.stringify(path("a"))}, ""); process.exit(1); }`,
  ],
  [
    "throws from a timer once",
    `if (r.replication === 9 && !fs.existsSync(${JSON.stringify(path("b"))})) { fs.writeFileSync(${JSON.stringify(path("b"))}, ""); await new Promise(() => setTimeout(() => { throw new Error("late"); })); }`,
  ],
  ["exits after every 25 calls", "if (++calls > 25) process.exit(1)"],
])("a worker that %s has its work redone", async (name, before) => {
  const runner = runnerWith({ simulator: moduleThat(name, before) });
  expect(await selectBest({ ...select, runner })).toEqual(await selectBest({ ...select, simulate }));
});

test.each([
  [
    "process.exit(3)",
    "runner-failed",
    /died 4 times in a row on alternative 1, replication 7: its thread exited with code 3/,
  ],
  ["throw new RangeError('no stock')", "simulator-failed", /alternative 1, replication 7: no stock/],
  ["return NaN", "invalid-observation", /NaN for alternative 1, replication 7/],
])("a call that always does %s gives a clear error, and a checkpoint that resumes", async (action, code, message) => {
  const runner = runnerWith({ simulator: moduleThat(code, `if (r.index === 1 && r.replication === 7) ${action}`) });
  const error = await errorOf(() => selectBest({ ...select, runner }));
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
  if (code === "simulator-failed") expect(error.cause).toMatchObject({ name: "RangeError", message: "no stock" });
  expect(restoreSelection(error.checkpoint).outcome().observations).toBeGreaterThan(0);
  expect(await selectBest({ ...select, simulate, resume: error.checkpoint })).toEqual(
    await selectBest({ ...select, simulate }),
  );
});

test("what cannot reach a worker is named", async () => {
  const fails = async (simulator, more) =>
    (await errorOf(() => selectBest({ ...select, ...more, runner: runnerWith({ simulator }) }))).message;
  expect(await fails(path("absent.mjs"))).toMatch(/absent.mjs could not be loaded/);
  expect(await fails(write("named.mjs", "export const simulate = () => 1;"))).toMatch(/default export/);
  expect(await fails(moduleThat("fine", ""), { alternatives: [() => 1, () => 2] })).toMatch(
    /`alternatives` must be plain data/,
  );
});

test("an abort frees the threads, even from a simulator that never returns", async () => {
  const runner = runnerWith({ simulator: moduleThat("stuck", "for (;;);") });
  const endless = {
    procedure: "fan-hong",
    means: [0, 0],
    variances: 1,
    maxObservations: 1e15,
    replications: 9,
    seed: 1,
  };
  expect((await errorOf(() => selectBest({ ...select, runner, signal: AbortSignal.timeout(300) }))).code).toBe(
    "aborted",
  );
  expect((await errorOf(() => evaluate({ ...endless, runner, signal: AbortSignal.timeout(300) }))).code).toBe(
    "aborted",
  );
  expect(await evaluate({ ...batch, delta: 1, runner })).toEqual(await evaluate({ ...batch, delta: 1 }));
  const interrupted = errorOf(() => evaluate({ ...endless, runner }));
  await runner.close();
  expect((await interrupted).message).toMatch(/closed/);
  expect((await errorOf(() => evaluate({ ...batch, delta: 1, runner }))).message).toMatch(/closed/);
});

test("an idle runner lets the process exit, and a busy one does not", async () => {
  const program = `import { evaluate } from "select-best"; import { threadRunner } from "select-best/threads";
    threadRunner(); const runner = threadRunner({ threads: 3 });
    for (const replications of [1, 5000]) console.log((await evaluate({ means: [1, 0], variances: 9, delta: 1, replications, runner })).replications);`;
  expect(await outputOf(process.execPath, ["--input-type=module", "-e", program], { timeout: 30_000 })).toBe(
    "1\n5000\n",
  );
});

test.each(["esm", "cjs"])("bundled for Node as %s, the threads still start", async (format) => {
  const contents = `import { selectBest } from "select-best"; import { threadRunner } from "select-best/threads";
    const runner = threadRunner({ threads: 2, simulator: ${JSON.stringify(moduleThat("bundled", ""))} });
    selectBest({ ...${JSON.stringify(select)}, runner }).then((result) => console.log(JSON.stringify(result)));`;
  const outfile = path(`bundle.${format === "esm" ? "mjs" : "cjs"}`);
  await build({ stdin: { contents, resolveDir: ROOT }, bundle: true, minify: true, platform: "node", format, outfile });
  expect(await outputOf(process.execPath, [outfile])).toBe(
    `${JSON.stringify(await selectBest({ ...select, simulate }))}\n`,
  );
});

test("a simulator may post messages, and sees no script's globals", async () => {
  const before = `(await import("node:worker_threads")).parentPort.postMessage("hello");
    if (typeof require !== "undefined" || typeof __dirname !== "undefined") return NaN`;
  const runner = runnerWith({ simulator: moduleThat("chatty", before) });
  expect(await selectBest({ ...select, runner })).toEqual(await selectBest({ ...select, simulate }));
});

class Fields {
  constructor(mean) {
    this.mean = mean;
  }
}
class Twin extends Fields {}
class Priced extends Fields {
  get bonus() {
    return 5;
  }
}
class Heir extends Priced {}

test.each([
  ["a getter", [{ mean: 0 }, new Priced(1)], /`alternatives\[1\]` would lose "bonus".*Priced/],
  ["an inherited getter", [new Heir(0), new Heir(1)], /`alternatives\[0\]` would lose "bonus"/],
  ["a nested instance", [{ parts: [new Map([[1, new Priced(1)]])] }, {}], /"bonus" in its field "parts"/],
  ["defaults from a prototype", [Object.create({ mean: 1 }), {}], /would lose "mean"/],
  ["a hidden field", [Object.defineProperty({}, "mean", { value: 1 }), {}], /would lose "mean"/],
  ["a field on a Date", [Object.assign(new Date(), { mean: 1 }), {}], /would lose "mean"/],
  ["a URL", [{ at: new URL("file:///a") }, {}], /in its field "at".*URL/],
  ["classes that tell them apart", [new Fields(0), new Twin(0)], /`alternatives\[1\]`.*differs in class/],
])("alternatives with %s are refused, since a copy would lose that", async (_, alternatives, message) => {
  const runner = runnerWith({ simulator: moduleThat("classes", "") });
  expect((await errorOf(() => selectBest({ ...select, alternatives, runner }))).message).toMatch(message);
});

test("what a copy keeps is accepted: built-in collections, cycles, and one class of fields", async () => {
  const alternatives = [0, 1].map((mean) => {
    const more = {
      at: new Date(0),
      table: new Map([[1, new Set([2])]]),
      weights: new Float64Array(2),
      bare: Object.create(null),
    };
    const alternative = Object.assign(new Fields(mean), more);
    return Object.assign(alternative, { self: alternative });
  });
  const runner = runnerWith({ simulator: moduleThat("kept", "") });
  expect(await selectBest({ ...select, alternatives, runner })).toEqual(
    await selectBest({ ...select, alternatives, simulate }),
  );
});

test("a simulator may be CommonJS that was compiled from an ES module", async () => {
  const runner = runnerWith({
    simulator: write("compiled.cjs", `exports.__esModule = true; exports.default = ${simulate};`),
  });
  expect(await selectBest({ ...select, runner })).toEqual(await selectBest({ ...select, simulate }));
});
