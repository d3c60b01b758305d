import { existsSync, linkSync, readFileSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { runCli, scratch } from "../support/tools.js";

const { folder, path, write } = scratch();
const INPUTS = { "list.html": "n\n1\n2\n", "data.html": "a,b\n1,2\n3,5\n", "model.html": "export default () => 1;" };
for (const [name, text] of Object.entries(INPUTS)) write(name, text);
linkSync(path("list.html"), path("hard.html"));
symlinkSync("new.html", path("soft.html"));
symlinkSync(".", path("here"));

const RUN = "run --alternatives list.html --goal max --delta 9 --n0 2";
const run = (line: string, ...more: string[]) => runCli([...line.split(" "), ...more], { cwd: folder });

test.each([
  ["--report new.html --log new.html", 2],
  ["--report new.html --checkpoint ./new.html", 2],
  ["--log new.html --checkpoint here/new.html", 2],
  ["--report soft.html --log new.html", 2],
  ["--report list.html", 2],
  ["--report hard.html", 2],
  ["--log here/list.html", 2],
  ["--checkpoint list.html", 1],
  ["--report model.html --simulator model.html", 2],
  ["compare data.html --goal max --report data.html", 2],
  ["next data.html --goal max --delta 1 --report here/data.html", 2],
])("%s is refused, and nothing is written", async (flags, code) => {
  const source = flags.includes("--simulator") ? [] : ["--exec", "touch ran {n}"];
  const result = await (flags.startsWith("--") ? run(`${RUN} ${flags}`, ...source) : run(flags));
  expect(result).toEqual({
    code,
    stdout: "",
    stderr: expect.stringMatching(/^error: --\w+ must be a file of its own/),
  });
  expect(["ran", "new.html"].map(path).filter(existsSync)).toEqual([]);
  for (const [name, text] of Object.entries(INPUTS)) expect(readFileSync(path(name), "utf8")).toBe(text);
});

test("three files of their own are written", async () => {
  const { code } = await run(`${RUN} --report a.html --log a.csv --checkpoint a.json`, "--exec", "echo {n}");
  expect([code, ["a.html", "a.csv", "a.json"].map(path).every(existsSync)]).toEqual([0, true]);
});
