// Commands whose observation is how long they take.
import { show } from "../diagnostics.js";
import { invalid } from "../validate.js";
import { Child } from "./child.js";
import type { Launcher } from "./launcher.js";
import { fill, fillForShell, placeholdersIn, type Values } from "./template.js";
import { shellSyntaxIn, wordsOf } from "./words.js";

export interface TimedCommand {
  name: string;
  words: string[];
  /** With a shell: the values of its placeholders. */
  variables?: Values;
}

/** Each command, once for every distinct combination of the values that it uses. */
export function timedCommands(commands: readonly string[], grid: readonly Values[], shell: boolean): TimedCommand[] {
  const fields = Object.keys(grid[0]);
  const used = new Set<string>();
  const all = commands.flatMap((command) => {
    const what = `The command ${show(command)}`;
    if (fields.length > 0) for (const name of placeholdersIn(command, fields, what)) used.add(name);
    const syntax = !shell && shellSyntaxIn(command);
    if (syntax)
      throw invalid(`${what} has ${show(syntax)}, which needs \`shell\`. To pass it as an argument, quote it.`);
    const words = shell ? [] : wordsOf(command, what);
    const variants = grid.map((values): [string, TimedCommand] => {
      if (fields.length === 0)
        return [command, shell ? { name: command, words: [command], variables: {} } : { name: command, words }];
      const name = fill(command, values);
      if (!shell) return [name, { name, words: words.map((word) => fill(word, values)) }];
      const { line, variables } = fillForShell(command, values);
      return [name, { name, words: [line], variables }];
    });
    return [...new Map(variants).values()];
  });
  const unused = fields.find((name) => !used.has(name));
  if (unused) throw invalid(`No command has the {${unused}} of \`grid\`.`);
  return all;
}

/** In seconds, from before it is started until it has exited. Its output is thrown away. */
export async function timeCommand(
  { words, variables }: TimedCommand,
  timeout: number | undefined,
  launcher?: Launcher,
): Promise<number> {
  const shell = variables && { shell: true, env: { ...process.env, ...variables } };
  const child = new Child(words, { stdio: "ignore", ...shell }, launcher);
  try {
    await child.succeed(timeout);
    return (performance.now() - child.startedAt) / 1000;
  } finally {
    await child.release();
  }
}
