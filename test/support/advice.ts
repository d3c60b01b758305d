// Follows the advice in a message, as a user who pastes its flags would.
import { runCli } from "./tools.js";

/** Splits a line as a POSIX shell does, for the quoting that messages use. */
export function wordsOf(line: string): string[] {
  const PART = /"((?:[^"\\]|\\.)*)"|'([^']*)'|([^\s"']+)/g;
  const words = line.match(new RegExp(`(?:${PART.source})+`, "g")) ?? [];
  return words.map((word) =>
    word.replace(
      PART,
      (_, double?: string, single?: string, bare?: string) =>
        double?.replace(/\\(["$`\\])/g, "$1") ?? single ?? bare ?? "",
    ),
  );
}

export interface Answer {
  code: number;
  stderr: string;
  /** Those that could be the best. */
  survivors: string[];
  /** The codes of the doubts and of the other warnings. */
  doubts: string[];
  warnings: string[];
  alternatives: { name: string; count: number; mean: number; gap: number; behind: [number, number] }[];
  /** The flags on each line of advice. */
  advice: string[];
}

export async function comparing(line: string, cwd: string): Promise<Answer> {
  const flags = ["compare", ...wordsOf(line)];
  const { code, stderr } = await runCli(flags, { cwd });
  const result = code === 0 ? JSON.parse((await runCli([...flags, "--json"], { cwd })).stdout) : {};
  const found: { code: string; doubt?: boolean; note?: boolean }[] = result.diagnostics ?? [];
  return {
    ...{ code, stderr, survivors: result.survivorNames ?? [], alternatives: result.alternatives ?? [] },
    doubts: found.filter(({ doubt }) => doubt).map((one) => one.code),
    warnings: found.filter(({ note }) => !note).map((one) => one.code),
    advice: Array.from(stderr.matchAll(/^ {2}.*?: (--.*)$/gm), ([, advised]) => advised),
  };
}

/** Who could be the best after each piece of advice. It must be accepted without a further question. */
export async function afterAdvice(line: string, cwd: string): Promise<string[][]> {
  const { advice } = await comparing(line, cwd);
  const answers = await Promise.all(advice.map((flags) => comparing(`${line} ${flags}`, cwd)));
  return answers.map(({ code, survivors, stderr }) => (code === 0 ? survivors : [stderr]));
}
