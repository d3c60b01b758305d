// @module-tag system
// The processes that a simulator starts. Each command leads a process group, as it does at a terminal.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { freePort, startRedis } from "../../bench/redis.js";
import { findProgram, scratch, startCli, until } from "../support/tools.js";

const { write, path, folder } = scratch();
const RUN = ["run", "--grid", "x=1,2", "--goal", "max", "--delta", 1];
const linesOf = (file) => (existsSync(file) ? readFileSync(file, "utf8").split("\n").slice(0, -1) : []);

function isAlive(pid) {
  const lines = execFileSync("ps", ["-A", "-o", "pid=,stat="], { encoding: "utf8" }).split("\n");
  return lines.some((line) => new RegExp(`^ *${pid} +[^Z ]`).test(line));
}

test.each([[[]], [["--threads", 2]]])("Ctrl-C makes no call fail: %j", async (threads) => {
  const log = path(`blocking${threads.length}.csv`);
  const flags = ["--simulator", "test/cases/simulators/blocking.mjs", "--on-failure", 0, "--log", log, "--json"];
  const { child, finished } = startCli([...RUN, ...flags, ...threads], { detached: true });
  await until(() => linesOf(log).length > 2);
  process.kill(-child.pid, "SIGINT");
  const { code, stdout } = await finished;
  expect([code, JSON.parse(stdout).estimates]).toMatchObject([130, [{ failures: 0 }, { failures: 0 }]]);
});

/** A module that makes this call, or else a program. Each call starts a process that records its id, and sleeps. */
function sleepers(name, call) {
  const pids = path(`${name}.pids`);
  const script = write(`${name}.sh`, `echo $$ >> "${pids}"; echo started; echo started >&2; exec sleep 120`);
  const module = `import { execFile, execFileSync } from "node:child_process";
    const sleeper = ["sh", [${JSON.stringify(script)}]]; export default ({ x }) => ${call};`;
  return { pids, source: call ? ["--simulator", write(`${name}.mjs`, module)] : ["--exec", `sh "${script}" {x}`] };
}

const BLOCKS = "execFileSync(...sleeper)";
const WAITS = "new Promise((done) => execFile(...sleeper, done))";
const LEAVES = "new Promise((done) => execFile(...sleeper).stdout.once('data', () => done(x)))";

test.concurrent.each([
  ["a normal end", LEAVES, ["--n0", 2], [], 0],
  ["an error", `${LEAVES}.then(() => NaN)`, [], [], 1],
  ["a time-out", WAITS, ["--timeout", 0.5, "--retries", 1], [], 1],
  ["a time-out on a thread", BLOCKS, ["--timeout", 0.5, "--threads", 2], [], 1],
  ["Ctrl-C", WAITS, [], ["SIGINT"], 130],
  ["Ctrl-C with threads", BLOCKS, ["--threads", 2], ["SIGINT"], 130],
  ["two Ctrl-Cs", BLOCKS, [], ["SIGINT", "SIGINT"], 130],
  ["a kill", BLOCKS, [], ["SIGKILL"], null],
  ["a kill of --exec", undefined, [], ["SIGKILL"], null],
])("none is left after %s", async (name, call, flags, signals, code) => {
  const { pids, source } = sleepers(name, call);
  const { child, output, finished } = startCli([...RUN, ...source, ...flags], { detached: true });
  // A program is watched only once its start has returned, as it has when its words are passed on.
  await until(() => linesOf(pids).length > 0 && (call !== undefined || output.stderr.includes("started")));
  for (const [n, signal] of signals.entries()) {
    await until(() => n === 0 || output.stderr.includes("Ctrl-C again"));
    process.kill(-child.pid, signal);
  }
  expect((await finished).code).toBe(code);
  await until(() => !linesOf(pids).some(isAlive));
});

test.skipIf(!findProgram("redis-server"))("Ctrl-C at a worker fails no call, and leaves none", async () => {
  const port = await freePort();
  const server = await startRedis(port, folder);
  const redis = ["--redis", `redis://127.0.0.1:${port}`];
  const { pids, source } = sleepers("worker", BLOCKS);
  const worker = startCli(["worker", ...redis, ...source, "--threads", 1], { detached: true });
  const client = startCli([...RUN, ...redis]);
  try {
    await until(() => linesOf(pids).length > 0);
    process.kill(-worker.child.pid, "SIGINT");
    expect((await worker.finished).code).toBe(0);
    await until(() => !linesOf(pids).some(isAlive));
    client.child.kill("SIGINT");
    expect((await client.finished).code).toBe(130);
  } finally {
    for (const { child } of [worker, client]) child.kill("SIGKILL");
    await server.stop();
  }
});
