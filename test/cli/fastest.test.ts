// @module-tag system
// Commands differ by tens of milliseconds, or their runs are counted, so that no test rests on a quiet machine.
import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cli, scratch } from "../support/tools.js";

const { path, write } = scratch();
const [QUICK, SLOW] = ["true", "sleep 0.15"];
const TWO_ROUNDS = ["--n0", 2, "--max-observations", 4];

async function fastest(...words: (string | number)[]) {
  const { code, stdout, stderr } = await cli("fastest", ...words, "--json");
  return { code, stderr, ...(stdout && JSON.parse(stdout)) };
}

test("names the faster, with units and ratios", async () => {
  expect((await cli("fastest", SLOW, "sleep 0.01")).stdout).toMatch(
    /^Fastest: sleep 0.01\nIt is .*the best, with 95% confidence[\s\S]*\nsleep 0.01 +[\d.]+ ms .* 1.00 .*selected\nsleep 0.15 /,
  );
});

test("takes a grid and a shell, warms up, and runs each once a round", async () => {
  const line = `printf {word} | cat >> ${path("order")}`;
  await fastest(line, "--shell", "--grid", "word=a,b", "--n0", 3, "--max-observations", 6, "--warmup", 2);
  expect(readFileSync(path("order"), "utf8")).toMatch(/^abab(ab|ba){3}$/);
});

test.each([
  [[], { withinAsked: "2%", relativeDelta: 0.02 }],
  [["--delta", "7%"], { withinAsked: "7%", relativeDelta: 0.07 }],
  [["--delta", 0.5], { withinAsked: 0.5, delta: 0.5 }],
  [["--within", "5%", "--name", "old", "--name", "new", "--baseline", "new"], { baselineIndex: 1, bestName: "new" }],
])("%j is the rule %j", async (flags, rule) => {
  expect(await fastest(QUICK, QUICK, ...TWO_ROUNDS, ...flags)).toMatchObject({ procedure: "duel", ...rule });
});

test("--top names several", async () => {
  const { selected } = await fastest(QUICK, SLOW, "true 2", "--top", 2);
  expect(selected.toSorted()).toEqual([0, 2]);
});

test("at its time limit, names those still in the running", async () => {
  const { code, stdout } = await cli("fastest", "sleep 0.01", "sleep 99", "--time-limit", 0.3, "--warmup", 0);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^Not decided within the limit.*sleep 0.01; sleep 99/)]);
});

test.each([
  [[SLOW, QUICK], 0, "pass"],
  [[QUICK, SLOW], 3, "fail"],
  [[QUICK, SLOW, ...TWO_ROUNDS], 4, "undecided"],
])("a gate on the second of %j exits with %d", async (words, code, gate) => {
  expect(await fastest(...words, "--gate", 2)).toMatchObject({ code, gate });
});

describe("--prepare and --cleanup", () => {
  test("go around every run, with the grid's values, and are not timed", async () => {
    const log = path("steps");
    const steps = ["--prepare", `sleep 0.3; printf "<{n}" >> ${log}`, "--cleanup", `printf ">" >> ${log}`];
    const { names, estimates } = await fastest(
      `printf . >> ${log}`,
      "--shell",
      "--grid",
      "n=1,2",
      ...steps,
      ...TWO_ROUNDS,
    );
    expect(readFileSync(log, "utf8")).toMatch(/^(<1\.><2\.>|<2\.><1\.>){3}$/);
    expect(names).toEqual([1, 2].map((n) => `printf . >> ${log} (n=${n})`));
    expect(Math.min(estimates[0].mean, estimates[1].mean)).toBeLessThan(0.3);
  });

  test("can be given for each command", async () => {
    const steps = ["--prepare", `touch ${path("first")}`, "--prepare", `touch ${path("second")}`];
    const commands = ["first", "second"].map((name) => `rm ${path(name)}`);
    expect(await fastest(...commands, ...steps, ...TWO_ROUNDS)).toMatchObject({ code: 0, observations: 4 });
  });

  test.each(["--prepare", "--cleanup"])("a failing %s ends even a gate with an error, and says why", async (flag) => {
    const { code, stderr } = await fastest(QUICK, SLOW, flag, "echo no disk >&2; exit 3", "--gate", 1, "--retries", 2);
    expect([code, stderr]).toEqual([
      1,
      expect.stringContaining(`${flag} failed for "true": the command exited with code 3. It wrote: "no disk"`),
    ]);
  });

  test("a run that is cut short is cleaned up after", async () => {
    const mess = path("mess");
    const steps = ["--prepare", `touch ${mess} ${mess}.made`, "--cleanup", `rm ${mess}`];
    expect((await fastest("sleep 99", "sleep 98", ...steps, "--time-limit", 1)).status).toBe("budget");
    expect([existsSync(`${mess}.made`), existsSync(mess)]).toEqual([true, false]);
  });
});

describe("--constraint", () => {
  const LIMIT = ["--constraint", "size <= 100 +- 1", "--shell"];

  test.each(["echo {}", "echo size: {} bytes", `echo '{"size": {}}'`])("reads %s", async (form) => {
    const [large, small] = [200, 50].map((size) => form.replace("{}", String(size)));
    const result = await fastest(large, `sleep 0.02; ${small}`, ...LIMIT);
    expect(result).toMatchObject({ code: 0, bestIndex: 1, status: "complete", guarantee: "proven" });
    expect(result.estimates[0]).toMatchObject({ feasible: false, metrics: { size: 200 } });
  });

  test("another number is not taken for the one that is wanted", async () => {
    const { code, stderr } = await fastest("echo speed: 5", "echo 6", ...LIMIT);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/printed "speed: 5", where --constraint needs/)]);
  });
});

describe("a command that fails", () => {
  test("late leaves the standings", async () => {
    const tires = write("tires.sh", `echo >> "$0.runs"; [ $(wc -l < "$0.runs") -lt 5 ]`);
    expect(await fastest(QUICK, `sh ${tires}`)).toMatchObject({
      ...{ code: 1, stderr: expect.stringMatching(/"sh .*" failed/) },
      ...{ guarantee: "none", estimates: [{}, { count: 3 }] },
    });
  });

  test("is never the fastest", async () => {
    expect(await fastest("false", "sleep 0.01")).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/"false" failed.*code 1/),
    });
    expect((await fastest("false", "sleep 0.01", "--on-failure", "drop")).bestName).toBe("sleep 0.01");
  });

  test.each([[[]], [["--gate", 1]]])("with %j gets only advice that is accepted", async (flags) => {
    const { stderr } = await fastest("false", QUICK, ...flags);
    const advice = stderr
      .match(/--shell|--retries|--on-failure drop/g)
      .join(" ")
      .replace("--retries", "--retries 0");
    expect(stderr.match(/--[a-z-]+/g)).toEqual(advice.match(/--[a-z-]+/g));
    expect((await fastest(QUICK, QUICK, ...flags, ...TWO_ROUNDS, ...advice.split(" "))).status).toBe("budget");
  });
});

test.each([
  [["--gate", "new"], /--gate must be one of the names.*"true", "true"/],
  [["--gate", "true"], /names more than one/],
  [["--name", "a"], /--name once for each command/],
  [["--prepare", "a", "--prepare", "b", "--prepare", "c"], /got 3 for 2 commands/],
  [["--within", "1%", "--delta", "1%"], /--within or --delta, not both/],
  [["--constraint", "seconds <= 1 +- 1"], /another name/],
])("%j is refused", async (flags, message) => {
  expect(await fastest(QUICK, QUICK, ...flags)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
});

describe("a module", () => {
  const WAIT = "const wait = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);";

  test("has each run of each export in a process of its own", async () => {
    const file = write(
      "bench.mjs",
      `import { appendFileSync } from "node:fs";
      ${WAIT}
      const note = (name) => (appendFileSync(${JSON.stringify(path("calls"))}, name + process.pid + "\\n"), wait(20));
      console.log("noise"); setInterval(() => {}, 1000);
      export const size = 5, a = () => note("a"), b = { prepare: () => "b", run: async (name) => note(name) };`,
    );
    const { names, estimates, timed } = await fastest(file, ...TWO_ROUNDS);
    expect([names, timed]).toEqual([["a", "b"], "exports"]);
    for (const { mean } of estimates) expect(mean).toBeGreaterThan(0.019);
    const calls = [...new Set(readFileSync(path("calls"), "utf8").trim().split("\n"))];
    expect([calls.length, new Set(calls.map((call) => call.slice(1))).size]).toEqual([4, 4]);
  });

  test("may be CommonJS, and an empty function is warned of", async () => {
    const file = write("bench.cjs", "module.exports = { empty() {}, busy: () => String(Math.random()) };");
    expect((await fastest(file, ...TWO_ROUNDS)).diagnostics).toMatchObject([{ code: "optimised-away", index: 0 }]);
  });

  test.each([
    ["export const a = Date.now, b = () => { throw new Error('boom'); };", 1, /"b" failed: boom/],
    ["export const a = Date.now, b = () => process.exit(0);", 1, /"b" failed: it ended the process/],
    ["export const a = Date.now, b = () => new Promise(() => {});", 1, /"b" failed: .* never settles/],
    ["export const a = ;", 1, /could not be loaded: Unexpected token/],
    ["export default Date.now;", 2, /must export at least two functions/],
  ])("%s is an error", async (text, code, message) => {
    const result = await fastest(write("faulty.mjs", text), "--gate", 1);
    expect(result).toMatchObject({ code, stderr: expect.stringMatching(message) });
  });

  test("that never loads, is missing or is given a command's flag is an error", async () => {
    const file = write("spins.mjs", `${WAIT} wait(1e6);`);
    expect((await fastest(file, "--time-limit", 0.2)).stderr).toMatch(/had not loaded by the --time-limit/);
    expect((await fastest(path("none.js"))).stderr).toMatch(/There is no file/);
    expect((await fastest(file, "--prepare", "true")).stderr).toMatch(/--prepare is for commands/);
  });
});
