// An outcome whose observations are times in seconds.
import { countColumn, INTERVAL_COLUMNS, meanColumn, nameColumn, roundedColumns, STANDING_COLUMN } from "../columns.js";
import { type ResultModel, tableOf } from "../model.js";
import type { Ranked } from "../ranking.js";
import { duration } from "../rounding.js";
import type { ReportedOutcome } from "../types.js";
import { claimOf } from "./claim.js";
import { extraColumns, fieldsOfRun, rankingOfRun, shown } from "./outcome.js";
import { rankedParts } from "./ranked.js";

/** `seconds` is how long the whole took. */
export type Timing = ReportedOutcome & { seconds: number };

export function timingModel(timing: Timing, names: readonly string[]): ResultModel {
  const { estimates, survivors, bestIndex, status, observations, seconds } = timing;
  const ranking = { ...rankingOfRun(timing, names), isTime: true };
  const left = ranking.rows.filter(({ index }) => survivors.includes(index)).map(({ name }) => name);
  const headline =
    status === "complete"
      ? `Fastest: ${names[bestIndex]}`
      : `Not decided${status === "budget" ? " within the limit" : ""}. Still in the running: ${left.join("; ")}`;
  const ratioOf = ({ count, mean }: Ranked): number | undefined =>
    count > 0 ? mean / estimates[bestIndex].mean : undefined;
  const deviationOf = ({ count, index }: Ranked): number | undefined =>
    count > 1 ? Math.sqrt(estimates[index].variance) : undefined;
  const [name, runs] = [nameColumn("command"), countColumn("runs")];
  return {
    verdict: [headline, claimOf(timing), `Runs: ${observations}, in ${duration(Math.max(1, seconds))}`],
    ...rankedParts(ranking, [
      ...[name, ...roundedColumns(ranking)],
      { heading: "ratio", cell: (row) => ratioOf(row)?.toFixed(2), isNumeric: true },
      ...[runs, STANDING_COLUMN, ...extraColumns(timing).map(shown)],
    ]),
    records: tableOf(ranking.rows, [
      ...[name, meanColumn("seconds")],
      { heading: "standard deviation", cell: deviationOf },
      { heading: "ratio", cell: ratioOf },
      ...[runs, STANDING_COLUMN, ...INTERVAL_COLUMNS],
    ]),
    fields: fieldsOfRun(timing, ranking),
  };
}
