// @module-tag system
// A module that prints more than a pipe holds, to a reader that has fallen behind.
import { existsSync } from "node:fs";
import { selectBest } from "select-best";
import { expect, test } from "vitest";
import { CLI, scratch, sleep, start, until } from "../support/tools.js";

const { write, path } = scratch();
const simulate = ({ mean }, { random }) => mean + 2 * random.normal();
const options = { alternatives: [{ mean: 0 }, { mean: 1 }], goal: "max", delta: 0.5, seed: 7 };
const RUN = [CLI, "run", "--grid", "mean=0,1", "--goal", "max", "--delta", "0.5", "--seed", "7", "--json"];
/** The first stage alone, of 20 calls or more, prints several times what a pipe holds. */
const LENGTH = 50_000;

/** Runs Node with `flagsFor(module)`, and reads the stream that the module prints to only once it must be full. */
async function readLate(name, stream, flagsFor) {
  const module = write(
    `${name}.mjs`,
    `import fs from "node:fs";
    export default (a, r) => {
      fs.writeFileSync(${JSON.stringify(path(name))}, "");
      console.log("a");
      fs.writeSync(1, "#".repeat(${LENGTH}));
      return (${simulate})(a, r);
    };`,
  );
  const { child, finished } = start(process.execPath, flagsFor(module));
  child[stream].pause();
  await until(() => existsSync(path(name)));
  await sleep(500);
  child[stream].resume();
  const output = await finished;
  return { ...output, printed: output[stream].replace(/[^#]+/g, "").length };
}

test.each([
  ["alone", []],
  ["on threads", ["--threads", "2"]],
])("under the command, %s, it waits, and nothing is lost", async (name, flags) => {
  const expected = await selectBest({ ...options, simulate });
  const { code, stdout, printed } = await readLate(name, "stderr", (module) => [
    ...RUN,
    "--simulator",
    module,
    ...flags,
  ]);
  expect([code, printed]).toEqual([0, expected.observations * LENGTH]);
  expect(JSON.parse(stdout)).toMatchObject(expected);
});

test("so it does under a program that first uses its own output during the run", async () => {
  const { observations } = await selectBest({ ...options, simulate });
  const programFor = (module) => `
    import { existsSync } from "node:fs";
    import { runSelection } from "select-best/node";
    setInterval(() => existsSync(${JSON.stringify(path("library"))}) && process.stdout.isTTY, 5).unref();
    const { observations } = await runSelection({ ...${JSON.stringify(options)}, simulator: ${JSON.stringify(module)} });
    console.error(observations);`;
  const output = await readLate("library", "stdout", (module) => ["--input-type=module", "-e", programFor(module)]);
  expect([output.code, output.stderr, output.printed]).toEqual([0, `${observations}\n`, observations * LENGTH]);
});

test("a timed function may print faster than it is read", async () => {
  const module = write(
    "timed.mjs",
    `import fs from "node:fs";
    const text = "#".repeat(1e6);
    console.error("loaded");
    export function quiet() { return Math.random(); }
    export function loud() { if (fs.writeSync(2, text) < text.length) throw new Error("it was cut short"); }`,
  );
  const flags = [CLI, "fastest", module, "--n0", "2", "--max-observations", "4", "--json"];
  const { code, stdout, stderr } = await start(process.execPath, flags).finished;
  expect(code, stderr).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ bestName: "quiet", observations: 4 });
});
