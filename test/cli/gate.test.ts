import { describe, expect, test } from "vitest";
import { range, tape } from "../support/data.js";
import { cli, runCli, scratch } from "../support/tools.js";

const { write, path } = scratch();
const noise = tape(1, (_, random) => random.normal());
const fileOf = (name: string, gap: number, count: number, header: string = "old,new"): string =>
  write(name, [header, ...range(count).map((r) => `${10 + noise(0, r)},${10 - gap + noise(1, r)}`)].join("\n"));
const GATE = ["--goal", "max", "--within", 0.5, "--gate", "new"];

describe.each(["compare", "next"])("%s --gate", (command) => {
  test.each([
    ["pass", 0, 0, 400, "Pass: new is at most 0.5 worse than old, with 95% confidence."],
    ["fail", 3, 2, 400, "Fail: new is worse than old, with 95% confidence."],
    [
      "undecided",
      4,
      0.25,
      3,
      "Undecided: there are too few observations to say whether new is at most 0.5 worse than old.",
    ],
  ])("%s exits with %i in every format", async (gate, code, gap, count, sentence) => {
    const flags = [command, fileOf(`${gate}.csv`, gap, count), ...GATE];
    const [text, markdown, json, csv] = await Promise.all(
      [[], ["--markdown"], ["--json"], ["--csv"]].map((format) => cli(...flags, ...format)),
    );
    expect([text, markdown, json, csv].map((result) => result.code)).toEqual([code, code, code, code]);
    expect(text.stdout.split("\n")[0]).toBe(sentence);
    expect(markdown.stdout.split("\n")[0]).toBe(`### ${sentence}`);
    expect(markdown.stdout).toMatch(/^\| new \|/m);
    expect(JSON.parse(json.stdout)).toMatchObject({ gate, gateIndex: 1, gateName: "new" });
  });

  test("says how large the gap measured", async () => {
    const file = write(
      "exact.csv",
      ["old,new", ...range(40).map((r) => `${9 + (r % 2) * 2},${7.5 + (r % 2)}`)].join("\n"),
    );
    const lineWith = async (within: string) =>
      (await cli(command, file, "--goal", "max", "--within", within, "--gate", 2, "--layout", "wide")).stdout.split(
        "\n",
      )[1];
    expect(await lineWith("0.5")).toBe("It measured 2 worse than old. Observations: 80.");
    expect(await lineWith("5%")).toBe("It measured 20% worse than old. Observations: 80.");
  });

  test.each([
    [["--within", 1, "--gate", "newer"], /--gate must be an alternative's name.*"old", "new"/],
    [["--within", 1, "--gate", ""], /--gate must be an alternative's name/],
    [["--gate", "new"], /--gate needs --within/],
    [["--within", 1, "--gate", "new", "--baseline", "old"], /--gate cannot be honoured together with --baseline/],
  ])("%j is bad usage", async (flags, message) => {
    const result = await cli(command, fileOf("usage.csv", 0, 30), "--goal", "max", ...flags);
    expect(result).toMatchObject({ code: 2, stdout: "", stderr: expect.stringMatching(message) });
  });

  test("a pass that is in doubt says so, even beside JSON", async () => {
    const rows = range(400).map((r) => `${Math.exp(2 * noise(0, r))},${50 + noise(1, r)}`);
    const { code, stdout, stderr } = await cli(
      command,
      write("skewed.csv", `old,new\n${rows.join("\n")}`),
      ...GATE,
      "--json",
    );
    expect([code, stderr]).toEqual([0, expect.stringMatching(/^Warning: /m)]);
    expect(JSON.parse(stdout)).toMatchObject({ gate: "pass", guarantee: "heuristic" });
  });
});

describe("run --gate", { tags: "system" }, () => {
  const model = write("model.mjs", "export default ({ m }, { random }) => m + random.normal();");
  const flagsFor = (grid: string, ...more: unknown[]) =>
    ["run", "--grid", grid, "--goal", "max", "--within", 0.5, "--gate", "m=10", "--seed", 1, ...more] as string[];

  test.each([
    ["m=9,10", [], 0, /^Pass: m=10 is at most 0.5 worse than m=9,[\s\S]*^m=10 .* passes$/m],
    ["m=8,10,9", [], 0, /^Pass: m=10 is at most 0.5 worse than the best of the others,/],
    ["m=8,10,12", [], 3, /^Fail: m=10 is worse than m=12,[\s\S]*^m=10 .* fails$/m],
    ["m=10.25,10", ["--max-observations", 40], 4, /^Undecided: [\s\S]*^m=10 .* undecided$/m],
  ])("among %s %j exits with %i", async (grid, more, code, output) => {
    const result = await cli(...flagsFor(grid, "--simulator", model, ...more));
    expect(result).toMatchObject({ code, stdout: expect.stringMatching(output) });
  });

  test("a call that fails exits with 1, and gives no verdict", async () => {
    const result = await cli(...flagsFor("m=9,10", "--exec", "sh -c 'test {replication} -lt 3 && echo {m}'"));
    expect(result).toMatchObject({ code: 1, stdout: expect.stringMatching(/^Undecided: the run ended in an error/) });
  });

  test("Ctrl-C exits with 130", async () => {
    const flags = flagsFor("m=9,10", "--exec", "sh -c 'sleep 0.1; echo {m}'");
    const result = await runCli(flags, { interrupt: AbortSignal.timeout(300) } as object);
    expect(result).toMatchObject({ code: 130, stdout: expect.stringMatching(/^Undecided/) });
  });

  test("a checkpoint gives its verdict again, but not for another simulator", async () => {
    const run = (exec: string) => cli(...flagsFor("m=9,10", "--exec", exec, "--checkpoint", path("gate.json")));
    expect([(await run("echo {m}")).code, (await run("echo {m}")).code]).toEqual([0, 0]);
    expect(await run("echo -{m}")).toMatchObject({ code: 4, stderr: expect.stringMatching(/came from .*echo \{m\}/) });
  });
});

test("evaluate --gate prints the share of each verdict", async () => {
  const flags = ["--means", "9,0", "--variances", 1, "--within", 1, "--gate", 2, "--replications", 10, "--csv"];
  const { code, stdout } = await cli("evaluate", ...flags);
  expect([code, stdout]).toEqual([0, expect.stringMatching(/,pass,fail,undecided\r?\n.*,0,1,0\s*$/)]);
});
