// The callbacks and signals of a run.
import { withoutSecrets } from "../diagnostics.js";
import { printableLines } from "../tables/safe-text.js";
import { abortSignal, callback } from "../validate.js";
import type { RunListeners, RunOptions } from "./types.js";

export interface Listeners extends Pick<RunListeners, "onProgress" | "onNotice"> {
  signal: AbortSignal;
  onOutput(text: string): void;
}

function toStandardError(text: string): void {
  process.stderr.write(printableLines(withoutSecrets(text)));
}

export function listenersFrom(options: RunListeners & Pick<RunOptions, "onOutput">): Listeners {
  return {
    signal: abortSignal(options.signal) ?? new AbortController().signal,
    onProgress: callback("onProgress", options.onProgress),
    onNotice: callback("onNotice", options.onNotice),
    onOutput: callback("onOutput", options.onOutput) ?? toStandardError,
  };
}

/** Waits for `work`. Until then an abort calls `action`, even one that came before. */
export async function reactingTo<T>(
  signal: AbortSignal | undefined,
  action: () => void,
  work: () => Promise<T>,
): Promise<T> {
  if (signal?.aborted) action();
  signal?.addEventListener("abort", action);
  try {
    return await work();
  } finally {
    signal?.removeEventListener("abort", action);
  }
}
