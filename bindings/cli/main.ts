#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { messageOf, SelectBestError } from "../diagnostics.js";
import { addCompare } from "./compare.js";
import { addEvaluate } from "./evaluate.js";
import { addFastest } from "./fastest.js";
import { refuseStrayRedisUrl, warnOfRepeats } from "./flags.js";
import { addNext } from "./next.js";
import { complain, inFlags, writeOut, written } from "./output.js";
import { addPlan } from "./plan.js";
import { addRecommend } from "./recommend.js";
import { VERSION } from "./report-file.js";
import { addRun } from "./run.js";
import { addScreen } from "./screen.js";
import { INTERRUPTED } from "./work.js";
import { addWorker } from "./worker.js";

const FAILED = 1;
const BAD_USAGE = 2;

function exitCodeFor(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_USAGE;
  complain(`error: ${inFlags(messageOf(error))}\n`);
  const code = error instanceof SelectBestError ? error.code : undefined;
  if (code === "aborted") return INTERRUPTED;
  return code === "invalid-option" ? BAD_USAGE : FAILED;
}

const program = new Command("select-best")
  .description("Name the best of several noisy alternatives, with a stated probability of being right.")
  .version(VERSION)
  .exitOverride()
  .configureOutput({ writeOut, writeErr: complain })
  .showHelpAfterError("(add --help for the flags and an example)");
for (const add of [addRun, addFastest, addNext, addCompare, addScreen, addPlan, addEvaluate, addRecommend, addWorker])
  add(program);

for (const command of program.commands) warnOfRepeats(command);

async function main(): Promise<number> {
  refuseStrayRedisUrl(process.argv.slice(2));
  await program.parseAsync();
  return 0;
}

// `written` has any error.
process.stdout.on("error", () => {});
let code = await main().catch(exitCodeFor);
const unwritten = await written;
// A reader such as `head` may close the pipe early.
if (unwritten && unwritten.code !== "EPIPE")
  code = exitCodeFor(new Error(`Cannot write the result: ${unwritten.message}`));
// Timers may be left running, so exit as soon as the output is written.
process.stderr.write("", () => process.exit(code));
