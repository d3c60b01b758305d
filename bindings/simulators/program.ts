import type { Diagnostic } from "../diagnostics.js";
import type { Replication, Simulator } from "../options/types.js";
import type { AnswerOptions } from "./answers.js";
import type { Launcher } from "./launcher.js";

export interface ProgramOptions extends AnswerOptions {
  /** Seconds for one observation. */
  timeout?: number;
  launcher?: Launcher;
  /** Takes what the program says besides its answers. */
  relay(text: string): void;
  /** Takes advice for the user. */
  hint(text: string): void;
  /** Takes a reason to doubt the answers. */
  doubt?(found: Diagnostic): void;
}

/** An outside program as a `simulate` function. */
export interface Program {
  simulate: Simulator<unknown>;
  /** Rejects unless every answer belonged to its request. */
  verify?(): Promise<void>;
}

/** The seed as a signed 32-bit integer can hold it. */
export function seed31Of({ seed }: Replication): number {
  return seed & 0x7fffffff;
}
