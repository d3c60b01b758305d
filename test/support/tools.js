// Programs that some tests need. Without one, those tests are skipped with a notice; in CI that is a failure.
import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { afterAll, TestRunner } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "dist/cli/main.js");

/** Only the system tier may need such a program, so the others never find it. */
export function findProgram(...names) {
  if (!TestRunner.matchesTags(["system"])) return undefined;
  const folders = process.env.PATH.split(delimiter);
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found && process.env.CI) throw new Error(`${names[0]} is not installed, and CI needs it.`);
  if (!found) process.stderr.write(`${names[0]} is not installed, so the tests that need it are skipped.\n`);
  return found;
}

/** A folder that is removed after the file's tests. `write` returns the new file's path. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "select-best-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const write = (name, contents) => {
    writeFileSync(join(folder, name), contents);
    return join(folder, name);
  };
  return { folder, write, path: (name) => join(folder, name) };
}

/** Starts a program. `finished` gives its exit code and output; `output` is what it has printed so far. */
export function start(program, flags, { input, ...options } = {}) {
  const child = spawn(program, flags, { cwd: ROOT, ...options });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  child.stdin.end(input);
  const finished = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code) => resolve({ code, ...output }));
  });
  return { child, output, finished };
}

export const startCli = (flags, options) => start(process.execPath, [CLI, ...flags.map(String)], options);

/**
 * Runs the command line in this process. What a simulator module prints goes past it, to the real streams.
 * `interrupt` stands for the first Ctrl-C. With `columns`, both streams are terminals of that width.
 */
export async function runCli(flags, { cwd = ROOT, input = "", interrupt, columns } = {}) {
  const { main } = await import("../../dist/cli/program.js");
  const output = { stdout: "", stderr: "" };
  const streamTo = (name) => ({
    ...(columns && { isTTY: true, columns }),
    write(text, done) {
      output[name] += text;
      done?.();
    },
  });
  const claims = [interrupt];
  const code = await main(flags.map(String), {
    stdin: Readable.from([Buffer.from(input)]),
    stdout: streamTo("stdout"),
    stderr: streamTo("stderr"),
    cwd,
    claimInterrupt: () => claims.shift() ?? new AbortController().signal,
  });
  return { code, ...output };
}

export const cli = (...flags) => runCli(flags);

/** The standard output of a program that must succeed. */
export async function outputOf(program, flags, options) {
  const { code, stdout, stderr } = await start(program, flags, options).finished;
  if (code !== 0) throw new Error(`${program} ${flags.join(" ")} exited with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

export async function cliJson(...flags) {
  const { code, stdout, stderr } = await cli(...flags, "--json");
  if (code !== 0) throw new Error(`select-best ${flags.join(" ")} exited with ${code}:\n${stdout}${stderr}`);
  return JSON.parse(stdout);
}

export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export async function until(condition) {
  for (let tries = 0; !(await condition()); tries++) {
    if (tries > 10_000) throw new Error(`Gave up waiting for ${condition}`);
    await sleep(5);
  }
}

/** The error that a call throws or rejects with. */
export async function errorOf(call) {
  try {
    await call();
  } catch (error) {
    return error;
  }
  throw new Error(`Expected an error from ${call}`);
}
