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
  const estimates = screeningOf(observations, goal, confidence);
  const survivors = estimates.flatMap(({ survives }, i) => (survives ? [i] : []));
  const survivorNames = survivors.map((i) => names[i]);
  const constant = estimates.filter(({ variance }) => variance === 0);
  const warnings =
    constant.length > 0
      ? [`The variance estimate is zero for ${constant.length} alternatives, so the confidence may not hold.`]
      : [];
  print(
    {
      json: { survivors, survivorNames, goal, confidence, names, estimates, warnings },
      above: [
        `${survivors.length} of ${names.length} could still be the best: ${survivorNames.join(", ")}`,
        `Confidence: ${confidence} that the best is among them (proven, for independent normal outputs).`,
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
    .argument("<file>", "a CSV of observations, or - for standard input")
    .addOption(goalFlag().makeOptionMandatory())
    .addOption(FLAGS.confidence())
    .action(screenFile);
  addObservationFlags(command);
  addOutput(command, "select-best screen results.csv --goal min");
}
