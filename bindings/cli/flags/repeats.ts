// Flags that are given more than once.
import { type Command, Option } from "commander";
import type { Terminal } from "../terminal.js";

/** A flag whose values add up to a list. */
export class RepeatableOption extends Option {
  constructor(flags: string, description: string, parse: (text: string) => unknown = String) {
    super(flags, description);
    this.argParser((text, earlier: unknown[] = []) => [...earlier, parse(text)]);
  }
}

/** Warns of any other flag that is given twice, since only the last counts. */
export function warnOfRepeats(command: Command, terminal: Terminal): void {
  const seen = new Set<string>();
  for (const option of command.options) {
    if (option instanceof RepeatableOption) continue;
    command.on(`option:${option.name()}`, (value?: string) => {
      const name = option.attributeName();
      // A URL may hold a password.
      const isShown = typeof value === "string" && !value.includes("://");
      const last = isShown ? `${option.long} ${JSON.stringify(value)}` : "the last";
      if (seen.has(name)) terminal.warn(`${option.long} was given more than once. Only ${last} counts.`);
      seen.add(name);
    });
  }
}
