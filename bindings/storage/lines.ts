import { readSync } from "node:fs";

const CHUNK = 1 << 20;

/**
 * Visits the lines of an open file of any size, until `visit` returns false. Each character is one byte, so lengths are
 * offsets. A last line without its end was cut short, and is left out.
 */
export function eachLine(file: number, visit: (line: string) => boolean): void {
  const buffer = Buffer.allocUnsafe(CHUNK);
  let [position, unfinished] = [0, ""];
  for (;;) {
    const length = readSync(file, buffer, 0, CHUNK, position);
    if (length === 0) return;
    position += length;
    const lines = buffer.toString("latin1", 0, length).split("\n");
    lines[0] = unfinished + lines[0];
    // No row is this long, and a string has a limit.
    unfinished = (lines.at(-1) as string).length > 64 * CHUNK ? "" : (lines.pop() as string);
    if (!lines.every(visit)) return;
  }
}
