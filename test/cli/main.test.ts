// `main`, called in this process.
import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { cli, runCli, scratch, until } from "../support/tools.js";

const { folder, path, write } = scratch();
write("data.csv", "a|1,b\n1,1\n0,1\n1,1\n1,1\n0,1\n");
const FILE = ["data.csv", "--goal", "max", "--delimiter", ","];
const RUN = ["run", "--grid", "n=1,2", "--goal", "max", "--delta", 9, "--n0", 2];

test.each([
  [[...RUN, "--exec", "echo {n}"]],
  [["fastest", "true 1", "true 2", "--n0", 2, "--max-observations", 4]],
  [["next", ...FILE, "--delta", 1]],
  [["compare", ...FILE]],
  [["screen", ...FILE]],
  [["recommend", ...FILE, "--delta", 0.3]],
  [["plan", "--k", 3]],
  [["evaluate", "--k", 2, "--variances", 1, "--delta", 1, "--replications", 10]],
])("%j prints Markdown", async (flags) => {
  const { code, stdout } = await runCli([...flags, "--markdown"], { cwd: folder });
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^\| \w+ \|.*\n\| --- \|.*\n\| /m)]);
  expect(stdout).not.toContain("a|1");
});

test("only one format can be asked for", async () =>
  expect(await cli("plan", "--k", 3, "--markdown", "--json")).toMatchObject({ code: 2, stdout: "" }));

test("an interrupt gives the standings and 130, and leaves no listener behind", async () => {
  const events = ["SIGINT", "SIGTERM", "SIGTSTP", "exit"];
  const listeners = (): number[] => events.map((name) => process.listenerCount(name));
  const before = listeners();
  const interrupt = new AbortController();
  const flags = [...RUN, "--exec", "sh -c 'touch started; sleep 60' {n}", "--report", "page.html"];
  const finished = runCli(flags, { cwd: folder, interrupt: interrupt.signal });
  await until(() => existsSync(path("started")));
  interrupt.abort();
  expect(await finished).toMatchObject({ code: 130, stdout: expect.stringMatching(/^Nothing has been observed yet/) });
  expect([listeners(), existsSync(path("page.html"))]).toEqual([before, true]);
});
