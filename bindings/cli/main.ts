#!/usr/bin/env node
import { processIo } from "./process-io.js";
import { main } from "./program.js";

const code = await main(process.argv.slice(2), processIo());
// Timers may be left running, so exit as soon as the output is written.
process.stderr.write("", () => process.exit(code));
