// @module-tag system
// Checkpoints, logs and interruptions, through the command line.
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  truncateSync,
} from "node:fs";
import { selectBest } from "select-best";
import { describe, expect, test } from "vitest";
import { generator, range } from "../support/data.js";
import { CLI, cli, cliJson, scratch, sleep, start, startCli, until } from "../support/tools.js";

const { write, path, folder } = scratch();
const simulate = ({ mean }, { random }) => mean + 2 * random.normal();
const options = { alternatives: [{ mean: 0 }, { mean: 1 }, { mean: 0.5 }], simulate, goal: "max", delta: 0.5, seed: 7 };
const RUN = ["run", "--grid", "mean=0,1,0.5", "--goal", "max", "--delta", 0.5, "--seed", 7];
const moduleThat = (name, before) => [
  "--simulator",
  write(
    `${name}.mjs`,
    `import fs from "node:fs"; export default async (a, r) => { ${before}; return (${simulate})(a, r); };`,
  ),
];
const plain = moduleThat("plain", "");
const slow = moduleThat("slow", "await new Promise((done) => setTimeout(done, 8 * Math.random()))");
const textOf = (file) => (existsSync(file) ? readFileSync(file, "utf8") : "");

describe("--log", () => {
  test("has no row lost or repeated across kills, and screen reads it", async () => {
    const flags = [
      ...RUN,
      "--delta",
      0.2,
      ...slow,
      "--concurrency",
      3,
      "--checkpoint",
      path("log.json"),
      "--log",
      path("log.csv"),
    ];
    const random = generator(1);
    for (const _ of range(8)) {
      const before = textOf(path("log.csv")).length;
      const { child, finished } = startCli(flags);
      await until(() => textOf(path("log.csv")).length > before);
      await sleep(30 * random());
      child.kill("SIGKILL");
      await finished;
    }
    const { estimates } = await cliJson(...flags);
    await cli(...RUN, "--delta", 0.2, ...plain, "--log", path("unbroken.csv"));
    expect(textOf(path("log.csv"))).toBe(textOf(path("unbroken.csv")));
    const screened = await cliJson("screen", path("log.csv"), "--goal", "max");
    expect(screened.estimates).toMatchObject(
      estimates.map(({ name, count, mean }) => ({ name, count, mean: expect.closeTo(mean, 9) })),
    );
  });

  test("holds every metric and any name, and spares a file that is no log", async () => {
    const metrics = moduleThat("metrics", "return { cost: r.random(), 'a,b': 2, value: 3 }");
    const flags = [
      "run",
      "--alternatives",
      write("odd.json", '["-O2", "x \\"y\\", z"]'),
      ...metrics,
      "--objective",
      "cost",
      "--goal",
      "min",
      "--delta",
      1,
    ];
    const { names } = await cliJson(...flags, "--log", path("metrics.csv"));
    expect(textOf(path("metrics.csv"))).toMatch(
      /^index,replication,alternative,value,"a,b",metric value\n0,0,'-O2,0\.\d+,2,3\n/,
    );
    expect((await cliJson("screen", path("metrics.csv"), "--goal", "min")).names).toEqual(names);
    expect([(await cli(...flags, "--log", write("mine.csv", "a,b\n"))).code, textOf(path("mine.csv"))]).toEqual([
      2,
      "a,b\n",
    ]);
  });
});

describe("a log holds one run", () => {
  const filesOf = (name) => ["--checkpoint", path(`${name}.json`), "--log", path(`${name}.csv`)];

  test("a second run cannot use it at the same time", async () => {
    const first = startCli([...RUN, "--delta", 1e-6, ...slow, "--log", path("shared.csv")]);
    await until(() => textOf(path("shared.csv")));
    const second = await cli(...RUN, ...plain, "--log", path("shared.csv"));
    first.child.kill("SIGINT");
    await first.finished;
    expect(second).toMatchObject({ code: 1, stderr: expect.stringMatching(/Another run is using the log/) });
  });

  test("a fresh run moves an earlier one aside, however large", async () => {
    const log = write("huge.csv", "index,replication,alternative,value\n0,0,a,1\n");
    truncateSync(log, 600e6);
    const { code, stderr } = await cli(...RUN, ...plain, "--log", log);
    expect([code, stderr]).toEqual([0, expect.stringMatching(/earlier run, which is now in .*huge.csv.1/)]);
    expect(statSync(`${log}.1`).size).toBe(600e6);
    expect(textOf(log)).toMatch(/^index.*\n0,0,mean=0,/);
  });

  test("a resumed run refuses another's rows, and leaves them", async () => {
    const flags = [...RUN, ...plain, ...filesOf("own")];
    await cli(...flags, "--max-observations", 63);
    const own = textOf(path("own.csv"));
    await cli(...RUN, ...plain, "--seed", 8, "--log", path("other.csv"));
    const [, first] = /^1,0,mean=1,(.*)$/m.exec(own);
    for (const text of [
      textOf(path("other.csv")),
      own.replace(/^(1,5,mean=1),.*$/m, `$1,${first}`),
      own.replaceAll("mean=1", "size=1"),
      `${own}0,0,mean=0,1\n`,
    ]) {
      write("own.csv", text);
      expect(await cli(...flags)).toMatchObject({ code: 2, stderr: expect.stringMatching(/rows of another run/) });
      expect(textOf(path("own.csv"))).toBe(text);
    }
  });

  test("one that was begun on resuming can be resumed", async () => {
    const flags = [...RUN, "--goal", "min", "--delta", 0.01, ...plain, "--checkpoint", path("begun.json")];
    await cli(...flags, "--max-observations", 63);
    for (const most of [72, 81]) {
      const { code, stderr } = await cli(...flags, "--max-observations", most, "--log", path("begun.csv"));
      expect([code, stderr]).toEqual([0, expect.stringMatching(/lacks 63 of/)]);
    }
  });

  test("when it cannot grow, the checkpoint does not get ahead of it", async () => {
    const flags = [...RUN, "--delta", 0.1, ...plain];
    const limited = ["-c", 'ulimit -f 16; exec "$@"', "sh", process.execPath, CLI, ...flags, ...filesOf("full")];
    const { code, stderr } = await start("sh", limited.map(String)).finished;
    expect([code, stderr]).toEqual([1, expect.stringMatching(/Cannot write the log/)]);
    expect(textOf(path("full.csv"))).toMatch(/\n$/);
    expect((await cli(...flags, ...filesOf("full"))).stderr).toMatch(/Resuming(?!.*lacks)/s);
    await cli(...flags, "--log", path("roomy.csv"));
    expect(textOf(path("full.csv"))).toBe(textOf(path("roomy.csv")));
  });
});

describe("--checkpoint", () => {
  test("says when it resumes or repeats, and names both simulators when they differ", async () => {
    const flags = [...RUN, "--checkpoint", path("says.json")];
    expect((await cli(...flags, ...plain, "--max-observations", 63)).stderr).not.toMatch(/Resuming/);
    expect((await cli(...flags, ...plain)).stderr).toMatch(
      /^(Note: .*\n)?Resuming from .*says.json, which has 63 observations.\n$/,
    );
    expect((await cli(...flags, ...slow)).stderr).toMatch(/result saved in[\s\S]*Warning.*plain.mjs.*slow.mjs/);
  });

  test("follows a link, keeps its mode, may start empty, and stays put after chdir", async () => {
    chmodSync(write("real.json", ""), 0o600);
    mkdirSync(path("elsewhere"));
    symlinkSync("real.json", path("link.json"));
    symlinkSync("absent.json", path("dangling.json"));
    const wanders = moduleThat("wanders", `process.chdir(${JSON.stringify(path("elsewhere"))})`);
    for (const [link, target] of [
      ["link.json", "real.json"],
      ["dangling.json", "absent.json"],
    ]) {
      expect((await startCli([...RUN, ...wanders, "--checkpoint", link], { cwd: folder }).finished).code).toBe(0);
      expect([lstatSync(path(link)).isSymbolicLink(), JSON.parse(textOf(path(target))).version]).toEqual([true, 3]);
    }
    expect(statSync(path("real.json")).mode & 0o777).toBe(0o600);
  });

  test("refuses a second run at once, but not after a kill", async () => {
    const flags = [...RUN, "--checkpoint", path("busy.json")];
    const first = startCli([
      ...flags,
      ...moduleThat("spins", `fs.writeFileSync(${JSON.stringify(path("spinning"))}, ""); for (;;);`),
    ]);
    await until(() => existsSync(path("spinning")));
    expect(await cli(...flags, ...plain)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/Another run is using/),
    });
    first.child.kill("SIGKILL");
    await first.finished;
    expect((await cli(...flags, ...plain)).code).toBe(0);
  });

  test("a failed save names the file, and does not hide the error before it", async () => {
    mkdirSync(path("gone"));
    const ruin = `if (r.replication === 3) { fs.rmSync(${JSON.stringify(path("gone"))}, { recursive: true }); throw new Error("no licence"); }`;
    const { code, stderr } = await cli(...RUN, ...moduleThat("ruins", ruin), "--checkpoint", path("gone/c.json"));
    expect([code, stderr]).toEqual([1, expect.stringMatching(/no licence.*Cannot save the checkpoint .*gone\/c.json/)]);
  });
});

describe("a simulator module", () => {
  test.each([[[]], [["--threads", 2]]])("keeps its printing out of --json: %j", async (flags) => {
    const chatty = moduleThat("chatty", 'console.log("a"); fs.writeSync(1, "b")');
    const { stdout } = await startCli([...RUN, ...chatty, ...flags, "--json"]).finished;
    expect(JSON.parse(stdout)).toMatchObject(await selectBest(options));
  });

  test.each([
    ["exits", "process.exit(0)", /replication 2: it called process.exit\(0\)/],
    ["never settles", "await new Promise(() => {})", /never settles/],
    ["throws from a timer", "await new Promise(() => setTimeout(() => { throw new Error('late'); }))", /failed: late/],
    ["is killed", 'process.kill(process.pid, "SIGKILL")', /killed by SIGKILL/],
  ])("that %s gets a message", async (name, action, message) => {
    const result = await cli(...RUN, ...moduleThat(name, `if (r.replication === 2) ${action}`));
    const stdout = expect.stringMatching(
      /^The leader so far is .* No confidence is claimed[\s\S]*\nObservations: [1-6]\nSeed: 7\n$/,
    );
    expect(result).toEqual({ code: 1, stdout, stderr: expect.stringMatching(message) });
  });

  test("that fails leaves standings with no claim, and the seed, in every format", async () => {
    const fails = moduleThat("fails", 'if (r.replication === 30) throw new Error("no credit")');
    const flags = [...RUN, "--procedure", "betting", "--delta", 0.01, ...fails];
    const json = await cli(...flags, "--json");
    expect(JSON.parse(json.stdout)).toMatchObject({ status: "running", guarantee: "none", seed: 7, observations: 90 });
    expect(json.stdout).not.toMatch(/confidence of/);
    expect(await cli(...flags, "--csv")).toEqual({
      code: 1,
      stdout: expect.stringMatching(/^alternative,count,.*\nmean=0,30,/),
      stderr: expect.stringMatching(/Seed: 7\nerror: .*no credit/),
    });
  });

  test("Ctrl-C prints the standings", async () => {
    const { child, finished } = startCli([...RUN, "--delta", 1e-6, ...slow, "--log", path("standings.csv")]);
    await until(() => textOf(path("standings.csv")).length > 300);
    child.kill("SIGINT");
    expect(await finished).toMatchObject({
      code: 130,
      stdout: expect.stringMatching(/^The leader so far is mean=[\s\S]*survivor/),
    });
  });

  test("a second Ctrl-C exits with the standings, though the simulator blocks", async () => {
    const blocks = moduleThat("blocks", 'if (r.replication === 2) { fs.writeSync(2, "blocked"); for (;;); }');
    const { child, output, finished } = startCli([...RUN, ...blocks]);
    await until(() => output.stderr.includes("blocked"));
    child.kill("SIGINT");
    await until(() => output.stderr.includes("Ctrl-C again"));
    child.kill("SIGINT");
    expect(await finished).toMatchObject({ code: 130, stdout: expect.stringMatching(/Observations: [1-6]\n/) });
  });
});

test.skipIf(!existsSync("/dev/full"))("failing to write the result is exit code 1", async () => {
  const { code, stderr } = await start("sh", ["-c", '"$0" "$1" plan --k 3 > /dev/full', process.execPath, CLI])
    .finished;
  expect([code, stderr]).toEqual([1, expect.stringMatching(/Cannot write the result/)]);
});

test("a repeated flag is warned of", async () => {
  expect((await cli("plan", "--k", 3, "--k=4")).stderr).toMatch(/--k was given more than once. Only --k "4" counts/);
});
