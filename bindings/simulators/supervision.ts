// A simulator module runs in a process and a session of its own, under one that only waits. So it can block, exit or
// print, and the command still answers Ctrl-C and keeps its output clean. Ctrl-C cannot make a call fail by killing a
// child of the module's, and no such child outlives the run.
import { fork } from "node:child_process";
import { failure, messageOf } from "../diagnostics.js";
import { blockOnOutput } from "./blocking-output.js";
import { adopt, kill, OWN_SESSION, signalSessions, startReaper } from "./sessions.js";

const INTERRUPT = "interrupt";
/** Milliseconds that the process has to exit once it has replied. A thread inside a blocking call would hold it. */
const EXIT_GRACE = 1000;

/** Flags of Node's that would make the new process run this one's own script. */
const RUNS_TEXT = /^(-e|-p|-pe|--eval|--print|--input-type)(=|$)/;

/** This process's flags of Node's, such as a loader for TypeScript, for another that imports the user's module. */
export function inheritedFlags(): string[] {
  return process.execArgv.some((flag) => RUNS_TEXT.test(flag)) ? [] : process.execArgv;
}

/** A fault of the simulator's that belongs to no one call. */
export class SimulatorCrash extends Error {}

export interface Supervision<Reply> {
  /** What the process passes to its `Supervised.finish`. Rejects if it ends without doing so. */
  reply: Promise<Reply>;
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

/** Sends a job to the script at `entry`. `onNews` gets what that passes to `Supervised.tell`. */
export function supervise<Job extends object, News, Reply>(
  entry: URL,
  job: Job,
  { cwd, divertOutput, onNews }: { cwd?: string; divertOutput?: boolean; onNews(news: News): void },
): Supervision<Reply> {
  startReaper();
  blockOnOutput();
  const child = fork(entry, process.argv.slice(2), {
    cwd,
    execArgv: inheritedFlags(),
    serialization: "advanced",
    stdio: [0, divertOutput ? 2 : 1, 2, "ipc"],
    detached: OWN_SESSION,
  });
  const { pid } = child;
  const end = (): void => (pid ? kill(pid) : undefined);
  if (pid) {
    adopt(pid);
    child.on("exit", shareSuspension(pid)).on("exit", end);
  }
  const send = (message: object | string): void => void child.send(message, () => {});
  const reply = new Promise<Reply>((resolve, reject) => {
    let last: Reply | undefined;
    let timer: NodeJS.Timeout | undefined;
    child.on("message", (message: { reply?: Reply; news?: News }) => {
      if (message.news !== undefined) onNews(message.news);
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
    try {
      send(job);
    } catch (cause) {
      end();
      reject(
        failure("invalid-option", `With a \`simulator\`, the options must be plain data: ${messageOf(cause)}`, {
          cause,
        }),
      );
    }
  });
  return { reply, interrupt: () => send(INTERRUPT), kill: end };
}

export interface Supervised<Job, News, Reply> {
  job: Job;
  /** Its reason is a `SimulatorCrash` if the simulator is at fault, and otherwise the user has interrupted. */
  signal: AbortSignal;
  tell(news: News): void;
  finish(reply: Reply): void;
}

/** The other end, which makes this process safe for a simulator. */
export async function beSupervised<Job, News, Reply>(): Promise<Supervised<Job, News, Reply>> {
  blockOnOutput();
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
    interruption.abort(new SimulatorCrash(thrown instanceof Error ? thrown.message : String(thrown))),
  );
  // The event loop then runs dry only if a promise of the simulator's can never settle.
  process.channel?.unref();
  process.once("beforeExit", () => interruption.abort(new SimulatorCrash("it returned a promise that never settles.")));

  return {
    job,
    signal: interruption.signal,
    tell: (news) => send?.({ news }, () => {}),
    // A simulator may have left timers running, so exit as soon as all is written.
    finish: (reply) =>
      process.stdout.write("", () => process.stderr.write("", () => send?.({ reply }, () => exit.call(process, 0)))),
  };
}
