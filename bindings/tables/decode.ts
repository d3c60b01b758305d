import { expected } from "../validate.js";
import { badFile } from "./file-error.js";
import { checkFileSize } from "./limits.js";

/** Windows-1252's characters for the bytes 0x80 to 0x9F. Some releases of Node decode them as controls. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

export function startsWith(bytes: Uint8Array, ...marks: number[]): boolean {
  return marks.every((mark, i) => bytes[i] === mark);
}

/** The encoding that a byte-order mark, or UTF-16's zero bytes, give away. */
function markedEncoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, 0x50, 0x4b, 3, 4) || startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0)) {
    throw badFile("This is a workbook of a kind that cannot be read here. Save it as CSV.");
  }
  if (startsWith(bytes, 0x1f, 0x8b)) throw badFile("This file is compressed. Unpack it first.");
  if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff))
    throw badFile("This file is UTF-32. Save it as UTF-8.");
  if (startsWith(bytes, 0xff, 0xfe)) return "utf-16le";
  if (startsWith(bytes, 0xfe, 0xff)) return "utf-16be";
  const zeros = [0, 0];
  const length = Math.min(bytes.length, 2048);
  for (let i = 0; i < length; i++) if (bytes[i] === 0) zeros[i % 2]++;
  if (Math.abs(zeros[0] - zeros[1]) <= length / 8) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function decodeAs(encoding: string, bytes: Uint8Array): string {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    throw expected("encoding", "the name of a text encoding, such as windows-1250", encoding);
  }
  let text: string;
  try {
    text = decoder.decode(bytes);
  } catch {
    throw badFile(`The file is not valid ${decoder.encoding}. Name its encoding with \`encoding\`.`);
  }
  return decoder.encoding === "windows-1252"
    ? text.replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252[c.charCodeAt(0) - 0x80])
    : text;
}

function utf8OrWindows(bytes: Uint8Array): string {
  try {
    return decodeAs("utf-8", bytes);
  } catch {
    return decodeAs("windows-1252", startsWith(bytes, 0xef, 0xbb, 0xbf) ? bytes.subarray(3) : bytes);
  }
}

/** A file's text. Unless it is named or marked, the encoding is UTF-8 if that is valid, and else Windows-1252. */
export function decode(bytes: Uint8Array, encoding?: string): string {
  checkFileSize(bytes.length);
  const named = encoding ?? markedEncoding(bytes);
  const text = named ? decodeAs(named, bytes) : utf8OrWindows(bytes);
  // A final Ctrl-Z is how DOS ended a file.
  const end = text.endsWith("\x1a") ? -1 : undefined;
  if (text.includes("\0")) throw badFile("This is not a text file. If it is, name its encoding with `encoding`.");
  return text.slice(0, end).replace(/^\uFEFF+/, "");
}
