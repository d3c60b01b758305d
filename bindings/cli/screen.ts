import type { Command } from "commander";
import { DEFAULT_CONFIDENCE } from "../options/spec.js";
import type { Goal } from "../options/types.js";
import { screeningOf } from "../tables/pilot.js";
import { type FileFlags, loadObservations } from "./files.js";
import { addObservationFlags, addOutput, FLAGS, goalFlag } from "./flags.js";
import { type Format, print } from "./output.js";

async function screenFile(
  path: string,
  flags: FileFlags & Format & { goal: Goal; confidence?: number },
): Promise<void> {
  const { goal, confidence = DEFAULT_CONFIDENCE } = flags;
  const observations = await loadObservations(path, flags);
  const { names } = observations;
  const { survivors, estimates, guarantee, warnings } = screeningOf(observations, goal, confidence);
  const survivorNames = survivors.map((i) => names[i]);
  const basis =
    guarantee === "proven"
      ? `proven, for ${observations.isPaired ? "paired" : "independent"} normal outputs`
      : "heuristic: see the warning";
  print(
    {
      json: { survivors, survivorNames, goal, confidence, names, estimates, warnings, guarantee },
      above: [
        `${survivors.length} of ${names.length} could still be the best: ${survivorNames.join(", ")}`,
        `Confidence: ${confidence} that the best is among them (${basis}).`,
      ],
      table: {
        columns: ["alternative", "count", "mean", "variance", "could be best"],
        rows: estimates.map(({ name, count, mean, variance, survives }) => [name, count, mean, variance, survives]),
      },
      warnings,
    },
    flags,
  );
}

export function addScreen(program: Command): void {
  const command = program
    .command("screen")
    .description("list the alternatives that could still be the best, from the data in hand")
    .argument("<file>", "observations in CSV, JSON or .xlsx, or - for standard input")
    .addOption(goalFlag().makeOptionMandatory())
    .addOption(FLAGS.confidence())
    .addOption(FLAGS.paired())
    .action(screenFile);
  addObservationFlags(command);
  addOutput(command, "select-best screen results.csv --goal min");
}
