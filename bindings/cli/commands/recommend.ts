import type { Command } from "commander";
import {
  type Goal,
  listProcedures,
  type ProcedureOptions,
  recommend,
  summarisePilot,
  type Within,
} from "../../index.js";
import { type RunnerOptions, withRunner } from "../../node/index.js";
import { badUsage } from "../errors.js";
import { loadObservations } from "../files.js";
import { addObservationFlags, FILES, type FileFlags } from "../flags/files.js";
import { addOutput, type OutputFlags } from "../flags/output.js";
import { DEFAULT_CONFIDENCE, FLAGS, goalFlag } from "../flags/shared.js";
import { publishTable } from "../publish.js";
import type { Terminal } from "../terminal.js";

interface Flags extends FileFlags, RunnerOptions, OutputFlags {
  delta?: number;
  within?: Within;
  confidence?: number;
  n0?: number;
  goal?: Goal;
  seed?: number;
}

const MOST_NAMED = 10;

function asFlags({ procedure, within, delta, confidence, n0, paired }: ProcedureOptions): string {
  const rule = within === undefined ? `--procedure ${procedure} --delta ${delta}` : `--within ${within}`;
  return `${rule} --confidence ${confidence} --n0 ${n0}${paired === false ? " --no-paired" : ""}`;
}

async function recommendFromPilot(terminal: Terminal, paths: string[], flags: Flags): Promise<void> {
  const { within, delta, confidence = DEFAULT_CONFIDENCE, n0, goal, threads, redis, queue } = flags;
  const { seed = Math.floor(Math.random() * 2 ** 32) } = flags;
  if (within === undefined && delta === undefined) throw badUsage("Give `within`, or `delta`.");
  const [observations] = await loadObservations(terminal, paths, flags);
  const { names, warnings, diagnostics, reading } = observations;
  for (const warning of warnings) terminal.warn(warning);
  const { means, variances, problem } = summarisePilot(observations, { goal, forWithin: within !== undefined });
  const isShared = "pairedVariances" in problem;
  const { k, pilotSizes } = problem;
  const noise = problem.noise === "binary" ? "binary" : "residuals";
  const signal = terminal.io.claimInterrupt();
  const candidates = await withRunner({ threads, redis, queue }, (runner) =>
    recommend({
      ...problem,
      ...{ within, delta: delta as number, confidence, n0, seed, runner, signal },
      onProgress: ({ completed, total }) =>
        terminal.showProgress(() => `Calibrating: ${Math.floor((100 * completed) / total)}%`),
    }),
  );
  const table = {
    data: {
      ...{ candidates, names, k, variances, pilotSizes, means, delta, within, confidence, goal, seed, noise },
      ...{ warnings, diagnostics, reading },
    },
    above: [
      `To be right with probability ${confidence} among ${k} alternatives, use:`,
      `  ${asFlags(candidates[0].options)}${goal ? ` --goal ${goal}` : ""}${isShared && candidates[0].options.paired ? " --common-random-numbers" : ""}`,
    ],
    columns: [
      ...["procedure", "ask for", "n0", "basis", "worst-case pcs", "std. error", "expected observations"],
      ...(within === undefined ? [] : ["if all are close"]),
    ],
    rows: candidates.map(({ options, basis, worstCase, expectedObservations }) => [
      options.paired === false ? `${options.procedure} --no-paired` : options.procedure,
      options.confidence,
      options.n0,
      basis,
      Number(worstCase.pcs.toFixed(4)),
      Number(worstCase.pcsStdError.toFixed(4)),
      Math.round(expectedObservations),
      ...(within === undefined ? [] : [Math.round(worstCase.meanObservations)]),
    ]),
    below: [
      '"ask for" is the --confidence to give. "pcs" is the share of simulated runs that were right: for a proven row, it can fall a few standard errors short by chance.',
      ...(within === undefined
        ? []
        : [
            `--no-paired needs independent alternatives${candidates.length > 1 ? "" : ", along with normal or 0/1 outputs"}. ${isShared ? "The paired rule's cost is for a run that shares its seeds or items, as the pilot did." : "The paired rule's cost is for those too: shared seeds or items make it cheaper."}`,
            '"if all are close" is the cost when the best leads all the others by just the margin. Ties cost more. Budget for the larger of the two figures.',
          ]),
      ...(noise === "binary" ||
      within !== undefined ||
      candidates.length === listProcedures().filter(({ recommendable }) => recommendable).length
        ? []
        : [
            "Procedures that do not suit these outputs, or that are slow to calibrate and would not come first, are left out.",
          ]),
      goal || noise === "binary"
        ? within === undefined
          ? `Costs are for the pilot's means${goal ? "" : ", the largest being best"}.`
          : `Expected costs are for true means that could have given the pilot's${goal ? "" : ", the largest being best"}. A short pilot says little of the gaps among the best, so they can be wrong by a factor of three or more.`
        : "Costs are for the hardest means, and take larger as better. With --goal, they are for the pilot's.",
      noise === "binary"
        ? `The pilot's outputs are all 0 or 1, for which ${within === undefined ? "only betting is" : "both rules are"} proven.`
        : `Each was judged on the pilot's own residuals.${within === undefined ? " A calibrated level is Monte Carlo evidence, not a proof." : ""}`,
      `Run on fresh observations, not the pilot's. Alternatives: ${names.slice(0, MOST_NAMED).join(", ")}${k > MOST_NAMED ? ` and ${k - MOST_NAMED} more` : ""}`,
    ],
  };
  publishTable(terminal, table, flags, warnings);
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("rank the procedures by cost for your problem, from pilot runs")
    .argument("<files...>", `${FILES}; at least 5 observations of each`)
    .addOption(FLAGS.within())
    .addOption(FLAGS.delta())
    .addOption(FLAGS.confidence())
    .addOption(Object.assign(FLAGS.n0(), { description: "first-stage size (default: the cheapest of a few)" }))
    .addOption(goalFlag("cost the procedures on the pilot's means, rather than on the hardest"))
    .addOption(FLAGS.paired())
    .addOption(FLAGS.seed())
    .addOption(FLAGS.threads("spread replications over this many threads"))
    .addOption(FLAGS.redis())
    .addOption(FLAGS.queue())
    .action((paths: string[], flags: Flags) => recommendFromPilot(terminal, paths, flags));
  addObservationFlags(command);
  addOutput(command, "select-best recommend pilot.csv --within 0.5 --goal min");
}
