// A simulator module runs in a process of its own, under one that only waits. So it can block, exit or print, and the
// command still answers Ctrl-C and keeps its output clean.
import { fork } from "node:child_process";
import { Worker } from "node:worker_threads";
import { failure } from "../errors.js";

const INTERRUPT = "interrupt";

/** Sends a job to the script at `entry`. `reply` is what that passes to its `Supervised.finish`. */
export function supervise<Reply>(
  entry: URL,
  job: object,
  divertsOutput: boolean,
): { reply: Promise<Reply>; interrupt(): void } {
  const child = fork(entry, process.argv.slice(2), {
    serialization: "advanced",
    stdio: [0, divertsOutput ? 2 : 1, 2, "ipc"],
  });
  process.once("exit", () => child.kill("SIGKILL"));
  const send = (message: object | string): void => void child.send(message, () => {});
  const reply = new Promise<Reply>((resolve, reject) => {
    let last: Reply | undefined;
    child.on("message", (message) => {
      last = message as Reply;
    });
    child.on("error", reject).on("close", (code, signal) => {
      const ending = signal ? `was killed by ${signal}` : `exited with code ${code}`;
      if (last) resolve(last);
      else reject(failure("simulator-failed", `The simulator's process ${ending} before the run had ended.`));
    });
  });
  send(job);
  return { reply, interrupt: () => send(INTERRUPT) };
}

export interface Supervised<Job> {
  job: Job;
  /** Its reason is an Error if the simulator is at fault, and otherwise the user has interrupted. */
  signal: AbortSignal;
  finish(reply: object): void;
}

/** A supervisor that is killed outright cannot end this process, whose own thread may be blocked. */
function dieWithSupervisor(): void {
  const watch = `setInterval(() => process.ppid === ${process.ppid} || process.kill(process.pid, "SIGKILL"), 20);`;
  new Worker(watch, { eval: true, execArgv: [] }).unref();
}

/** The other end, which makes this process safe for a simulator. */
export async function beSupervised<Job>(): Promise<Supervised<Job>> {
  const { exit } = process;
  const send = process.send?.bind(process);
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort(INTERRUPT);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, interrupt);
  dieWithSupervisor();
  const job = await new Promise<Job>((resolve) => {
    process.on("message", (message) => (message === INTERRUPT ? interrupt() : resolve(message as Job)));
  });

  process.send = undefined;
  process.exit = (code) => {
    throw new Error(`it called process.exit(${code ?? ""}). It must return its observation, or throw.`);
  };
  process.on("uncaughtException", (thrown) =>
    interruption.abort(thrown instanceof Error ? thrown : new Error(String(thrown))),
  );
  // The event loop then runs dry only if a promise of the simulator's can never settle.
  process.channel?.unref();
  process.once("beforeExit", () => interruption.abort(new Error("it returned a promise that never settles.")));

  // A simulator may have left timers running, so exit as soon as all is written.
  const leave = (): void => void process.stdout.write("", () => process.stderr.write("", () => exit.call(process, 0)));
  return {
    job,
    signal: interruption.signal,
    finish: (reply) => send?.(reply, leave),
  };
}
