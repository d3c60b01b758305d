import { evaluate } from "select-best";
import { expect, test } from "vitest";
import { inFlags } from "../../dist/cli/wording.js";
import { withoutSecrets } from "../../dist/diagnostics.js";
import { cli, errorOf } from "../support/tools.js";

const EVALUATE = ["evaluate", "--k", 2, "--variances", 1, "--delta", 1];
const RUN = ["run", "--grid", "a=1..2", "--goal", "max", "--delta", 1];
const URLS = [
  `redis://:${"Xyzzy".repeat(20)}@127.0.0.1:1`,
  "REDISS://user:Xyzzy Xyzzy@127.0.0.1:1",
  ":Xyzzy@127.0.0.1:6390",
  "redis://127.0.0.1:1?password=Xyzzy Xyzzy",
];

test.each(URLS)("no flag shows the password of %s", async (url) => {
  for (const flags of [
    [...EVALUATE, "--queue", url],
    [...EVALUATE, `--redsi=${url}`],
    [...EVALUATE, "--procedure", `x${url}`],
    [...RUN, "--simulator", url],
    [...RUN, "--simulator", `./${url}`],
  ]) {
    const { code, stdout, stderr } = await cli(...flags);
    expect([code, stdout + stderr]).toEqual([2, expect.not.stringContaining("Xyzzy")]);
  }
});

test.each(URLS)("nor does an option: %s", async (url) => {
  const { message } = await errorOf(() =>
    evaluate({ means: [0, 1], variances: 1, delta: 1, replications: 1, runner: url }),
  );
  expect(message).toMatch(/`runner` must be.*\*\*\*/);
  expect(message).not.toContain("Xyzzy");
});

test("the form of a URL is shown whole", async () => {
  expect((await cli(...EVALUATE, "--redis", "localhost")).stderr).toContain("redis://[:password@]host[:port]");
});

test.each(["redis://h ", "http://h,", '\\"'])("a message may have a megabyte of %j", (piece) => {
  const text = `"${piece.repeat(1e6 / piece.length)}\n`;
  expect(inFlags(withoutSecrets(`${text}redis://:Xyzzy@h \`timeLimit\``))).toBe(`${text}redis://***@h --time-limit`);
});
