// Connecting to Redis, with the optional peers, and without ever showing a password.
import { createRequire } from "node:module";
import type { Redis, RedisOptions } from "ioredis";
import { failure, messageOf, type SelectBestError } from "../../diagnostics.js";
import type { QueueKeys } from "./keys.js";
import { optionsIn } from "./url.js";

export interface Peers {
  bullmq: typeof import("bullmq");
  Redis: typeof Redis;
}

export function loadPeers(): Peers {
  // A program that is bundled as CommonJS has no `import.meta`.
  const require = createRequire(import.meta.url ?? __filename);
  try {
    return { bullmq: require("bullmq"), Redis: require("ioredis").Redis };
  } catch (cause) {
    if ((cause as { code?: string }).code !== "MODULE_NOT_FOUND") throw cause;
    throw failure(
      "unsupported-host",
      "Running across machines needs two optional packages. Install them: npm install bullmq ioredis",
    );
  }
}

/** Refusals that no retry can mend, each with what to do. */
const PERMANENT: readonly [RegExp, string][] = [
  [/WRONGPASS|NOAUTH/, "Check the user and password in the URL."],
  [
    /NOPERM|ACL failure|can't (run|access)/,
    'The user needs the rights "~bull:* ~select-best:* +@all -@dangerous +info".',
  ],
  [/DB index|SELECT is not allowed/, "Check the database number in the URL."],
  [/CROSSSLOT/, "The server must honour hash tags, and the queue's name must not start with a brace."],
  [/^MOVED/, "The queue is on another node. Start again, with a queue name that does not start with a brace."],
  [/unknown command|WRONGTYPE|version needs/, "The queue needs Redis 5 or later, with scripts, and keys of its own."],
];

function remedyFor(error: unknown): string | undefined {
  return PERMANENT.find(([pattern]) => pattern.test(messageOf(error)))?.[1];
}

export function isPermanent(error: unknown): boolean {
  return remedyFor(error) !== undefined;
}

/** Where a Redis server is. Its options are private, so that logging this object shows no password. */
export class RedisAddress {
  readonly #options: RedisOptions;

  constructor(url: unknown) {
    this.#options = optionsIn(url);
  }

  get host(): string {
    const { host, port } = this.#options;
    return `${host?.includes(":") ? `[${host}]` : host}:${port}`;
  }

  /** An error's message, without the password. The error itself must not be kept: ioredis attaches its command. */
  describe(error: unknown): string {
    const message =
      messageOf(error).replace(/ script: \w+, on @user_script.*/, "") || String((error as { code?: string })?.code);
    const { password } = this.#options;
    return password ? message.replaceAll(password, "***") : message;
  }

  unreachable(error: unknown): SelectBestError {
    if (isPermanent(error)) return this.refusal(error);
    const reason = this.describe(error);
    const hint = /no answer|ECONNRESET|EPIPE|wrong version/.test(reason)
      ? ". If it is up, check that the URL has rediss:// exactly when the server uses TLS."
      : "";
    return failure("runner-failed", `Cannot reach Redis at ${this.host}: ${reason}${hint}`);
  }

  refusal(error: unknown): SelectBestError {
    const reason = this.describe(error).replace(/\.?\s*$/, ".");
    return failure(
      "runner-failed",
      `Redis at ${this.host} refused a command: ${reason} ${remedyFor(error) ?? ""}`.trimEnd(),
    );
  }

  /** Connects to the server, or to the node of its cluster that holds the queue. */
  async connect(peers: Peers, keys: QueueKeys, patience: number, abandoned?: AbortSignal): Promise<Redis> {
    for (let redirected = false; ; redirected = true) {
      const redis = await this.open(peers, patience, abandoned);
      // BullMQ needs INFO, and a worker that is refused it would spin.
      const error = await atMost(patience, Promise.all([redis.exists(keys.roster), redis.info("server")]));
      if (!error) return redis;
      redis.disconnect();
      const moved = /^MOVED \d+ (.*):(\d+)$/.exec(messageOf(error));
      if (!moved || redirected) throw this.unreachable(error);
      this.#options.host = moved[1] || this.#options.host;
      this.#options.port = Number(moved[2]);
    }
  }

  /** Resolves once connected. After that, the connection holds its commands and retries for ever. */
  private open(peers: Peers, patience: number, abandoned?: AbortSignal): Promise<Redis> {
    const redis = new peers.Redis({
      ...this.#options,
      maxRetriesPerRequest: null,
      retryStrategy: () => 250,
      disconnectTimeout: 100,
    });
    return new Promise((resolve, reject) => {
      let lastError: unknown = "no answer";
      let settled = false;
      const giveUp = (): void => {
        if (settled) return;
        clearTimeout(timer);
        redis.disconnect();
        reject(this.unreachable(lastError));
      };
      const timer = setTimeout(giveUp, patience);
      abandoned?.addEventListener("abort", giveUp, { once: true });
      redis.on("error", (error) => {
        lastError = error;
        if (isPermanent(error)) giveUp();
      });
      redis.once("ready", () => {
        settled = true;
        clearTimeout(timer);
        resolve(redis);
      });
    });
  }
}

/** Waits for some work, but not for a server that is gone. Resolves to what went wrong, if anything. */
export async function atMost(milliseconds: number, work: Promise<unknown>): Promise<unknown> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((resolve) => (timer = setTimeout(resolve, milliseconds, "no answer")));
  const error = await Promise.race([
    work.then(
      () => undefined,
      (cause) => cause,
    ),
    late,
  ]);
  clearTimeout(timer);
  return error;
}
