import { randomUUID } from "node:crypto";
import { failure, messageOf, SelectBestError } from "../../errors.js";
import type { Reply } from "../../work/units.js";
import { nodeLanes } from "../threads/node-lanes.js";
import { unitFrom } from "./jobs.js";
import { atMost, loadPeers, queueNameFrom, RedisAddress } from "./redis.js";
import { enlist, HEARTBEAT_MILLISECONDS, resign } from "./roster.js";

export interface WorkerSettings {
  url: string;
  queue?: string;
  threads: number;
  simulator?: string;
  log: (line: string) => void;
}

/** Serves a queue until the returned function is called. */
export async function serveQueue({
  url,
  queue,
  threads,
  simulator,
  log,
}: WorkerSettings): Promise<() => Promise<void>> {
  const address = new RedisAddress(url);
  const name = queueNameFrom(queue);
  const peers = loadPeers();
  const redis = await address.connect(peers, 5000);
  const lanes = nodeLanes(threads, simulator);
  const id = randomUUID();

  async function answer({ data }: { data: unknown }): Promise<Reply> {
    try {
      const unit = unitFrom(data);
      if (unit.kind === "simulate" && !simulator) {
        throw failure("runner-failed", "A worker refused the job: it was started without --simulator.");
      }
      return { result: await lanes.run(unit, new AbortController().signal) };
    } catch (error) {
      // Anything else is worth BullMQ's retry.
      if (!(error instanceof SelectBestError) || stopping) throw error;
      log(error.message);
      return { error: { code: error.code, message: messageOf(error) } };
    }
  }

  let stopping = false;
  // Units run on other threads, so this one always renews its locks in time, and they can be short.
  const worker = new peers.bullmq.Worker(name, answer, {
    connection: redis,
    concurrency: threads,
    lockDuration: 4000,
    stalledInterval: 1000,
    maxStalledCount: 5,
    drainDelay: 1,
    runRetryDelay: 500,
    removeOnComplete: { count: 0 },
    removeOnFail: { count: 0 },
  });
  let lastLogged = "";
  const logOnce = (error: unknown): void => {
    const line = `Redis at ${address.host}: ${address.describe(error)}`;
    if (line !== lastLogged && !stopping) log(line);
    lastLogged = line;
  };
  worker.on("error", logOnce);
  const beat = async (): Promise<void> => {
    if (redis.status === "ready") await enlist(redis, name, id, threads).catch(logOnce);
  };
  const heartbeat = setInterval(beat, HEARTBEAT_MILLISECONDS);
  await beat();
  log(`Ready: serving queue "${name}" at ${address.host} on ${threads} ${threads === 1 ? "thread" : "threads"}.`);

  return async () => {
    stopping = true;
    clearInterval(heartbeat);
    // Jobs that do not finish in time lose their locks, and another worker takes them.
    await atMost(3000, Promise.all([resign(redis, name, id), worker.close()]));
    redis.disconnect();
    await lanes.close();
  };
}
