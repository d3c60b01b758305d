// Starting and ending outside programs.
import type { ChildProcess, SpawnOptions } from "node:child_process";
import spawn from "cross-spawn";
import { show } from "../errors.js";
import { SetupError } from "../selection/run.js";

/** A process group of its own keeps Ctrl-C from reaching the child first, and lets its own children be ended. */
const OWN_GROUP = process.platform !== "win32";
/** Milliseconds to wait for a child's pipes after it has exited: its own children may hold them open. */
const LINGER = 200;

/** Reading `process.env` anew for every child is a tenth of what starting one costs. */
const ENVIRONMENT = { ...process.env };

const running = new Set<Child>();

export function killAll(): void {
  for (const child of running) child.kill();
}
process.once("exit", killAll);

/** What a child writes to standard error, without the characters that would rewrite a line. */
export function forRelay(text: string): string {
  return text.replace(/\r\n?/g, "\n").replaceAll("\t", "  ");
}

export class Child {
  readonly process: ChildProcess;
  /** Resolves to how it ended, or to nothing if it succeeded. Rejects if the program cannot be run at all. */
  readonly ended: Promise<string | undefined>;

  /** By cross-spawn's rules, which on Windows also run `.cmd` files. */
  constructor([program, ...flags]: readonly string[], options: SpawnOptions) {
    const child = spawn(program, flags, { env: ENVIRONMENT, ...options, detached: OWN_GROUP });
    this.process = child;
    running.add(this);
    this.ended = new Promise((resolve, reject) => {
      let timer: NodeJS.Timeout | undefined;
      const end = (code: number | null, signal: string | null): void => {
        clearTimeout(timer);
        running.delete(this);
        resolve(signal ? `was killed by ${signal}` : code === 0 ? undefined : `exited with code ${code}`);
      };
      child.on("error", (error: NodeJS.ErrnoException) => {
        running.delete(this);
        const reason = { ENOENT: "there is no such program", EACCES: "it is not executable" }[error.code as string];
        if (reason) reject(new SetupError("simulator-failed", `${show(program)} could not be started: ${reason}.`));
        else resolve(`could not be started (${error.message})`);
      });
      child.on("close", end);
      child.on("exit", (code, signal) => {
        if (running.has(this))
          timer = setTimeout(() => {
            this.kill();
            end(code, signal);
          }, LINGER);
      });
    });
  }

  kill(): void {
    try {
      if (this.process.pid) process.kill(OWN_GROUP ? -this.process.pid : this.process.pid, "SIGKILL");
    } catch {
      // It has gone already.
    }
  }

  /** Waits for it to succeed within `timeout` seconds. */
  async succeed(timeout: number | undefined): Promise<void> {
    let late = false;
    const stop = (): void => {
      late = true;
      this.kill();
    };
    const timer = timeout === undefined ? undefined : setTimeout(stop, 1000 * timeout);
    const ending = await this.ended.finally(() => clearTimeout(timer));
    if (late) throw new Error(`the command timed out: it did not end within \`timeout\` (${timeout} s).`);
    if (ending) throw new Error(`the command ${ending}.`);
  }
}
