// Flags that several subcommands share. Long flags are the library's options in kebab case.

import { type Command, InvalidArgumentError, Option } from "commander";
import { show } from "../diagnostics.js";
import { PROCEDURE_NAMES } from "../options/procedures.js";
import { PROCEDURE_OPTIONS } from "../options/spec.js";
import type { Constraint, ProcedureOptions } from "../options/types.js";
import { parseNumber } from "../tables/numbers.js";
import { invalid } from "../validate.js";
import { warn } from "./output.js";

export function toNumber(text: string): number {
  const value = text.includes(",") ? NaN : parseNumber(text.trim(), "point");
  if (!Number.isFinite(value)) throw new InvalidArgumentError("It must be a number.");
  return value;
}

export function toList(text: string): string[] {
  return text.split(",").map((entry) => entry.trim());
}

export function toNumbers(text: string): number[] {
  return toList(text).map(toNumber);
}

export function toOneOrEach(text: string): number | number[] {
  return text.includes(",") ? toNumbers(text) : toNumber(text);
}

/** `--delta 2%` is kept apart from a number until `procedureOptionsOf` makes it a `relativeDelta`. */
export type Delta = number | { share: number };

export function toDelta(text: string): Delta {
  const percent = /^(.*)%\s*$/.exec(text);
  if (!percent) return toNumber(text);
  const share = Number((toNumber(percent[1]) / 100).toPrecision(15));
  if (!(share > 0 && share < 1)) throw new InvalidArgumentError("A percentage must be above 0% and below 100%.");
  return { share };
}

function toRange(text: string): number[] {
  const ends = text.split(/,|\.\.(?!\.)/);
  if (ends.length !== 2) throw new InvalidArgumentError("It must be the lowest and the highest, such as 0,100.");
  return ends.map(toNumber);
}

function toBoolean(text: string): boolean {
  if (text !== "true" && text !== "false") throw new InvalidArgumentError("It must be true or false.");
  return text === "true";
}

function toDelimiter(text: string): string {
  const delimiter =
    ({ tab: "\t", "\\t": "\t", comma: ",", semicolon: ";", space: " " } as Record<string, unknown>)[text] ?? text;
  if (typeof delimiter !== "string" || !/^[^"\r\n]$/.test(delimiter))
    throw new InvalidArgumentError("It must be one character, or tab.");
  return delimiter;
}

function toDecimal(text: string): string {
  if ([".", "point", "dot"].includes(text)) return "point";
  if ([",", "comma"].includes(text)) return "comma";
  throw new InvalidArgumentError("It must be point or comma.");
}

function toRow(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It must be a row's number, or 0.");
  return Number(text);
}

function toOnFailure(text: string): FailureFlags["onFailure"] {
  if (text === "stop" || text === "drop") return text;
  if (!Number.isFinite(parseNumber(text, "point")))
    throw new InvalidArgumentError("It must be stop, drop or a number.");
  return toNumber(text);
}

/** The parser of a flag that may be given again and again. */
export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** How the help marks a flag whose values add up. */
const REPEATABLE = /; repeatable/;

/** Warns of any other flag that is given twice, since only the last counts. */
export function warnOfRepeats(command: Command): void {
  const seen = new Set<string>();
  for (const option of command.options) {
    if (REPEATABLE.test(option.description)) continue;
    command.on(`option:${option.name()}`, (value?: string) => {
      const name = option.attributeName();
      // A URL may hold a password.
      const last = typeof value === "string" && !value.includes("://") ? `${option.long} ${show(value)}` : "the last";
      if (seen.has(name)) warn(`${option.long} was given more than once. Only ${last} counts.`);
      seen.add(name);
    });
  }
}

export function goalFlag(description = "whether the largest or the smallest mean is best"): Option {
  return new Option("--goal <goal>", description).choices(["max", "min"]);
}

export const FLAGS = {
  delta: (): Option => new Option("--delta <number>", "the smallest difference worth detecting").argParser(toNumber),
  confidence: (): Option =>
    new Option("--confidence <p>", "probability of correct selection (default: 0.95)").argParser(toNumber),
  n0: (): Option => new Option("--n0 <count>", "first-stage size (default: about 20)").argParser(toNumber),
  top: (): Option =>
    new Option("--top <count>", "bechhofer, ocba: how many to select (default: 1)").argParser(toNumber),
  seed: (): Option =>
    new Option("--seed <integer>", "makes the result repeatable (default: random)").argParser(toNumber),
  threads: (description: string): Option => new Option("--threads <count>", description).argParser(toNumber),
  grid: (description: string): Option =>
    new Option(
      "--grid <name=values>",
      `${description}: agents=3..6, rate=0.1..0.5:0.1 or rule=fifo,edd; repeatable`,
    ).argParser(collect),
  paired: (): Option => new Option("--paired", "entry r of every alternative shares a seed, an item or an instance"),
  redis: (): Option => new Option("--redis <url>", "send the work to `select-best worker` processes"),
  queue: (): Option => new Option("--queue <name>", "the queue on that Redis (default: select-best)"),
};

/** Those of a procedure's flags that take one value even in a grid. */
export function addRuleFlags(command: Command): void {
  command
    .option(
      "--delta <number>",
      "the smallest difference worth detecting; for betting, also a share such as 2%",
      toDelta,
    )
    .option("--relative-delta <share>", "betting: --delta as a share of the mean, such as 0.02", toNumber)
    .option("--range <lowest,highest>", "betting: bounds on every observation, which prove it for any outputs", toRange)
    .addOption(FLAGS.confidence())
    .addOption(FLAGS.n0())
    .option("--paired [boolean]", "kn, kn++, fan-hong: use variances of differences (the default)", toBoolean)
    .option("--no-paired", "use sums of variances")
    .addOption(FLAGS.top())
    .option("--max-observations <count>", "never exceeded; required without --delta", toNumber);
}

export function addProcedureFlags(command: Command): void {
  command
    .optionsGroup("Procedure:")
    .addOption(goalFlag().makeOptionMandatory())
    .option(
      "--procedure <name>",
      `betting suits most problems; the others are ${PROCEDURE_NAMES.slice(1).join(", ")} (default: betting with --range or a relative delta, else kn with --delta, else fan-hong)`,
    );
  addRuleFlags(command);
  command.option("--known-variances <list>", "one for all, or one each, with commas", toOneOrEach);
}

export type ProcedureFlags = Omit<ProcedureOptions, "delta"> & { delta?: Delta; constraint?: Constraint[] };

export function deltaOptionsOf({
  delta,
  relativeDelta,
}: Pick<ProcedureFlags, "delta" | "relativeDelta">): Record<"delta" | "relativeDelta", number | undefined> {
  if (typeof delta !== "object") return { delta, relativeDelta };
  if (relativeDelta !== undefined) throw invalid("Give `delta` or `relativeDelta`, not both.");
  return { delta: undefined, relativeDelta: delta.share };
}

export function procedureOptionsOf(flags: ProcedureFlags): ProcedureOptions {
  const options = { ...flags, constraints: flags.constraint };
  return { ...Object.fromEntries(PROCEDURE_OPTIONS.map((name) => [name, options[name]])), ...deltaOptionsOf(flags) };
}

export interface FailureFlags {
  timeout?: number;
  retries?: number;
  onFailure?: "stop" | "drop" | number;
}

export function addFailureFlags(command: Command): void {
  command
    .optionsGroup("Failures:")
    .option("--timeout <seconds>", "the longest that one call may take", toNumber)
    .option("--retries <count>", "further tries of a failed call, after a growing pause (default: 0)", toNumber)
    .option(
      "--on-failure <action>",
      "then stop (the default), drop the alternative (betting), or record this number",
      toOnFailure,
    );
}

export function addFileFlags(command: Command): void {
  command
    .optionsGroup("File (found from the file, unless given):")
    .option("--encoding <name>", "such as utf-8 or windows-1250")
    .option("--delimiter <character>", "such as , or ; or tab", toDelimiter)
    .option("--decimal <mark>", "point or comma", toDecimal)
    .option("--header-row <number>", "from 1; 0 if there is no header", toRow);
}

export function addObservationFlags(command: Command): void {
  addFileFlags(command);
  command
    .option("--sheet <name>", "a workbook's sheet, by name or number")
    .addOption(
      new Option(
        "--layout <layout>",
        "a row per observation, a column per alternative, or a row per alternative",
      ).choices(["long", "wide", "rows"]),
    )
    .option("--name-column <column>", "the alternatives' names, by header or number; repeatable", collect)
    .option("--value-column <column>", "the observations; repeatable, and * matches any text", collect)
    .option("--pair-column <column>", "matches observations by seed, item or instance; repeatable", collect)
    .option("--count-column <column>", "for rows that are summaries: the number of observations")
    .option("--sd-column <column>", "for rows that are summaries: their standard deviation")
    .option("--where <column=value>", "keep only these rows; repeatable", collect)
    .option("--skip-missing", "pass over NA and empty cells, and count them");
}

export function addOutput(command: Command, example: string): void {
  command
    .optionsGroup("Output:")
    .addOption(new Option("--json", "print JSON").conflicts("csv"))
    .option("--csv", "print the table as CSV")
    .addHelpText("after", `\nExample:\n  ${example}`);
}

/** Before any other flag can split it, cut it short or take it for a path, and then show a part of its password. */
export function refuseStrayRedisUrl(words: readonly string[]): void {
  for (const [n, word] of words.entries()) {
    const found = /^(?:(--?[\w-]+)=)?\s*rediss?:\//i.exec(word);
    if (found && (found[1] ?? words[n - 1]) !== "--redis")
      throw invalid("A Redis URL can only be the value of --redis.");
  }
}
