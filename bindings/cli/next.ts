import type { Command } from "commander";
import { SelectBestError, show } from "../diagnostics.js";
import type { Goal, Observation, Request } from "../options/types.js";
import { selectionOver, stateAmong } from "../selection/ask-tell.js";
import type { SelectionState } from "../selection/state.js";
import { samplesOf } from "../tables/pilot.js";
import type { Observations } from "../tables/types.js";
import { invalid } from "../validate.js";
import { readingOf } from "../work/reading.js";
import { addConstraintFlag } from "./constraint-flag.js";
import { contradictionOf } from "./contradiction.js";
import { type FileFlags, loadObservations } from "./files.js";
import {
  addObservationFlags,
  addOutput,
  addProcedureFlags,
  type ProcedureFlags,
  procedureOptionsOf,
  toNumber,
} from "./flags.js";
import { outcomeReport } from "./outcome-report.js";
import { addReportFlag, publish, type ReportFlags } from "./report-file.js";

/** Counts the rows that were not taken as measured ahead, and so against the budget. */
function holdRest(state: SelectionState, samples: readonly Observation[][]): void {
  for (const [index, taken] of state.ledger.column("count").entries()) {
    const sample = samples[index];
    state.offered.set(index, sample.length);
    for (let n = taken; n < sample.length; n++) state.hold(index, n, readingOf(sample[n]));
  }
}

/** Feeds the samples to the selection until it ends or they run out. Returns what it then asks for. */
function replay(state: SelectionState, samples: readonly Observation[][], ahead: number | undefined): Request[] {
  const selection = selectionOver(state);
  for (let complete = true; complete && !selection.done; ) {
    for (const request of selection.ask()) {
      const values = samples[request.index].slice(request.from, request.from + request.count);
      complete &&= values.length === request.count;
      selection.tell(request, values);
    }
  }
  if (ahead) holdRest(state, samples);
  return selection.ask({ ahead }).flatMap(({ index, from, count }) => {
    const has = Math.max(from, samples[index].length);
    return from + count > has ? [{ index, from: has, count: from + count - has }] : [];
  });
}

type Flags = ProcedureFlags & FileFlags & ReportFlags & { goal: Goal; objective?: string; ahead?: number };

/** With constraints, each observation is a row of metrics. */
async function read(
  path: string,
  flags: Flags,
): Promise<Observations & { readings: Observation[][]; objective?: string }> {
  const metrics = flags.constraint?.map(({ metric }) => metric) ?? [];
  const valueColumn = flags.objective ?? flags.valueColumn;
  if (metrics.length === 0) {
    const observations = await loadObservations(path, { ...flags, valueColumn });
    return { ...observations, readings: observations.samples };
  }
  const [objective] = [valueColumn ?? []].flat();
  if (objective === undefined) throw invalid("With `constraint`, name the column to select on with `objective`.");
  if (flags.skipMissing || (flags.layout ?? "long") !== "long")
    throw invalid(
      `\`constraint\` needs a row for each observation, with ${show(objective)} and every other metric in it.`,
    );
  const { others, ...observations } = await loadObservations(path, { ...flags, valueColumn: objective }, metrics);
  const readings = observations.samples.map((sample, i) =>
    sample.map((x, r) =>
      Object.fromEntries([[objective, x], ...metrics.map((metric, c) => [metric, others[c][i][r]])]),
    ),
  );
  return { ...observations, readings, objective };
}

async function next(path: string, flags: Flags): Promise<void> {
  const { readings, objective, ...observations } = await read(path, flags);
  const { names, samples } = samplesOf(observations);
  const state = stateAmong({ ...procedureOptionsOf(flags), k: names.length, goal: flags.goal, objective }, names);
  const selection = selectionOver(state);
  let requests: (Request & { name: string })[] = [];
  let infeasible: SelectBestError | undefined;
  try {
    requests = replay(state, readings, flags.ahead).map((request) => ({ name: names[request.index], ...request }));
  } catch (error) {
    if (!(error instanceof SelectBestError && error.code === "infeasible")) throw error;
    infeasible = error;
  }
  const outcome = selection.outcome();
  outcome.warnings.push(...observations.warnings);
  const contradiction = selection.done && contradictionOf(outcome, names, samples, flags.goal);
  if (contradiction) {
    outcome.warnings.push(contradiction);
    if (outcome.guarantee !== "none") outcome.guarantee = "heuristic";
  }
  const unused = samples.reduce((total, sample) => total + sample.length, 0) - outcome.observations;
  const done = selection.done || infeasible !== undefined;
  const report = outcomeReport(
    outcome,
    names,
    {
      done,
      requests,
      unused,
      ...(selection.done && { best: names[outcome.bestIndex] }),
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
  if (infeasible) throw infeasible;
}

export function addNext(program: Command): void {
  const command = program
    .command("next")
    .description("replay observations taken elsewhere, and print the winner or what to measure next")
    .argument("<file>", "observations in CSV, JSON or .xlsx, or - for standard input")
    .action(next);
  addProcedureFlags(command);
  addConstraintFlag(command);
  command.option("--objective <column>", "with --constraint: the column to select on");
  command.option(
    "--ahead <count>",
    "also ask for this many more of each survivor, to measure in fewer batches",
    toNumber,
  );
  addObservationFlags(command);
  addOutput(command, "select-best next results.csv --goal max --delta 0.5 --procedure betting");
  addReportFlag(command);
}
