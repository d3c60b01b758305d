import type { Command } from "commander";
import { DEFAULT_CONFIDENCE } from "../options/spec.js";
import type { Goal } from "../options/types.js";
import { footnotesOf, rankingOf, sheetOf, verdictOf } from "../report/ranking.js";
import { dataOf } from "../tables/pilot.js";
import { type FileFlags, loadObservations } from "./files.js";
import { addObservationFlags, addOutput, FLAGS, goalFlag } from "./flags.js";
import { addReportFlag, publish, type ReportFlags } from "./report-file.js";

interface Flags extends FileFlags, ReportFlags {
  goal: Goal;
  confidence?: number;
  sequential?: boolean;
}

async function compareFile(path: string, flags: Flags): Promise<void> {
  const { goal, confidence = DEFAULT_CONFIDENCE } = flags;
  const observations = await loadObservations(path, flags);
  const { names, samples, summaries, isPaired: paired, reading } = observations;
  const sequential = flags.sequential ?? observations.isFromRun;
  const ranking = rankingOf({ ...dataOf(observations), goal, confidence, paired, sequential }, names);
  const { leader, survivors, alternatives } = ranking.comparison;
  const warnings = [...observations.warnings, ...ranking.comparison.warnings];
  const verdict = [verdictOf(ranking)];
  const sheet = sheetOf(ranking);
  const finite = (x: number): number | undefined => (Number.isFinite(x) ? x : undefined);
  publish(
    {
      json: {
        ...{ leader, leaderName: names[leader], survivors, survivorNames: survivors.map((i) => names[i]) },
        ...{ goal, confidence, paired, sequential, warnings },
        alternatives: alternatives.map((compared, i) => ({ name: names[i], ...compared })),
      },
      above: verdict,
      table: sheet,
      csv: {
        columns: ["alternative", "count", "mean", "low", "high", "behind", "behind low", "behind high", "standing"],
        rows: ranking.rows.map(({ name, count, mean, interval, gap, behind, standing }) => [
          ...[name, count, mean, ...interval.map(finite), gap, ...behind.map(finite), standing],
        ]),
      },
      below: footnotesOf(ranking),
      warnings,
      page: {
        ...{ verdict, ranking, sheet, warnings, record: { Data: reading } },
        course: summaries ? "The file has only summaries." : samples,
      },
    },
    flags,
  );
}

export function addCompare(program: Command): void {
  const command = program
    .command("compare")
    .description("rank the alternatives, with intervals for how much better each is, from the data in hand")
    .argument("<file>", "observations in CSV, JSON or .xlsx, or - for standard input")
    .addOption(goalFlag().makeOptionMandatory())
    .addOption(FLAGS.confidence())
    .addOption(FLAGS.paired())
    .option("--sequential", "you stopped, or may go on, depending on what the data shows")
    .action(compareFile);
  addObservationFlags(command);
  addOutput(command, "select-best compare results.csv --goal min --report results.html");
  addReportFlag(command);
}
