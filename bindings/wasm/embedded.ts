// The engine's bytes, from the copy in the code. In `select-best/slim` the build puts `from-file.ts` in this file's place.
// The copy is in two parts, so that a bundle that only selects can leave one out.
import { core, rest, runs } from "./bytes.js";
import { unpack } from "./packing.js";

/** The instruction that closes a function. The zeros before it mean that it has no locals, and traps. */
const END = 0x0b;

/** Without the `bodies`, each of those functions is left as zeros. */
function joined(bodies?: Uint8Array): Uint8Array<ArrayBuffer> {
  const parts = [unpack(core), bodies];
  const taken = [0, 0];
  const bytes = new Uint8Array(runs.reduce((a, b) => a + b));
  for (const [n, length] of runs.entries()) {
    const [part, from, at] = [parts[n % 2], taken[n % 2], taken[0] + taken[1]];
    if (part) bytes.set(part.subarray(from, from + length), at);
    else bytes[at + length - 1] = END;
    taken[n % 2] += length;
  }
  return bytes;
}

export function coreBytes(): Uint8Array<ArrayBuffer> {
  return joined();
}

export function wholeBytes(): Uint8Array<ArrayBuffer> {
  return joined(unpack(rest));
}

/** For `init`, when it is given none. */
export async function bytesLater(): Promise<BufferSource> {
  return wholeBytes();
}
