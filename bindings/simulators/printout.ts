// What a program prints, up to the end of its output. That may come after the program's exit, since a filter or a
// background job holds the pipe too; or never, if the holder is a daemon. Only waiting tells these apart.
import { type Diagnostic, diagnostic } from "../diagnostics.js";
import { SetupError } from "../selection/run.js";
import { type Child, comesWithin, LINGER, TimeoutError } from "./child.js";
import type { ProgramOptions } from "./program.js";
import { hasFinishingFilter, killAllButFilters } from "./sessions.js";

/** Seconds of silence after which what holds the pipe is taken for a daemon, unless it is seen to be a filter. */
export const SILENCE = 5;
/** Without a `timeout`, the seconds for which output may go on after the exit. */
const LONGEST_WAIT = 30;
/** Only this many characters from the end of a program's output are read. */
const LONGEST_OUTPUT = 1 << 22;

const HELD = "a process that it left in the background holds its output open";
const REMEDY = "Have the command wait for that process, or send the output of that process elsewhere (> /dev/null).";

/** The output never ended, so it has no answer. That is no failure of the alternative's, and ends the run. */
export function unended(detail: string): SetupError {
  return new SetupError("simulator-failed", `The command has exited, but ${HELD}, and ${detail}. ${REMEDY}`);
}

/** What was killed may have been a daemon, or a job that had yet to print the real answer. */
export function killedBackground(index: number, replication: number): Diagnostic {
  return diagnostic(
    "killed-background",
    `The command exited, but ${HELD}. That process was killed after ${SILENCE} s of silence, and the answer was read from what had been printed by then. If it would have printed the real answer, the choice may be wrong, so the confidence is not proven. ${REMEDY}`,
    { doubt: true, index, replication },
  );
}

export class Printout {
  text: string = "";
  /** Set if the output did not end: the text as it was just after the exit. */
  atExit: string | undefined;
  private heardAt: number = 0;
  private readonly ended: Promise<unknown>;

  constructor(
    private readonly child: Child,
    private readonly options: Pick<ProgramOptions, "timeout" | "hint">,
  ) {
    const { stdout } = child.process;
    this.ended = new Promise((resolve) => stdout?.on("close", resolve));
    stdout?.setEncoding("utf8").on("data", (text: string) => {
      this.heardAt = performance.now();
      this.text += text;
      if (this.text.length > 2 * LONGEST_OUTPUT) this.text = this.text.slice(-LONGEST_OUTPUT).replace(/^.*\n/, "");
    });
  }

  /** Call it after the exit. `expectsDaemon` says that the same command has left a silent one before. */
  async finish(expectsDaemon: boolean): Promise<void> {
    const { timeout, hint } = this.options;
    const exitedAt = performance.now();
    if (await comesWithin(LINGER, this.ended)) return;
    const { text } = this;
    const heldAt = performance.now();
    const secondsSince = (time: number): number => (performance.now() - time) / 1000;
    for (let isFiltered = this.isFiltered(); ; isFiltered &&= this.isFiltered()) {
      if (await comesWithin(LINGER / 4, this.ended)) return;
      const isSilent = this.heardAt < heldAt && !isFiltered;
      if (isSilent && expectsDaemon) break;
      if (!isFiltered && secondsSince(Math.max(exitedAt, this.heardAt)) >= SILENCE) break;
      if (secondsSince(exitedAt) >= SILENCE / 2)
        hint(`The run is waiting, since the command has exited but ${HELD}. ${REMEDY}`);
      if (!isSilent && timeout !== undefined && secondsSince(this.child.startedAt) >= timeout)
        throw new TimeoutError(`the command timed out: it exited, but ${HELD} past \`timeout\` (${timeout} s).`);
      if (timeout === undefined && secondsSince(exitedAt) >= LONGEST_WAIT)
        throw unended(`is still at work after ${LONGEST_WAIT} s (a \`timeout\` can allow longer)`);
    }
    this.atExit = text;
    if (killAllButFilters(this.child.process.pid as number)) await comesWithin(1000 * SILENCE, this.ended);
  }

  private isFiltered(): boolean {
    return hasFinishingFilter(this.child.process.pid as number);
  }
}
