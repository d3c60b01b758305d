// A selection's result, or its standings.
import { compareChecked } from "../../analysis/compare.js";
import { checkData } from "../../analysis/data.js";
import { limitOf } from "../../options/constraints.js";
import type { Outcome } from "../../options/types.js";
import { countColumn, INTERVAL_COLUMNS, meanColumn, nameColumn, roundedColumns, STANDING_COLUMN } from "../columns.js";
import { type Labels, meanCells, meanName, measureFrom, spoken } from "../measure.js";
import { metricsOf } from "../metrics.js";
import { type Column, type ResultModel, tableOf } from "../model.js";
import { measureOf, type Ranked, type Ranking, rankingOf } from "../ranking.js";
import { percent } from "../rounding.js";
import { type Standing, wordsFor } from "../standing.js";
import type { ReportedOutcome } from "../types.js";
import { choiceOf, claimOf, conditionsOf, levelOf } from "./claim.js";
import {
  baselineSentences,
  couldLeadColumn,
  duelColumns,
  duelRanking,
  duelStandings,
  promiseOf,
  savingOf,
} from "./duel.js";
import { gateStandings } from "./gate.js";
import {
  againstLimits,
  brokenColumn,
  limitConditions,
  limitSentences,
  limitsBrokenBy,
  metricColumns,
  readingsOf,
} from "./limits.js";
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
export function rankingOfRun(outcome: ReportedOutcome, names: readonly string[], labels: Labels = {}): Ranking {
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
  const ranking = isDuel
    ? duelRanking(
        outcome,
        rankingOf(comparison, names, gateStandings(outcome, duelStandings(outcome, standingsOf(outcome)))),
      )
    : { ...rankingOf(comparison, names, standingsOf(outcome)), doubt };
  const measure = measureFrom(labels, labels.objective, ranking.binary);
  return againstLimits(outcome, { ...ranking, measure, metrics: metricsOf(outcome, labels, confidence) });
}

export function tallyColumn({ estimates }: Outcome, heading: "failures" | "retried"): Column<Ranked>[] {
  const isKept = estimates.some((estimate) => estimate[heading] !== undefined);
  return isKept ? [{ heading, cell: ({ index }) => estimates[index][heading] }] : [];
}

/** Those that only some runs have, unrounded. */
export function extraColumns(outcome: Outcome): Column<Ranked>[] {
  const { estimates } = outcome;
  const metrics = [...new Set(estimates.flatMap((estimate) => Object.keys(estimate.metrics ?? {})))];
  return [
    ...tallyColumn(outcome, "failures"),
    ...metrics.map(
      (heading): Column<Ranked> => ({ heading, cell: ({ index }) => estimates[index].metrics?.[heading] }),
    ),
    ...tallyColumn(outcome, "retried"),
  ];
}

/** It leaves out what depends on where the run took place, or on whether it was resumed. */
export function fieldsOfRun(outcome: ReportedOutcome & { source?: string }, ranking: Ranking): object {
  const { samples, paired, source, course, ...fields } = outcome;
  const { byIndex, confidence } = ranking;
  const { constraints } = outcome;
  return {
    ...Object.fromEntries(FIRST_FIELDS.map((name) => [name, undefined])),
    ...fields,
    bestName: outcome.selected.length > 0 ? byIndex[outcome.bestIndex].name : undefined,
    names: byIndex.map(({ name }) => name),
    estimates: byIndex.map(({ name, index, count, interval, behind, versusBest, gap }) => ({
      name,
      ...outcome.estimates[index],
      ...(count > 0 && (outcome.within === undefined ? { interval, behind, versusBest, gap } : { interval })),
      breaks:
        constraints &&
        limitsBrokenBy(ranking, index)
          .map((limit) => constraints.indexOf(limit))
          .sort((a, b) => a - b),
    })),
    intervalConfidence: confidence,
  };
}

function meanSentence(ranking: Ranking): string {
  const [{ mean, interval }, measure] = [ranking.rows[0], measureOf(ranking)];
  const [value, ends] = meanCells(measure, mean, interval).map((cell) => spoken(measure, cell));
  const isBounded = interval[0] < interval[1] && interval.every(Number.isFinite) && / to /.test(ends);
  return `Its ${meanName(measure)} is ${value}${isBounded ? ` (${percent(ranking.confidence)} interval: ${ends})` : ""}.`;
}

/** The choice, how close it is to the best and how sure that is; then its gain, its figures and its limits. */
export function verdictOf(outcome: Outcome, ranking: Ranking): string[] {
  const { selected, observations, within, constraints = [] } = outcome;
  const [names, [first], measure] = [ranking.byIndex.map(({ name }) => name), ranking.rows, measureOf(ranking)];
  if (observations === 0 && names.length > 1) return ["Nothing has been observed yet."];
  if (selected.length === 0)
    return [
      `No alternative meets the ${constraints.length > 1 ? "limits" : "limit"} by more than the tolerance, ${levelOf(outcome)}.`,
      `The nearest is ${first.name}. On average, its ${readingsOf(ranking, first.index)}.`,
      "Loosen a limit, or try other alternatives.",
    ];
  return [
    `${choiceOf(outcome, names)} ${within === undefined ? claimOf(outcome, measure) : promiseOf(outcome, measure)}`,
    ...baselineSentences(outcome, ranking),
    ...(selected.length === 1 && first.count > 0 ? [meanSentence(ranking)] : []),
    ...limitSentences(ranking),
  ];
}

function costOf(outcome: Outcome): string {
  const { observations, unusedObservations } = outcome;
  const ahead = unusedObservations ? `, and ${unusedObservations} made ahead that were not needed` : "";
  return `Observations: ${observations}${ahead}${savingOf(outcome)}`;
}

export function outcomeModel(outcome: ReportedOutcome, names: readonly string[], labels: Labels): ResultModel {
  const { estimates, status, seed } = outcome;
  const ranking = rankingOfRun(outcome, names, labels);
  const [name, count] = [nameColumn("alternative"), countColumn("count")];
  const isDuel = outcome.within !== undefined;
  const parts = rankedParts(ranking, [
    name,
    ...(isDuel ? duelColumns(outcome, ranking) : roundedColumns(ranking).slice(0, outcome.constraints ? 3 : undefined)),
    ...[...metricColumns(ranking), count, STANDING_COLUMN],
    ...[...tallyColumn(outcome, "failures"), ...tallyColumn(outcome, "retried")],
  ]);
  // The CSV calls the leader at a budget "selected".
  const standingOf = ({ standing }: Ranked): string =>
    standing.kind === "leader" && status === "budget" ? "selected" : wordsFor(standing);
  return {
    verdict: verdictOf(outcome, ranking),
    choice: outcome.observations > 0 && outcome.selected.length > 0 ? choiceOf(outcome, names) : undefined,
    conditions: [...conditionsOf(outcome, names, measureOf(ranking), ranking.binary), ...limitConditions(ranking)],
    ...parts,
    notes: [...parts.notes, costOf(outcome), ...(seed === undefined ? [] : [`Seed: ${seed}`])],
    records: tableOf(ranking.byIndex, [
      ...[name, count, meanColumn("mean")],
      { heading: "variance", cell: (row) => (row.count > 1 ? estimates[row.index].variance : undefined) },
      { heading: "standing", cell: standingOf },
      { heading: "eliminated at", cell: ({ index }) => estimates[index].eliminatedAt },
      ...extraColumns(outcome),
      ...(isDuel ? [...INTERVAL_COLUMNS.slice(0, 3), couldLeadColumn(outcome)] : INTERVAL_COLUMNS),
      ...brokenColumn(ranking),
    ]),
    fields: fieldsOfRun(outcome, ranking),
  };
}
