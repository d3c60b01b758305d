import { existsSync, readFileSync, truncateSync } from "node:fs";
import { evaluate, restoreSelection, selectBest, slippageMeans } from "select-best";
import { describe, expect, test } from "vitest";
import { generator, range, tape } from "../support/data.js";
import { textbook, textbookScreen } from "../support/textbook.js";
import { cli, cliJson, findProgram, scratch, sleep, startCli, until } from "../support/tools.js";

const { write, path } = scratch();
const alternatives = [
  { name: "slow", mean: 0 },
  { name: "fast", mean: 1 },
  { name: "odd", mean: 0.5 },
];
const csv = write("alternatives.csv", "name,mean\nslow,0\nfast,1\nodd,0.5\n");
/** It uses only the seed, so that a command can do the same. */
const simulate = ({ mean }, { seed }) => mean + 8 * (seed / 2 ** 32 - 0.5);
const simulator = write("model.mjs", `export default ${simulate};`);
const options = { alternatives, simulate, goal: "max", delta: 0.5, seed: 7 };
const RUN = ["run", "--alternatives", csv, "--goal", "max", "--delta", 0.5, "--seed", 7];

/** A command whose process does `before`, and then answers. */
function commandThat(name, before, ...more) {
  const program = `import readline from "node:readline";
    for await (const line of readline.createInterface({ input: process.stdin })) {
      const call = JSON.parse(line); ${before}; console.log((${simulate})(call.alternative, call));
    }`;
  return [process.execPath, write(`${name} child.mjs`, program)]
    .map((word) => `"${word}"`)
    .concat(more)
    .join(" ");
}

describe("run", () => {
  test.each([
    ["a module", ["--simulator", simulator]],
    ["a module on threads", ["--simulator", simulator, "--threads", 2]],
    ["a command", ["--command", commandThat("plain", "")]],
    [
      "three commands, with JSON alternatives",
      [
        "--command",
        commandThat("plain", ""),
        "--threads",
        3,
        "--alternatives",
        write("a.json", JSON.stringify(alternatives)),
      ],
    ],
  ])("with %s gives the library's result", async (_, flags) => {
    expect(await cliJson(...RUN, ...flags)).toMatchObject({
      ...(await selectBest(options)),
      bestName: "fast",
      names: ["slow", "fast", "odd"],
    });
  });

  test("prints a table, and no progress off a terminal", async () => {
    const { stdout, stderr } = await cli(...RUN, "--simulator", simulator);
    expect(stdout).toMatch(/^Choose fast\. .* 95% confidence, provided[\s\S]*\nfast .* selected[\s\S]*is proven/);
    expect(stderr).toMatch(/^Note: --within suits most problems.*\n$/);
  });

  test.each([
    [["--delta", "10%"], { relativeDelta: 0.1 }],
    [["--delta", 0.5, "--range", "-4,5"], { delta: 0.5, range: [-4, 5] }],
  ])("%j runs betting", async (flags, target) => {
    const expected = await selectBest({ ...options, delta: undefined, ...target });
    const shared = ["run", "--alternatives", csv, "--goal", "max", "--seed", 7, "--simulator", simulator];
    expect(await cliJson(...shared, ...flags)).toMatchObject({ ...expected, procedure: "betting" });
  });

  test("says once, and long before the end, that 0/1 outputs void the proof", { tags: "system" }, async () => {
    const coin = write("coin.mjs", "export default async (_, { random }) => random() < 0.5;");
    const { child, output, finished } = startCli([
      ...RUN,
      "--simulator",
      coin,
      "--procedure",
      "rinott",
      "--delta",
      1e-6,
    ]);
    await until(() => output.stderr.includes("all 0 or 1"));
    child.kill("SIGKILL");
    await finished;
    const { stdout, stderr } = await cli(...RUN, "--simulator", coin);
    expect([stdout, stderr.match(/all 0 or 1/g).length]).toEqual([expect.stringMatching(/unproven/), 1]);
  });

  test("passes no text through a shell", async () => {
    const marker = path("marker");
    const check = `if (process.argv.slice(2).join("|") !== ${JSON.stringify(`$HOME|a b|;|>|${marker}`)}) process.exit(9)`;
    const { code } = await cli(...RUN, "--command", commandThat("literal", check, "$HOME", "'a b'", ";", ">", marker));
    expect([code, existsSync(marker)]).toEqual([0, false]);
  });

  test.each([
    ["exits", "process.exit(3)", /exited with code 3/],
    ["chatters", 'console.log("Warming up\\x1b[2J")', /printed "Warming up\\u001b\[2J", which is not a number/],
    ["answers twice", 'console.log("1\\n2")', /unasked/],
    ["hangs", "await new Promise(() => setInterval(() => {}, 1000))", /timed out.*--timeout/],
  ])(
    "a command that %s gives a clear error, and keeps its progress",
    { tags: "system" },
    async (name, action, message) => {
      const checkpoint = ["--checkpoint", path(`${name}.json`)];
      const command = commandThat(name, `if (call.index === 1 && call.replication === 4) ${action}`);
      const { code, stderr } = await cli(
        ...RUN,
        "--command",
        command,
        "--timeout",
        name === "hangs" ? 3 : 60,
        ...checkpoint,
      );
      expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
      expect(stderr).toMatch(/alternative 1 \("fast"\), replication 4/);
      const { observations } = restoreSelection(readFileSync(checkpoint[1], "utf8")).outcome();
      // After a stray number, only what was saved before the lines were last checked is kept.
      expect(observations).toBeOneOf(name === "answers twice" ? range(11).map((n) => n + 1) : [12]);
    },
  );

  const slow = write(
    "slow.mjs",
    `export default async (...call) => { await new Promise((r) => setTimeout(r, 4)); return (${simulate})(...call); };`,
  );
  const savedIn = (file) => (existsSync(file) ? readFileSync(file, "utf8") : "");

  test("killed at 20 random moments, it ends as an unbroken run does", { tags: "system" }, async () => {
    const file = path("killed.json");
    const flags = [...RUN, "--delta", 0.15, "--simulator", slow, "--concurrency", 2, "--checkpoint", file];
    const random = generator(1);
    for (const _ of range(20)) {
      const before = savedIn(file);
      const { child, finished } = startCli(flags);
      await until(() => savedIn(file) !== before);
      await sleep(40 * random());
      child.kill("SIGKILL");
      await finished;
      expect(restoreSelection(savedIn(file)).done).toBe(false);
    }
    expect(await cliJson(...flags)).toMatchObject(await selectBest({ ...options, delta: 0.15 }));
  });

  test("saves on Ctrl-C, and will not resume for other alternatives or options", { tags: "system" }, async () => {
    const file = path("interrupted.json");
    const flags = [...RUN, "--simulator", slow, "--checkpoint", file];
    const { child, finished } = startCli(flags);
    await until(() => savedIn(file));
    child.kill("SIGINT");
    expect(await finished).toMatchObject({ code: 130, stderr: expect.stringMatching(/same command resumes/) });
    const saved = savedIn(file);
    expect((await cli(...flags, "--n0", 30)).stderr).toMatch(/--n0 was 20/);
    expect((await cli(...flags, "--alternatives", write("other.json", "[1, 2, 3]"))).stderr).toMatch(
      /other alternatives/,
    );
    expect(savedIn(file)).toBe(saved);
    expect(await cliJson(...flags)).toMatchObject(await selectBest(options));
  });

  test.skipIf(!findProgram("python3"))(
    "the Python example picks the team that queueing theory does",
    { tags: "system" },
    async () => {
      // By Erlang's C formula the five teams cost about 90.6, 82.1, 92.0, 89.8 and 99.5 an hour.
      const example = [
        "--alternatives",
        "examples/python/teams.csv",
        "--command",
        "python3 examples/python/queue_model.py",
      ];
      expect((await cliJson("run", ...example, "--goal", "min", "--delta", 2, "--seed", 1)).bestName).toBe("5 juniors");
    },
  );
});

describe("next", () => {
  test.each(["rinott", "nsgs"])("asks for observations until %s has the textbook's answer", async (procedure) => {
    const observe = tape(1, (i, random) => i + 2 * random.normal());
    const samples = [[], [], []];
    let result;
    do {
      const rows = range(Math.max(...samples.map(({ length }) => length))).map((n) =>
        samples.map((sample) => sample[n]).join(),
      );
      const file = write(`${procedure}.csv`, ["a,b,c", ...rows].join("\n"));
      result = await cliJson("next", file, "--goal", "max", "--delta", 1, "--n0", 8, "--procedure", procedure);
      for (const { index, from, count } of result.requests)
        samples[index].push(...range(count).map((n) => observe(index, from + n)));
    } while (!result.done);
    const expected = textbook({ k: 3, procedure, delta: 1, n0: 8, confidence: 0.95 }, observe);
    expect([result.best, samples]).toEqual(["abc"[expected.selected[0]], expected.samples]);
  });

  test("says in words what is missing", async () => {
    const { stdout } = await cli("next", write("few.csv", "a,b\n1,2\n3,"), "--goal", "max", "--delta", 1, "--n0", 5);
    expect(stdout).toMatch(/Not decided yet[\s\S]*\na +2 +3\nb +1 +4\n/);
  });
});

describe("screen", () => {
  const random = generator(3);
  const samples = range(5).map((i) => range(6 + i).map(() => i + random.normal()));
  const names = ["=1+1", "@cmd", "red\x1b[31m", "rtl\u202e\x9b", 'a "b", c'];
  const file = write(
    "names.csv",
    [
      "alternative,value",
      ...samples.flatMap((sample, i) => sample.map((x) => `"${names[i].replaceAll('"', '""')}",${x}`)),
    ].join("\n"),
  );
  const flags = ["screen", file, "--goal", "max"];

  test("keeps what the textbook keeps, from a file or a pipe", async () => {
    const survivors = textbookScreen(samples, 0.95);
    expect(await cliJson(...flags)).toMatchObject({ survivors, names, survivorNames: survivors.map((i) => names[i]) });
    const piped = await startCli(["screen", "-", "--goal", "max", "--json"], { input: readFileSync(file) }).finished;
    expect(JSON.parse(piped.stdout).survivors).toEqual(survivors);
  });

  test("names stay text", async () => {
    for (const format of [[], ["--json"], ["--csv"]]) {
      expect((await cli(...flags, ...format)).stdout.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
    }
    const lines = (await cli(...flags, "--csv")).stdout.split("\n");
    expect([lines[1], lines[2], lines[5]]).toEqual(
      [/^'=1\+1,/, /^'@cmd,/, /^"a ""b"", c",/].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  test("a file's fault is reported with its place and the flag for it", async () => {
    const ambiguous = write("ambiguous.csv", "a;b\n1.234;2.345\n1.235;2.346");
    expect(await cli("screen", ambiguous, "--goal", "max")).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/ambiguous.csv: Row 2.*--decimal/s),
    });
    expect((await cliJson("screen", ambiguous, "--goal", "max", "--decimal", ",")).estimates[0].mean).toBe(1234.5);
    truncateSync(write("huge.csv", ""), 2 ** 30);
    expect((await cli("screen", path("huge.csv"), "--goal", "max")).stderr).toMatch(/limit is 128 MiB/);
  });
});

test("plan prints the reference constants", async () => {
  const plan = await cliJson("plan", "--k", 10, "--n0", 2, "--delta", 1, "--variance", 25);
  expect([plan.rinottConstant, plan.sampleSize]).toEqual([
    expect.closeTo(79.62952331, 6),
    Math.ceil(25 * 3.418178963776547 ** 2),
  ]);
});

test("evaluate runs the grid, giving each flag to the procedures that take it", async () => {
  const flags = [
    "evaluate",
    "--procedure",
    "kn,dk1",
    "--k",
    "2,5",
    "--means",
    "slippage,monotone",
    "--variances",
    4,
    "--delta",
    1,
    "--n0",
    9,
    "--replications",
    200,
    "--seed",
    1,
  ];
  const rows = await cliJson(...flags, "--threads", 2);
  const shared = { means: slippageMeans({ k: 5, delta: 1 }), variances: 4, delta: 1, replications: 200, seed: 1 };
  expect(rows).toHaveLength(8);
  expect(rows[4]).toMatchObject({
    procedure: "kn",
    k: 5,
    means: "slippage",
    ...(await evaluate({ ...shared, n0: 9 })),
  });
  expect(rows[5]).toMatchObject(await evaluate({ ...shared, procedure: "dk1", knownVariances: 4 }));
  expect((await cli(...flags, "--csv")).stdout.split("\n")[5]).toMatch(`kn,5,slippage,4,${rows[4].pcs},`);
});

test("recommend prints flags that run accepts", async () => {
  const pilot = write("pilot.csv", "slow,fast,odd\n1,2,3\n2,4,1\n0,1,2\n3,3,0\n1,0,2\n2,5,1");
  const { stdout } = await cli("recommend", pilot, "--delta", 0.5, "--confidence", 0.8, "--seed", 1);
  expect(stdout).toMatch(/not a proof[\s\S]*slow, fast, odd/);
  expect((await cliJson(...RUN, "--simulator", simulator, ...stdout.split("\n")[1].trim().split(" "))).status).toBe(
    "complete",
  );
});

test("recommend recognises a 0/1 pilot", async () => {
  const pilot = write("passes.csv", "a,b\n1,1\n0,1\n1,1\n1,1\n0,1");
  expect(await cliJson("recommend", pilot, "--delta", 0.1, "--goal", "max")).toMatchObject({
    noise: "binary",
    candidates: [{ basis: "proven", options: { procedure: "betting" } }],
  });
});

test.each([
  [["--k", 2, "--variance", 100], undefined],
  [["--k", 200, "--variance", 100, "--n0", 2], true],
])("plan %j ends, and says if it cut off kn's runs", async (flags, cutOff) => {
  const { betting, kn } = (await cliJson("plan", "--delta", 1, ...flags)).sequentialObservations;
  expect([betting.worst > betting.typical, betting.cutOff, kn.cutOff]).toEqual([true, undefined, cutOff]);
});

test.each(["run", "fastest", "next", "screen", "plan", "evaluate", "recommend", "worker"])(
  "%s has help with an example, and exits with 2 without its flags",
  async (name) => {
    expect(await cli(name, "--help")).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(`Example:\n  select-best ${name} `),
    });
    expect((await cli(name)).code).toBe(2);
  },
);

test.each(
  [
    [[], /Usage/],
    [["rnu"], /Did you mean run/],
    [RUN, /exactly one of --simulator, --command/],
    [[...RUN, "--simulator", simulator, "--pattern", "x"], /--pattern applies to --exec/],
    [[...RUN, "--simulator", simulator, "--grid", "a=1,2"], /either --alternatives or --grid/],
    [[...RUN, "--simulator", simulator, "--log", csv], /--log must be a file of its own/],
    [[...RUN, "--exec", "model {maen}"], /"{maen}", which names nothing.*{mean}/],
    [[...RUN, "--exec", "model {seed}"], /same command for every alternative/],
    [["fastest", "true"], /at least two/],
    [["fastest", "a | b", "c"], /needs --shell/],
    [["fastest", "a", "b", "--grid", "n=1,2"], /No command has the {n}/],
    [[...RUN, "--simulator", simulator, "--confidence", 95], /--confidence must be.*write 0.95/],
    [[...RUN, "--simulator", simulator, "--max-observations", 5], /--max-observations must cover/],
    [[...RUN, "--simulator", simulator, "--checkpoint", path("no/such/folder")], /Cannot write --checkpoint/],
    [[...RUN, "--command", "'unclosed"], /quote/],
    [["plan", "--k", "ten"], /must be a number/],
    [["screen", path("absent.csv"), "--goal", "max"], /Cannot read/],
    [["evaluate", "--procedure", "dk1", "--k", 3, "--variances", 1, "--delta", 1, "--n0", 5], /cannot honour --n0/],
  ].map(([flags, message]) => [message, flags]),
)("bad usage exits with 2: %s", async (message, flags) => {
  expect(await cli(...flags)).toEqual({ code: 2, stdout: "", stderr: expect.stringMatching(message) });
});
