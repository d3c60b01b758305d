import { invalid } from "../validate.js";

/** A network path as Windows writes it, whose two leading backslashes are no escape. */
const UNC_PATH = /^\\\\[^\\"]+\\[^\\]/;

function unescaped(quoted: string): string {
  // On Windows a backslash separates folders, and escapes nothing but a quote.
  const keepsBackslashes = process.platform === "win32" || UNC_PATH.test(quoted);
  return quoted.replace(keepsBackslashes ? /\\(")/g : /\\(["\\])/g, "$1");
}

/** Splits at spaces, honouring quotes. There is no shell, so nothing else is special. `what` names it in errors. */
export function wordsOf(command: string, what: string): string[] {
  const piece = /'([^']*)'|"((?:[^"\\]|\\.)*)"|\\([\s'"])|([^\s'"])|(\s+)|(.)/gs;
  const words: (string | undefined)[] = [undefined];
  for (const [, single, double, escaped, plain, space, stray] of command.matchAll(piece)) {
    if (stray) throw invalid(`${what} has a quote that is not closed.`);
    if (space) words.push(undefined);
    else words.push((words.pop() ?? "") + (single ?? (double && unescaped(double)) ?? escaped ?? plain));
  }
  const found = words.filter((word) => word !== undefined);
  if (!found[0]) throw invalid(`${what} is empty.`);
  return found;
}

/** The first word outside quotes that only a shell would understand. */
export function shellSyntaxIn(command: string): string | undefined {
  const unquoted = command.replace(/'[^']*'|"(?:[^"\\]|\\.)*"|\\./gs, "_");
  return /(?<=^|\s)(\|\|?|&&|;|\d?>>?(?=[\s/&]|$)|<(?=\s))/.exec(unquoted)?.[0];
}
