// A comparison in the order and the words that people read it in. It runs in browsers too.
import { compareAmong } from "../analysis/compare.js";
import type { Compared, CompareOptions, Comparison } from "../analysis/types.js";
import { DEFAULT_CONFIDENCE } from "../options/spec.js";
import { percent, rounded } from "./rounding.js";

/** The rows that a table or a chart shows. */
export const MOST_SHOWN = 20;
/** The alternatives that a sentence names. */
const MOST_NAMED = 6;

export interface Ranked extends Compared {
  index: number;
  name: string;
  /** The estimate of `behind`. */
  gap: number;
  /** Its standing, in a word or two. */
  standing: string;
}

export interface Ranking {
  comparison: Comparison;
  /** The leader first, then from the best mean to the worst. */
  rows: Ranked[];
  goal: CompareOptions["goal"];
  confidence: number;
  /** What kind of intervals they are. */
  method: string;
  isDoubted: boolean;
  /** Whether the values are times in seconds. */
  isTime?: boolean;
}

export interface Sheet {
  columns: string[];
  rows: (string | number | boolean | undefined)[][];
}

/** A run names its own `leader`, and gives each alternative's standing. */
export function rankingOf(
  options: CompareOptions,
  names: readonly string[],
  run?: { leader: number; standings: readonly string[] },
): Ranking {
  const { gaps, isBinary, isDoubted, ...comparison } = compareAmong(options, names, run?.leader);
  const { goal, confidence = DEFAULT_CONFIDENCE, paired, sequential } = options;
  const survivors = new Set(comparison.survivors);
  const standingOf = (index: number): string =>
    run?.standings[index] ?? (!survivors.has(index) ? "beaten" : survivors.size === 1 ? "best" : "could be best");
  const rank = ({ index, count, mean }: Ranked): number =>
    index === comparison.leader ? -Infinity : count === 0 ? Infinity : goal === "max" ? -mean : mean;
  const rows = comparison.alternatives
    .map((compared, index) => ({
      ...compared,
      index,
      name: names[index],
      gap: gaps[index],
      standing: standingOf(index),
    }))
    .sort((a, b) => rank(a) - rank(b) || a.index - b.index);
  const method = [
    `Each column of intervals holds for all alternatives at once, with ${percent(confidence)} confidence, for ${isBinary ? "0/1" : "normal"} outputs.`,
    sequential
      ? "They allow for stopping when the data looked clear."
      : "They need the sample sizes to have been fixed beforehand.",
    ...(sequential && rows.some(({ interval }) => interval[1] === Infinity)
      ? ["That takes about ten observations of each."]
      : []),
    ...(paired ? ["Each gap is from the observations that it shares with the leader."] : []),
  ].join(" ");
  return { comparison, rows, goal, confidence, method, isDoubted };
}

/** What a comparison alone lets one claim. */
export function verdictOf({ rows, comparison, confidence, isDoubted }: Ranking): string {
  const survivors = new Set(comparison.survivors);
  const level = isDoubted
    ? `at a nominal ${percent(confidence)} that these outputs may not reach (see the warning)`
    : `with ${percent(confidence)} confidence`;
  if (survivors.size === 1) return `${rows[0].name} is the best, ${level}.`;
  const names = rows.filter(({ index }) => survivors.has(index)).map(({ name }) => name);
  const among = names.length <= MOST_NAMED ? names.join(", ") : `${names.length} of the ${rows.length}`;
  return `${rows[0].name} leads, but that is not settled: the best is one of ${among}, ${level}.`;
}

/** The top rows, with `more` columns after them. */
export function sheetOf(
  { rows, confidence, isTime }: Ranking,
  more?: { columns: string[]; cells(index: number): Sheet["rows"][0] },
): Sheet {
  const [leader] = rows;
  // A share of a mean that may be zero says nothing.
  const base = leader.interval[0] * leader.interval[1] > 0 ? Math.abs(leader.mean) : NaN;
  const cellsOf = (row: Ranked): string[] => {
    if (row.count === 0) return ["", "", "", "", ""];
    const mean = rounded(row.mean, row.interval, isTime);
    if (row === leader || leader.count === 0) return [...mean, "", "", ""];
    const size = Math.max(Math.abs(row.mean), Math.abs(leader.mean));
    const [gap, interval] = rounded(row.gap, row.behind, isTime, size);
    const inPercent = (x: number): number => (100 * x) / base;
    const [share] = rounded(
      inPercent(row.gap),
      [inPercent(row.behind[0]), inPercent(row.behind[1])],
      false,
      inPercent(size),
    );
    return [
      ...mean,
      gap,
      interval,
      base ? `${interval === "no spread" ? Number(Number(share).toPrecision(3)) : share}%` : "",
    ];
  };
  const level = `${percent(confidence)} interval`;
  return {
    columns: [
      "alternative",
      "mean",
      level,
      "behind by",
      `its ${level}`,
      "in percent",
      "count",
      "standing",
      ...(more?.columns ?? []),
    ],
    rows: rows
      .slice(0, MOST_SHOWN)
      .map((row) => [row.name, ...cellsOf(row), row.count, row.standing, ...(more?.cells(row.index) ?? [])]),
  };
}

/** What goes below the table. */
export function footnotesOf({ rows, method }: Ranking): string[] {
  const close = rows
    .slice(1)
    .filter(({ behind, standing }) => behind[0] <= 0 && /^(beaten|eliminated)$/.test(standing));
  const caveat =
    "An interval that includes 0 is not measured well enough to say how far behind that one is: choosing the best takes fewer observations. It may even be tied with the leader.";
  const rest = new Map<string, number>();
  for (const { standing } of rows.slice(MOST_SHOWN)) rest.set(standing, (rest.get(standing) ?? 0) + 1);
  const counts = [...rest].map(([standing, count]) => `${count} ${standing}`);
  return [
    ...(rest.size > 0 ? [`And ${rows.length - MOST_SHOWN} more: ${counts.join(", ")}.`] : []),
    ...(close.length > 0 ? [caveat] : []),
    method,
  ];
}
