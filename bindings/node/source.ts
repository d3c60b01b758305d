// Where a run's observations come from.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { abortedBy } from "../diagnostics.js";
import { moduleUrl } from "../runners/threads/node-lanes.js";
import { checksumOf } from "../selection/checkpoint/checksum.js";
import { CommandProgram, type Moment } from "../simulators/command.js";
import { execProgram } from "../simulators/exec.js";
import type { Program, ProgramOptions } from "../simulators/program.js";
import { valuesOf } from "../simulators/template.js";
import { wordsOf } from "../simulators/words.js";
import { loadSimulator } from "../work/perform.js";
import type { Job } from "./job.js";
import { reactingTo } from "./listeners.js";

/** Words that tell one source from another. Checkpoints store them, so they must not change. */
export function sourceOf({ selection, simulator, command, exec, pattern, queue = "select-best" }: Job): string {
  const reading = pattern === undefined ? "" : ` --pattern ${JSON.stringify(pattern)}`;
  if (command !== undefined) return `--command ${JSON.stringify(command)}${reading}`;
  if (exec !== undefined) return `--exec ${JSON.stringify(exec)}${reading}`;
  if (selection.simulate) return "a function";
  if (simulator === undefined) return `the workers of --queue ${JSON.stringify(queue)}`;
  try {
    const path = fileURLToPath(moduleUrl(simulator));
    return `--simulator ${JSON.stringify(path)} (checksum ${checksumOf(readFileSync(path, "utf8"))})`;
  } catch {
    return `--simulator ${JSON.stringify(simulator)}`;
  }
}

/** A command may also name its data or its output, which are no part of the model. */
const SCRIPT = /\.(py|r|jl|m|rb|pl|php|lua|sh|bash|ps1|[cm]?[jt]s|java|jar|nlogox?)$/i;

/** A checksum of the scripts that the command names, if it names any that can be read. */
export function scriptsOf({ command, exec, cwd = "." }: Job): string | undefined {
  const line = command ?? exec;
  if (line === undefined) return undefined;
  const words = wordsOf(line, command === undefined ? "`exec`" : "`command`");
  const texts = words
    .filter((word) => SCRIPT.test(word))
    .flatMap((word) => {
      try {
        return [readFileSync(resolve(cwd, word), "latin1")];
      } catch {
        return [];
      }
    });
  return texts.length > 0 ? checksumOf(texts) : undefined;
}

/** What makes the calls; nothing if a runner does. `now` gives the run's present state. */
export async function programOf(
  { selection, command, exec, simulator, pattern, threads, texts }: Job,
  host: Pick<ProgramOptions, "relay" | "hint" | "doubt" | "launcher">,
  now: () => Moment,
  signal: AbortSignal,
): Promise<Program | undefined> {
  const { alternatives, items, simulate, objective, timeout } = selection;
  const options = { objective, pattern, timeout, ...host };
  if (command !== undefined) return new CommandProgram(command, options, now);
  if (exec !== undefined) return execProgram(exec, texts ?? alternatives.map(valuesOf), options, items);
  if (simulate !== undefined) return { simulate };
  if (simulator === undefined || threads !== undefined) return undefined;
  // A module may never finish loading.
  return new Promise((settle, reject) => {
    const load = async (): Promise<Program> => ({ simulate: await loadSimulator(moduleUrl(simulator)) });
    reactingTo(signal, () => reject(abortedBy(signal)), load).then(settle, reject);
  });
}
