// npm run bench [-- SECTION [PROCEDURE…]]. Run it while the machine is otherwise idle.

import { cpus } from "node:os";
import { betting, versus } from "./betting.js";
import { comparing } from "./compare.js";
import { budgets, constraints } from "./constraints.js";
import { doubts } from "./doubts.js";
import { duel, duelEnding, duelGate } from "./duel.js";
import { ending } from "./ending.js";
import { files } from "./files.js";
import { firstRelease } from "./first-release.js";
import { lookahead } from "./lookahead.js";
import { constants, planning, startup } from "./planning.js";
import { exec } from "./programs.js";
import { race, recommendations } from "./recommendations.js";
import { queue, threads } from "./runners.js";
import { memory, scale } from "./scale.js";
import { duelSpeed, native, simulator, throughput } from "./throughput.js";
import { fastest, timingGates } from "./timing.js";

/** @type {Record<string, (only: string[]) => Promise<void>>} */
const SECTIONS = {
  throughput,
  "duel-speed": duelSpeed,
  native,
  simulator,
  "first-release": firstRelease,
  constants,
  planning,
  compare: comparing,
  startup,
  scale,
  memory,
  threads,
  lookahead,
  queue,
  exec,
  fastest,
  "timing-gates": timingGates,
  files,
  constraints,
  budgets,
  recommendations,
  race,
  betting,
  versus,
  ending,
  doubts,
  duel,
  "duel-ending": duelEnding,
  gate: duelGate,
};
/** These take long, so they run only when named. */
const USUAL = Object.keys(SECTIONS).filter(
  (name) =>
    ![
      "fastest",
      "timing-gates",
      "files",
      "lookahead",
      "constraints",
      "budgets",
      "recommendations",
      "race",
      "betting",
      "versus",
      "ending",
      "doubts",
      "duel",
      "duel-ending",
      "gate",
    ].includes(name),
);
const [section, ...rest] = process.argv.slice(2);
if (section && !(section in SECTIONS)) {
  console.error(`There is no section "${section}". The sections are ${Object.keys(SECTIONS).join(", ")}.`);
  process.exit(2);
}
console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.version}`);
for (const name of section ? [section] : USUAL) await SECTIONS[name](rest);
