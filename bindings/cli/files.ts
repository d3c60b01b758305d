// Loads the files that flags name.
import { createReadStream, statSync } from "node:fs";
import { resolve } from "node:path";
import { SelectBestError } from "../index.js";
import {
  type Alternatives,
  checkFileSize,
  type NamedFile,
  type Observations,
  readAlternatives,
  readObservations,
} from "../tables/index.js";
import { badUsage } from "./errors.js";
import { type FileFlags, readOptionsOf, textOptionsOf } from "./flags/files.js";
import type { Io } from "./io.js";
import type { Terminal } from "./terminal.js";

/** A pipe has no size to check first, so the limit is also applied while reading. It counts the `earlier` files' bytes too. */
async function readBytes(path: string, io: Io, earlier: number = 0): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  const whole = resolve(io.cwd, path);
  let size = earlier;
  if (path !== "-") checkFileSize(earlier + statSync(whole).size);
  for await (const chunk of path === "-" ? io.stdin : createReadStream(whole, { highWaterMark: 1 << 20 })) {
    size += chunk.length;
    checkFileSize(size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Names the file in any error. */
async function about<T>(path: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof SelectBestError)
      throw new SelectBestError(error.code, `${path}: ${error.message}`, { readings: error.readings });
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw badUsage(`Cannot read ${path}: ${(error as Error).message}`);
  }
}

/** Says on standard error how the files were read. `metrics` names further columns, which are read after the first. */
export async function loadObservations(
  terminal: Terminal,
  paths: readonly string[],
  flags: FileFlags,
  metrics: readonly string[] = [],
): Promise<Observations[]> {
  const files: NamedFile[] = [];
  let size = 0;
  for (const name of paths) {
    const content = await about(name, () => readBytes(name, terminal.io, size));
    files.push({ name, content });
    size += content.length;
  }
  const options = readOptionsOf(flags);
  // Each metric is a result, so none is a sign that another is misread.
  if (metrics.length > 0) options.ignoreColumn = [flags.ignoreColumn ?? [], flags.valueColumn ?? [], metrics].flat();
  async function read(): Promise<Observations[]> {
    const found = [await readObservations(files, options)];
    for (const valueColumn of metrics)
      found.push(await readObservations(files, { ...options, valueColumn, goal: undefined }));
    return found;
  }
  // Among several files, the reader names the one at fault.
  const columns = await (paths.length === 1 ? about(paths[0], read) : read());
  const quoted = metrics.map((metric) => JSON.stringify(metric)).join(", ");
  terminal.note(columns[0].reading + (quoted && ` Constraints from ${quoted}.`));
  return columns;
}

export async function loadAlternatives(terminal: Terminal, path: string, flags: FileFlags): Promise<Alternatives> {
  const format = /\.json$/i.test(path) ? "json" : /\.[ct]sv$/i.test(path) ? "csv" : undefined;
  const found = await about(path, async () =>
    readAlternatives(await readBytes(path, terminal.io), { ...textOptionsOf(flags), format }),
  );
  for (const { message } of found.diagnostics) terminal.note(`${path}: ${message}`);
  return found;
}
