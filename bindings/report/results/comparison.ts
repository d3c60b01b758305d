// The result of `compare`.
import type { Interval } from "../../analysis/types.js";
import {
  countColumn,
  finiteColumn,
  INTERVAL_COLUMNS,
  meanColumn,
  nameColumn,
  roundedColumns,
  STANDING_COLUMN,
} from "../columns.js";
import { type Labels, measureFrom } from "../measure.js";
import { type Column, type ResultModel, tableOf } from "../model.js";
import { MOST_SHOWN, type Ranked, type Ranking, rankingOf } from "../ranking.js";
import type { Standing } from "../standing.js";
import { choosing } from "../words.js";
import { rankedParts } from "./ranked.js";
import {
  baselineVerdict,
  comparisonConditions,
  isCloseEnough,
  isDoubted,
  leadSentence,
  limitRemarks,
  type Result,
  rankVerdict,
} from "./verdicts.js";

const [NAME, COUNT] = [nameColumn("alternative"), countColumn("count")];

/** The limits that decide whether it is beaten, and whether it is good enough. */
function behindBest({ leastGaps }: Result, { index, versusBest }: Ranked): Interval {
  return [leastGaps[index], Math.max(leastGaps[index], 0 - versusBest[0])];
}

function withRows(ranking: Ranking, change: (row: Ranked) => Partial<Ranked>): Ranking {
  const byIndex = ranking.byIndex.map((row) => ({ ...row, ...change(row) }));
  return { ...ranking, byIndex, rows: ranking.rows.map(({ index }) => byIndex[index]) };
}

/** For people: each against the best. A winner that is in doubt only leads. */
function againstBest(result: Result, ranking: Ranking): Ranking {
  const shown = withRows(ranking, (row) => ({
    behind: behindBest(result, row),
    ...(row.standing.kind === "best" &&
      (isDoubted(result) || ranking.rows.length === 1) && { standing: { kind: "leader" } }),
  }));
  return { ...shown, isOneSided: true, remarks: limitRemarks(result, ranking) };
}

/** For people: each against the baseline. */
function againstBaseline({ gains = [] }: Result, ranking: Ranking, index: number): Ranking & { baseline: Ranked } {
  const { rows, byIndex } = withRows(ranking, (row) => {
    const [low, high] = row.versusBaseline ?? [0, 0];
    const kind = row.index === index ? "baseline" : low > 0 ? "better" : high < 0 ? "worse" : "not settled";
    return { gap: gains[row.index], behind: [low, high], standing: { kind }, isBaseline: row.index === index };
  });
  return { ...ranking, rows, byIndex, baseline: byIndex[index] };
}

function goodEnoughColumn({ goodEnough }: Result, cell: (isGood: boolean) => string | boolean): Column<Ranked>[] {
  const good = new Set(goodEnough);
  return goodEnough ? [{ heading: "good enough", cell: ({ index }) => cell(good.has(index)) }] : [];
}

function forPeople(result: Result, ranking: Ranking): Omit<ResultModel, "records" | "fields"> {
  const best = againstBest(result, ranking);
  const verdict = rankVerdict(result, ranking);
  const good = goodEnoughColumn(result, (isGood) => isGood || "");
  const k = ranking.rows.length;
  if (result.baseline === undefined || k === 1)
    return {
      verdict: [...verdict, ...leadSentence(ranking)],
      choice: isCloseEnough(result) ? choosing(ranking.rows[0].name) : undefined,
      ...rankedParts(best, [NAME, ...roundedColumns(best), COUNT, STANDING_COLUMN, ...good]),
    };

  // Of two, the baseline's table already says which is best.
  const ranksToo = k > 2 || good.length > 0;
  const first = { ...againstBaseline(result, ranking, result.baseline), ...(ranksToo && { remarks: best.remarks }) };
  const parts = rankedParts(first, [NAME, ...roundedColumns(first), COUNT, STANDING_COLUMN]);
  const gaps = [NAME, ...roundedColumns(best).slice(2), STANDING_COLUMN, ...good];
  const second = { caption: "How far each is behind the best:", ...tableOf(best.rows.slice(0, MOST_SHOWN), gaps) };
  return {
    verdict: [...baselineVerdict(result, first, first.baseline), ...(ranksToo ? verdict : [])],
    ...parts,
    tables: ranksToo ? [...parts.tables, second] : parts.tables,
  };
}

function recordColumns(result: Result): Column<Ranked>[] {
  const { gains } = result;
  const ends = (name: string, of: (row: Ranked) => Interval | undefined): Column<Ranked>[] =>
    ["low", "high"].map((end, n) => finiteColumn(`${name} ${end}`, (row) => of(row)?.[n] ?? NaN));
  return [
    ...[NAME, COUNT, meanColumn("mean"), ...INTERVAL_COLUMNS, STANDING_COLUMN],
    ...ends("behind best", (row) => behindBest(result, row)),
    ...(gains ? [finiteColumn("gain", ({ index }) => gains[index]), ...ends("gain", (row) => row.versusBaseline)] : []),
    ...goodEnoughColumn(result, (isGood) => isGood),
  ];
}

export function comparisonModel(result: Result, names: readonly string[], labels: Labels): ResultModel {
  const { leader, survivors, alternatives, goal, confidence, paired, sequential, warnings, ...more } = result;
  const { gaps, leastGaps, gains, ...rest } = more;
  const standings = names.map((): Standing => ({ kind: "beaten" }));
  for (const i of survivors) standings[i] = { kind: survivors.length === 1 ? "best" : "could be best" };
  const ranking = {
    ...rankingOf(result, names, standings),
    measure: measureFrom(labels, labels.objective, result.binary),
  };
  return {
    ...forPeople(result, ranking),
    conditions: comparisonConditions(result, ranking),
    records: tableOf(ranking.rows, recordColumns(result)),
    fields: {
      ...{ leader, leaderName: names[leader], survivors, survivorNames: survivors.map((i) => names[i]) },
      ...{ goal, confidence, paired, sequential, warnings },
      alternatives: alternatives.map(({ versusBaseline, ...compared }, i) => ({
        ...{ name: names[i], ...compared, gap: gaps[i], leastGap: leastGaps[i] },
        ...{ versusBaseline, gain: gains?.[i] },
      })),
      ...rest,
      baselineName: rest.baseline === undefined ? undefined : names[rest.baseline],
      goodEnoughNames: rest.goodEnough?.map((i) => names[i]),
      names,
    },
  };
}
