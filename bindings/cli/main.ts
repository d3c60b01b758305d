#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { messageOf, SelectBestError } from "../errors.js";
import { addEvaluate } from "./evaluate.js";
import { addNext } from "./next.js";
import { complain, inFlags } from "./output.js";
import { addPlan } from "./plan.js";
import { addRecommend } from "./recommend.js";
import { addRun } from "./run.js";
import { addScreen } from "./screen.js";
import { addWorker } from "./worker.js";

const FAILED = 1;
const BAD_USAGE = 2;
const INTERRUPTED = 130;

function exitCodeFor(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_USAGE;
  complain(`error: ${inFlags(messageOf(error))}\n`);
  const code = error instanceof SelectBestError ? error.code : undefined;
  if (code === "aborted") return INTERRUPTED;
  return code === "invalid-option" ? BAD_USAGE : FAILED;
}

const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
const program = new Command("select-best")
  .description("Name the best of several noisy alternatives, with a stated probability of being right.")
  .version(version)
  .exitOverride()
  .configureOutput({ writeErr: complain })
  .showHelpAfterError("(add --help for the flags and an example)");
for (const add of [addRun, addNext, addScreen, addPlan, addEvaluate, addRecommend, addWorker]) add(program);

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) =>
  process.exit(error.code === "EPIPE" ? 0 : exitCodeFor(error)),
);

const code = await program.parseAsync().then(() => 0, exitCodeFor);
// A simulator module may have left timers running, so exit as soon as the output is written.
process.stdout.write("", () => process.stderr.write("", () => process.exit(code)));
