// A program as it stands: one process for each replication, with arguments in and text out.
import { isDeepStrictEqual, stripVTControlCharacters } from "node:util";
import { show } from "../diagnostics.js";
import { invalid } from "../validate.js";
import type { Reading } from "../work/reading.js";
import { AnswerReader } from "./answers.js";
import { Child, forRelay } from "./child.js";
import { killedBackground, Printout, unended } from "./printout.js";
import { type Program, type ProgramOptions, seed31Of } from "./program.js";
import { fill, placeholdersIn, type Values, valuesOfItem } from "./template.js";
import { shellSyntaxIn, wordsOf } from "./words.js";

const CALL_FIELDS = ["index", "replication", "seed"];
/** Fields that describe an alternative, and need not reach the program. */
const LABEL = /^(name|alternative|label|id|notes?|comments?|description)$/i;

/** Node's search for escape codes is quadratic in the length of one's opening, which is never long in a real one. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they start an escape code
const LONG_OPENING = /([\x1b\x9b][[\]()#;?]{8})[[\]()#;?]+/g;

function plain(output: string): string {
  return stripVTControlCharacters(output.replace(LONG_OPENING, "$1"));
}

function namesIn(rows: readonly Values[]): Set<string> {
  const names = new Set<string>();
  for (const values of rows) for (const name of Object.keys(values)) names.add(name);
  return names;
}

function checkPassable(what: string, rows: readonly Values[], name: string): void {
  const lacking = rows.findIndex((values) => !Object.hasOwn(values, name) || values[name].includes("\0"));
  if (lacking >= 0) throw invalid(`${what} ${lacking} has no ${show(name)} that \`exec\` can pass.`);
}

/** Checks now what would otherwise fail, or mislead, at some later call. */
function checkPlaceholders(
  words: readonly string[],
  fields: readonly Values[],
  items: readonly Values[],
  { hint }: ProgramOptions,
): void {
  const [names, ofItems] = [namesIn(fields), namesIn(items)];
  const known = [...new Set([...names, ...CALL_FIELDS, ...ofItems])];
  const used = new Set(words.flatMap((word) => placeholdersIn(word, known, "`exec`")));
  for (const name of used) {
    if (names.has(name) && (CALL_FIELDS.includes(name) || ofItems.has(name)))
      throw invalid(`{${name}} in \`exec\` could be the call's or the alternative's field. Rename the field.`);
    if (names.has(name)) checkPassable("Alternative", fields, name);
    if (ofItems.has(name)) checkPassable("Item", items, name);
  }
  if (items.length > 0 && ![...used].some((name) => ofItems.has(name)))
    throw invalid(`\`exec\` would not see the \`items\`. Put {${[...ofItems].at(-1)}} in it.`);
  if (fields.length > 1 && !used.has("index") && ![...used].some((name) => names.has(name))) {
    throw invalid(
      `\`exec\` would run the same command for every alternative. Put one of their fields in it, such as {${[...names][0] ?? "index"}}.`,
    );
  }
  const commands = new Map<string, number>();
  for (const [index, values] of used.has("index") ? [] : fields.entries()) {
    const line = words.map((word) => fill(word, values)).join("\0");
    const twin = commands.get(line);
    commands.set(line, index);
    const unused =
      twin === undefined ? [] : [...names].filter((name) => values[name] !== fields[twin][name] && !LABEL.test(name));
    if (unused.length > 0) {
      throw invalid(
        `\`exec\` would run the same command for alternatives ${twin} and ${index}, which differ in ${show(unused[0])}. Put {${unused[0]}} in it.`,
      );
    }
  }
  if (!used.has("seed") && !used.has("replication") && items.length === 0) {
    hint(
      "`exec` has no {seed}, so the program must make fresh random numbers itself, and `seed` will not repeat the run.",
    );
  }
}

/** `fields` has the text of each alternative's placeholders. */
export function execProgram(
  command: string,
  fields: readonly Values[],
  options: ProgramOptions,
  items: readonly unknown[] = [],
): Program {
  const words = wordsOf(command, "`exec`");
  const reader = new AnswerReader(options);
  const syntax = shellSyntaxIn(command);
  if (syntax) options.hint(`No shell sees \`exec\`, so ${show(syntax)} goes to the program as an argument.`);
  checkPlaceholders(words, fields, items.map(valuesOfItem), options);
  /** The alternatives whose command has left a daemon that printed nothing. */
  const leaveDaemons = new Set<number>();

  function says(output: string, reading: Reading): boolean {
    try {
      return isDeepStrictEqual(reader.fromOutput(plain(output)), reading);
    } catch {
      return false;
    }
  }

  return {
    async simulate(_, call) {
      const { index, replication } = call;
      const values = {
        ...fields[index],
        ...("item" in call && valuesOfItem(call.item)),
        index: String(index),
        replication: String(replication),
        seed: String(seed31Of(call)),
      };
      const child = new Child(
        words.map((word) => fill(word, values)),
        { stdio: ["ignore", "pipe", "pipe"] },
        options.launcher,
      );
      const printout = new Printout(child, options);
      child.process.stderr?.setEncoding("utf8").on("data", (text: string) => options.relay(forRelay(text)));
      try {
        await child.succeed(options.timeout);
        await printout.finish(leaveDaemons.has(index));
      } finally {
        if (printout.atExit !== undefined) child.kill();
        await child.release();
      }
      const { text, atExit } = printout;
      if (atExit !== undefined) options.doubt?.(killedBackground(index, replication));
      const reading = reader.fromOutput(plain(text));
      if (atExit === text) leaveDaemons.add(index);
      else if (atExit !== undefined && !says(atExit, reading)) throw unended("what came since has changed the answer");
      return reading;
    },
  };
}
