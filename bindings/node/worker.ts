import { availableParallelism } from "node:os";
import type { WorkerSettings } from "../runners/queue/worker.js";
import { threadOptionsFrom } from "../runners/threads/options.js";
import { supervise } from "../simulators/supervision.js";
import { fieldsOf } from "../validate.js";
import { type PackedError, unpacked } from "./errors.js";
import { checkTexts } from "./job.js";
import { listenersFrom, reactingTo } from "./listeners.js";
import type { WorkerOptions } from "./types.js";

/** Serves a queue on Redis until its `signal` is aborted. It needs bullmq and ioredis. */
export async function runWorker(options: WorkerOptions): Promise<void> {
  const texts = ["redis", "queue", "simulator", "cwd"];
  checkTexts(fieldsOf(options, "runWorker", [...texts, "threads", "signal", "onOutput"]), texts);
  const { redis, queue, simulator, cwd } = options;
  const { signal, onOutput } = listenersFrom(options);
  const { threads } = threadOptionsFrom({ threads: options.threads }, availableParallelism());
  const settings: Omit<WorkerSettings, "log"> = { url: redis, queue, threads, simulator };
  const log = (line: string): void => onOutput(`${line}\n`);
  if (simulator === undefined) {
    const { serveQueue } = await import("../runners/queue/worker.js");
    let stop = (): void => {};
    const stopped = new Promise<void>((resolve) => {
      stop = resolve;
    });
    return reactingTo(signal, stop, () => serveQueue({ ...settings, log }, stopped));
  }
  const entry = new URL("./worker-supervised.js", import.meta.url);
  const child = supervise<object, string, { error?: PackedError }>(entry, settings, { cwd, onNews: log });
  const { error } = await reactingTo(signal, child.interrupt, () => child.reply);
  if (error) throw unpacked(error);
}
