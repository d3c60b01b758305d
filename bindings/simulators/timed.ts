// Commands whose observation is how long they take, with the untimed steps around them.
import { stripVTControlCharacters } from "node:util";
import { messageOf, show } from "../diagnostics.js";
import { SetupError } from "../selection/run.js";
import { invalid } from "../validate.js";
import type { Metrics } from "../work/reading.js";
import { AnswerReader, BadAnswer } from "./answers.js";
import { Child, comesWithin, LINGER } from "./child.js";
import type { Launcher } from "./launcher.js";
import { Printout, unended } from "./printout.js";
import { forgetIfEmpty } from "./sessions.js";
import { fill, fillForShell, placeholdersIn, type Values } from "./template.js";
import { shellSyntaxIn, wordsOf } from "./words.js";

/** How much of what a failed step wrote to standard error is shown. */
const LONGEST_COMPLAINT = 500;

interface Line {
  words: string[];
  /** With a shell: the values of its placeholders. */
  variables?: Values;
}

export interface TimedCommand extends Line {
  name: string;
  prepare?: Line;
  cleanup?: Line;
}

/** A command as it was given, with what goes with it. Each may have placeholders. */
export interface CommandTexts {
  command: string;
  name?: string;
  prepare?: string;
  cleanup?: string;
}

function lineOf(text: string, values: Values, shell: boolean): Line {
  const what = `The command ${show(text)}`;
  const isFilled = Object.keys(values).length > 0;
  if (shell) {
    const { line, variables } = isFilled ? fillForShell(text, values) : { line: text, variables: {} };
    return { words: [line], variables };
  }
  const syntax = shellSyntaxIn(text);
  if (syntax) throw invalid(`${what} has ${show(syntax)}, which needs \`shell\`. To pass it as an argument, quote it.`);
  return { words: wordsOf(text, what).map((word) => (isFilled ? fill(word, values) : word)) };
}

/** Each command, once for every distinct combination of the values that it and its steps use. */
export function timedCommands(given: readonly CommandTexts[], grid: readonly Values[], shell: boolean): TimedCommand[] {
  const fields = Object.keys(grid[0]);
  const fieldsIn = (text: string = ""): string[] =>
    fields.length > 0 ? placeholdersIn(text, fields, `The command ${show(text)}`) : [];
  const used = new Set<string>();
  const all = given.flatMap(({ command, name = command, prepare, cleanup }) => {
    const own = [...new Set([command, prepare, cleanup].flatMap(fieldsIn))];
    for (const field of own) used.add(field);
    const named = fieldsIn(name);
    const variants = grid.map((values): [string, TimedCommand] => {
      const settings = own.filter((field) => !named.includes(field)).map((field) => `${field}=${values[field]}`);
      const label = `${fields.length > 0 ? fill(name, values) : name}${settings.length > 0 ? ` (${settings.join(", ")})` : ""}`;
      // The steps are not timed, so a shell costs nothing.
      const [before, after] = [prepare, cleanup].map((step) => (step ? lineOf(step, values, true) : undefined));
      const key = JSON.stringify(own.map((field) => values[field]));
      return [key, { name: label, ...lineOf(command, values, shell), prepare: before, cleanup: after }];
    });
    return [...new Map(variants).values()];
  });
  const unused = fields.find((name) => !used.has(name));
  if (unused) throw invalid(`No command has the {${unused}} of \`grid\`.`);
  return all;
}

type Pipe = "ignore" | "pipe";

function start({ words, variables }: Line, stdout: Pipe, stderr: Pipe, launcher: Launcher): Child {
  const shell = variables && { shell: true, env: { ...launcher.env, ...variables } };
  return new Child(words, { stdio: ["ignore", stdout, stderr], ...shell }, launcher);
}

/** Follows a child's standard error. The function gives the end of it, as a sentence to add to a message. */
export function complaintOf({ process: { stderr } }: Child): () => Promise<string> {
  let text = "";
  const ended = new Promise((resolve) => stderr?.on("close", resolve));
  stderr?.setEncoding("utf8").on("data", (more: string) => {
    text = (text + more).slice(-LONGEST_COMPLAINT);
  });
  return async () => {
    await comesWithin(LINGER, ended);
    return text.trim() && ` It wrote: ${JSON.stringify(stripVTControlCharacters(text).trim())}`;
  };
}

/** Runs a command's `prepare` or `cleanup`, if it has one. A failure ends the run: later times would mean nothing. */
export async function runStep(
  command: TimedCommand,
  step: "prepare" | "cleanup",
  timeout: number | undefined,
  launcher: Launcher,
): Promise<void> {
  const line = command[step];
  if (!line) return;
  const child = start(line, "ignore", "pipe", launcher);
  const complaint = complaintOf(child);
  try {
    await child.succeed(timeout);
  } catch (cause) {
    const message = `\`${step}\` failed for ${show(command.name)}: ${messageOf(cause)}${await complaint()}`;
    throw new SetupError("simulator-failed", message, { cause });
  } finally {
    // What it leaves in the background, such as a server, may keep the pipe until the run ends.
    (child.process.stderr as { unref?(): void } | null)?.unref?.();
    if (child.process.pid) forgetIfEmpty(child.process.pid);
  }
}

/** From `name: number` lines or JSON. If only one metric is wanted, a last line that is only a number will do. */
function metricsIn(output: string, wanted: readonly string[]): Metrics {
  const text = stripVTControlCharacters(output.slice(-100_000)).trim();
  const read = (objective: string, from: string): number | undefined => {
    try {
      return (new AnswerReader({ objective }).fromOutput(from) as Metrics)[objective];
    } catch (error) {
      if (error instanceof BadAnswer) return undefined;
      throw error;
    }
  };
  const last = text.slice(text.lastIndexOf("\n") + 1).trim();
  const bare = wanted.length === 1 && /^[-+.\de]+$/i.test(last) ? read("x", `x: ${last}`) : undefined;
  const entries = wanted.map((metric) => {
    const value = read(metric, text) ?? bare;
    if (value !== undefined) return [metric, value];
    throw new Error(
      `it printed ${text ? show(last) : "nothing"}, where \`constraints\` needs a line such as ${show(`${metric}: 123`)}${wanted.length === 1 ? ", or the number alone" : ""}.`,
    );
  });
  return Object.fromEntries(entries);
}

/** The seconds from before it is started until it has exited, those that starting it took, and the `wanted` metrics that it printed. */
export async function timeCommand(
  command: TimedCommand,
  wanted: readonly string[],
  options: { timeout: number | undefined; launcher: Launcher; hint(text: string): void },
): Promise<{ seconds: number; starting: number; metrics?: Metrics }> {
  const child = start(command, wanted.length > 0 ? "pipe" : "ignore", "ignore", options.launcher);
  const starting = (performance.now() - child.startedAt) / 1000;
  const printout = wanted.length > 0 ? new Printout(child, options) : undefined;
  try {
    await child.succeed(options.timeout);
    const seconds = (performance.now() - child.startedAt) / 1000;
    await printout?.finish(false);
    if (printout?.atExit !== undefined) throw unended("it may have more to print");
    return { seconds, starting, metrics: printout && metricsIn(printout.text, wanted) };
  } finally {
    await child.release();
  }
}
