// How large a file may be. Each limit is checked before the work that it bounds.
import { failure } from "../diagnostics.js";

const MIB = 2 ** 20;
const LARGEST_FILE = 128 * MIB;
const LARGEST_UNPACKED = 256 * MIB;
const MOST_ROWS = 4_000_000;
const MOST_COLUMNS = 1_000_000;
export const MOST_CELLS = 16_000_000;
const MOST_BENCHMARKS = 1_000_000;
/** Far less than would overflow the stack of whatever copies or prints a value. */
const DEEPEST_JSON = 500;

function refuse(limit: string): never {
  throw failure("too-large", `The file is too large: the limit is ${limit}.`);
}

/** Throws 'too-large' if the readers would refuse a file of this size, so that it need not be loaded first. */
export function checkFileSize(bytes: number): void {
  if (bytes > LARGEST_FILE) refuse(`${LARGEST_FILE / MIB} MiB`);
}

export function checkUnpackedSize(bytes: number): void {
  if (bytes > LARGEST_UNPACKED) refuse(`${LARGEST_UNPACKED / MIB} MiB, once unpacked`);
}

export function checkExtent(rows: number, columns: number, cells = rows * columns): void {
  if (rows > MOST_ROWS || columns > MOST_COLUMNS || cells > MOST_CELLS)
    refuse(`${MOST_ROWS} rows, ${MOST_COLUMNS} columns and ${MOST_CELLS} cells`);
}

export function checkBenchmarks(count: number): void {
  if (count > MOST_BENCHMARKS) refuse(`${MOST_BENCHMARKS} different benchmarks`);
}

/** How often the mark occurs, or any number over the limit on cells. */
function count(text: string, mark: string): number {
  let found = 0;
  for (let at = text.indexOf(mark); at >= 0 && found <= MOST_CELLS; at = text.indexOf(mark, at + 1)) found++;
  return found;
}

export function checkText(text: string, delimiter: string): void {
  const end = text.includes("\n") ? "\n" : "\r";
  const rows = count(text, end);
  checkExtent(rows, 0, rows + count(text, delimiter));
  for (let from = 0; from < text.length; ) {
    const to = text.indexOf(end, from) + 1 || text.length;
    if (to - from >= MOST_COLUMNS) checkExtent(1, count(text.slice(from, to), delimiter) + 1);
    from = to;
  }
}

function checkDepth(json: string): void {
  let depth = 0;
  let isInString = false;
  for (let at = 0; at < json.length; at++) {
    const character = json[at];
    if (character === '"') isInString = !isInString;
    else if (isInString) at += Number(character === "\\");
    else if (character === "]" || character === "}") depth--;
    else if ((character === "[" || character === "{") && ++depth > DEEPEST_JSON) {
      const line = count(json.slice(0, at), "\n") + 1;
      throw failure("too-large", `Line ${line}: the JSON is nested too deeply. The limit is ${DEEPEST_JSON} levels.`);
    }
  }
}

/** An object or an array counts as a row. */
export function checkJson(text: string): void {
  checkExtent(count(text, "{") + count(text, "["), 0, 0);
  checkExtent(0, 0, count(text, ","));
  checkDepth(text);
}
