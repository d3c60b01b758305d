// The engine's bytes for `select-best/slim`, in place of `embedded.ts`. The build merges this file into dist/slim.js.
import { failure, messageOf } from "../diagnostics.js";

function refuse(): never {
  throw failure("unsupported-host", "select-best/slim has no engine until you `await init()`.");
}

export { refuse as coreBytes, refuse as wholeBytes };

async function read(url: URL): Promise<BufferSource> {
  // Node's fetch reads no files, and importing node:fs would trouble a page's bundler.
  const fs = url.protocol === "file:" ? globalThis.process?.getBuiltinModule?.("node:fs") : undefined;
  if (fs) return fs.promises.readFile(url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} gave the status ${response.status}`);
  const bytes = await response.arrayBuffer();
  // Many servers answer for a missing file with a page. The engine starts with "\0asm".
  if (new Uint8Array(bytes)[0] !== 0) throw new Error(`${url} is another kind of file`);
  return bytes;
}

export async function bytesLater(): Promise<BufferSource> {
  try {
    // Vite and webpack know this form, and copy the file.
    return await read(new URL("./select-best.wasm", import.meta.url));
  } catch (cause) {
    const advice = "Put select-best/select-best.wasm beside your bundle, or pass its bytes to init().";
    throw failure("unsupported-host", `The engine's file could not be loaded: ${messageOf(cause)}. ${advice}`, {
      cause,
    });
  }
}
