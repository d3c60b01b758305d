import { type Column, type ResultModel, tableOf } from "../model.js";
import { footnotesOf, MOST_SHOWN, type Ranked, type Ranking } from "../ranking.js";

/** The parts of a model that follow from a ranking and its columns. */
export function rankedParts(
  ranking: Ranking,
  columns: readonly Column<Ranked>[],
): Required<Pick<ResultModel, "tables" | "notes" | "ranked">> {
  const table = tableOf(ranking.rows.slice(0, MOST_SHOWN), columns);
  return { tables: [table], notes: footnotesOf(ranking), ranked: { ranking, table } };
}
