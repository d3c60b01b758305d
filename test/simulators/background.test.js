// @module-tag system
// Programs whose output outlasts them.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CommandProgram } from "../../dist/simulators/command.js";
import { execProgram } from "../../dist/simulators/exec.js";
import { Launcher } from "../../dist/simulators/launcher.js";
import { timeCommand } from "../../dist/simulators/timed.js";
import { errorOf, ROOT } from "../support/tools.js";

const CALL = { index: 0, replication: 0, seed: 1 };
const QUIET = { relay() {}, hint() {} };
const LATE = join(ROOT, "test/cases/simulators/late.sh");

function caller(command, options) {
  const { simulate } = execProgram(command, [{}], { ...QUIET, objective: "cost", ...options });
  return () => simulate({}, CALL);
}
const bash = (script, options) => caller(`bash -c '${script}'`, options);
const ask = (script, options) =>
  new CommandProgram(`bash -c '${script}'`, { ...QUIET, ...options }, () => ({})).simulate({}, CALL);

describe.concurrent("after a program's exit", () => {
  test.each([
    ["a slow filter", caller(`bash "${LATE}" 2`)],
    ["a background job", bash("echo cost: 1; (sleep 1; echo cost: 20) &")],
    ["a daemon that holds only standard error", bash("sleep 60 > /dev/null & echo cost: 20")],
    ["a daemon behind a filter", bash("exec > >(cat); sleep 60 & echo cost: 20")],
    ["a daemon that greets", bash("(sleep 0.5; echo listening; sleep 60) & echo cost: 20")],
  ])("%s leaves the right answer", async (_, call) => expect(await call()).toEqual({ cost: 20 }));

  test.skipIf(process.platform !== "linux")("a filter may be silent for longer than a daemon", async () => {
    const call = bash("exec > >(read a; echo $a; sleep 5.5; cat); echo cost: 1; echo cost: 20");
    expect(await call()).toEqual({ cost: 20 });
  });

  test("a silent daemon is no time-out, and is waited for only once", async () => {
    const hints = [];
    const call = bash("sleep 60 & echo cost: 20", { timeout: 2, hint: (text) => hints.push(text) });
    expect(await call()).toEqual({ cost: 20 });
    expect(hints.splice(0)).toContainEqual(expect.stringMatching(/holds its output open/));
    expect([await call(), hints]).toEqual([{ cost: 20 }, []]);
  });

  test.each([
    "echo cost: 1; (sleep 1.5; echo cost: 2; sleep 60) &",
    "echo cost: 1; exec > >(sort); sleep 60 & echo cost: 2",
  ])("an answer that changes, in output that never ends, is not taken: %s", async (script) => {
    await expect(bash(script)()).rejects.toThrow(/changed the answer/);
  });

  test("--command waits for a filter, and takes no line that was cut short", async () => {
    expect(await ask("exec > >(sleep 0.6; cat); read q; echo 12.5")).toBe(12.5);
    expect(await ask("read q; printf 12.5")).toBe(12.5);
    await expect(ask("read q; printf 12; exit 3")).rejects.toThrow(/exited with code 3/);
  });
});

test.concurrent.each([
  ["--exec", caller("sleep 60", { timeout: 0.1 })],
  ["endless output", bash("echo cost: 1; while sleep 0.05; do echo tick; done &", { timeout: 0.5 })],
  ["--command", () => ask("sleep 60", { timeout: 0.1 })],
  ["--command after a banner", () => ask("echo Hello; sleep 60", { timeout: 0.3 })],
  [
    "a timed command",
    () => timeCommand({ words: ["sleep", "60"] }, [], { timeout: 0.1, launcher: new Launcher(), hint() {} }),
  ],
])("the time-out of %s is a TimeoutError", async (_, call) => expect((await errorOf(call)).name).toBe("TimeoutError"));

test("a busy thread neither cuts output short nor times a program out", async () => {
  const answer = bash("echo cost: 1; seq 5000; echo cost: 20", { timeout: 0.3 })();
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 800);
  expect(await answer).toEqual({ cost: 20 });
});
