// The library's messages, in the command line's words.

/** Options that the library's messages name, and the flags that they are here. */
const SPECIAL_NAMES: Readonly<Record<string, string>> = {
  "paired: false": "--no-paired",
  constraints: "--constraint",
  url: "URL (--redis)",
  tolerance: "the tolerance",
  compare: "select-best compare",
  calibrate: "calibrate()",
  plan: "select-best plan",
  recommend: "select-best recommend",
  evaluate: "select-best evaluate",
};

/** An escaped quote opens nothing, so text with no closing quote is searched only once. */
const QUOTED_OR_NAME = /(?<!\\)"[^"\\]*(?:\\.[^"\\]*)*"|`([a-z][A-Za-z0-9]*(?:\[\d+\]|: false)?)`/g;

/** Rewrites a library message's `optionNames` as --option-names, but leaves quoted text as it is. */
export function inFlags(message: string): string {
  return message.replace(QUOTED_OR_NAME, (whole, name?: string) => {
    if (name === undefined) return whole;
    return Object.hasOwn(SPECIAL_NAMES, name)
      ? SPECIAL_NAMES[name]
      : `--${name.replace(/[A-Z]/g, (c) => `-${c.toLowerCase()}`)}`;
  });
}
