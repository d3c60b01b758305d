// Which workers serve a queue. Each renews an entry in a hash; BullMQ's own list needs CLIENT LIST,
// which hosted servers often forbid, and does not know threads.
import type { Redis } from "ioredis";

export const HEARTBEAT_MILLISECONDS = 1000;
const LIFETIME_MILLISECONDS = 5000;

function keyOf(queue: string): string {
  return `select-best:${queue}:workers`;
}

/** By the server's clock, which all machines share. */
export async function serverTime(redis: Redis): Promise<number> {
  const [seconds, microseconds] = await redis.time();
  return Number(seconds) * 1000 + Math.floor(Number(microseconds) / 1000);
}

export async function enlist(redis: Redis, queue: string, worker: string, threads: number): Promise<void> {
  await redis.hset(keyOf(queue), worker, `${threads} ${await serverTime(redis)}`);
  await redis.pexpire(keyOf(queue), LIFETIME_MILLISECONDS);
}

export async function resign(redis: Redis, queue: string, worker: string): Promise<void> {
  await redis.hdel(keyOf(queue), worker);
}

/** The threads of all live workers. */
export async function capacityOf(redis: Redis, queue: string): Promise<number> {
  const [now, entries] = await Promise.all([serverTime(redis), redis.hgetall(keyOf(queue))]);
  let capacity = 0;
  for (const [worker, entry] of Object.entries(entries)) {
    const [threads, seen] = entry.split(" ").map(Number);
    if (now - seen < LIFETIME_MILLISECONDS && threads > 0) capacity += threads;
    else await resign(redis, queue, worker);
  }
  return capacity;
}
