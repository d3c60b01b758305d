import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { failure, SelectBestError } from "../../diagnostics.js";
import type { Executor } from "../../work/executor.js";
import type { Reply, ResultOf, Unit } from "../../work/units.js";
import { cancelled, closed, whenCancelled } from "../cancellation.js";
import { checkJson } from "./jobs.js";
import type { QueueKeys } from "./keys.js";
import { Mailbox } from "./mailbox.js";
import { atMost, isPermanent, type Peers, type RedisAddress } from "./redis.js";
import { capacityOf, hasAnyWorker } from "./roster.js";

const WATCH_MILLISECONDS = 500;
const MOST_IN_FLIGHT = 4096;
/** Nothing here reads BullMQ's events, so few are kept. */
const EVENTS_KEPT = 100;
/** How long to wait for Redis and for a worker at first, and for either to come back. */
const DEFAULT_PATIENCE = { redis: 4000, worker: 10_000, outage: 30_000 };

interface Pending {
  unit: Unit;
  settle: (reply: Reply | SelectBestError) => void;
  /** How many rounds of the watch in a row have found no such job. */
  missed: number;
}

interface Connection {
  redis: Redis;
  queue: Queue;
  /** Blocks, waiting for replies. */
  reader: Redis;
}

/**
 * Sends units as jobs. A job's id is this client's and a number, and the first answer to an id is the
 * one taken, so runs cannot mix and a job may finish twice. Finished jobs are removed at once; a watch
 * adds again any that vanished unanswered, as they can when Redis restarts.
 */
export class QueueClient implements Executor {
  readonly unitMilliseconds: number = 250;
  readonly hasSimulator: boolean = true;
  private readonly mailbox: Mailbox;
  private readonly pending: Map<string, Pending> = new Map();
  private readonly closing: AbortController = new AbortController();
  private connecting: Promise<Connection> | undefined;
  private timer: NodeJS.Timeout | undefined;
  private capacity: number = 0;
  private hadWorkers: boolean = false;
  private isWatching: boolean = false;
  private lastError: unknown = "no answer";
  /** When Redis last answered, and when a worker was last seen; or when there was last no need of them. */
  private heardAt: number = 0;
  private servedAt: number = 0;
  /** Since when each kind of command has failed every time. */
  private readonly failingSince: Map<string, number> = new Map();

  constructor(
    private readonly peers: Peers,
    private readonly address: RedisAddress,
    private readonly keys: QueueKeys,
    private readonly patience: number | undefined,
  ) {
    this.mailbox = new Mailbox(keys);
  }

  private get outage(): number {
    return this.patience ?? DEFAULT_PATIENCE.outage;
  }

  get threads(): number {
    return Math.min(Math.max(1, this.capacity), MOST_IN_FLIGHT);
  }

  /** One job running and one waiting for each thread. */
  get slots(): number {
    return Math.min(2 * this.threads, MOST_IN_FLIGHT);
  }

  checkAlternatives(alternatives: readonly unknown[]): void {
    checkJson(alternatives);
  }

  async run<U extends Unit>(unit: U, signal: AbortSignal): Promise<ResultOf<U>> {
    if (this.closing.signal.aborted) throw closed();
    this.connecting ??= this.connect().catch((error) => {
      this.connecting = undefined;
      throw error instanceof SelectBestError ? error : this.address.unreachable(error);
    });
    const connection = await this.connecting;
    if (this.closing.signal.aborted) throw closed();
    if (signal.aborted) throw cancelled();
    if (this.pending.size === 0) this.heardAt = this.servedAt = Date.now();

    const jobId = this.mailbox.newJobId();
    const stopWatching = whenCancelled(signal, () => this.abandon(connection, jobId, cancelled()));
    const reply = await new Promise<Reply | SelectBestError>((settle) => {
      this.pending.set(jobId, { unit, settle, missed: 0 });
      void this.add(connection, jobId, unit);
    });
    stopWatching();
    if (reply instanceof SelectBestError) throw reply;
    if ("error" in reply) throw new SelectBestError(reply.error.code, reply.error.message);
    return reply.result as ResultOf<U>;
  }

  private async connect(): Promise<Connection> {
    const { peers, keys } = this;
    const redis = await this.address.connect(peers, keys, this.patience ?? DEFAULT_PATIENCE.redis, this.closing.signal);
    this.capacity = await capacityOf(redis, keys).catch((error) => {
      redis.disconnect();
      throw error;
    });
    const queue = new peers.bullmq.Queue(keys.jobs, {
      connection: redis,
      streams: { events: { maxLen: EVENTS_KEPT } },
    });
    const connection = { redis, queue, reader: redis.duplicate() };
    const noteError = (error: unknown): void => {
      this.lastError = error;
    };
    queue.on("error", noteError);
    connection.reader.on("error", noteError);
    void this.listen(connection);
    this.timer = setInterval(() => this.watch(connection), WATCH_MILLISECONDS);
    return connection;
  }

  /** Returns whether a command worked. One that cannot, or that fails for as long as an outage may last, ends all jobs. */
  private async succeeds(connection: Connection, kind: string, command: Promise<unknown>): Promise<boolean> {
    try {
      await command;
      this.failingSince.delete(kind);
      return true;
    } catch (error) {
      this.lastError = error;
      const since = this.failingSince.get(kind) ?? Date.now();
      this.failingSince.set(kind, since);
      const isFinal = isPermanent(error) || /OOM|READONLY|MISCONF/.test(this.address.describe(error));
      if (isFinal || Date.now() - since > this.outage) this.abandonAll(connection, () => this.address.refusal(error));
      return false;
    }
  }

  private async listen(connection: Connection): Promise<void> {
    while (!this.closing.signal.aborted) {
      const reading = this.mailbox.read(connection.reader, (jobId, reply) => this.settle(jobId, reply));
      if (!(await this.succeeds(connection, "read", reading)))
        await sleep(WATCH_MILLISECONDS, undefined, { ref: false });
    }
  }

  /** A server that is loading or briefly away gets the job from the watch. */
  private async add(connection: Connection, jobId: string, unit: Unit): Promise<void> {
    const options = { jobId, attempts: 3, removeOnComplete: true, removeOnFail: true };
    const commands = [this.mailbox.want(connection.redis, [jobId]), connection.queue.add(unit.kind, unit, options)];
    await this.succeeds(connection, "add", Promise.all(commands));
  }

  private settle(jobId: string, reply: Reply | SelectBestError): void {
    this.pending.get(jobId)?.settle(reply);
    this.pending.delete(jobId);
  }

  /** A waiting job is removed. A running one cannot be, and its worker stops it on finding it unwanted. */
  private abandon({ redis, queue }: Connection, jobId: string, reason: SelectBestError): void {
    this.settle(jobId, reason);
    void Promise.allSettled([this.mailbox.forget(redis, [jobId]), queue.remove(jobId)]);
  }

  private abandonAll(connection: Connection, reason: () => SelectBestError): void {
    for (const jobId of [...this.pending.keys()]) this.abandon(connection, jobId, reason());
  }

  private watch(connection: Connection): void {
    if (this.pending.size === 0) return;
    if (Date.now() - this.heardAt > this.outage + 2 * WATCH_MILLISECONDS && this.isWatching) {
      this.abandonAll(connection, () => this.address.unreachable(this.lastError));
    } else if (!this.isWatching) {
      this.isWatching = true;
      void this.succeeds(connection, "watch", this.inspect(connection)).then(() => {
        this.isWatching = false;
      });
    }
  }

  private async inspect(connection: Connection): Promise<void> {
    const { redis, queue } = connection;
    [this.capacity] = await Promise.all([
      capacityOf(redis, this.keys),
      this.mailbox.want(redis, [...this.pending.keys()]),
    ]);
    const now = Date.now();
    // Workers cannot be blamed for the time that Redis was away.
    if (this.capacity > 0 || now - this.heardAt > 4 * WATCH_MILLISECONDS) this.servedAt = now;
    this.heardAt = now;
    this.hadWorkers ||= this.capacity > 0;
    if (now - this.servedAt > (this.hadWorkers ? this.outage : (this.patience ?? DEFAULT_PATIENCE.worker))) {
      const advice = (await hasAnyWorker(redis, this.keys))
        ? ", except of another engine version. Install the same release of select-best everywhere."
        : ". Start one: select-best worker --redis URL";
      const message = `No worker is listening on queue "${this.keys.name}" at ${this.address.host}${advice}`;
      this.abandonAll(connection, () => failure("runner-failed", message));
    }
    await Promise.all(
      [...this.pending].map(async ([jobId, job]) => {
        job.missed = (await redis.exists(queue.toKey(jobId))) ? 0 : job.missed + 1;
        if (job.missed < 4 || !this.pending.has(jobId)) return;
        job.missed = 0;
        await this.add(connection, jobId, job.unit);
      }),
    );
  }

  async close(): Promise<void> {
    this.closing.abort();
    const connection = await this.connecting?.catch(() => undefined);
    this.connecting = undefined;
    clearInterval(this.timer);
    if (!connection) return;
    const { redis, queue, reader } = connection;
    this.abandonAll(connection, closed);
    reader.disconnect();
    // The ping returns after the removals before it.
    await atMost(
      1000,
      this.mailbox
        .remove(redis)
        .then(() => redis.ping())
        .then(() => queue.close()),
    );
    redis.disconnect();
  }
}
