// What `run` and `fastest` say while they go on.
import type { Diagnostic } from "../index.js";
import type { RunListeners, RunProgress } from "../node/index.js";
import { duration } from "../report/index.js";
import type { Terminal } from "./terminal.js";

function lineFor({ seconds, secondsLeft, observations, survivors, k, leader, within }: RunProgress): string {
  const left = secondsLeft === undefined ? "" : `, roughly ${duration(secondsLeft)} left`;
  const standing =
    leader === undefined ? "" : `; ${observations} observations, ${survivors} of ${k} in the running, leader ${leader}`;
  const margin = within === undefined ? "" : `, within ${within} of the best`;
  return `${duration(seconds)} elapsed${left}${margin}${standing}`;
}

/** It claims the first Ctrl-C. */
export function listenersFor(terminal: Terminal): RunListeners & { signal: AbortSignal } {
  return {
    signal: terminal.io.claimInterrupt(),
    onProgress: terminal.io.stderr.isTTY ? (progress) => terminal.showProgress(() => lineFor(progress)) : undefined,
    onNotice: (notice: Diagnostic) =>
      notice.note
        ? terminal.note(`${notice.code === "resumed" ? "" : "Note: "}${notice.message}`)
        : terminal.warnOnce(notice, true),
  };
}
