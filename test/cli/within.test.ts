import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { range, tape } from "../support/data.js";
import { cli, cliJson, scratch } from "../support/tools.js";

const { write, path } = scratch();
const NODE = JSON.stringify(process.execPath);
const model = write("model.mjs", "export default ({ m }, { random }) => m + random.normal();");
const observe = tape(1, (i, random) => 10 + i + random.normal());
const rowsOf = (counts: number[]) =>
  ["name,value", ...counts.flatMap((count, i) => range(count).map((r) => `${"abc"[i]},${observe(i, r)}`))].join("\n");

test("next starts from uneven rows, and its table agrees with its verdict", async () => {
  const file = write("uneven.csv", rowsOf([30, 90, 200]));
  const { stdout } = await cli("next", file, "--goal", "max", "--within", 0.5, "--baseline", "a");
  expect(stdout).toMatch(/^Choose c\. It is the best, with 95% confidence\.\nIt is better than the baseline, a,/);
  expect(stdout).toMatch(/^b .* 0 +90 +beaten$/m);
  const json = await cliJson("next", file, "--goal", "max", "--within", 0.5, "--baseline", 1);
  expect(json).toMatchObject({ done: true, within: 0, baseline: "replaced", observations: 320 });
});

test("--unpaired is --no-paired", async () => {
  const run = (...flags: string[]) =>
    cliJson("run", "--grid", "m=3..6", "--simulator", model, "--goal", "max", "--within", 1, "--seed", 1, ...flags);
  const [paired, unpaired, alias] = [await run(), await run("--no-paired"), await run("--unpaired")];
  expect(alias.estimates).toEqual(unpaired.estimates);
  expect(alias.estimates).not.toEqual(paired.estimates);
});

test("a baseline that names nothing, or two things, is refused", async () => {
  const run = (baseline: string) =>
    cli("run", "--grid", "m=3..6", "--simulator", model, "--goal", "max", "--within", 1, "--baseline", baseline);
  expect(await run("m=9")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/--baseline must be an alternative's name/),
  });
  expect((await run("3")).stderr).toMatch(/could mean "m=3", or number 3, which is "m=5"/);
});

test("--delta with no --procedure says that --within suits most problems", async () => {
  const flags = ["next", write("rows.csv", rowsOf([30, 30])), "--goal", "max", "--delta", 1];
  expect((await cli(...flags)).stderr).toMatch(/--within suits most problems/);
  expect((await cli(...flags, "--procedure", "kn")).stderr).not.toMatch(/--within/);
});

test("evaluate and plan take --within", async () => {
  const [cell] = await cliJson("evaluate", "--within", 1, "--k", 3, "--variances", 1, "--replications", 20);
  expect(cell).toMatchObject({ procedure: "duel", within: 1, trueClaims: expect.any(Number) });
  expect((await cli("plan", "--k", 3, "--within", "2%", "--variance", 1)).stderr).toMatch(/needs --mean/);
});

test("a finished checkpoint takes new alternatives at the end only", { tags: "system" }, async () => {
  const flags = ["--simulator", model, "--goal", "max", "--checkpoint", path("more.json"), "--log", path("more.csv")];
  const run = (grid: string, within: number) => cli("run", "--grid", grid, "--within", within, ...flags);
  const first = await run("m=1,2", 0.5);
  expect((await run("m=1,2", 0.5)).stdout).toBe(first.stdout);
  expect((await run("m=5,1,2", 0.5)).stderr).toMatch(/new ones must come after those/);
  const { stdout } = await run("m=1,2,5", 0.2);
  expect(stdout).toMatch(/^Choose m=5\./);
  const calls = readFileSync(path("more.csv"), "utf8").trim().split("\n").slice(1);
  expect(stdout).toContain(`Observations: ${new Set(calls.map((row) => row.split(",", 2).join())).size}\n`);
});

test("a script that was edited since the checkpoint takes away the proof", { tags: "system" }, async () => {
  const flags = ["--exec", `sh ${path("edited.sh")} {m}`, "--goal", "max", "--within", 2, "--range", "0,9"];
  const run = (grid: string) => cliJson("run", "--grid", grid, ...flags, "--checkpoint", path("edited.json"));
  write("edited.sh", "echo $1");
  await run("m=0,9");
  expect((await run("m=0,9")).guarantee).toBe("proven");
  write("edited.sh", "echo $((9 - $1))");
  const { guarantee, diagnostics } = await run("m=0,9,8");
  expect([guarantee, diagnostics.map(({ code }) => code)]).toEqual(["heuristic", ["changed-simulator"]]);
});

test("a timing gate whose margin lacks its % sign does not pass", { tags: "system" }, async () => {
  const { code, stderr } = await cli("fastest", "sleep 0.001", "sleep 0.02", "--gate", 2, "--within", 5);
  expect([code, stderr]).toEqual([4, expect.stringMatching(/If you meant a percentage, write 5%/)]);
});

test("--items reaches --exec, --command and threads", { tags: "system" }, async () => {
  const items = write("items.csv", ["id,size", ...range(6).map((n) => `q${n},${n}`)].join("\n"));
  const meansOf = async (...source: unknown[]) => {
    const { estimates, status } = await cliJson(
      "run",
      "--grid",
      "m=0,100",
      "--items",
      items,
      "--goal",
      "max",
      ...source,
    );
    return [status, ...estimates.map(({ mean }) => Number(mean.toFixed(6)))];
  };
  const expected = ["budget", 2.5, 102.5];
  expect(await meansOf("--exec", `${NODE} -p "{m} + {item.size}"`)).toEqual(expected);
  const server = write(
    "server.cjs",
    `require("readline").createInterface(process.stdin).on("line", (line) => {
      const { alternative, item } = JSON.parse(line);
      console.log(alternative.m + item.size);
    });`,
  );
  expect(await meansOf("--command", `${NODE} ${server}`)).toEqual(expected);
  const module = write("item.mjs", "export default ({ m }, { item }) => m + item.size;");
  expect(await meansOf("--simulator", module, "--threads", 2)).toEqual(expected);
  const refusal = async (exec: string) =>
    (await cli("run", "--grid", "m=0,1", "--items", items, "--goal", "max", "--exec", exec)).stderr;
  expect(await refusal("echo {m}")).toMatch(/would not see the --items/);
  expect(await refusal("echo {m} {item.sise}")).toMatch(/names nothing.*\{item\.size\}/);
});

test("--time-limit stops with the answer so far", { tags: "system" }, async () => {
  const flags = ["--grid", "m=0,1e-9", "--simulator", model, "--goal", "max", "--within", 0, "--time-limit", 0.3];
  expect(await cli("run", ...flags)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/It is (within|the best)/),
  });
});
