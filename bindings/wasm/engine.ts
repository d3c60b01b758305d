// Compiles the engine, lazily. A selection needs only its core; all else first calls `useWholeEngine`.

import { failure, messageOf, SelectBestError } from "../diagnostics.js";
import { expected } from "../validate.js";
import { bytesLater, coreBytes, wholeBytes } from "./embedded.js";
import type { Exports } from "./generated.js";
import { instanceLaterOf, instanceOf } from "./loader.js";

/** A module whose one function splats an integer into a vector. */
const SIMD_PROBE = [0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 10, 9, 1, 7, 0, 65, 0, 253, 17, 26, 11];

let compiled: WebAssembly.Module | undefined;
let shared: Exports | undefined;
let isWhole = false;

function loadFailure(cause: unknown): SelectBestError {
  if (cause instanceof SelectBestError) return cause;
  if (/out of memory|allocat/i.test(messageOf(cause))) {
    const advice =
      "Each engine reserves about 10 GB of address space, though it uses little. Use fewer threads, raise any limit on virtual memory (ulimit -v), or start Node with --disable-wasm-trap-handler.";
    return failure("too-large", `The host has no memory for the engine (${messageOf(cause)}). ${advice}`, { cause });
  }
  const hasSimd = typeof WebAssembly === "object" && WebAssembly.validate(new Uint8Array(SIMD_PROBE));
  const message = hasSimd
    ? `This host would not load the engine (${messageOf(cause)}). A Content Security Policy must allow 'wasm-unsafe-eval'. Where compiling synchronously or from embedded bytes is forbidden, first await init() with select-best/select-best.wasm.`
    : "select-best needs WebAssembly with SIMD, which this host lacks. Use Node 20.19, Chrome 115, Firefox 115, Safari 16.4, or later.";
  return failure("unsupported-host", message, { cause });
}

function compile(bytesOf: () => BufferSource): WebAssembly.Module {
  try {
    return new WebAssembly.Module(bytesOf());
  } catch (cause) {
    throw loadFailure(cause);
  }
}

/** From now on, new engines have every function. A heap in an earlier one stays there. */
export function useWholeEngine(): void {
  if (!isWhole) [compiled, shared, isWhole] = [compile(wholeBytes), undefined, true];
}

/**
 * The whole engine, for a thread.
 *
 * @internal
 */
export function engineModule(): WebAssembly.Module {
  useWholeEngine();
  return compiled as WebAssembly.Module;
}

/** An engine with a memory of its own, which the garbage collector frees. */
export function newEngine(): Exports {
  compiled ??= compile(coreBytes);
  try {
    return instanceOf(compiled);
  } catch (cause) {
    throw loadFailure(cause);
  }
}

export function sharedEngine(): Exports {
  shared ??= newEngine();
  return shared;
}

/**
 * Loads the engine ahead of time. Only needed with `select-best/slim`, and on hosts that forbid compiling
 * synchronously or from embedded bytes.
 *
 * @param module The contents of `select-best/select-best.wasm`, compiled or not. Default: the embedded copy,
 * or with `select-best/slim` that file.
 */
export async function init(module?: ArrayBuffer | ArrayBufferView | object): Promise<void> {
  if (typeof WebAssembly !== "object") throw loadFailure(undefined);
  const isCompiled = module instanceof WebAssembly.Module;
  const wrongModule = expected("module", "the bytes or the compiled module of this release's select-best.wasm", module);
  if (module !== undefined && !isCompiled) {
    const isBytes = module instanceof ArrayBuffer || ArrayBuffer.isView(module);
    if (!isBytes) throw wrongModule;
    if (!WebAssembly.validate(module as BufferSource) && WebAssembly.validate(new Uint8Array(SIMD_PROBE)))
      throw wrongModule;
  }
  let candidate: WebAssembly.Module;
  try {
    candidate = isCompiled
      ? module
      : await WebAssembly.compile((module as BufferSource | undefined) ?? (await bytesLater()));
  } catch (cause) {
    throw loadFailure(cause);
  }
  if (!WebAssembly.Module.exports(candidate).some(({ name }) => name === "newProcedure")) throw wrongModule;
  const instance = await instanceLaterOf(candidate).catch((cause) => Promise.reject(loadFailure(cause)));
  if (!isWhole) [compiled, shared, isWhole] = [candidate, instance, true];
  shared ??= instance;
}
