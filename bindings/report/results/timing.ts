// An outcome whose observations are times in seconds.
import type { Estimate } from "../../options/types.js";
import { partsOfWithin } from "../../options/within.js";
import { countColumn, INTERVAL_COLUMNS, meanColumn, nameColumn, STANDING_COLUMN } from "../columns.js";
import type { Labels } from "../measure.js";
import { type ResultModel, tableOf } from "../model.js";
import { measureOf, type Ranked, type Ranking } from "../ranking.js";
import { duration } from "../rounding.js";
import type { ReportedOutcome } from "../types.js";
import { baselineSentences, couldLeadColumn, duelColumns, promiseOf } from "./duel.js";
import { limitConditions, limitSentences, metricColumns } from "./limits.js";
import { extraColumns, fieldsOfRun, rankingOfRun, tallyColumn, verdictOf } from "./outcome.js";
import { rankedParts } from "./ranked.js";

/** `seconds` is how long the whole took. */
export type Timing = Omit<ReportedOutcome, "estimates"> & {
  estimates: (Estimate & { ratio?: number })[];
  seconds: number;
  timed?: string;
};

const METHOD = `A ratio is from the rounds shared with the first row, so it allows for drift; the means do not. If a row is in truth the fastest, "could lead by" is the most by which it can be ahead.`;
const CONDITION =
  "The confidence is for mean times on this machine, if its noise treats all alike. It misses a stall that is too rare to have shown.";

/** Those that have not been beaten outright, and whose times were within the margin of the selected one's. */
function closeRivals({ estimates, bestIndex, withinAsked = 0 }: Timing): number[] {
  const { margin, share } = partsOfWithin(withinAsked);
  const room = margin + share * estimates[bestIndex].mean;
  return estimates.flatMap(({ couldLeadBy = 0, behindBy = 0 }, index) =>
    couldLeadBy > 0 && behindBy <= room ? [index] : [],
  );
}

function headlineOf(timing: Timing, names: readonly string[]): string {
  const { selected, survivors, status } = timing;
  const listed = (indices: readonly number[]): string => indices.map((index) => names[index]).join("; ");
  if (status !== "complete")
    return `Not decided${status === "budget" ? " within the limit" : ""}. Still in the running: ${listed(survivors)}`;
  const [count, close] = [selected.length > 1 ? ` ${selected.length}` : "", closeRivals(timing)];
  return `Fastest${count}: ${listed(selected)}${close.length > 0 ? ` (too close to tell from ${listed(close)})` : ""}`;
}

function verdictOfTimes(timing: Timing, ranking: Ranking, names: readonly string[]): string[] {
  const { selected, status, observations } = timing;
  if (selected.length === 0) return verdictOf(timing, ranking);
  if (observations === 0) return [headlineOf(timing, names), "Nothing has been timed yet."];
  const leaders = `${selected.length > 1 ? "The leaders are" : "The choice so far is"} ${selected.map((i) => names[i]).join("; ")}. `;
  return [
    headlineOf(timing, names),
    `${status === "complete" ? "" : leaders}${promiseOf(timing, measureOf(ranking))}`,
    ...baselineSentences(timing, ranking),
    ...limitSentences(ranking),
  ];
}

export function timingModel(timing: Timing, names: readonly string[], labels: Labels): ResultModel {
  const { estimates, timed = "commands", diagnostics = [], guarantee, observations, seconds, objective } = timing;
  const ranking = { ...rankingOfRun(timing, names, labels), isTime: true, measure: {}, method: METHOD };
  const ratioOf = ({ index }: Ranked): number | undefined => estimates[index].ratio;
  const deviationOf = ({ count, index }: Ranked): number | undefined =>
    count > 1 ? Math.sqrt(estimates[index].variance) : undefined;
  const [name, runs] = [nameColumn(timed === "commands" ? "command" : "function"), countColumn("runs")];
  const [mean, interval, , couldLeadBy] = duelColumns(timing, ranking);
  const parts = rankedParts(ranking, [
    ...[name, mean, interval],
    { heading: "ratio", cell: (row) => ratioOf(row)?.toFixed(2), isNumeric: true },
    ...[couldLeadBy, ...metricColumns(ranking), runs, STANDING_COLUMN],
    ...[...tallyColumn(timing, "failures"), ...tallyColumn(timing, "retried")],
  ]);
  const taken = seconds < 10 ? `${Number(seconds.toPrecision(2))} s` : duration(seconds);
  return {
    verdict: verdictOfTimes(timing, ranking, names),
    conditions: [
      ...(guarantee === "none" ? [] : [CONDITION]),
      ...diagnostics.filter(({ code }) => code === "one-process").map(({ message }) => message),
      ...limitConditions(ranking),
    ],
    ...parts,
    notes: [...parts.notes, `Runs: ${observations}, in ${taken}`],
    records: tableOf(ranking.rows, [
      ...[name, meanColumn("seconds")],
      { heading: "standard deviation", cell: deviationOf },
      { heading: "ratio", cell: ratioOf },
      ...[runs, STANDING_COLUMN, ...INTERVAL_COLUMNS.slice(0, 3), couldLeadColumn(timing)],
      ...extraColumns(timing).filter(({ heading }) => heading !== objective),
    ]),
    fields: fieldsOfRun(timing, ranking),
  };
}
