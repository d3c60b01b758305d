// A simulator in any language: a long-lived process that answers each JSON line with a number on a line.
import { type ChildProcessByStdio, spawn } from "node:child_process";
import type { Readable, Writable } from "node:stream";
import { show } from "../errors.js";
import type { Replication } from "../options/types.js";
import { parseNumber } from "../tables/numbers.js";
import { invalid } from "../validate.js";

const BOOLEANS = new Map([
  ["true", 1],
  ["false", 0],
]);
const LONGEST_LINE = 4096;
/** A process group of its own keeps Ctrl-C from reaching the child first, and lets its own children be ended. */
const OWN_GROUP = process.platform !== "win32";

/** Splits at spaces, honouring quotes. There is no shell, so nothing else is special. */
function wordsOf(command: string): string[] {
  const piece = /'([^']*)'|"((?:[^"\\]|\\.)*)"|\\([\s'"])|([^\s'"])|(\s+)|(.)/gs;
  const words: (string | undefined)[] = [undefined];
  for (const [, single, double, escaped, plain, space, stray] of command.matchAll(piece)) {
    if (stray) throw invalid("`command` has a quote that is not closed.");
    if (space) words.push(undefined);
    else words.push((words.pop() ?? "") + (single ?? double?.replace(/\\(["\\])/g, "$1") ?? escaped ?? plain));
  }
  const found = words.filter((word) => word !== undefined);
  if (!found[0]) throw invalid("`command` is empty.");
  return found;
}

class Child {
  private readonly process: ChildProcessByStdio<Writable, Readable, Readable>;
  private readonly ended: Promise<void>;
  private unread: string = "";
  private waiting: { resolve: (value: number) => void; reject: (error: Error) => void } | undefined;
  private fault: Error | undefined;

  constructor([program, ...flags]: readonly string[], relay: (text: string) => void) {
    const child = spawn(program, flags, { stdio: "pipe", detached: OWN_GROUP });
    this.process = child;
    // A write to a dead child fails; its exit says why.
    child.stdin.on("error", () => {});
    child.stdout.setEncoding("utf8").on("data", (text: string) => this.receive(text));
    child.stderr
      .setEncoding("utf8")
      .on("data", (text: string) => relay(text.replace(/\r\n?/g, "\n").replaceAll("\t", "  ")));
    this.ended = new Promise((resolve) => {
      const end = (reason: string): void => {
        this.fail(reason);
        resolve();
      };
      const exited = (code: number | null, signal: string | null): void =>
        end(`${signal ? `was killed by ${signal}` : `exited with code ${code}`} before it answered`);
      child.on("error", (error) => end(`could not be started (${error.message})`));
      child.on("close", exited);
      // Its own children may hold the pipes open.
      child.on("exit", (code, signal) => setTimeout(exited, 200, code, signal).unref());
    });
  }

  private fail(reason: string): void {
    this.fault ??= new Error(`the command ${reason}.`);
    this.waiting?.reject(this.fault);
    this.waiting = undefined;
  }

  private receive(text: string): void {
    if (this.fault) return;
    const lines = (this.unread + text).split("\n");
    this.unread = lines.pop() as string;
    if (this.unread.length > LONGEST_LINE) lines.push(this.unread);
    if (lines.length === 0) return;
    const [line, ...more] = lines.map((entry) => entry.trim());
    const value = BOOLEANS.get(line.toLowerCase()) ?? (/[,\s']/.test(line) ? NaN : parseNumber(line, "point"));
    if (Number.isNaN(value)) {
      this.fail(`printed ${show(line)}, which is not a number. Anything else must go to standard error`);
    } else if (!this.waiting || more.length > 0) {
      this.fail(`printed ${show(more[0] ?? line)} unasked. It must answer each line with exactly one`);
    } else {
      this.waiting.resolve(value);
      this.waiting = undefined;
    }
  }

  async ask(line: string, seconds: number | undefined): Promise<number> {
    if (this.fault) throw this.fault;
    const late = (): void =>
      this.fail(`timed out: no answer within \`timeout\` (${seconds} s). It must flush its output after each line`);
    const timer = seconds === undefined ? undefined : setTimeout(late, 1000 * seconds);
    try {
      return await new Promise((resolve, reject) => {
        this.waiting = { resolve, reject };
        this.process.stdin.write(`${line}\n`);
      });
    } finally {
      clearTimeout(timer);
    }
  }

  /** An idle child gets a second to exit at the end of its input. */
  async stop(): Promise<void> {
    const timer = setTimeout(() => this.kill(), this.waiting || this.fault ? 0 : 1000);
    this.process.stdin.end();
    await this.ended;
    clearTimeout(timer);
    this.kill();
  }

  kill(): void {
    try {
      if (this.process.pid) process.kill(OWN_GROUP ? -this.process.pid : this.process.pid, "SIGKILL");
    } catch {
      // It has gone already.
    }
  }
}

/** Starts one process for each call in flight. */
export class CommandSimulator {
  private readonly words: string[];
  private readonly children: Child[] = [];
  private readonly idle: Child[] = [];

  constructor(
    command: string,
    private readonly timeout: number | undefined,
    /** Takes what the processes write to standard error. */
    private readonly relay: (text: string) => void,
  ) {
    this.words = wordsOf(command);
    process.once("exit", () => {
      for (const child of this.children) child.kill();
    });
  }

  async simulate(alternative: unknown, { index, replication, seed }: Replication): Promise<number> {
    const child = this.idle.pop() ?? this.children[this.children.push(new Child(this.words, this.relay)) - 1];
    const value = await child.ask(JSON.stringify({ alternative, index, replication, seed }), this.timeout);
    this.idle.push(child);
    return value;
  }

  async close(): Promise<void> {
    await Promise.all(this.children.splice(0).map((child) => child.stop()));
  }
}
