// The process in which `runWorker` loads a simulator module.
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { serveQueue, type WorkerSettings } from "../runners/queue/worker.js";
import { moduleUrl } from "../runners/threads/node-lanes.js";
import { beSupervised, SimulatorCrash } from "../simulators/supervision.js";
import { loadSimulator } from "../work/perform.js";
import { type PackedError, packed } from "./errors.js";

/** Milliseconds that stopping may take: more than jobs are given, but a thread inside a blocking call never closes. */
const STOPPING = 4000;

const { job, signal, tell, finish } = await beSupervised<
  Omit<WorkerSettings, "log">,
  string,
  { error?: PackedError }
>();
const stopped: Promise<void> = signal.aborted ? Promise.resolve() : once(signal, "abort").then(() => {});

async function serve(): Promise<void> {
  // A wrong path should fail here and now, not in someone's run.
  await loadSimulator(moduleUrl(job.simulator as string));
  await serveQueue({ ...job, log: tell }, stopped);
}

try {
  await Promise.race([serve(), stopped.then(() => sleep(STOPPING))]);
  finish(signal.reason instanceof SimulatorCrash ? { error: packed(signal.reason) } : {});
} catch (error) {
  finish({ error: packed(error) });
}
