// `select-best/bullmq`.

import type { Runner } from "../options/types.js";
import { fieldsOf, wholeNumber } from "../validate.js";
import { runnerOver } from "../work/executor.js";
import { QueueClient } from "./queue/client.js";
import { QueueKeys } from "./queue/keys.js";
import { loadPeers, RedisAddress } from "./queue/redis.js";

/** The options of `queueRunner`. */
export interface QueueOptions {
  /** redis://[:password@]host[:port], or rediss:// for TLS. */
  url: string;
  /** The queue's name. Default 'select-best'. */
  queue?: string | undefined;
  /** Milliseconds to wait for Redis or for a worker. Default: 4 s and 10 s at first, and 30 s for either to come back. */
  patience?: number | undefined;
}

/**
 * Spreads replications and simulator calls over the machines that run `select-best worker`. Results are
 * the same to the bit as without it. It connects on first use, and holds the process open until `close`.
 */
export function queueRunner(options: QueueOptions): Runner {
  const { url, queue, patience } = fieldsOf(options, "queueRunner", ["url", "queue", "patience"]);
  const wait = patience === undefined ? undefined : wholeNumber("patience", patience, 1, 2 ** 31 - 1);
  const address = new RedisAddress(url);
  const client = new QueueClient(loadPeers(), address, new QueueKeys(queue), wait);
  return runnerOver(client, () => client.close());
}
