// Loads the files that flags name.
import { createReadStream, statSync } from "node:fs";
import { resolve } from "node:path";
import { SelectBestError } from "../index.js";
import {
  type Alternatives,
  checkFileSize,
  type Observations,
  readAlternatives,
  readObservations,
} from "../tables/index.js";
import { badUsage } from "./errors.js";
import { type FileFlags, readOptionsOf, textOptionsOf } from "./flags/files.js";
import type { Io } from "./io.js";
import type { Terminal } from "./terminal.js";

/** A pipe has no size to check first, so the limit is also applied while reading. */
async function readBytes(path: string, io: Io): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  const whole = resolve(io.cwd, path);
  let size = 0;
  if (path !== "-") checkFileSize(statSync(whole).size);
  for await (const chunk of path === "-" ? io.stdin : createReadStream(whole, { highWaterMark: 1 << 20 })) {
    size += chunk.length;
    checkFileSize(size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Reads and interprets a file, naming it in any error. */
async function load<T>(path: string, io: Io, interpret: (bytes: Uint8Array) => T | Promise<T>): Promise<T> {
  try {
    return await interpret(await readBytes(path, io));
  } catch (error) {
    if (error instanceof SelectBestError) throw new SelectBestError(error.code, `${path}: ${error.message}`);
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw badUsage(`Cannot read ${path}: ${(error as Error).message}`);
  }
}

/** Says on standard error how the file was read. `metrics` names further columns, which are read after the first. */
export async function loadObservations(
  terminal: Terminal,
  path: string,
  flags: FileFlags,
  metrics: readonly string[] = [],
): Promise<Observations[]> {
  const options = readOptionsOf(flags);
  const columns = await load(path, terminal.io, async (bytes) => {
    const found = [await readObservations(bytes, options)];
    for (const valueColumn of metrics) found.push(await readObservations(bytes, { ...options, valueColumn }));
    return found;
  });
  const quoted = metrics.map((metric) => JSON.stringify(metric)).join(", ");
  terminal.note(columns[0].reading + (quoted && ` Constraints from ${quoted}.`));
  return columns;
}

export async function loadAlternatives(terminal: Terminal, path: string, flags: FileFlags): Promise<Alternatives> {
  const format = /\.json$/i.test(path) ? "json" : /\.[ct]sv$/i.test(path) ? "csv" : undefined;
  const found = await load(path, terminal.io, (bytes) => readAlternatives(bytes, { ...textOptionsOf(flags), format }));
  for (const { message } of found.diagnostics) terminal.note(`${path}: ${message}`);
  return found;
}
