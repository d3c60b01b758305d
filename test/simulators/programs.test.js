// @module-tag system
// People's programs, through the command line.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { selectBest } from "select-best";
import { describe, expect, test } from "vitest";
import { cli, findProgram, ROOT, scratch, startCli, until } from "../support/tools.js";

const { write, path } = scratch();
const { PYTHONUNBUFFERED, ...env } = process.env;
const inCases = (flags) => startCli(["run", ...flags, "--seed", 1], { cwd: join(ROOT, "test/cases/simulators"), env });
const THREE = ["--alternatives", "three.csv", "--goal", "max", "--delta", 0.5];
const withHabit = (habit, ...flags) => inCases([...THREE, "--command", `python3 sim.py ${habit}`, ...flags]);

async function resultOf({ finished }) {
  const { code, stdout, stderr } = await finished;
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

test("a machine that warms up does not favour the first", async () => {
  const flags = ["--alternatives", "builds.csv", "--simulator", "drift.mjs", "--goal", "min", "--delta", 0.5, "--json"];
  expect((await resultOf(inCases(flags))).bestName).toBe("new");
});

describe.skipIf(!findProgram("python3"))("Python programs", () => {
  test("--exec runs one as it stands", async () => {
    const flags = [
      ...THREE,
      "--exec",
      "python3 oneshot.py {mean} {seed}",
      "--n0",
      5,
      "--delta",
      2,
      "--threads",
      2,
      "--json",
    ];
    expect((await resultOf(inCases(flags))).bestName).toBe("cedar");
  });

  let plainRun;

  test.each([
    ["crash", "--retries", 2],
    ["hang", "--retries", 2, "--timeout", 2],
    ["metrics", "--objective", "profit"],
    ["rprint", "--pattern", "\\[1\\] (\\S+)"],
    ["crlf"],
  ])("with the habit %s, the result is that of a plain run", async (habit, ...flags) => {
    plainRun ??= resultOf(withHabit("plain", "--json"));
    const { estimates, ...plain } = await plainRun;
    expect(plain.bestName).toBe("cedar");
    // Retrying a call that timed out takes away the proof.
    const doubted = {
      guarantee: "heuristic",
      warnings: [expect.any(String)],
      diagnostics: [{ code: "retried-timeouts" }],
    };
    const expected = { ...plain, estimates, ...(habit === "hang" && doubted) };
    expect(await resultOf(withHabit(habit, ...flags, "--json"))).toMatchObject(expected);
  });

  test.each([
    ["badseed", ["--on-failure", 0], [{ failures: 0 }, { failures: 1 }, { failures: 0 }]],
    ["infeasible", ["--procedure", "betting", "--on-failure", "drop"], [{ dropped: true }, {}, {}]],
    ["bool", ["--procedure", "betting"], [{}, {}, {}]],
    ["metrics", ["--objective", "profit"], Array(3).fill({ metrics: { wait: 1.5 } })],
  ])("with the habit %s and %j, cedar wins", async (habit, flags, estimates) => {
    expect(await resultOf(withHabit(habit, ...flags, "--json"))).toMatchObject({ bestName: "cedar", estimates });
  });

  test.each([
    ["banner", /printed "Harbour model 2.1 starting", which is not a number/],
    ["two", /which is not a number/],
    ["metrics", /metrics "profit", "wait".*--objective/],
    ["crash", /exited with code 3.*--retries/],
    ["int32", /exited with code 1/],
    ["stray", /more lines came out than went in/],
    ["stray-late", /more lines came out than went in/],
  ])("the habit %s is an error", async (habit, message) => {
    expect(await withHabit(habit).finished).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/^$|^The leader so far is .* No confidence is claimed/),
      stderr: expect.stringMatching(message),
    });
  });

  test("a slow program's stray line is found early, and leaves nothing behind", async () => {
    const files = ["--checkpoint", path("stray.json"), "--log", path("stray.csv")];
    const flags = ["--alternatives", "two.csv", "--command", "python3 stray.py", "--goal", "max", "--delta", 0.5];
    expect(await inCases([...flags, ...files]).finished).toMatchObject({
      code: 1,
      stdout: "",
      stderr: expect.stringMatching(/stray line/),
    });
    expect([readFileSync(files[1], "utf8"), readFileSync(files[3], "utf8")]).toEqual(["", ""]);
  });

  test("a fault that will recur does not promise that resuming mends it; --on-failure does", async () => {
    const checkpoint = ["--checkpoint", path("badseed.json")];
    const { stderr } = await withHabit("badseed", ...checkpoint).finished;
    expect(stderr).toMatch(/1 \("birch"\), replication 7.*will recur.*--on-failure/);
    expect(stderr).not.toMatch(/same command resumes/);
    expect((await resultOf(withHabit("badseed", ...checkpoint, "--on-failure", 0, "--json"))).bestName).toBe("cedar");
  });

  test("one that does not flush gets a hint, and so does one that runs once", async () => {
    const { child, output, finished } = withHabit("noflush");
    await until(() => /flush/.test(output.stderr));
    child.kill("SIGINT");
    expect((await finished).code).toBe(130);
    expect((await inCases([...THREE, "--command", "python3 oneshot.py 1 1"]).finished).stderr).toMatch(/use --exec/);
  });
});

describe("the line protocol", () => {
  const simulate = ({ mean }, { seed }) => mean + 8 * ((seed % 2 ** 31) / 2 ** 31 - 0.5);
  const options = { alternatives: [{ mean: 0 }, { mean: 1 }], simulate, goal: "max", delta: 1, seed: 7 };
  const RUN = ["run", "--grid", "mean=0,1", "--goal", "max", "--delta", 1, "--seed", 7, "--json"];
  const command = (name, start, answer) => {
    const program = `import readline from "node:readline"; import { setTimeout as sleep } from "node:timers/promises"; ${start};
      for await (const line of readline.createInterface({ input: process.stdin })) {
        const q = JSON.parse(line); const x = q.alternative.mean + 8 * (q.seed31 / 2 ** 31 - 0.5); ${answer};
      }`;
    return ["--command", `"${process.execPath}" "${write(`${name}.mjs`, program)}"`];
  };
  const echo = "console.log(JSON.stringify({ id: q.id, value: x }))";

  test.each([
    ["a banner and chatter", 'console.log("Hello")', `console.log(q.replication, "of many"); ${echo}; console.log(5)`],
    ["a stray number first", "console.log(12)", `await sleep(5); ${echo}`],
    ["a log of its requests", "", `console.log(line); ${echo}`],
    ["an id and a value", "", 'console.log(q.id, x); console.log("next")'],
  ])("answers that echo the id may come with %s", async (name, start, answer) => {
    expect(await resultOf(startCli([...RUN, ...command(name, start, answer), "--threads", 2]))).toMatchObject(
      await selectBest(options),
    );
  });

  test("a last word, after the input has ended, is no answer", async () => {
    const flags = command("bye", 'process.on("exit", () => console.log("Bye"))', "console.log(x)");
    expect(await resultOf(startCli([...RUN, ...flags]))).toMatchObject(await selectBest(options));
  });

  test("a stray number after the last early check is found before any result, and what followed it is taken back", async () => {
    const flags = [...RUN, "--n0", 10, "--delta", 50, "--checkpoint", path("late.json")];
    const late = "if (q.index === 0 && q.replication === 8) console.log(99); await sleep(20); console.log(x)";
    const { code, stdout } = await cli(...flags, ...command("late", "", late));
    const sound = { guarantee: "none", observations: 11, seed: 7 };
    expect([code, JSON.parse(stdout)]).toMatchObject([1, sound]);
    const mended = await resultOf(startCli([...flags, ...command("mended", "", "console.log(x)")]));
    expect(mended).toMatchObject(await selectBest({ ...options, n0: 10, delta: 50 }));
  });

  test("a stray number is also found when a failure ends the run first", async () => {
    const answer =
      'if (q.replication === 3 && q.index) console.log(99); await sleep(20); console.log(q.replication < 4 ? x : "nan")';
    const { code, stdout, stderr } = await cli(...RUN, ...command("both", "", answer));
    expect([code, JSON.parse(stdout).observations, stderr]).toEqual([1, 2, expect.stringMatching(/stray line/)]);
  });

  test("requests are ASCII", async () => {
    const check = 'if (/[^ -~]/.test(line) || q.alternative.city !== "Łódź🙂") process.exit(9); console.log(x)';
    expect((await cli(...RUN, "--grid", "city=Łódź🙂", ...command("ascii", "", check))).code).toBe(0);
  });
});

describe("--exec", () => {
  test("passes each value as text, inside its one argument", async () => {
    const names = [`a; rm ${path("x")}`, `$(touch ${path("y")})`, "{seed} 'b\"", ""];
    write("x", "");
    const script = write(
      "args.sh",
      `printf '%s|%s\\n' "$#" "$1" >> "${path("seen")}"; [ "$2" -lt 2147483648 ] && echo "$2"`,
    );
    const alternatives = write("names.json", JSON.stringify(names.map((name) => ({ name }))));
    const flags = ["--alternatives", alternatives, "--exec", `sh ${script} --name={name} {seed}`, "--n0", 2];
    expect((await cli("run", ...flags, "--goal", "max", "--delta", 1e15)).code).toBe(0);
    expect(new Set(readFileSync(path("seen"), "utf8").trim().split("\n"))).toEqual(
      new Set(names.map((name) => `2|--name=${name}`)),
    );
    expect([existsSync(path("x")), existsSync(path("y"))]).toEqual([true, false]);
  });

  const GRID = ["run", "--grid", "n=1,2", "--goal", "max", "--delta", 9, "--n0", 2];
  test.each([
    ["no-such-program {n}", ["--on-failure", 0, "--retries", 99], /no such program/],
    [
      "sh -c 'echo {n}; echo oops >&2; exit 4'",
      [],
      /oops[\s\S]*0 \("n=1"\), replication 0: the command exited with code 4/,
    ],
    ["sleep 9{n}", ["--timeout", 0.1], /timed out/],
    ["echo {n}", ["--objective", "cost", "--on-failure", 0], /Every call has failed/],
  ])("%s is an error", async (command, flags, message) => {
    expect(await cli(...GRID, "--exec", command, ...flags)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(message),
    });
  });
});

test.each([
  [["--grid", "a=1..2", "--grid", "b=x,y"], /differ in "b"/],
  [["--grid", "a=1-3"], /only one alternative/],
])("%j is a slip, and is refused", async (grid, message) => {
  const { code, stderr } = await cli("run", ...grid, "--exec", "echo {a}", "--goal", "min", "--delta", 1);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test("a run that cannot start leaves an earlier log alone", async () => {
  const text = "index,replication,alternative,value\n0,0,a=1,5\n";
  const log = write("earlier.csv", text);
  const flags = ["--grid", "a=1..2", "--exec", "no-such-program {a}", "--goal", "min", "--delta", 1, "--log", log];
  expect((await cli("run", ...flags)).code).toBe(1);
  expect(readFileSync(log, "utf8")).toBe(text);
});
