import { failure, type SelectBestError } from "../diagnostics.js";

const watchers = new WeakMap<AbortSignal, Set<() => void>>();

/** Like `addEventListener`, but one listener serves any number of units. Returns a function that stops watching. */
export function whenCancelled(signal: AbortSignal, action: () => void): () => void {
  const actions = watchers.get(signal) ?? new Set();
  if (!watchers.has(signal)) {
    watchers.set(signal, actions);
    signal.addEventListener("abort", () => {
      for (const watcher of actions) watcher();
    });
  }
  actions.add(action);
  return () => actions.delete(action);
}

export function cancelled(): SelectBestError {
  return failure("aborted", "The work is no longer wanted.");
}

export function closed(): SelectBestError {
  return failure("runner-failed", "The runner is closed.");
}
