// The engine's bytes, from the copy in the code. In `select-best/slim` the build puts `from-file.ts` in this file's place.
import { packed } from "./bytes.js";
import { unpack } from "./packing.js";

/** For a first use that `init` has not prepared. */
export function bytesNow(): Uint8Array<ArrayBuffer> {
  return unpack(packed);
}

/** For `init`, when it is given none. */
export async function bytesLater(): Promise<BufferSource> {
  return unpack(packed);
}
