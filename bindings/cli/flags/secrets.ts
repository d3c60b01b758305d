import { badUsage } from "../errors.js";

/** Before any other flag can split it, cut it short or take it for a path, and then show a part of its password. */
export function refuseStrayRedisUrl(words: readonly string[]): void {
  for (const [n, word] of words.entries()) {
    const found = /^(?:(--?[\w-]+)=)?\s*rediss?:\//i.exec(word);
    if (found && (found[1] ?? words[n - 1]) !== "--redis")
      throw badUsage("A Redis URL can only be the value of --redis.");
  }
}
