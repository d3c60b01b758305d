// A process that imports a module, and then lists its tasks or times one of them. It writes one reply, and exits.
import { writeSync } from "node:fs";
import { messageOf } from "../diagnostics.js";
import { blockOnOutput } from "../simulators/blocking-output.js";
import { clockStep, isTask, Stopwatch } from "../timing/stopwatch.js";
import type { Task } from "../timing/types.js";
import { seemsEmpty, USUAL_WARMUP, warmUp } from "../timing/warm-up.js";

export interface ExportReply {
  names?: string[];
  seconds?: number;
  seemsEmpty?: boolean;
  error?: string;
}

/** The module may print, so the reply has a pipe of its own. */
const REPLY_PIPE = 3;
/** Milliseconds of timed calls: about what starting the process and warming up have cost. */
const TIMED_FOR = 50;

/** The named exports, and those in a default export that is an object. A CommonJS module has them there. */
function tasksOf({ default: main, ...named }: Record<string, unknown>): Map<string, Task> {
  const more = isTask(main) ? { default: main } : typeof main === "object" ? main : {};
  const entries = Object.entries({ ...more, ...named }).filter(([name]) => name !== "module.exports");
  return new Map(entries.filter((entry): entry is [string, Task] => isTask(entry[1])));
}

async function replyTo(url: string, name: string | undefined): Promise<ExportReply> {
  const tasks = tasksOf(await import(url));
  if (name === undefined) return { names: [...tasks.keys()] };
  const task = tasks.get(name);
  if (!task) return { error: "the module no longer exports it." };
  const watch = new Stopwatch(task, clockStep());
  await warmUp([watch], USUAL_WARMUP);
  // The number of batches is fixed beforehand. Stopping by the clock would give slow batches too little weight.
  const batches = Math.min(TIMED_FOR, Math.ceil(TIMED_FOR / (watch.calls * watch.recent)));
  let total = 0;
  for (let n = 0; n < batches; n++) total += await watch.time();
  return { seconds: total / batches / 1000, seemsEmpty: await seemsEmpty(watch) };
}

blockOnOutput();
// The module sees no arguments of ours.
const [url, name] = process.argv.splice(2);
const reply = await replyTo(url, name).catch((error): ExportReply => ({ error: messageOf(error) }));
writeSync(REPLY_PIPE, JSON.stringify(reply));
process.exit(0);
