import type { Command } from "commander";
import { runWorker, type WorkerOptions } from "../../node/index.js";
import { FLAGS } from "../flags/shared.js";
import type { Terminal } from "../terminal.js";

export function define(command: Command, terminal: Terminal): void {
  command
    .description("serve a queue on Redis until stopped (needs bullmq and ioredis)")
    .requiredOption("--redis <url>", "redis://[:password@]host[:port][/database], or rediss:// for TLS")
    .addOption(FLAGS.queue())
    .option("--simulator <module>", "the only simulator that this worker will run")
    .addOption(FLAGS.threads("jobs at once (default: one for each core)"))
    .addHelpText(
      "after",
      "\nExample:\n  select-best worker --redis redis://localhost:6379 --simulator model.js --threads 4",
    )
    .action((flags: WorkerOptions) =>
      runWorker({ ...flags, cwd: terminal.io.cwd, signal: terminal.io.claimInterrupt(), onOutput: terminal.complain }),
    );
}
