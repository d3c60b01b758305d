import { availableParallelism } from "node:os";
import type { Command } from "commander";
import { SelectBestError } from "../diagnostics.js";
import { serveQueue, type WorkerSettings } from "../runners/queue/worker.js";
import { threadOptionsFrom } from "../runners/threads/options.js";
import { supervise } from "../simulators/supervision.js";
import { FLAGS } from "./flags.js";
import { complain } from "./output.js";
import type { Ending } from "./run-job.js";
import { onInterrupt } from "./work.js";

async function work(flags: { redis: string; queue?: string; simulator?: string; threads?: number }): Promise<void> {
  const { redis, queue, simulator } = flags;
  const { threads } = threadOptionsFrom({ threads: flags.threads }, availableParallelism());
  const settings: Omit<WorkerSettings, "log"> = { url: redis, queue, threads, simulator };
  if (simulator === undefined)
    return serveQueue({ ...settings, log: (line) => complain(`${line}\n`) }, new Promise((stop) => onInterrupt(stop)));
  const { reply, interrupt } = supervise<Ending>(new URL("./worker-supervised.js", import.meta.url), settings, false);
  onInterrupt(interrupt);
  const { error } = await reply;
  if (error) throw new SelectBestError(error.code, error.message);
}

export function addWorker(program: Command): void {
  program
    .command("worker")
    .description("serve a queue on Redis until stopped (needs bullmq and ioredis)")
    .requiredOption("--redis <url>", "redis://[:password@]host[:port][/database], or rediss:// for TLS")
    .addOption(FLAGS.queue())
    .option("--simulator <module>", "the only simulator that this worker will run")
    .addOption(FLAGS.threads("jobs at once (default: one for each core)"))
    .addHelpText(
      "after",
      "\nExample:\n  select-best worker --redis redis://localhost:6379 --simulator model.js --threads 4",
    )
    .action(work);
}
