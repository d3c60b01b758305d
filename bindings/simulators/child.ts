// Starting and ending outside programs.
import type { ChildProcess, SpawnOptions } from "node:child_process";
import spawn from "cross-spawn";
import { show } from "../diagnostics.js";
import { SetupError } from "../selection/run.js";
import { Launcher } from "./launcher.js";
import { adopt, forgetIfEmpty, kill, OWN_SESSION, startReaper } from "./sessions.js";

/** Milliseconds to wait for a child's pipes after it has exited: its own children may hold them open. */
export const LINGER = 200;

/** The exit code of timeout(1) when it has ended its program. */
const TIMED_OUT = 124;

/** An outside program has passed its `timeout`, or a time limit of its own. */
export class TimeoutError extends Error {
  override readonly name: string = "TimeoutError";
}

/** What a child writes to standard error, without the characters that would rewrite a line. */
export function forRelay(text: string): string {
  return text.replace(/\r\n?/g, "\n").replaceAll("\t", "  ");
}

/**
 * Whether `event` settles in time. A busy thread runs its timers before it reads its pipes, so
 * what is already waiting there is read before the answer is no.
 */
export function comesWithin(milliseconds: number, event: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => setImmediate(() => setImmediate(resolve, false)), milliseconds);
    const settle = (): void => {
      clearTimeout(timer);
      resolve(true);
    };
    event.then(settle, settle);
  });
}

export class Child {
  readonly process: ChildProcess;
  readonly startedAt: number;
  /** Resolves to how it exited, or to nothing if it succeeded. Rejects if the program cannot be run at all. */
  readonly exited: Promise<string | undefined>;
  /** It has exited, and all its pipes have ended. */
  private readonly closed: Promise<void>;
  private isGone: boolean = false;

  /** By cross-spawn's rules, which on Windows also run `.cmd` files. */
  constructor([program, ...flags]: readonly string[], options: SpawnOptions, launcher: Launcher = new Launcher()) {
    startReaper();
    this.startedAt = performance.now();
    const child = spawn(program, flags, { cwd: launcher.cwd, env: launcher.env, ...options, detached: OWN_SESSION });
    this.process = child;
    if (child.pid) adopt(child.pid, launcher);
    this.closed = new Promise((resolve) => child.on("close", () => resolve()).on("error", () => resolve()));
    this.exited = new Promise((resolve, reject) => {
      child.on("error", (error: NodeJS.ErrnoException) => {
        const reason = { ENOENT: "there is no such program", EACCES: "it is not executable" }[error.code as string];
        if (reason) reject(new SetupError("simulator-failed", `${show(program)} could not be started: ${reason}.`));
        else resolve(`could not be started (${error.message})`);
      });
      child.on("exit", (code, signal) => {
        resolve(signal ? `was killed by ${signal}` : code === 0 ? undefined : `exited with code ${code}`);
      });
    });
  }

  /** Ends it, and all that it has started. */
  kill(): void {
    if (this.process.pid && !this.isGone) kill(this.process.pid);
    this.isGone = true;
  }

  /** Call it after the exit. What still holds a pipe is ended; what does not, such as a server, may stay for the run. */
  async release(): Promise<void> {
    const { pid, stdout, stderr } = this.process;
    if (!(await comesWithin(LINGER, this.closed))) this.kill();
    if (pid) forgetIfEmpty(pid);
    stdout?.destroy();
    stderr?.destroy();
  }

  /** Waits for it to exit with code 0 within `timeout` seconds. */
  async succeed(timeout: number | undefined): Promise<void> {
    if (timeout !== undefined && !(await comesWithin(1000 * timeout, this.exited))) {
      this.kill();
      throw new TimeoutError(`the command timed out: it did not end within \`timeout\` (${timeout} s).`);
    }
    const ending = await this.exited;
    if (ending) throw this.failure(`the command ${ending}.`);
  }

  /** The error for an exit that has failed a call. `advice` follows the message, unless it was a time-out. */
  failure(message: string, advice: string = ""): Error {
    if (this.process.exitCode !== TIMED_OUT) return new Error(message + advice);
    return new TimeoutError(`${message} That code means that it timed out.`);
  }
}
