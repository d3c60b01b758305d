// @module-tag system
// What goes wrong around a queue, against real servers on loopback ports.
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Redis } from "ioredis";
import { evaluate, selectBest } from "select-best";
import { queueRunner } from "select-best/bullmq";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { freePort, startRedis, startWorker } from "../../bench/redis.js";
import { engineVersion } from "../../dist/wasm/bytes.js";
import { cli, errorOf, findProgram, ROOT, scratch, start, startCli, until } from "../support/tools.js";

const { write, path } = scratch();
const batch = { means: [1, 0, 0], variances: 9, delta: 1, replications: 300, seed: 2 };
const select = { alternatives: [0, 1], goal: "max", delta: 0.5, seed: 1 };
const cleanUps = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

async function newServer(...flags) {
  const port = await freePort();
  mkdirSync(path(String(port)), { recursive: true });
  const server = await startRedis(port, path(String(port)), ...flags);
  const redis = new Redis(port, "127.0.0.1");
  cleanUps.push(
    () => server.stop(),
    () => redis.disconnect(),
  );
  return { port, redis, url: `redis://127.0.0.1:${port}` };
}

async function newWorker(url, ...flags) {
  const worker = await startWorker(url, "--threads", "1", ...flags);
  cleanUps.push(() => worker.stop());
  return worker;
}

function newRunner(url, options) {
  const runner = queueRunner({ url, ...options });
  cleanUps.push(() => runner.close());
  return runner;
}

const expectToWork = async (runner) => expect(await evaluate({ ...batch, runner })).toEqual(await evaluate(batch));
const failureOn = async (runner) => (await errorOf(() => evaluate({ ...batch, runner }))).message;

describe.skipIf(!findProgram("redis-server"))("the queue", () => {
  const marker = path("started");
  const hangs = write(
    "hangs.mjs",
    `import fs from "node:fs"; export default () => { fs.writeFileSync(${JSON.stringify(marker)}, ""); for (;;); };`,
  );
  const hasHung = () => until(() => existsSync(marker));
  beforeEach(() => rmSync(marker, { force: true }));

  test.each(["goes on", "is restarted"])("an aborted run's hung job is dropped by a worker that %s", async (event) => {
    const { url, redis } = await newServer();
    const worker = await newWorker(url, "--simulator", hangs);
    const runner = newRunner(url);
    const controller = new AbortController();
    const aborted = errorOf(() => selectBest({ ...select, runner, signal: controller.signal }));
    await hasHung();
    if (event === "is restarted") await worker.stop();
    controller.abort();
    expect((await aborted).code).toBe("aborted");
    if (event === "is restarted") await newWorker(url, "--simulator", hangs);
    await until(async () => (await redis.keys(`bull:*-${engineVersion}:*-[0-9]`)).length === 0);
    await expectToWork(runner);
  });

  test("so is that of a client that was killed", async () => {
    const { url } = await newServer();
    await newWorker(url, "--simulator", hangs);
    const client = startCli(["run", "--grid", "a=1..2", "--goal", "max", "--delta", 1, "--redis", url]);
    await hasHung();
    client.child.kill("SIGKILL");
    await expectToWork(newRunner(url));
  });

  test.each([2, 3])("spare calls that hang cannot take all of %d threads", async (threads) => {
    const simulate = (mean, { random }) => mean + 1.5 * random.normal();
    const options = { ...select, alternatives: [0, 0.3, 0.6, 1, 0.2] };
    const serial = await selectBest({ ...options, simulate });
    const needed = JSON.stringify(serial.estimates.map(({ count }) => count));
    const model = `export default (a, r) => r.replication < ${needed}[r.index] ? (${simulate})(a, r) : new Promise(() => {});`;
    const { url } = await newServer();
    await newWorker(url, "--simulator", write("spare.mjs", model), "--threads", String(threads));
    expect(await selectBest({ ...options, lookahead: true, runner: newRunner(url) })).toMatchObject(serial);
  });

  test("a worker of another version takes no job, and is named if it is the only one", async () => {
    const { url } = await newServer();
    const other = path("other");
    for (const name of ["dist", "package.json"]) cpSync(join(ROOT, name), join(other, name), { recursive: true });
    symlinkSync(join(ROOT, "node_modules"), join(other, "node_modules"), "junction");
    const bytes = join(other, "dist/wasm/bytes.js");
    writeFileSync(bytes, readFileSync(bytes, "utf8").replace(engineVersion, "0123"));
    const stranger = start(process.execPath, [join(other, "dist/cli/main.js"), "worker", "--redis", url]);
    cleanUps.push(() => stranger.child.kill("SIGKILL"));
    await until(() => stranger.output.stderr.includes("Ready"));
    expect(await failureOn(newRunner(url, { patience: 500 }))).toMatch(/except of another engine version/);
    await newWorker(url);
    await expectToWork(newRunner(url));
  });

  test.each([
    ["-", /^The workers ran 2 different simulator files/],
    ["", /^$/],
  ])("workers whose simulators differ by %j give the warning %s", async (difference, warning) => {
    const { url } = await newServer();
    const model = (sign) =>
      `export default (a, { random }) => new Promise((done) => setTimeout(done, 5, ${sign}a + random.normal()));`;
    await newWorker(url, "--simulator", write("one.mjs", `${model("")}\n`));
    await newWorker(url, "--simulator", write("two.mjs", `${model(difference)}\r\n`));
    const { warnings } = await selectBest({ ...select, procedure: "rinott", runner: newRunner(url) });
    expect(warnings.join()).toMatch(warning);
  });

  test("so does a resumed run whose workers have another simulator", async () => {
    const { url } = await newServer();
    let resume;
    const onCheckpoint = (text) => {
      resume = text;
    };
    const warnings = [];
    for (const [sign, maxObservations] of [
      ["", 50],
      ["-", 100],
    ]) {
      const worker = await newWorker(
        url,
        "--simulator",
        write(`signed${sign}.mjs`, `export default (a, r) => ${sign}a + 9 * r.random.normal();`),
      );
      const result = await selectBest({ ...select, maxObservations, resume, onCheckpoint, runner: newRunner(url) });
      warnings.push(result.warnings.some((warning) => warning.includes("different simulator files")));
      await worker.stop("SIGTERM");
    }
    expect(warnings).toEqual([false, true]);
  });

  test("results do not stay in Redis", async () => {
    const { url, redis } = await newServer();
    await newWorker(
      url,
      "--simulator",
      write("wide.mjs", "export default (a, { random }) => a + 60 * random.normal();"),
    );
    const runner = newRunner(url);
    // As text, these results are over a megabyte.
    expect((await selectBest({ ...select, procedure: "rinott", runner })).observations).toBeGreaterThan(60_000);
    const sizes = async () =>
      Promise.all((await redis.keys("*")).map((key) => redis.memory("USAGE", key, "SAMPLES", 0)));
    // The last replies are deleted just after they are taken. They would expire only after a minute.
    await expect.poll(async () => (await sizes()).reduce((a, b) => a + b), { timeout: 5000 }).toBeLessThan(30_000);
    await runner.close();
    expect(await redis.keys("select-best:*")).toEqual(["select-best:{select-best}:workers"]);
  });

  async function userWith(redis, url, ...changes) {
    await redis.acl(
      "SETUSER",
      "ann",
      "on",
      ">secret",
      ..."~bull:* ~select-best:* +@all -@dangerous +info".split(" "),
      ...changes,
    );
    return url.replace("//", "//ann:secret@");
  }

  test("the rights that the manual lists are enough", async () => {
    const { url, redis } = await newServer();
    const limited = await userWith(redis, url);
    await newWorker(limited);
    await expectToWork(newRunner(limited));
  });

  test.each(["-@scripting", "-xread", "-xdel", "-sadd", "-lpush", "-time", "resetkeys"])(
    "a client with %s fails with the reason",
    async (change) => {
      const { url, redis } = await newServer();
      await newWorker(url);
      expect(await failureOn(newRunner(await userWith(redis, url, change)))).toMatch(
        /refused a command: .*needs the rights/,
      );
    },
  );

  test.each(["-@scripting", "-bzpopmin", "-hset", "-info"])(
    "a worker with %s exits with the reason",
    async (change) => {
      const { url, redis } = await newServer();
      const { code, stderr } = await cli("worker", "--redis", await userWith(redis, url, change));
      expect([code, stderr]).toEqual([1, expect.stringMatching(/refused a command: .*needs the rights/)]);
    },
  );

  test("a worker does not start on a server that takes no writes", async () => {
    const { url } = await newServer("--min-replicas-to-write", "1");
    const { code, stderr } = await cli("worker", "--redis", url);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/^error: .*refused a command: NOREPLICAS/)]);
  });

  test("a cluster works through any of its nodes, and CROSSSLOT is an error", async () => {
    const nodes = [];
    for (const slots of [
      [0, 8191],
      [8192, 16383],
    ]) {
      const bus = await freePort();
      const node = await newServer("--cluster-enabled", "yes", "--cluster-port", String(bus));
      await node.redis.cluster("ADDSLOTSRANGE", ...slots);
      await nodes[0]?.redis.cluster("MEET", "127.0.0.1", node.port, bus);
      nodes.push(node);
    }
    for (const { redis } of nodes) await until(async () => (await redis.cluster("INFO")).includes("cluster_state:ok"));
    for (const { url } of nodes) await newWorker(url);
    for (const { url } of nodes) await expectToWork(newRunner(url));
    // An empty tag counts for nothing.
    expect(await failureOn(newRunner(nodes[0].url, { queue: "}" }))).toMatch(/refused a command: (CROSSSLOT|MOVED)/);
  });

  test("a database and settings in the URL are honoured, or refused", async () => {
    const { url, redis } = await newServer();
    await newWorker(`${url}/3?connectTimeout=1000`);
    await expectToWork(newRunner(`${url}?db=3&connectTimeout=1000&keepAlive=500&tls=false&other=1`));
    expect(await failureOn(newRunner(`${url}/99`))).toMatch(/DB index is out of range.*database number/);
    expect((await cli("worker", "--redis", `${url}/99`)).code).toBe(1);
    expect(await redis.dbsize()).toBe(0);
    expect(() => queueRunner({ url: `${url}?connectTimeout=soon` })).toThrow(/connectTimeout must be a whole number/);
  });
});
