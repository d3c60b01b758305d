// The user's own regular expression, which can backtrack without limit.
import { createContext, Script } from "node:vm";
import { messageOf, show } from "../diagnostics.js";
import { SetupError } from "../selection/run.js";
import { invalid } from "../validate.js";

const MOST_SECONDS = 3;
/** Whatever in an expression could match a line feed: a negated class, a control character, or most escapes. */
const MAY_SPAN_LINES = /\[\^|\p{Cc}|\\b-|\\(?![SdwbB])[A-Za-z0-9]/u;

/** Only a script's time-out can interrupt a search that is under way. */
const SEARCH = new Script("search()");

export class Pattern {
  private readonly expression: RegExp;
  private readonly staysInLine: boolean;
  private readonly context: { search?: () => RegExpMatchArray | undefined } = createContext();
  /** Once it has been too slow, the calls still in flight do not each wait for it again. */
  private error: SetupError | undefined;

  constructor(source: string) {
    try {
      this.expression = new RegExp(source, "gm");
    } catch (error) {
      throw invalid(`\`pattern\` must be a regular expression: ${messageOf(error)}`);
    }
    this.staysInLine = !MAY_SPAN_LINES.test(source);
  }

  /** The last match that is not empty. A search that is too slow ends the run: it is no failure of the program's. */
  lastIn(text: string): RegExpMatchArray | undefined {
    if (this.error) throw this.error;
    this.context.search = () => this.search(text);
    try {
      return SEARCH.runInContext(this.context, { timeout: 1000 * MOST_SECONDS });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
      this.error = new SetupError(
        "simulator-failed",
        `\`pattern\` ${show(this.expression.source)} took over ${MOST_SECONDS} s to search the ${text.length} characters that the command printed. Start it with ^ or with fixed text, and put no repeat inside another.`,
      );
      throw this.error;
    }
  }

  /** From the last line up, where that gives the same match, so that what comes before the result is never searched. */
  private search(text: string): RegExpMatchArray | undefined {
    for (const piece of this.staysInLine ? text.split("\n").reverse() : [text]) {
      let last: RegExpMatchArray | undefined;
      for (const match of piece.matchAll(this.expression)) if (match[0] !== "") last = match;
      if (last) return last;
    }
    return undefined;
  }
}
