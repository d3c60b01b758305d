import { INTERRUPTED } from "./exit-codes.js";
import type { Io } from "./io.js";

/** A wrapper such as npx passes on, within this many milliseconds, the Ctrl-C that the terminal has already sent. */
const ECHO = 50;

/** Until the first claim, signals have their usual effect, which also stops a long calculation. */
function interrupts(): Io["claimInterrupt"] {
  const claims: AbortController[] = [];
  let lastAt = -Infinity;

  function onSignal(): void {
    if (performance.now() - lastAt <= ECHO) return;
    lastAt = performance.now();
    const claim = claims.find(({ signal }) => !signal.aborted);
    if (claim) claim.abort("interrupt");
    else process.exit(INTERRUPTED);
  }

  return () => {
    for (const signal of claims.length === 0 ? ["SIGINT", "SIGTERM", "SIGHUP"] : []) {
      process.on(signal, onSignal);
      // Exiting waits for a thread that is inside a blocking call. One more signal then kills the process.
      process.on("exit", () => process.removeAllListeners(signal));
    }
    const claim = new AbortController();
    claims.push(claim);
    return claim.signal;
  };
}

export function processIo(): Io {
  // Each write's callback has any error.
  process.stdout.on("error", () => {});
  return {
    get stdin() {
      return process.stdin;
    },
    stdout: process.stdout,
    stderr: process.stderr,
    cwd: ".",
    claimInterrupt: interrupts(),
  };
}
