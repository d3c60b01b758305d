// The columns of a ranking. Each kind of result lists those that it shows.
import { gapCells, meanCells, titled } from "./measure.js";
import type { Column } from "./model.js";
import { hasLimits, measureOf, type Ranked, type Ranking } from "./ranking.js";
import { hasNoSpread, percent, rounded } from "./rounding.js";
import { wordsFor } from "./standing.js";

export const nameColumn = (heading: string): Column<Ranked> => ({ heading, cell: ({ name }) => name });
export const countColumn = (heading: string): Column<Ranked> => ({ heading, cell: ({ count }) => count, spare: 2 });
export const STANDING_COLUMN: Column<Ranked> = {
  heading: "standing",
  cell: ({ standing }) => standing.words ?? wordsFor(standing),
};

/** A gap as a percentage of another row's mean. There is none if that mean may be zero. */
export function shareOf({ gap, behind, mean }: Ranked, base: Ranked): string | undefined {
  if (!(base.interval[0] * base.interval[1] > 0)) return undefined;
  const sizeOfMeans = Math.max(Math.abs(mean), Math.abs(base.mean));
  const [share, low, high, size] = [gap, ...behind, sizeOfMeans].map((x) => (100 * x) / Math.abs(base.mean));
  const [text] = rounded(share, [low, high], false, size);
  return `${hasNoSpread(behind, sizeOfMeans) ? Number(Number(text).toPrecision(3)) : text}%`;
}

/** For people: the mean and the gap, each with its interval and rounded by it. */
export function roundedColumns(ranking: Ranking): Column<Ranked>[] {
  const { rows, baseline, isOneSided, confidence } = ranking;
  const [leader, measure] = [baseline ?? rows[0], measureOf(ranking)];
  const meanOf = (row: Ranked): [string, string] => meanCells(measure, row.mean, row.interval);
  const gapOf = (row: Ranked): [string, string] =>
    gapCells(measure, row.gap, row.behind, Math.max(Math.abs(row.mean), Math.abs(leader.mean)));
  const hasMean = ({ count }: Ranked): boolean => count > 0;
  // One that breaks a limit is not in the race, and a gap would make the winner look beaten.
  const hasGap = (row: Ranked): boolean => hasMean(row) && hasMean(leader) && row !== leader && !row.isOutside;
  const column = (
    heading: string,
    applies: typeof hasGap,
    text: (row: Ranked) => string,
    spare = 0,
  ): Column<Ranked> => ({
    ...{ heading, spare },
    cell: (row) => (applies(row) ? text(row) : ""),
    isNumeric: true,
  });
  const level = `${percent(confidence)} interval`;
  const gapHeading = titled(baseline ? "better by" : "behind by", measure, true);
  return [
    column(titled(ranking.measure?.name ?? "mean", measure), hasMean, (row) => meanOf(row)[0]),
    column(level, hasMean, (row) => meanOf(row)[1], 3),
    column(gapHeading, hasGap, (row) => gapOf(row)[0], hasLimits(ranking) ? 1 : 0),
    column(
      isOneSided ? `one-sided ${percent(confidence)} limits` : `its ${level}`,
      hasGap,
      (row) => gapOf(row)[1],
      ranking.sequential ? 3.5 : 1.5,
    ),
    column("in percent", hasGap, (row) => shareOf(row, leader) ?? "", 4),
  ];
}

export function finiteColumn(heading: string, value: (row: Ranked) => number): Column<Ranked> {
  return { heading, cell: (row) => (row.count > 0 && Number.isFinite(value(row)) ? value(row) : undefined) };
}

export const meanColumn = (heading: string): Column<Ranked> => finiteColumn(heading, ({ mean }) => mean);

/** For programs: the same, unrounded. An infinite end is empty. */
export const INTERVAL_COLUMNS: readonly Column<Ranked>[] = [
  finiteColumn("low", ({ interval }) => interval[0]),
  finiteColumn("high", ({ interval }) => interval[1]),
  finiteColumn("behind", ({ gap }) => gap),
  finiteColumn("behind low", ({ behind }) => behind[0]),
  finiteColumn("behind high", ({ behind }) => behind[1]),
];
