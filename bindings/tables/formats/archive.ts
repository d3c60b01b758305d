// A zip archive of XML files, read within the limit on unpacked size.
import { Unzip, UnzipInflate, unzipSync } from "fflate";
import { Parser } from "saxen";
import { checkUnpackedSize } from "../limits.js";

/** Deflate expands at most 1,032 times, so this much unpacks to 16 MiB or less. */
const CHUNK = 1 << 14;

/** Names have no namespace prefix. */
export interface XmlHandlers {
  open(name: string, attributes: () => Record<string, string>, decode: (text: string) => string): void;
  close?(name: string): void;
  text?(text: string): void;
}

const isXml = (path: string): boolean => /\.(xml|rels)$/.test(path);
const local = (name: string): string => name.slice(name.indexOf(":") + 1);

/** Unpacks without keeping anything, since the sizes that an archive states may be false. */
function checkTrueSize(bytes: Uint8Array): void {
  let unpacked = 0;
  const unzip = new Unzip((file) => {
    checkUnpackedSize(isXml(file.name) ? (file.originalSize ?? 0) : 0);
    file.ondata = (error, chunk) => {
      if (error) throw error;
      unpacked += chunk.length;
      checkUnpackedSize(unpacked);
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += CHUNK)
    unzip.push(bytes.subarray(at, at + CHUNK), at + CHUNK >= bytes.length);
}

/** The archive's XML files, by path. */
export function unpack(bytes: Uint8Array): Record<string, Uint8Array | undefined> {
  checkTrueSize(bytes);
  let stated = 0;
  return unzipSync(bytes, {
    filter({ name, originalSize }) {
      stated += isXml(name) ? originalSize : 0;
      checkUnpackedSize(stated);
      return isXml(name);
    },
  });
}

/** A file that is absent has no elements. */
export function walk(file: Uint8Array | undefined, { open, close, text }: XmlHandlers): void {
  if (!file) return;
  const parser = new Parser()
    .on("openTag", (name, attributes, decode) => open(local(name), attributes, decode))
    .on("closeTag", (name) => close?.(local(name)))
    .on("text", (content, decode) => text?.(decode(content)));
  const decoder = new TextDecoder();
  const step = 1 << 20;
  for (let at = 0; at < file.length; at += step)
    parser.write(decoder.decode(file.subarray(at, at + step), { stream: true }));
  parser.end();
}
