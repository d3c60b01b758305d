// @module-tag system
// Against a real redis-server on a loopback port.

import { existsSync } from "node:fs";
import { createServer } from "node:net";
import { inspect } from "node:util";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { evaluate, selectBest, slippageMeans } from "select-best";
import { queueRunner } from "select-best/bullmq";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { freePort, startRedis, startWorker } from "../../bench/redis.js";
import { engineVersion } from "../../dist/wasm/bytes.js";
import { cli, cliJson, errorOf, findProgram, scratch, sleep, until } from "../support/tools.js";

const PASSWORD = "hunter2-s3cret";
const { folder, write, path } = scratch();
const simulate = ({ mean }, { random }) => mean + 2 * random.normal();
const simulator = write("model.mjs", `export default ${simulate};`);
const select = { alternatives: [{ mean: 0 }, { mean: 1 }, { mean: 0.5 }], goal: "max", delta: 0.5, seed: 1 };
const batch = {
  procedure: "dk3",
  means: slippageMeans({ k: 10, delta: 1 }),
  variances: 25,
  delta: 1,
  replications: 5000,
  seed: 2,
};
const long = { ...batch, replications: 80_000 };

describe.skipIf(!findProgram("redis-server"))("the queue", () => {
  let port;
  let url;
  let server;
  let redis;
  let queue;
  let queues = 0;
  const cleanUps = [];
  const launch = async () => {
    server = await startRedis(port, folder, "--requirepass", PASSWORD);
  };

  async function worker(...flags) {
    const started = await startWorker(url, "--queue", queue, "--threads", "1", ...flags);
    cleanUps.push(() => started.stop());
    return started;
  }

  function runnerWith(options) {
    const runner = queueRunner({ url, queue, ...options });
    cleanUps.unshift(() => runner.close());
    return runner;
  }

  const prefix = () => `bull:{${queue}}-${engineVersion}`;
  const active = () => redis.llen(`${prefix()}:active`);

  beforeAll(async () => {
    port = await freePort();
    url = `redis://:${PASSWORD}@127.0.0.1:${port}`;
    queue = "q0";
    await launch();
    redis = new Redis(url, { maxRetriesPerRequest: null }).on("error", () => {});
  });
  afterEach(async () => {
    for (const cleanUp of cleanUps.splice(0)) await cleanUp();
    queue = `q${++queues}`;
  });
  afterAll(async () => {
    redis?.disconnect();
    await server?.stop();
  });

  test.each([1, 3])("with %d workers, results are identical to the bit, and no job is left", async (count) => {
    await Promise.all(Array.from({ length: count }, () => worker("--simulator", simulator)));
    const runner = runnerWith();
    let most = 0;
    const onProgress = async () => {
      most = Math.max(most, await redis.llen(`${prefix()}:wait`));
    };
    expect(await evaluate({ ...batch, runner, onProgress })).toEqual(await evaluate(batch));
    expect(await selectBest({ ...select, runner })).toEqual(await selectBest({ ...select, simulate }));
    expect(most).toBeLessThanOrEqual(2 * count);
    // A job is removed just after its reply is sent.
    await until(async () => (await active()) === 0);
    expect((await redis.keys(`${prefix()}:*`)).filter((key) => /-\d+$|completed|failed/.test(key))).toEqual([]);
  });

  test("looking ahead on the queue gives the result of a serial run", async () => {
    await worker("--simulator", simulator, "--threads", "4");
    const options = { ...select, procedure: "betting" };
    const { unusedObservations, ...result } = await selectBest({ ...options, lookahead: true, runner: runnerWith() });
    expect(result).toEqual(await selectBest({ ...options, simulate }));
    expect(unusedObservations).toBeGreaterThan(0);
  });

  test("a call that hangs once is timed out and tried again", async () => {
    const marker = JSON.stringify(path("hung"));
    const once = write(
      "once.mjs",
      `import fs from "node:fs"; export default (a, r) => { if (!fs.existsSync(${marker})) { fs.writeFileSync(${marker}, ""); for (;;); } return (${simulate})(a, r); };`,
    );
    await worker("--simulator", once);
    const { bestIndex, estimates } = await selectBest({ ...select, simulate });
    expect(await selectBest({ ...select, timeout: 1, retries: 1, runner: runnerWith() })).toMatchObject({
      ...{ bestIndex, estimates, guarantee: "heuristic" },
      diagnostics: [{ code: "retried-timeouts" }],
    });
  });

  test("two runs on one queue do not mix", async () => {
    await worker("--threads", "2");
    const [first, second] = [runnerWith(), runnerWith()];
    const results = await Promise.all(
      [first, second, first].map((runner, seed) => evaluate({ ...batch, seed, runner })),
    );
    for (const [seed, result] of results.entries()) expect(result).toEqual(await evaluate({ ...batch, seed }));
  });

  test("a worker killed in mid-job loses nothing", async () => {
    const marker = path("stuck");
    const stuck = write(
      "stuck.mjs",
      `import fs from "node:fs"; export default () => { fs.writeFileSync(${JSON.stringify(marker)}, ""); for (;;); };`,
    );
    const doomed = await worker("--simulator", stuck, "--threads", "2");
    const runner = runnerWith();
    const results = Promise.all([evaluate({ ...long, runner }), selectBest({ ...select, runner })]);
    await until(async () => existsSync(marker) && (await active()) === 2);
    await doomed.stop("SIGKILL");
    await worker("--simulator", simulator);
    expect(await results).toEqual([await evaluate(long), await selectBest({ ...select, simulate })]);
  });

  test.each(["restarts from its append-only file", "forgets everything"])(
    "a run survives when Redis %s",
    async (event) => {
      const serving = await worker();
      let completed = 0;
      const onProgress = (progress) => {
        completed = progress.completed;
      };
      const result = evaluate({ ...long, runner: runnerWith(), onProgress });
      await until(() => completed > 5000);
      if (event.startsWith("forgets")) {
        await redis.flushall();
      } else {
        await server.stop("SIGKILL");
        await sleep(1000);
        expect(completed).toBeLessThan(long.replications);
        await launch();
      }
      expect(await result).toEqual(await evaluate(long));
      expect(serving.output()).not.toContain(PASSWORD);
    },
  );

  test("a worker refuses invalid jobs, and any simulator but its own", async () => {
    await worker();
    const jobs = new Queue(`{${queue}}-${engineVersion}`, { connection: redis });
    cleanUps.unshift(() => jobs.close());
    const unit = { kind: "simulate", seed: 1, calls: [{ alternative: 1, index: 0, replication: 0 }] };
    const experiment = { spec: { procedure: "kn" }, means: [1, null], variances: 1, seed: 1, goodWithin: 1 };
    for (const [n, [data, message]] of [
      [null, /`kind` is required/],
      [unit, /without --simulator/],
      [{ ...unit, simulator }, /no option `simulator`/],
      [{ kind: "evaluate", key: "k", experiment, first: 0, count: 1 }, /`means\[1\]`/],
    ].entries()) {
      await jobs.add("any", data, { jobId: `client${n}-0` });
      const [[, [[, [, reply]]]]] = await redis.xread(
        "BLOCK",
        10_000,
        "STREAMS",
        `select-best:{${queue}}:replies:client${n}`,
        0,
      );
      expect(JSON.parse(reply).error.message).toMatch(message);
    }
  });

  test("alternatives that JSON would change are refused", async () => {
    for (const odd of [Infinity, new Float64Array(2), { mean: NaN }]) {
      const error = await errorOf(() => selectBest({ ...select, alternatives: [odd, 1], runner: runnerWith() }));
      expect(error.message).toMatch(/`alternatives\[0\]`.*plain JSON/);
    }
  });

  test("an abort, no worker, no server or a wrong password is said clearly, without the password", async () => {
    const absent = `redis://:${PASSWORD}@127.0.0.1:${await freePort()}`;
    for (const [options, signal, message] of [
      [{}, AbortSignal.timeout(500), /aborted/],
      [{ patience: 500 }, undefined, /No worker is listening/],
      [{ url: absent, patience: 500 }, undefined, /Cannot reach Redis at 127.0.0.1.*ECONNREFUSED/],
      [{ url: url.replace("@", "x@") }, undefined, /WRONGPASS/],
    ]) {
      const runner = runnerWith(options);
      const error = await errorOf(() => evaluate({ ...batch, runner, signal }));
      expect(error.message).toMatch(message);
      expect(inspect([error, runner], { depth: 9 })).not.toContain(PASSWORD);
    }
    await until(async () => (await redis.llen(`${prefix()}:wait`)) === 0);
    for (const flags of [
      ["--redis", absent],
      ["--redis", url, `--redsi=${url}`],
      ["--redis", url.replace("redis", "http")],
    ]) {
      const { code, stderr } = await cli("worker", ...flags);
      expect([code > 0, stderr.includes(PASSWORD)]).toEqual([true, false]);
    }
  });

  test("losing Redis for good ends the run with a message", async () => {
    const error = errorOf(() => evaluate({ ...batch, runner: runnerWith({ patience: 1500 }) }));
    await until(() => redis.llen(`${prefix()}:wait`));
    await server.stop();
    expect((await error).message).toMatch(/Cannot reach Redis/);
    await launch();
  });

  test("run and evaluate take --redis, and a worker stops cleanly", async () => {
    const serving = await worker("--simulator", simulator);
    const run = [
      "run",
      "--alternatives",
      write("a.json", JSON.stringify(select.alternatives)),
      "--goal",
      "max",
      "--delta",
      1,
      "--seed",
      1,
    ];
    const grid = ["evaluate", "--k", 4, "--variances", 9, "--delta", 1, "--seed", 1];
    expect(await cliJson(...run, "--redis", url, "--queue", queue)).toEqual(
      await cliJson(...run, "--simulator", simulator),
    );
    expect(await cliJson(...grid, "--redis", url, "--queue", queue)).toEqual(await cliJson(...grid));
    expect(await serving.stop("SIGTERM")).toBe(0);
  });
});

test.each([
  ["Rediss", ""],
  ["redis", "?TLS=true"],
])("%s://…%s starts with a TLS handshake, and never sends the password bare", async (scheme, query) => {
  let first;
  const server = createServer((socket) =>
    socket
      .on("error", () => {})
      .once("data", (bytes) => {
        first ??= bytes;
        socket.destroy();
      }),
  );
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const runner = queueRunner({
    url: `${scheme}://:${PASSWORD}@127.0.0.1:${server.address().port}${query}`,
    patience: 1000,
  });
  await errorOf(() => evaluate({ ...batch, runner }));
  await runner.close();
  server.close();
  // 22 is the record type of a handshake (RFC 8446, section 5.1).
  expect([first[0], first.includes(PASSWORD)]).toEqual([22, false]);
});
