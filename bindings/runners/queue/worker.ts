import { createHash, randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import type { Job } from "bullmq";
import { failure, SelectBestError } from "../../diagnostics.js";
import { errorReply } from "../../work/perform.js";
import type { Reply, Unit } from "../../work/units.js";
import { moduleUrl, nodeLanes } from "../threads/node-lanes.js";
import { unitFrom } from "./jobs.js";
import { QueueKeys } from "./keys.js";
import { deliver, isWanted } from "./mailbox.js";
import { atMost, isPermanent, loadPeers, RedisAddress } from "./redis.js";
import { enlist, HEARTBEAT_MILLISECONDS, resign } from "./roster.js";

/** Milliseconds to wait for Redis at first, and before the same error is logged again. */
const PATIENCE = 5000;
const LOG_PAUSE = 60_000;

export interface WorkerSettings {
  url: string;
  queue?: string;
  threads: number;
  simulator?: string;
  log: (line: string) => void;
}

/** Of the module's own text, whatever its line endings. What it imports is not looked at. */
function digestOf(url: string): string {
  const text = url.startsWith("file:") ? readFileSync(new URL(url), "utf8") : url;
  return createHash("sha256").update(text.replaceAll("\r", "")).digest("hex").slice(0, 16);
}

function failedOn(unit: Unit | undefined, reason: string): string {
  const [call] = unit?.kind === "simulate" ? (unit.calls ?? []) : [];
  const which = call ? ` Its calls start with alternative ${call.index}, replication ${call.replication}.` : "";
  return `A job failed on every attempt: ${/stalled/.test(reason) ? "each worker process that took it died or froze" : reason}.${which}`;
}

/** Serves a queue until `stopped` resolves. Rejects if Redis refuses something that the worker cannot do without. */
export async function serveQueue(
  { url, queue, threads, simulator, log }: WorkerSettings,
  stopped: Promise<void>,
): Promise<void> {
  const address = new RedisAddress(url);
  const keys = new QueueKeys(queue);
  const peers = loadPeers();
  const redis = await address.connect(peers, keys, PATIENCE);
  const lanes = nodeLanes(threads, simulator);
  const digest = simulator && digestOf(moduleUrl(simulator));
  const id = randomUUID();
  /** Each running job's id, by what cancels it. */
  const running = new Map<AbortController, string>();
  let stopping = false;
  const loggedAt = new Map<string, number>();
  let giveUp: (error: SelectBestError) => void;
  const refusal = new Promise<SelectBestError>((resolve) => {
    giveUp = resolve;
  });

  function onError(error: unknown): void {
    if (isPermanent(error)) {
      giveUp(address.refusal(error));
      return;
    }
    const line = `Redis at ${address.host}: ${address.describe(error)}`;
    if (stopping || Date.now() - (loggedAt.get(line) ?? 0) < LOG_PAUSE) return;
    if (loggedAt.size > 100) loggedAt.clear();
    loggedAt.set(line, Date.now());
    log(line);
  }

  async function replyTo(payload: unknown, signal: AbortSignal): Promise<Reply | undefined> {
    try {
      const unit = unitFrom(payload);
      if (unit.kind === "simulate" && !simulator) {
        throw failure("runner-failed", "A worker refused the job: it was started without --simulator.");
      }
      const result = await lanes.run(unit, signal);
      return { result: unit.kind === "simulate" ? { ...result, simulator: digest } : result };
    } catch (error) {
      if (signal.aborted) return undefined;
      // Anything else is worth BullMQ's retry.
      if (!(error instanceof SelectBestError) || stopping) throw error;
      log(error.message);
      return errorReply(error);
    }
  }

  /** A reply that is lost is made again: the client adds any job that vanishes unanswered. */
  function send(jobId: string, reply: Reply): void {
    deliver(redis, keys, jobId, reply).catch(onError);
  }

  async function answer({ id: jobId = "", data }: Job): Promise<void> {
    const cancel = new AbortController();
    running.set(cancel, jobId);
    const reply = await replyTo(data, cancel.signal).finally(() => running.delete(cancel));
    if (reply) send(jobId, reply);
  }

  async function dropUnwanted(): Promise<void> {
    await Promise.all(
      [...running].map(async ([cancel, jobId]) => {
        if (!(await isWanted(redis, keys, jobId))) cancel.abort();
      }),
    );
  }

  async function beat(): Promise<void> {
    if (redis.status === "ready") await Promise.all([enlist(redis, keys, id, threads), dropUnwanted()]).catch(onError);
  }

  // Units run on other threads, so this one always renews its locks in time, and they can be short.
  const worker = new peers.bullmq.Worker(keys.jobs, answer, {
    connection: redis,
    autorun: false,
    concurrency: threads,
    lockDuration: 4000,
    stalledInterval: 1000,
    maxStalledCount: 5,
    drainDelay: 1,
    runRetryDelay: 500,
    removeOnComplete: { count: 0 },
    removeOnFail: { count: 0 },
  });
  worker.on("error", onError).on("failed", (job, error) => {
    if (!job?.finishedOn) return;
    send(job.id ?? "", errorReply(failedOn(job.data, address.describe(error))));
  });
  const heartbeat = setInterval(beat, HEARTBEAT_MILLISECONDS);
  // A worker that cannot start never says that it is ready: not on a replica, nor on a server that is full or too old.
  const unfit = await atMost(
    PATIENCE,
    worker.waitUntilReady().then(() => enlist(redis, keys, id, threads)),
  );
  if (!unfit) {
    worker.run().catch(onError);
    log(
      `Ready: serving queue "${keys.name}" at ${address.host} on ${threads} ${threads === 1 ? "thread" : "threads"}.`,
    );
  }

  const error = unfit ? address.refusal(unfit) : await Promise.race([refusal, stopped]);
  stopping = true;
  clearInterval(heartbeat);
  // Jobs that do not finish in time lose their locks, and another worker takes them.
  await atMost(3000, Promise.allSettled([resign(redis, keys, id), worker.close()]));
  redis.disconnect();
  await lanes.close();
  if (error) throw error;
}
