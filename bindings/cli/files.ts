import { createReadStream, statSync } from "node:fs";
import { messageOf, SelectBestError } from "../errors.js";
import { type Alternatives, readAlternatives } from "../tables/alternatives.js";
import { decode } from "../tables/decode.js";
import { checkFileSize } from "../tables/file-error.js";
import type { LayoutOptions } from "../tables/layout.js";
import { type Observations, readObservations } from "../tables/observations.js";
import { invalid } from "../validate.js";

export type FileFlags = LayoutOptions & { encoding?: string };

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
async function load<T>(path: string, encoding: string | undefined, interpret: (text: string) => T): Promise<T> {
  try {
    return interpret(decode(await readBytes(path), encoding));
  } catch (error) {
    if (error instanceof SelectBestError) throw new SelectBestError(error.code, `${path}: ${error.message}`);
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    throw invalid(`Cannot read ${path}: ${messageOf(error)}`);
  }
}

export function loadObservations(path: string, flags: FileFlags): Promise<Observations> {
  return load(path, flags.encoding, (text) => readObservations(text, flags));
}

export function loadAlternatives(path: string, flags: FileFlags): Promise<Alternatives> {
  const isJson = (text: string): boolean =>
    /\.json$/i.test(path) || (!/\.[ct]sv$/i.test(path) && /^\s*[[{]/.test(text));
  return load(path, flags.encoding, (text) => readAlternatives(text, isJson(text), flags));
}
