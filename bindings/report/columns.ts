// The columns of a ranking. Each kind of result lists those that it shows.
import type { Column } from "./model.js";
import type { Ranked, Ranking } from "./ranking.js";
import { hasNoSpread, percent, rounded } from "./rounding.js";
import { wordsFor } from "./standing.js";

export const nameColumn = (heading: string): Column<Ranked> => ({ heading, cell: ({ name }) => name });
export const countColumn = (heading: string): Column<Ranked> => ({ heading, cell: ({ count }) => count });
export const STANDING_COLUMN: Column<Ranked> = { heading: "standing", cell: ({ standing }) => wordsFor(standing) };

/** For people: the mean and the gap, each with its interval and rounded by it. */
export function roundedColumns({ rows, baseline, isOneSided, confidence, isTime }: Ranking): Column<Ranked>[] {
  const leader = baseline ?? rows[0];
  // A share of a mean that may be zero says nothing.
  const base = leader.interval[0] * leader.interval[1] > 0 ? Math.abs(leader.mean) : NaN;
  const sizeOf = ({ mean }: Ranked): number => Math.max(Math.abs(mean), Math.abs(leader.mean));
  const meanOf = (row: Ranked): [string, string] => rounded(row.mean, row.interval, isTime);
  const gapOf = (row: Ranked): [string, string] => rounded(row.gap, row.behind, isTime, sizeOf(row));
  const shareOf = (row: Ranked): string => {
    const [gap, low, high, size] = [row.gap, ...row.behind, sizeOf(row)].map((x) => (100 * x) / base);
    const [share] = rounded(gap, [low, high], false, size);
    return `${hasNoSpread(row.behind, sizeOf(row)) ? Number(Number(share).toPrecision(3)) : share}%`;
  };
  const hasMean = ({ count }: Ranked): boolean => count > 0;
  const hasGap = (row: Ranked): boolean => hasMean(row) && hasMean(leader) && row !== leader;
  const column = (heading: string, applies: typeof hasGap, text: (row: Ranked) => string): Column<Ranked> => ({
    heading,
    cell: (row) => (applies(row) ? text(row) : ""),
    isNumeric: true,
  });
  const level = `${percent(confidence)} interval`;
  return [
    column("mean", hasMean, (row) => meanOf(row)[0]),
    column(level, hasMean, (row) => meanOf(row)[1]),
    column(baseline ? "better by" : "behind by", hasGap, (row) => gapOf(row)[0]),
    column(isOneSided ? `one-sided ${percent(confidence)} limits` : `its ${level}`, hasGap, (row) => gapOf(row)[1]),
    column("in percent", (row) => hasGap(row) && base > 0, shareOf),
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
