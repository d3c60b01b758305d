import { createReadStream, statSync } from "node:fs";
import { messageOf, SelectBestError, show } from "../diagnostics.js";
import { type Alternatives, readAlternatives } from "../tables/alternatives.js";
import { decode } from "../tables/decode.js";
import { checkFileSize } from "../tables/limits.js";
import { readObservations } from "../tables/observations.js";
import type { Observations, ReadOptions } from "../tables/types.js";
import { invalid } from "../validate.js";
import { note } from "./output.js";

export type FileFlags = ReadOptions;

/** A pipe has no size to check first, so the limit is also applied while reading. */
async function readBytes(path: string): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  if (path !== "-") checkFileSize(statSync(path).size);
  for await (const chunk of path === "-" ? process.stdin : createReadStream(path, { highWaterMark: 1 << 20 })) {
    size += chunk.length;
    checkFileSize(size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Reads and interprets a file, naming it in any error. */
async function load<T>(path: string, interpret: (bytes: Uint8Array) => T | Promise<T>): Promise<T> {
  try {
    return await interpret(await readBytes(path));
  } catch (error) {
    if (error instanceof SelectBestError) throw new SelectBestError(error.code, `${path}: ${error.message}`);
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw invalid(`Cannot read ${path}: ${messageOf(error)}`);
  }
}

/** Says on standard error how the file was read. `metrics` names further columns, whose samples are in `others`. */
export async function loadObservations(
  path: string,
  flags: FileFlags,
  metrics: readonly string[] = [],
): Promise<Observations & { others: number[][][] }> {
  const observations = await load(path, async (bytes) => {
    const found = await readObservations(bytes, flags);
    const others: number[][][] = [];
    for (const valueColumn of metrics) others.push((await readObservations(bytes, { ...flags, valueColumn })).samples);
    return { ...found, others };
  });
  note(observations.reading + (metrics.length > 0 ? ` Constraints from ${metrics.map(show).join(", ")}.` : ""));
  return observations;
}

export async function loadAlternatives(path: string, flags: FileFlags): Promise<Alternatives> {
  const isJson = (text: string): boolean =>
    /\.json$/i.test(path) || (!/\.[ct]sv$/i.test(path) && /^\s*[[{]/.test(text));
  const found = await load(path, (bytes) => {
    const text = decode(bytes, flags.encoding);
    return readAlternatives(text, isJson(text), flags);
  });
  for (const text of found.notes ?? []) note(`${path}: ${text}`);
  return found;
}
