// A simulator in any language: long-lived processes that answer each line of JSON with a line.
//
// Without ids, one stray number would shift every later answer onto the next request. A shifted process always has an
// answer to spare, so each is checked for one: by a pause after its 3rd, 12th, 48th … answer, and by ending its input
// when the run is over. What was saved since its last check is then taken back.
import { setTimeout as sleep } from "node:timers/promises";
import { labelOf, nameOf, show, type Warned } from "../diagnostics.js";
import type { Outcome, Replication } from "../options/types.js";
import { SetupError } from "../selection/run.js";
import type { Reading } from "../work/reading.js";
import { AnswerReader } from "./answers.js";
import { FIRST_ID, LineProcess, type Protocol } from "./line-process.js";
import { type Program, type ProgramOptions, seed31Of } from "./program.js";
import { wordsOf } from "./words.js";

const FIRST_CHECK = 3;
const CHECK_GROWTH = 4;

/** A run at some moment: its standings, and the latest checkpoint that it had saved. */
export interface Moment {
  outcome?: Outcome & Warned;
  checkpoint?: string;
}

/** Answers were credited to the wrong requests. */
export class OutOfStep extends SetupError {
  /**
   * @param sound The last moment that has none of them.
   * @param canRedo The program echoes ids, which was found out too late; so the same mistake will not be made again.
   */
  constructor(
    line: string,
    call: string,
    readonly sound: Moment,
    readonly canRedo: boolean,
  ) {
    super(
      "simulator-failed",
      `The command printed ${show(line)} unasked, near ${call}: more lines came out than went in, so a stray line was taken for an answer. It must answer each line with exactly one, and send anything else to standard error; or echo each request's id.`,
    );
  }
}

/** JSON in ASCII, which a program reads rightly whatever its locale's encoding. */
function asciiJson(value: unknown): string {
  return JSON.stringify(value).replace(
    /[\u007f-\uffff]/g,
    (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Starts one process for each call in flight, and replaces any that dies. */
export class CommandProgram implements Program, Protocol {
  readonly reader: AnswerReader;
  nextId: number = FIRST_ID;
  matching: Protocol["matching"];
  private readonly words: string[];
  private readonly idle: LineProcess[] = [];
  /** Each live process, when it is next checked, and the run at its last check. The oldest comes first. */
  private readonly live: Map<LineProcess, { checkAt: number; sound: Moment }> = new Map();
  private lastCall: string = "";
  private error: OutOfStep | undefined;

  constructor(
    command: string,
    readonly options: ProgramOptions,
    private readonly now: () => Moment,
  ) {
    this.words = wordsOf(command, "`command`");
    this.reader = new AnswerReader(options);
  }

  outOfStep(line: string): void {
    const [oldest] = this.live.values();
    this.error ??= new OutOfStep(line, this.lastCall, oldest?.sound ?? {}, this.matching === "id");
    for (const child of this.live.keys()) void child.finish();
  }

  private markSound(child: LineProcess, checkAt: number): void {
    this.live.delete(child);
    this.live.set(child, { checkAt, sound: this.now() });
  }

  readonly simulate = async (alternative: unknown, call: Replication): Promise<Reading> => {
    if (this.error) throw this.error;
    const child = this.idle.pop() ?? new LineProcess(this.words, this);
    if (!this.live.has(child)) this.markSound(child, FIRST_CHECK);
    const { index, replication, seed, item } = call as Replication & { item?: unknown };
    const id = this.nextId++;
    this.lastCall = `alternative ${labelOf(index, nameOf(alternative))}, replication ${replication}`;
    try {
      const reading = await child.ask(
        id,
        asciiJson({ alternative, index, replication, seed, seed31: seed31Of(call), id, item }),
      );
      if (this.matching === "order" && child.answers >= (this.live.get(child)?.checkAt ?? Infinity)) {
        await sleep(2 * child.slowest + 10);
        if (!this.error) this.markSound(child, CHECK_GROWTH * child.answers);
      }
      if (this.error) throw this.error;
      return reading;
    } catch (error) {
      throw this.error ?? error;
    } finally {
      if (child.isUsable) this.idle.push(child);
      else this.retire(child);
    }
  };

  private retire(child: LineProcess): void {
    void child.finish().then(() => this.live.delete(child));
  }

  async verify(): Promise<void> {
    this.idle.length = 0;
    await Promise.all([...this.live.keys()].map((child) => child.finish()));
    this.live.clear();
    if (this.error) throw this.error;
  }

  /** Makes it ready for a run that starts again from the sound checkpoint. */
  async reset(): Promise<void> {
    await this.verify().catch(() => {});
    this.error = undefined;
  }
}
