// Times a module's exports, each run in a fresh process. So no export shapes another's compiled code or fills its heap,
// and what differs from one process to the next is part of the noise that the duel allows for.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Readable } from "node:stream";
import { fileURLToPath, pathToFileURL } from "node:url";
import { abortedBy, failure, messageOf, show } from "../diagnostics.js";
import { Child, comesWithin, LINGER } from "../simulators/child.js";
import { inheritedFlags } from "../simulators/supervision.js";
import { complaintOf } from "../simulators/timed.js";
import { optimisedAway } from "../timing/warm-up.js";
import { expected, fieldsOf, invalid } from "../validate.js";
import { listenersFrom, reactingTo } from "./listeners.js";
import type { ExportReply } from "./time-export.js";
import { PROCESS_OPTIONS, TimedProcesses } from "./timed-processes.js";
import type { FastestExportOptions, FastestResult } from "./types.js";

/** Node's exit code for a top-level `await` that can never end. */
const NEVER_SETTLED = 13;

async function ask(words: readonly string[], { launcher, timeout }: TimedProcesses): Promise<ExportReply> {
  const script = fileURLToPath(new URL("./time-export.js", import.meta.url));
  const line = [process.execPath, ...inheritedFlags(), script, ...words];
  const child = new Child(line, { stdio: ["ignore", "ignore", "pipe", "pipe"] }, launcher);
  const complaint = complaintOf(child);
  const pipe = child.process.stdio[3] as Readable;
  const ended = new Promise((done) => pipe.on("close", done));
  let text = "";
  pipe.setEncoding("utf8").on("data", (more: string) => {
    text += more;
  });
  try {
    await child.succeed(timeout);
    await comesWithin(LINGER, ended);
    if (!text) throw new Error("it ended the process.");
  } catch (cause) {
    if (child.process.exitCode === NEVER_SETTLED) throw new Error("it waits for a promise that never settles.");
    throw Object.assign(cause as Error, { message: messageOf(cause) + (await complaint()) });
  } finally {
    // What it has left running would slow the next one.
    child.kill();
    pipe.destroy();
    await child.release();
  }
  const reply: ExportReply = JSON.parse(text);
  if (reply.error !== undefined) throw new Error(reply.error);
  return reply;
}

async function namesIn(url: string, path: string, processes: TimedProcesses, signal: AbortSignal): Promise<string[]> {
  const stop = (): void => processes.launcher.killAll();
  const listing = ask([url], processes);
  const isInTime = await reactingTo(signal, stop, () => comesWithin(processes.endsAt - performance.now(), listing));
  stop();
  if (signal.aborted) throw abortedBy(signal);
  if (!isInTime) throw failure("simulator-failed", `${show(path)} had not loaded by the \`timeLimit\`.`);
  const { names = [] } = await listing.catch((cause) => {
    throw failure("simulator-failed", `${show(path)} could not be loaded: ${messageOf(cause)}`, { cause });
  });
  if (names.length >= 2) return names;
  const found = names.length > 0 ? `only ${show(names[0])}` : "none";
  throw invalid(`${show(path)} must export at least two functions, or objects with the function run; it has ${found}.`);
}

/**
 * Names the fastest of a module's exported functions, or one within 2% of it. The means are seconds for one call.
 *
 * @example
 * const { names, bestIndex } = await fastestExport({ module: "bench.js" });
 */
export async function fastestExport(options: FastestExportOptions): Promise<FastestResult> {
  const processes = new TimedProcesses(fieldsOf(options, "fastestExport", ["module", ...PROCESS_OPTIONS]));
  if (typeof options.module !== "string") throw expected("module", "the path of a JavaScript module", options.module);
  const path = resolve(options.cwd ?? "", options.module);
  if (!existsSync(path)) throw invalid(`There is no file ${show(options.module)}.`);
  const url = pathToFileURL(path).href;
  const names = await namesIn(url, options.module, processes, listenersFrom(options).signal);
  /** By index: in how many more of its processes it seemed empty than not. */
  const emptiness = names.map(() => 0);
  return processes.race(
    {
      ...{ names, timed: "exports" },
      async measure(index) {
        const { seconds = NaN, seemsEmpty } = await ask([url, names[index]], processes);
        emptiness[index] += seemsEmpty ? 1 : -1;
        return seconds;
      },
      remarks: () => names.flatMap((name, index) => (emptiness[index] > 0 ? [optimisedAway(name, index)] : [])),
    },
    0,
  );
}
