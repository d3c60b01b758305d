// The result of `compare`.
import type { Comparison, ComparisonDetails } from "../../analysis/types.js";
import { countColumn, INTERVAL_COLUMNS, meanColumn, nameColumn, roundedColumns, STANDING_COLUMN } from "../columns.js";
import { type ResultModel, tableOf } from "../model.js";
import { type Ranking, rankingOf } from "../ranking.js";
import { percent } from "../rounding.js";
import { STANDINGS, type Standing } from "../standing.js";
import { rankedParts } from "./ranked.js";

/** The alternatives that a sentence names. */
const MOST_NAMED = 6;

function verdictOf({ rows, confidence }: Ranking, isDoubted: boolean): string {
  const level = isDoubted
    ? `at a nominal ${percent(confidence)} that these outputs may not reach (see the warning)`
    : `with ${percent(confidence)} confidence`;
  const names = rows.filter(({ standing }) => !STANDINGS[standing.kind].isOut).map(({ name }) => name);
  if (names.length === 1) return `${rows[0].name} is the best, ${level}.`;
  const among = names.length <= MOST_NAMED ? names.join(", ") : `${names.length} of the ${rows.length}`;
  return `${rows[0].name} leads, but that is not settled: the best is one of ${among}, ${level}.`;
}

export function comparisonModel(comparison: Comparison & ComparisonDetails, names: readonly string[]): ResultModel {
  const { leader, survivors, alternatives, goal, confidence, paired, sequential, warnings, gaps, ...rest } = comparison;
  const standings = names.map((): Standing => ({ kind: "beaten" }));
  for (const i of survivors) standings[i] = { kind: survivors.length === 1 ? "best" : "could be best" };
  const ranking = rankingOf(comparison, names, standings);
  const [name, count] = [nameColumn("alternative"), countColumn("count")];
  return {
    verdict: [verdictOf(ranking, rest.diagnostics?.some(({ doubt }) => doubt) ?? false)],
    ...rankedParts(ranking, [name, ...roundedColumns(ranking), count, STANDING_COLUMN]),
    records: tableOf(ranking.rows, [name, count, meanColumn("mean"), ...INTERVAL_COLUMNS, STANDING_COLUMN]),
    fields: {
      ...{ leader, leaderName: names[leader], survivors, survivorNames: survivors.map((i) => names[i]) },
      ...{ goal, confidence, paired, sequential, warnings },
      alternatives: alternatives.map((compared, i) => ({ name: names[i], ...compared, gap: gaps[i] })),
      ...rest,
      names,
    },
  };
}
