// A selection's result, or its standings.
import { compareChecked } from "../../analysis/compare.js";
import { checkData } from "../../analysis/data.js";
import { limitOf } from "../../options/constraints.js";
import type { Outcome } from "../../options/types.js";
import { countColumn, INTERVAL_COLUMNS, meanColumn, nameColumn, roundedColumns, STANDING_COLUMN } from "../columns.js";
import { type Column, type ResultModel, tableOf } from "../model.js";
import { type Ranked, type Ranking, rankingOf } from "../ranking.js";
import { readable } from "../rounding.js";
import { type Standing, wordsFor } from "../standing.js";
import type { ReportedOutcome } from "../types.js";
import { claimOf } from "./claim.js";
import { couldLeadColumn, duelColumns, duelRanking, duelStandings, duelVerdict, savingOf } from "./duel.js";
import { gateStandings } from "./gate.js";
import { rankedParts } from "./ranked.js";

/** A selection among many may ask for less confidence than an interval can usefully have. */
const LEAST_LEVEL = 0.8;

/** Pairing takes time in k². */
const MOST_WITH_PAIRED_GAPS = 1000;

/** The released fields of the JSON, in their order. Any others follow them. */
const FIRST_FIELDS = [
  ...["bestName", "seconds", "done", "requests", "unused", "best", "bestIndex", "selected", "survivors", "status"],
  ...["guarantee", "tolerance", "procedure", "goal", "confidence", "delta", "observations", "estimates", "warnings"],
  ...["relativeDelta", "constraints", "unusedObservations", "seed", "names"],
];

function standingsOf({ estimates, survivors, selected, status, constraints }: Outcome): Standing[] {
  const standings = estimates.map(({ dropped, violated }): Standing => {
    if (dropped || !constraints) return { kind: dropped ? "dropped" : "eliminated" };
    return violated === undefined ? { kind: "beaten" } : { kind: "fails", limit: limitOf(constraints[violated]) };
  });
  for (const i of survivors) standings[i] = { kind: "survivor" };
  for (const i of selected) standings[i] = { kind: status === "complete" ? "selected" : "leader" };
  return standings;
}

/** Intervals that allow for the run's stopping, measured from its own leader. */
export function rankingOfRun(outcome: ReportedOutcome, names: readonly string[]): Ranking {
  const { estimates, bestIndex, goal } = outcome;
  // Summaries allow for alternatives that have too few observations for a variance.
  // A duel has gaps of its own, so its table is the same with or without the samples.
  const isDuel = outcome.within !== undefined;
  const samples = !isDuel && outcome.samples?.every((sample) => sample.length > 1) ? outcome.samples : undefined;
  const paired = Boolean(outcome.paired && samples && samples.length <= MOST_WITH_PAIRED_GAPS);
  const summaries = estimates.map(({ count, mean, variance }) => ({ count, mean: mean || 0, variance: variance || 0 }));
  const confidence = Math.max(outcome.confidence, LEAST_LEVEL);
  const data = checkData({ ...(samples ? { samples } : { summaries }), goal, confidence, paired });
  // The run's own summaries give the same bits whether or not it was resumed.
  const comparison = compareChecked({ ...data, summaries, sequential: true }, { leader: bestIndex });
  const doubt = comparison.diagnostics.find(({ code }) => code !== "too-few");
  if (isDuel)
    return duelRanking(
      outcome,
      rankingOf(comparison, names, gateStandings(outcome, duelStandings(outcome, standingsOf(outcome)))),
    );
  return { ...rankingOf(comparison, names, standingsOf(outcome)), doubt };
}

/** Those that only some runs have. */
export function extraColumns({ estimates }: Outcome): Column<Ranked>[] {
  const metrics = [...new Set(estimates.flatMap((estimate) => Object.keys(estimate.metrics ?? {})))];
  const counted = (heading: "failures" | "retried"): Column<Ranked>[] =>
    estimates.some((estimate) => estimate[heading] !== undefined)
      ? [{ heading, cell: ({ index }) => estimates[index][heading] }]
      : [];
  return [
    ...counted("failures"),
    ...metrics.map(
      (heading): Column<Ranked> => ({ heading, cell: ({ index }) => estimates[index].metrics?.[heading] }),
    ),
    ...counted("retried"),
  ];
}

/** A column of numbers, as people see it. */
export function shown({ heading, cell }: Column<Ranked>): Column<Ranked> {
  return { heading, cell: (row) => readable(cell(row)), isNumeric: true };
}

/** It leaves out what depends on where the run took place, or on whether it was resumed. */
export function fieldsOfRun(outcome: ReportedOutcome & { source?: string }, { byIndex, confidence }: Ranking): object {
  const { samples, paired, source, ...fields } = outcome;
  return {
    ...Object.fromEntries(FIRST_FIELDS.map((name) => [name, undefined])),
    ...fields,
    bestName: outcome.selected.length > 0 ? byIndex[outcome.bestIndex].name : undefined,
    names: byIndex.map(({ name }) => name),
    estimates: byIndex.map(({ name, index, count, interval, behind, versusBest, gap }) => ({
      name,
      ...outcome.estimates[index],
      ...(count > 0 && (outcome.within === undefined ? { interval, behind, versusBest, gap } : { interval })),
    })),
    intervalConfidence: confidence,
  };
}

function verdictOf(outcome: Outcome, names: readonly string[]): string[] {
  const { selected, status, observations, bestIndex, unusedObservations } = outcome;
  const chosen = observations > 0 || names.length === 1 ? selected.map((i) => names[i]).join(", ") : "none yet";
  const ahead = unusedObservations ? `, and ${unusedObservations} made ahead that were not needed` : "";
  const cost = `Observations: ${observations}${ahead}${savingOf(outcome)}`;
  if (selected.length === 0) return [`None is feasible. Nearest: ${names[bestIndex]}`, claimOf(outcome), cost];
  if (outcome.within !== undefined) return [...duelVerdict(outcome, names), cost];
  return [`${status === "complete" ? "Best" : "Leader"}: ${chosen}`, claimOf(outcome), cost];
}

export function outcomeModel(outcome: ReportedOutcome, names: readonly string[]): ResultModel {
  const { estimates, status, seed } = outcome;
  const ranking = rankingOfRun(outcome, names);
  const [name, count, extra] = [nameColumn("alternative"), countColumn("count"), extraColumns(outcome)];
  const isDuel = outcome.within !== undefined;
  const figures = isDuel ? duelColumns(outcome, ranking) : roundedColumns(ranking);
  const parts = rankedParts(ranking, [name, ...figures, count, STANDING_COLUMN, ...extra.map(shown)]);
  // The CSV calls the leader at a budget "selected".
  const standingOf = ({ standing }: Ranked): string =>
    standing.kind === "leader" && status === "budget" ? "selected" : wordsFor(standing);
  return {
    verdict: verdictOf(outcome, names),
    ...parts,
    notes: [...parts.notes, ...(seed === undefined ? [] : [`Seed: ${seed}`])],
    records: tableOf(ranking.byIndex, [
      ...[name, count, meanColumn("mean")],
      { heading: "variance", cell: (row) => (row.count > 1 ? estimates[row.index].variance : undefined) },
      { heading: "standing", cell: standingOf },
      { heading: "eliminated at", cell: ({ index }) => estimates[index].eliminatedAt },
      ...extra,
      ...(isDuel ? [...INTERVAL_COLUMNS.slice(0, 3), couldLeadColumn(outcome)] : INTERVAL_COLUMNS),
    ]),
    fields: fieldsOfRun(outcome, ranking),
  };
}
