// A simulator module runs in a process and a session of its own, under one that only waits. So it can block, exit or
// print, and the command still answers Ctrl-C and keeps its output clean. Ctrl-C cannot make a call fail by killing a
// child of the module's, and no such child outlives the run.
import { fork } from "node:child_process";
import { failure } from "../diagnostics.js";
import { adopt, kill, OWN_SESSION, signalSessions, startReaper } from "./sessions.js";

const INTERRUPT = "interrupt";
/** Milliseconds that the process has to exit once it has replied. A thread inside a blocking call would hold it. */
const EXIT_GRACE = 1000;

export interface Supervision<Reply, News> {
  /** What the process passes to its `Supervised.finish`. Rejects if it ends without doing so. */
  reply: Promise<Reply>;
  /** The last that it has passed to `Supervised.tell`, which outlasts it. */
  latest(): News | undefined;
  interrupt(): void;
  kill(): void;
}

/** Ctrl-Z does not reach another session either. Returns a function that stops passing it on. */
function shareSuspension(id: number): () => void {
  const suspend = (): void => {
    signalSessions([id], "SIGSTOP");
    // Without a listener, the signal stops this process until it is continued.
    process.off("SIGTSTP", suspend).kill(process.pid, "SIGTSTP");
    process.on("SIGTSTP", suspend);
    signalSessions([id], "SIGCONT");
  };
  if (OWN_SESSION) process.on("SIGTSTP", suspend);
  return () => process.off("SIGTSTP", suspend);
}

/** Sends a job to the script at `entry`. */
export function supervise<Reply, News = never>(
  entry: URL,
  job: object,
  divertsOutput: boolean,
): Supervision<Reply, News> {
  startReaper();
  const child = fork(entry, process.argv.slice(2), {
    serialization: "advanced",
    stdio: [0, divertsOutput ? 2 : 1, 2, "ipc"],
    detached: OWN_SESSION,
  });
  const { pid } = child;
  const end = (): void => (pid ? kill(pid) : undefined);
  if (pid) {
    adopt(pid);
    child.on("exit", shareSuspension(pid)).on("exit", end);
  }
  const send = (message: object | string): void => void child.send(message, () => {});
  let news: News | undefined;
  const reply = new Promise<Reply>((resolve, reject) => {
    let last: Reply | undefined;
    let timer: NodeJS.Timeout | undefined;
    child.on("message", (message: { reply?: Reply; news?: News }) => {
      news = message.news ?? news;
      if (!message.reply) return;
      last = message.reply;
      timer = setTimeout(end, EXIT_GRACE);
    });
    child.on("error", reject).on("close", (code, signal) => {
      clearTimeout(timer);
      const ending = signal ? `was killed by ${signal}` : `exited with code ${code}`;
      if (last) resolve(last);
      else reject(failure("simulator-failed", `The simulator's process ${ending} before the run had ended.`));
    });
  });
  send(job);
  return { reply, latest: () => news, interrupt: () => send(INTERRUPT), kill: end };
}

export interface Supervised<Job> {
  job: Job;
  /** Its reason is an Error if the simulator is at fault, and otherwise the user has interrupted. */
  signal: AbortSignal;
  tell(news: object): void;
  finish(reply: object): void;
}

/** The other end, which makes this process safe for a simulator. */
export async function beSupervised<Job>(): Promise<Supervised<Job>> {
  const { exit } = process;
  const send = process.send?.bind(process);
  const interruption = new AbortController();
  const interrupt = (): void => interruption.abort(INTERRUPT);
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, interrupt);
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

  return {
    job,
    signal: interruption.signal,
    tell: (news) => send?.({ news }, () => {}),
    // A simulator may have left timers running, so exit as soon as all is written.
    finish: (reply) =>
      process.stdout.write("", () => process.stderr.write("", () => send?.({ reply }, () => exit.call(process, 0)))),
  };
}
