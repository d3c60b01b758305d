// One long-lived process that answers each line of JSON with a line.
import type { Reading } from "../work/reading.js";
import { type AnswerReader, jsonObjectOf, NoAnswer } from "./answers.js";
import { Child, comesWithin, forRelay, LINGER, TimeoutError } from "./child.js";
import { SILENCE } from "./printout.js";
import type { ProgramOptions } from "./program.js";
import { hasFinishingFilter } from "./sessions.js";

const LONGEST_LINE = 1 << 20;
/** Ids start high, so that a program's own counter is not taken for one. */
export const FIRST_ID = 1_000_001;
const REQUEST_FIELDS = ["alternative", "index", "replication", "seed", "seed31", "id"];
const HINT_MILLISECONDS = 4000;
const TWO_WAYS = "Anything else must go to standard error, unless answers echo the request's id.";

/** What the processes of one command have in common. */
export interface Protocol {
  readonly options: ProgramOptions;
  readonly reader: AnswerReader;
  nextId: number;
  /** How answers are matched to requests, once one has come: by an echoed id, or by their order alone. */
  matching?: "id" | "order";
  /** Some earlier answer was not its request's. */
  outOfStep(line: string): void;
}

/** An answer that carries one of our ids: `{"id": …, …}`, or the id and a value. */
function echoIn(line: string, { nextId, reader }: Protocol): { id: number; read: () => Reading } | undefined {
  const isOurs = (id: number): boolean => Number.isInteger(id) && id >= FIRST_ID && id < nextId;
  const { id, ...fields } = jsonObjectOf(line) ?? {};
  const answer =
    "seed31" in fields
      ? Object.fromEntries(Object.entries(fields).filter(([name]) => name !== "item" && !REQUEST_FIELDS.includes(name)))
      : fields;
  if (typeof id !== "object" && isOurs(Number(id)))
    return { id: Number(id), read: () => reader.fromEcho(answer, line) };
  const [, first, rest] = /^(\d+)\s+(\S+)$/.exec(line) ?? [];
  return isOurs(Number(first)) ? { id: Number(first), read: () => reader.fromLine(rest) } : undefined;
}

export class LineProcess {
  answers: number = 0;
  /** The longest that an answer has taken, in milliseconds, but for the first, which includes starting. */
  slowest: number = 0;
  /** Set once it can take no more requests. */
  fault: Error | undefined;
  private readonly child: Child;
  private readonly ended: Promise<void>;
  private unread: string = "";
  private inputEnded: boolean = false;
  /** Why the text that came first, in place of an answer, is none. */
  private banner: Error | undefined;
  private waiting: { id: number; resolve: (value: Reading) => void; reject: (error: unknown) => void } | undefined;

  constructor(
    words: readonly string[],
    private readonly protocol: Protocol,
  ) {
    this.child = new Child(words, { stdio: "pipe" }, protocol.options.launcher);
    const { stdin, stdout, stderr } = this.child.process;
    // A write to a dead child fails; its exit says why.
    stdin?.on("error", () => {});
    stdout?.setEncoding("utf8").on("data", (text: string) => this.receive(text));
    stderr?.setEncoding("utf8").on("data", (text: string) => protocol.options.relay(forRelay(text)));
    const outputEnded = new Promise((resolve) => stdout?.on("close", resolve));
    this.ended = this.child.exited.then(
      (ending) => this.afterExit(ending, outputEnded),
      (error) => this.fail(error),
    );
  }

  /** A filter may still be passing on an answer, or a stray line that a check must see. */
  private async afterExit(ending: string | undefined, outputEnded: Promise<unknown>): Promise<void> {
    const mayHaveMore = (): boolean =>
      !this.fault &&
      (this.waiting !== undefined ||
        (this.protocol.matching === "order" && hasFinishingFilter(this.child.process.pid as number)));
    const until = performance.now() + 1000 * SILENCE;
    let isWhole = await comesWithin(LINGER, outputEnded);
    while (!isWhole && ending === undefined && mayHaveMore() && performance.now() < until)
      isWhole = await comesWithin(LINGER, outputEnded);
    await this.child.release();
    // A last line without its end may have been cut short, so it only answers a request after a clean end.
    if (this.unread.trim() !== "" && (!this.waiting || (isWhole && ending === undefined))) this.receive("\n");
    const advice =
      this.answers > 1 ? "" : " It must stay and answer line after line. For a program that runs once, use `exec`.";
    const message = `the command ${ending ?? "exited with code 0"} before it answered.`;
    this.fail(this.banner ?? this.child.failure(message, advice));
  }

  get isUsable(): boolean {
    return !this.fault && !this.inputEnded;
  }

  private fail(error: Error): void {
    this.fault ??= error;
    this.waiting?.reject(this.fault);
    this.waiting = undefined;
    this.child.kill();
  }

  private endInput(): void {
    this.inputEnded = true;
    this.child.process.stdin?.end();
  }

  private receive(text: string): void {
    const lines = text.split("\n");
    lines[0] = this.unread + lines[0];
    this.unread = lines.pop() as string;
    if (this.unread.length > LONGEST_LINE) {
      lines.push(this.unread);
      this.unread = "";
    }
    for (const line of lines) if (!this.fault) this.receiveLine(line.trim());
  }

  /** A program that logs its request prints the id too. One that adds its answer to the request has more fields. */
  private isRequest(line: string): boolean {
    const { item, ...object } = jsonObjectOf(line) ?? {};
    return Object.keys(object).length === REQUEST_FIELDS.length && REQUEST_FIELDS.every((name) => name in object);
  }

  private receiveLine(line: string): void {
    const { protocol } = this;
    const echo = echoIn(line, protocol);
    if (echo && this.isRequest(line)) {
      if (protocol.matching === "id") protocol.options.relay(`${line}\n`);
      else this.receiveText(new Error(`the command printed its request, which is not a number. ${TWO_WAYS}`), line);
    } else if (echo) {
      const wasByOrder = protocol.matching === "order";
      protocol.matching = "id";
      if (wasByOrder) protocol.outOfStep(line);
      else if (echo.id === this.waiting?.id) this.settle(echo.read);
    } else if (protocol.matching === "id") {
      protocol.options.relay(`${forRelay(line)}\n`);
    } else {
      this.receiveInOrder(line);
    }
  }

  private receiveInOrder(line: string): void {
    const { protocol } = this;
    let read: () => Reading;
    try {
      const reading = protocol.reader.fromLine(line);
      read = () => reading;
    } catch (error) {
      if (error instanceof NoAnswer) {
        this.receiveText(new NoAnswer(`${error.message} ${TWO_WAYS}`, error.mayBeMisread), line);
        return;
      }
      read = () => {
        throw error;
      };
    }
    // After a banner, only an id could tell an answer from more of the banner.
    if (this.banner) return;
    if (!this.waiting) {
      protocol.outOfStep(line);
      return;
    }
    protocol.matching = "order";
    this.settle(read);
  }

  private receiveText(error: Error, line: string): void {
    if (this.inputEnded) {
      this.protocol.options.relay(`${forRelay(line)}\n`);
    } else if (this.protocol.matching === "order") {
      this.fail(error);
    } else {
      // An answer with an id may follow. With its input ended, the program exits if none does.
      this.banner = error;
      this.endInput();
    }
  }

  private settle(read: () => Reading): void {
    const { waiting } = this;
    this.waiting = undefined;
    this.banner = undefined;
    this.answers++;
    try {
      waiting?.resolve(read());
    } catch (error) {
      waiting?.reject(error);
    }
  }

  async ask(id: number, line: string): Promise<Reading> {
    const { timeout, hint } = this.protocol.options;
    if (this.fault) throw this.fault;
    const flush = "It must flush its output after each line (in Python, print(x, flush=True)).";
    const late = (): void =>
      this.fail(
        new TimeoutError(
          this.banner?.message ?? `the command timed out: no answer within \`timeout\` (${timeout} s). ${flush}`,
        ),
      );
    const silent = (): void =>
      hint(this.banner ? `Still waiting, since ${this.banner.message}` : `The command has not answered yet. ${flush}`);
    const timer = this.protocol.matching ? undefined : setTimeout(silent, HINT_MILLISECONDS);
    const started = performance.now();
    const answer = new Promise<Reading>((resolve, reject) => {
      this.waiting = { id, resolve, reject };
      this.child.process.stdin?.write(`${line}\n`);
    });
    try {
      if (timeout !== undefined && !(await comesWithin(1000 * timeout, answer))) late();
      return await answer;
    } finally {
      clearTimeout(timer);
      if (this.answers > 1) this.slowest = Math.max(this.slowest, performance.now() - started);
    }
  }

  /** Ends its input, and reads what it still prints. One that does not then exit is given time for any last answer. */
  async finish(): Promise<void> {
    this.endInput();
    if (!(await comesWithin(this.waiting ? 0 : Math.max(1000, 3 * this.slowest), this.child.exited))) this.child.kill();
    await this.ended;
  }
}
