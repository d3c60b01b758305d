// The flags that say how to read a file. Each is the reader's option of the same name.
import { type Command, Option } from "commander";
import type { ReadOptions, TextOptions } from "../../tables/index.js";
import { toDecimal, toDelimiter, toRow } from "./parsers.js";
import { RepeatableOption } from "./repeats.js";
import { valuesOf } from "./values.js";

export type FileFlags = ReadOptions<string>;

const GROUP = "File (found from the file, unless given):";

const textFlags = (): Option[] => [
  new Option("--encoding <name>", "such as utf-8 or windows-1250"),
  new Option("--delimiter <character>", "such as , or ; or tab").argParser(toDelimiter),
  new Option("--decimal <mark>", "point or comma").argParser(toDecimal),
  new Option("--header-row <number>", "from 1; 0 if there is no header").argParser(toRow),
];

const observationFlags = (): Option[] => [
  ...textFlags(),
  new Option("--sheet <name>", "a workbook's sheet, by name or number"),
  new Option("--layout <layout>", "a row per observation, a column per alternative, or a row per alternative").choices([
    "long",
    "wide",
    "rows",
  ]),
  new RepeatableOption("--name-column <column>", "the alternatives' names, by header or number; repeatable"),
  new RepeatableOption("--value-column <column>", "the observations; repeatable, and * matches any text"),
  new RepeatableOption("--pair-column <column>", "matches observations by seed, item or instance; repeatable"),
  new Option("--count-column <column>", "for rows that are summaries: the number of observations"),
  new Option("--sd-column <column>", "for rows that are summaries: their standard deviation"),
  new RepeatableOption("--where <column=value>", "keep only these rows; repeatable"),
  new Option("--skip-missing", "pass over NA and empty cells, and count them"),
];

export function addTextFlags(command: Command): void {
  command.optionsGroup(GROUP);
  for (const option of textFlags()) command.addOption(option);
}

export function addObservationFlags(command: Command): void {
  command.optionsGroup(GROUP);
  for (const option of observationFlags()) command.addOption(option);
}

export function textOptionsOf(flags: FileFlags): TextOptions {
  return valuesOf(textFlags(), flags);
}

/** Each command has a --paired of its own. */
export function readOptionsOf(flags: FileFlags): ReadOptions {
  return { ...valuesOf(observationFlags(), flags), paired: flags.paired };
}
