// The flags that say how to read a file. Each is the reader's option of the same name.
import { type Command, Option } from "commander";
import type { ReadOptions, TextOptions } from "../../tables/index.js";
import { toDecimal, toDelimiter, toNumber, toRow } from "./parsers.js";
import { RepeatableOption } from "./repeats.js";
import { valuesOf } from "./values.js";

export type FileFlags = ReadOptions<string>;

export const FILES =
  "observations in CSV, JSON, .xlsx or a tool's own format; a file for each alternative; or - for standard input";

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
  new Option("--hidden <what>", "a workbook's hidden rows and columns").choices(["skip", "keep"]),
  new Option("--records <path>", "a list that is nested in JSON, such as results.runs"),
  new Option("--layout <layout>", "a row per observation, a column per alternative, or a row per alternative").choices([
    "long",
    "wide",
    "rows",
  ]),
  new RepeatableOption("--name-column <column>", "the alternatives' names, by header or number; repeatable"),
  new RepeatableOption("--value-column <column>", "the observations; repeatable, and * matches any text"),
  new RepeatableOption(
    "--pair-column <column>",
    "matches observations by seed, item or instance, and averages repeats; repeatable",
  ),
  new Option("--shared-items", "with pairs: keep only the items that every alternative has"),
  new RepeatableOption("--average-by <column>", "rows that agree in it are one observation, their mean; repeatable"),
  new RepeatableOption("--trials-column <column>", "the values are successes out of this many; several are added up"),
  new Option("--per-column <column>", "divide each value by this"),
  new RepeatableOption("--ignore-column <column>", "ask nothing about this column; repeatable"),
  new Option("--count-column <column>", "the number of observations that a row sums up, or that had its value"),
  new Option("--count <number>", "the same, if no column has it").argParser(toNumber),
  new Option("--sd-column <column>", "for rows that are summaries: their standard deviation"),
  new RepeatableOption("--where <column=value>", "keep only these rows; repeatable"),
  new Option("--skip-missing", "pass over NA and empty cells, and count them"),
  new Option("--failed-runs <what>", "the values of runs that the file marks as failed").choices(["skip", "keep"]),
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

/** Each command has a --goal and a --paired of its own, and `next` sets `keepUnmeasured`. */
export function readOptionsOf(flags: FileFlags): ReadOptions {
  const { goal, paired, keepUnmeasured } = flags;
  return { ...valuesOf(observationFlags(), flags), goal, paired, keepUnmeasured };
}
