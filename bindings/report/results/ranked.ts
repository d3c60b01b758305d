import { type Column, type ResultModel, tableOf } from "../model.js";
import { footnotesOf, type Ranked, type Ranking, restOf, shownRows } from "../ranking.js";

/** The parts of a model that follow from a ranking and its columns. */
export function rankedParts(
  ranking: Ranking,
  columns: readonly Column<Ranked>[],
): Required<Pick<ResultModel, "tables" | "notes" | "ranked">> {
  const shown = shownRows(ranking);
  return {
    tables: [{ ...tableOf(shown, columns), rest: restOf(ranking, shown) }],
    notes: footnotesOf(ranking),
    ranked: { ranking, columns },
  };
}
