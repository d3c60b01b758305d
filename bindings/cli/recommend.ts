import type { Command } from "commander";
import { recommend } from "../evaluation/recommend.js";
import { DEFAULT_CONFIDENCE } from "../options/spec.js";
import type { Goal, ProcedureOptions } from "../options/types.js";
import { pilotOf } from "../tables/pilot.js";
import { seedFrom } from "../validate.js";
import { type FileFlags, loadObservations } from "./files.js";
import { addObservationFlags, addOutput, FLAGS, goalFlag } from "./flags.js";
import { type Format, print } from "./output.js";
import { type RunnerFlags, working } from "./work.js";

interface Flags extends FileFlags, RunnerFlags, Format {
  delta: number;
  confidence?: number;
  n0?: number;
  goal?: Goal;
  seed?: number;
}

function asFlags({ procedure, delta, confidence, n0, paired }: ProcedureOptions): string {
  return `--procedure ${procedure} --delta ${delta} --confidence ${confidence} --n0 ${n0}${paired === false ? " --no-paired" : ""}`;
}

async function recommendFromPilot(path: string, flags: Flags): Promise<void> {
  const { delta, confidence = DEFAULT_CONFIDENCE, n0, goal } = flags;
  const observations = await loadObservations(path, flags);
  const { means, ...pilot } = pilotOf(observations);
  const seed = seedFrom(flags.seed);
  const candidates = await working(flags, undefined, ({ runner, signal, progress }) =>
    recommend({
      ...{ ...pilot, delta, confidence, n0, seed, runner, signal },
      ...(goal && { means, goal }),
      onProgress: ({ completed, total }) =>
        progress.show(() => `Calibrating: ${Math.floor((100 * completed) / total)}%`),
    }),
  );
  print(
    {
      json: { candidates, names: observations.names, ...pilot, means, delta, confidence, goal, seed },
      above: [
        `To be right with probability ${confidence} among ${pilot.k} alternatives, use:`,
        `  ${asFlags(candidates[0].options)}`,
      ],
      table: {
        columns: ["procedure", "ask for", "n0", "basis", "worst-case pcs", "std. error", "expected observations"],
        rows: candidates.map(({ options, basis, worstCase, expectedObservations }) => [
          options.paired === false ? `${options.procedure} --no-paired` : options.procedure,
          options.confidence,
          options.n0,
          basis,
          Number(worstCase.pcs.toFixed(4)),
          Number(worstCase.pcsStdError.toFixed(4)),
          Math.round(expectedObservations),
        ]),
      },
      below: [
        goal
          ? "Costs are for the pilot's means."
          : "Costs are for the hardest means. With --goal, they are for the pilot's.",
        "A calibrated level is Monte Carlo evidence for normal outputs near the pilot's variances, not a proof.",
        `Run on fresh observations, not the pilot's. Alternatives: ${observations.names.join(", ")}`,
      ],
    },
    flags,
  );
}

export function addRecommend(program: Command): void {
  const command = program
    .command("recommend")
    .description("rank the procedures by cost for your problem, from pilot runs")
    .argument("<file>", "a CSV with at least 5 observations of each alternative, or - for standard input")
    .addOption(FLAGS.delta().makeOptionMandatory())
    .addOption(FLAGS.confidence())
    .addOption(Object.assign(FLAGS.n0(), { description: "first-stage size (default: the cheapest of a few)" }))
    .addOption(goalFlag("cost the procedures on the pilot's means, rather than on the hardest"))
    .addOption(FLAGS.seed())
    .addOption(FLAGS.threads("spread replications over this many threads"))
    .addOption(FLAGS.redis())
    .addOption(FLAGS.queue())
    .action(recommendFromPilot);
  addObservationFlags(command);
  addOutput(command, "select-best recommend pilot.csv --delta 0.5 --confidence 0.95 --goal min");
}
