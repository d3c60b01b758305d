import type { Command } from "commander";
import type { Goal, Request, Selection } from "../options/types.js";
import { selectionAmong } from "../selection/ask-tell.js";
import { samplesOf } from "../tables/pilot.js";
import { contradictionOf } from "./contradiction.js";
import { type FileFlags, loadObservations } from "./files.js";
import { addObservationFlags, addOutput, addProcedureFlags, type ProcedureFlags, procedureOptionsOf } from "./flags.js";
import { outcomeReport } from "./outcome-report.js";
import { addReportFlag, publish, type ReportFlags } from "./report-file.js";

/** Feeds the samples to the selection until it ends or they run out. Returns what it then asks for. */
function replay(selection: Selection, samples: readonly number[][]): Request[] {
  for (let complete = true; complete && !selection.done; ) {
    for (const request of selection.ask()) {
      const values = samples[request.index].slice(request.from, request.from + request.count);
      complete &&= values.length === request.count;
      selection.tell(request, values);
    }
  }
  return selection.ask();
}

async function next(path: string, flags: ProcedureFlags & FileFlags & ReportFlags & { goal: Goal }): Promise<void> {
  const observations = await loadObservations(path, flags);
  const { names, samples } = samplesOf(observations);
  const selection = selectionAmong({ ...procedureOptionsOf(flags), k: names.length, goal: flags.goal }, names);
  const requests = replay(selection, samples).map((request) => ({ name: names[request.index], ...request }));
  const outcome = selection.outcome();
  outcome.warnings.push(...observations.warnings);
  const contradiction = selection.done && contradictionOf(outcome, names, samples, flags.goal);
  if (contradiction) {
    outcome.warnings.push(contradiction);
    if (outcome.guarantee !== "none") outcome.guarantee = "heuristic";
  }
  const unused = samples.reduce((total, sample) => total + sample.length, 0) - outcome.observations;
  const { done } = selection;
  const report = outcomeReport(
    outcome,
    names,
    {
      done,
      requests,
      unused,
      ...(done && { best: names[outcome.bestIndex] }),
    },
    {
      samples: samples.map((sample, i) => sample.slice(0, outcome.estimates[i].count)),
      paired: observations.isPaired,
    },
  );
  const spare = `${unused} observations in the file ${done ? "were not needed" : "have not been asked for; any that are will be used"}.`;
  if (!done) {
    const { procedure, survivors, observations: taken } = outcome;
    const verdict = `Not decided yet by ${procedure}: ${survivors.length} of ${names.length} alternatives are left after ${taken} observations.`;
    report.above = [verdict];
    report.standings = taken > 0 ? report.table : undefined;
    report.csv = undefined;
    report.table = {
      columns: ["alternative", "has", "more"],
      rows: requests.map(({ name, from, count }) => [name, from, count]),
    };
    report.lead = "Take these, add them to the file, and run this again:";
  }
  report.below = [...(done ? (report.below ?? []) : []), ...(unused > 0 ? [spare] : [])];
  if (report.page)
    report.page = { ...report.page, verdict: report.above ?? [], record: { Data: observations.reading } };
  publish(report, flags);
}

export function addNext(program: Command): void {
  const command = program
    .command("next")
    .description("replay observations taken elsewhere, and print the winner or what to measure next")
    .argument("<file>", "observations in CSV, JSON or .xlsx, or - for standard input")
    .action(next);
  addProcedureFlags(command);
  addObservationFlags(command);
  addOutput(command, "select-best next results.csv --goal max --delta 0.5 --procedure betting");
  addReportFlag(command);
}
