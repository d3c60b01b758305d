// A zip archive of XML files, read within the limit on unpacked size.
import { Unzip, UnzipInflate, unzipSync } from "fflate";
import { Parser } from "saxen";
import { show } from "../../diagnostics.js";
import { badFile } from "../file-error.js";
import { checkUnpackedSize } from "../limits.js";

/** Deflate expands at most 1,032 times, so this much unpacks to 16 MiB or less. */
const CHUNK = 1 << 14;

/** Names have no namespace prefix. */
export interface XmlHandlers {
  open(name: string, attributes: () => Record<string, string>, decode: (text: string) => string): void;
  close?(name: string): void;
  text?(text: string): void;
}

const isXml = (path: string): boolean => /\.(xml|rels)$/i.test(path);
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

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
});

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = CRC_TABLE[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** Each entry's checksum, in the order of the central directory. fflate reads that, but does not check them. */
function statedChecksums(bytes: Uint8Array): number[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [short, long] = [
    (at: number): number => view.getUint16(at, true),
    (at: number): number => view.getUint32(at, true),
  ];
  let end = bytes.length - 22;
  while (long(end) !== 0x06054b50) end--;
  const isZip64 = end >= 20 && long(end - 20) === 0x07064b50;
  const checksums: number[] = [];
  for (let at = isZip64 ? long(long(end - 12) + 48) : long(end + 16); long(at) === 0x02014b50; ) {
    checksums.push(long(at + 16));
    at += 46 + short(at + 28) + short(at + 30) + short(at + 32);
  }
  return checksums;
}

/** The archive's XML files, by their paths in lower case. */
export function unpack(bytes: Uint8Array): Map<string, Uint8Array> {
  checkTrueSize(bytes);
  let stated = 0;
  const names: string[] = [];
  const files = unzipSync(bytes, {
    filter({ name, originalSize }) {
      names.push(name);
      stated += isXml(name) ? originalSize : 0;
      checkUnpackedSize(stated);
      return isXml(name);
    },
  });
  const checksums = new Map(statedChecksums(bytes).map((checksum, n) => [names[n], checksum]));
  for (const [name, file] of Object.entries(files)) {
    if (crc32(file) !== checksums.get(name))
      throw badFile(
        `This workbook is damaged: the checksum of its part ${show(name)} is wrong. Copy or save it again.`,
      );
  }
  return new Map(Object.entries(files).map(([name, file]) => [name.replaceAll("\\", "/").toLowerCase(), file]));
}

/** A file that is absent has no elements. */
export function walk(file: Uint8Array | undefined, { open, close, text }: XmlHandlers): void {
  if (!file) return;
  const parser = new Parser()
    .on("openTag", (name, attributes, decode) => open(local(name), attributes, decode))
    .on("closeTag", (name) => close?.(local(name)))
    .on("cdata", (content) => text?.(content))
    .on("text", (content, decode) => text?.(decode(content)));
  const decoder = new TextDecoder();
  const step = 1 << 20;
  for (let at = 0; at < file.length; at += step)
    parser.write(decoder.decode(file.subarray(at, at + step), { stream: true }));
  parser.end();
}
