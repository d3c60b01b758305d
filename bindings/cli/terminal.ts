// Everything that a command prints passes through here, so that users' text stays text.
import type { Diagnostic } from "../index.js";
import { safeText, wrapText } from "../report/index.js";
import type { Io } from "./io.js";
import { inFlags } from "./wording.js";

const CLEAR_LINE = "\r\x1b[K";
/** The fewest milliseconds between two lines of progress. */
const SPACING = 100;
/** A report cannot be made to fit fewer columns. */
const LEAST_WIDTH = 20;

export class Terminal {
  /** Resolves once all is written to standard output: to the first error, if there was one. */
  written: Promise<NodeJS.ErrnoException | undefined> = Promise.resolve(undefined);
  /** What the command exits with, unless it ends in an error. */
  exitCode: number = 0;
  /** The kinds of doubt that were given during the run. */
  private readonly doubted: Set<string> = new Set();
  private progressAt: number | undefined;

  constructor(
    readonly argv: readonly string[],
    readonly io: Io,
  ) {}

  /** Writes to standard output. */
  readonly print = (text: string): void => {
    this.clearProgress();
    const now = new Promise<Error | undefined>((resolve) =>
      this.io.stdout.write(text, (error) => resolve(error ?? undefined)),
    );
    this.written = this.written.then((error) => error ?? now);
  };

  /** Writes to standard error, without control characters or the credentials of a URL. */
  readonly complain = (text: string): void => {
    this.clearProgress();
    this.io.stderr.write(safeText(text));
  };

  note(text: string): void {
    this.complain(`${wrapText(safeText(inFlags(text)), this.widthOf("stderr"))}\n`);
  }

  /** Only a terminal has one. A file or a pipe gets whole lines. */
  widthOf(stream: "stdout" | "stderr"): number | undefined {
    const { isTTY, columns = 0 } = this.io[stream];
    return isTTY && columns >= LEAST_WIDTH ? columns : undefined;
  }

  warn(warning: string): void {
    this.note(`Warning: ${warning}`);
  }

  /** A doubt that a run has given early is in its result too, and is not given again. */
  warnOnce({ code, message, doubt }: Diagnostic, isEarly: boolean = false): void {
    if (!(doubt && this.doubted.has(code))) this.warn(message);
    if (doubt && isEarly) this.doubted.add(code);
  }

  /** One line on standard error that rewrites itself, on a terminal only. */
  showProgress(text: () => string): void {
    const { stderr } = this.io;
    if (!stderr.isTTY || performance.now() - (this.progressAt ?? -Infinity) < SPACING) return;
    stderr.write(
      CLEAR_LINE +
        safeText(text())
          .replaceAll("\n", " ")
          .slice(0, (stderr.columns || 80) - 1),
    );
    this.progressAt = performance.now();
  }

  private clearProgress(): void {
    if (this.progressAt !== undefined) this.io.stderr.write(CLEAR_LINE);
    this.progressAt = undefined;
  }
}
