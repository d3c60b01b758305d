// Connecting to Redis, with the optional peers, and without ever showing a password.
import { createRequire } from "node:module";
import type { Redis } from "ioredis";
import { failure, messageOf, type SelectBestError } from "../../errors.js";
import { expected, invalid } from "../../validate.js";

const require = createRequire(import.meta.url);

export interface Peers {
  bullmq: typeof import("bullmq");
  Redis: typeof Redis;
}

export function loadPeers(): Peers {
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

export function queueNameFrom(name: unknown = "select-best"): string {
  if (typeof name === "string" && /^[^:\s]{1,200}$/.test(name)) return name;
  throw expected("queue", "a name without spaces or colons", name);
}

/** Where a Redis server is. Its URL is private, so that logging this object shows nothing. */
export class RedisAddress {
  readonly host: string;
  readonly #url: string;
  readonly #secrets: string[];

  constructor(url: unknown) {
    const parsed = typeof url === "string" && URL.canParse(url) ? new URL(url) : undefined;
    // The value is not echoed: it may hold a password.
    const wrong = invalid(
      "The Redis `url` must look like redis://[:password@]host[:port], with special characters percent-encoded.",
    );
    if (
      !parsed ||
      !/^rediss?:$/.test(parsed.protocol) ||
      !parsed.hostname ||
      !/^(\/\d*)?$/.test(parsed.pathname) ||
      parsed.hash
    )
      throw wrong;
    try {
      this.#secrets = [parsed.password, decodeURIComponent(parsed.password), parsed.searchParams.get("password") ?? ""];
    } catch {
      throw wrong;
    }
    // ioredis turns on TLS only for "rediss://" in lower case, which parsing gives.
    this.#url = parsed.href;
    this.host = `${parsed.hostname}:${parsed.port || 6379}`;
  }

  /** An error's message, without the password. The error itself must not be kept: ioredis attaches its command. */
  describe(error: unknown): string {
    const message = messageOf(error) || String((error as { code?: string })?.code);
    return this.#secrets.reduce((text, secret) => (secret ? text.replaceAll(secret, "***") : text), message);
  }

  unreachable(error: unknown): SelectBestError {
    return failure("runner-failed", `Cannot reach Redis at ${this.host}: ${this.describe(error)}`);
  }

  /** Resolves once connected. After that, the connection holds its commands and retries for ever. */
  connect(peers: Peers, patience: number, abandoned?: AbortSignal): Promise<Redis> {
    const redis = new peers.Redis(this.#url, {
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
        if (/WRONGPASS|NOAUTH/.test(error.message)) giveUp();
      });
      redis.once("ready", () => {
        settled = true;
        clearTimeout(timer);
        resolve(redis);
      });
    });
  }
}

/** Waits for a clean-up, but not for a server that is gone. */
export async function atMost(milliseconds: number, work: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([work.catch(() => {}), new Promise((resolve) => (timer = setTimeout(resolve, milliseconds)))]);
  clearTimeout(timer);
}
