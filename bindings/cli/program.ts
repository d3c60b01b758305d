// The command line: it parses, calls the public entries and prints.
import { Command, CommanderError } from "commander";
import { BAD_USAGE, EXIT_CODES, FAILED } from "./exit-codes.js";
import { refuseOverlap } from "./flags/overlap.js";
import { warnOfRepeats } from "./flags/repeats.js";
import { refuseStrayRedisUrl } from "./flags/secrets.js";
import type { Io } from "./io.js";
import { Terminal } from "./terminal.js";
import { VERSION } from "./version.js";
import { inFlags } from "./wording.js";

/** In the order of the help. Each is loaded, with the entries that it uses, only when it is needed. */
const COMMANDS: Readonly<Record<string, () => Promise<{ define(command: Command, terminal: Terminal): void }>>> = {
  run: () => import("./commands/run.js"),
  fastest: () => import("./commands/fastest.js"),
  next: () => import("./commands/next.js"),
  compare: () => import("./commands/compare.js"),
  screen: () => import("./commands/screen.js"),
  plan: () => import("./commands/plan.js"),
  evaluate: () => import("./commands/evaluate.js"),
  recommend: () => import("./commands/recommend.js"),
  page: () => import("./commands/page.js"),
  worker: () => import("./commands/worker.js"),
};

/** The help, and the advice on a misspelt name, need them all. */
function commandsFor([first]: readonly string[]): string[] {
  if (first === "--version" || first === "-V") return [];
  return Object.hasOwn(COMMANDS, first) ? [first] : Object.keys(COMMANDS);
}

async function programFor(terminal: Terminal): Promise<Command> {
  const { argv, io } = terminal;
  const program = new Command("select-best")
    .description("Name the best of several noisy alternatives, and say how close to the best it surely is.")
    .version(VERSION)
    .exitOverride()
    .configureOutput({
      writeOut: terminal.print,
      writeErr: terminal.complain,
      getOutHelpWidth: () => io.stdout.columns ?? 80,
      getErrHelpWidth: () => io.stderr.columns ?? 80,
    })
    .showHelpAfterError("(add --help for the flags and an example)");
  for (const name of commandsFor(argv)) {
    const command = program.command(name);
    (await COMMANDS[name]()).define(command, terminal);
    warnOfRepeats(command, terminal);
    command.hook("preAction", () => refuseOverlap(command, io.cwd));
  }
  return program;
}

/** With every command defined, for the reference of flags. */
export const wholeProgram = (io: Io): Promise<Command> => programFor(new Terminal([], io));

async function dispatch(terminal: Terminal): Promise<void> {
  refuseStrayRedisUrl(terminal.argv);
  await (await programFor(terminal)).parseAsync(terminal.argv, { from: "user" });
}

function exitCodeFor(error: unknown, terminal: Terminal): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_USAGE;
  const { message = String(error), code } = Object(error) as { message?: string; code?: unknown };
  terminal.complain(`error: ${inFlags(message)}\n`);
  return EXIT_CODES.get(code) ?? FAILED;
}

/** Runs one command line, without the program's own name, and returns its exit code. It keeps nothing between calls. */
export async function main(argv: readonly string[], io: Io): Promise<number> {
  const terminal = new Terminal(argv, io);
  const code = await dispatch(terminal).then(
    () => terminal.exitCode,
    (error) => exitCodeFor(error, terminal),
  );
  const unwritten = await terminal.written;
  // A reader such as `head` may close the pipe early.
  if (!unwritten || unwritten.code === "EPIPE") return code;
  return exitCodeFor(new Error(`Cannot write the result: ${unwritten.message}`), terminal);
}
