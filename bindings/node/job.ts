// The options of `runSelection`, checked and sorted by who needs them.
import { resolve } from "node:path";
import { diagnosticsFrom, namesFrom } from "../analysis/provenance.js";
import type { Diagnostic } from "../diagnostics.js";
import type { SelectOptions } from "../options/types.js";
import { MOST_THREADS } from "../runners/threads/options.js";
import { SELECT_OPTIONS } from "../selection/select-best.js";
import type { Values } from "../simulators/template.js";
import { combinationsOf } from "../tables/combinations.js";
import { alternativeName } from "../tables/names.js";
import { expected, type Fields, fieldsOf, flag, invalid, stringsFrom, timeoutFrom, wholeNumber } from "../validate.js";
import type { RunOptions } from "./types.js";

const TEXT_OPTIONS = ["exec", "command", "simulator", "pattern", "redis", "queue", "checkpoint", "log", "cwd"] as const;
const OWN_OPTIONS = ["grid", "names", "warnings", "diagnostics", "threads", "divertOutput", "killSignal"];
const LISTENERS = ["signal", "onProgress", "onNotice", "onOutput"];
/** Those of `selectBest` that the run sets itself. */
const TAKEN_OVER = ["runner", "resume", "onCheckpoint", "onObservation", ...LISTENERS];
const PASSED_ON = SELECT_OPTIONS.filter((name) => !TAKEN_OVER.includes(name));

/** Plain data unless it has `simulate`, so that it can cross to a supervised process. */
export interface Job extends Pick<RunOptions, (typeof TEXT_OPTIONS)[number] | "threads"> {
  /** What goes to `selectBest`. */
  selection: SelectOptions<unknown, unknown>;
  names: string[];
  /** From a grid: each alternative's values as they were typed. */
  texts?: Values[];
  /** What the reader of the alternatives found. */
  diagnostics: Diagnostic[];
}

export function checkTexts(fields: Fields, names: readonly string[]): void {
  const name = names.find((one) => fields[one] !== undefined && typeof fields[one] !== "string");
  if (name) throw expected(name, "a string", fields[name]);
}

function checkCombination(options: RunOptions): void {
  const { simulate, simulator, command, exec, redis, threads, checkpoint, log, cwd = "." } = options;
  if ((options.alternatives === undefined) === (options.grid === undefined))
    throw invalid("Give either `alternatives` or `grid`.");
  const sources = [simulator, command, exec, redis].filter((source) => source !== undefined).length;
  if (simulate !== undefined && (sources > 0 || threads !== undefined))
    throw invalid(
      "A `simulate` function runs on this thread, with no `simulator`, `command`, `exec`, `redis` or `threads`.",
    );
  if (simulate === undefined && sources !== 1) {
    throw invalid(
      "Give exactly one of `simulator`, `command`, `exec` and `redis` (whose workers have their own simulator).",
    );
  }
  if (threads !== undefined) wholeNumber("threads", threads, 1, MOST_THREADS);
  if (threads !== undefined && options.concurrency !== undefined)
    throw invalid("Give `threads` or `concurrency`, not both.");
  if (options.pattern !== undefined && (command ?? exec) === undefined)
    throw invalid("`pattern` applies to `exec` and `command` only.");
  if (log !== undefined && checkpoint !== undefined && resolve(cwd, log) === resolve(cwd, checkpoint))
    throw invalid("`log` must be a file of its own, but is also `checkpoint`.");
}

function alternativesOf({
  alternatives,
  grid,
}: RunOptions): Pick<Job, "names" | "texts"> & { alternatives: unknown[] } {
  if (grid === undefined) {
    if (!Array.isArray(alternatives) || alternatives.length === 0)
      throw expected("alternatives", "an array with at least one entry", alternatives);
    return { alternatives, names: [] };
  }
  const combinations = combinationsOf(stringsFrom("grid", grid));
  if (combinations.names.length < 2)
    throw invalid("`grid` gives only one alternative. Write a range as agents=3..6, and a list as rule=fifo,edd.");
  return combinations;
}

export function jobFrom(options: RunOptions): Job {
  const fields = fieldsOf(options, "runSelection", [...PASSED_ON, ...TEXT_OPTIONS, ...OWN_OPTIONS, ...LISTENERS]);
  checkTexts(fields, TEXT_OPTIONS);
  checkCombination(options);
  timeoutFrom(options.timeout);
  flag("divertOutput", options.divertOutput);
  const { alternatives, names, texts } = alternativesOf(options);
  const pick = (keys: readonly string[]): object => Object.fromEntries(keys.map((key) => [key, fields[key]]));
  return {
    ...pick([...TEXT_OPTIONS, "threads"]),
    selection: { ...pick(PASSED_ON), goal: options.goal, alternatives },
    names: namesFrom(options.names, alternatives.length) ?? (texts ? names : alternatives.map(alternativeName)),
    texts,
    diagnostics: diagnosticsFrom(options.diagnostics),
  };
}
