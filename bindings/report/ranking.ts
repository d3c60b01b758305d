// A comparison in the order that people read it in, and the words that go below its table.
import type { Analysed, Compared, Comparison, ComparisonDetails } from "../analysis/types.js";
import type { Diagnostic, DiagnosticCode } from "../diagnostics.js";
import type { Within } from "../options/types.js";
import type { Measure } from "./measure.js";
import type { Metric } from "./metrics.js";
import { percent } from "./rounding.js";
import { STANDINGS, type Standing } from "./standing.js";

/** The rows that a table shows. */
export const MOST_SHOWN = 20;

export interface Ranked extends Compared {
  index: number;
  name: string;
  /** The estimate of `behind`. */
  gap: number;
  standing: Standing;
  /** It was ruled out for a limit, or has not been judged and has a mean beyond one. */
  isOutside?: boolean;
  /** It is what is in use today. */
  isBaseline?: boolean;
}

export interface Ranking extends Analysed {
  /** The leader first, then from the best mean to the worst. */
  rows: Ranked[];
  /** In the order given. */
  byIndex: Ranked[];
  /** What speaks against the intervals, if the result's own warnings do not say so. */
  doubt?: Diagnostic;
  /** Whether the values are times in seconds. */
  isTime?: boolean;
  /** What the means measure. */
  measure?: Measure;
  /** What else was measured. */
  metrics?: Metric[];
  /** The margin that a run was asked for. */
  withinAsked?: Within | undefined;
  /** If there is one, each row's `gap` and `behind` are for how far it is ahead of this. */
  baseline?: Ranked;
  /** Whether each row's `behind` is two one-sided limits, for how far it is behind the best. */
  isOneSided?: boolean;
  /** What the columns mean, if they are not those of a comparison. */
  method?: string;
  /** Further lines below the table. */
  remarks?: readonly string[];
}

export const measureOf = ({ measure, isTime }: Ranking): Measure =>
  isTime ? { name: "time", isTime } : (measure ?? {});

export const hasLimits = ({ metrics = [] }: Ranking): boolean => metrics.some(({ limits }) => limits.length > 0);

/** The first rows, with the baseline. Up to half the room goes to those that break a limit. */
export function shownRows({ rows }: Ranking, most: number = MOST_SHOWN): Ranked[] {
  const [first, ...rest] = rows;
  const outside = rest.filter(({ isOutside }) => isOutside);
  const inside = [first, ...rest.filter(({ isOutside }) => !isOutside)];
  const shown = [...inside.slice(0, Math.max(most - outside.length, Math.ceil(most / 2))), ...outside].slice(0, most);
  const baseline = rows.find(({ isBaseline }) => isBaseline);
  return baseline && !shown.includes(baseline) ? [...shown.slice(0, -1), baseline] : shown;
}

export function rankingOf(
  comparison: Comparison & ComparisonDetails,
  names: readonly string[],
  standings: readonly Standing[],
): Ranking {
  const { leader, alternatives, gaps, goal, confidence, paired, sequential, binary, equalVariances } = comparison;
  const rank = ({ index, count, mean }: Ranked): number =>
    index === leader ? -Infinity : count === 0 ? Infinity : goal === "max" ? -mean : mean;
  const byIndex = alternatives.map((compared, index) => ({
    ...compared,
    index,
    name: names[index],
    gap: gaps[index],
    standing: standings[index],
  }));
  const rows = byIndex.toSorted((a, b) => rank(a) - rank(b) || a.index - b.index);
  return { rows, byIndex, goal, confidence, paired, sequential, binary, equalVariances };
}

/** What the outputs do, by the code of the doubt. */
const FAULTS: Readonly<Record<string, string | undefined>> = {
  "few-values": "take few distinct values",
  skewed: "are skewed",
  outliers: "have outliers",
  dependent: "come in streaks, or change along the way",
  "zero-variance": "have a variance estimate of zero",
} satisfies Partial<Record<DiagnosticCode, string>>;

function tooNarrow({ code, index, rival }: Diagnostic, rows: readonly Ranked[]): string {
  const [name, other] = [index, rival].map((i) => (i === undefined ? undefined : rows[i].name));
  const outputs = name === undefined ? "Some outputs" : `The outputs of ${name}`;
  const subject = other === undefined ? outputs : `The differences between ${name} and ${other}`;
  return `They may be too narrow. ${subject} ${FAULTS[code] ?? "are not normal"}.`;
}

/** What kind of intervals they are. */
function methodOf(ranking: Ranking): string {
  const { rows, byIndex, confidence, binary, equalVariances, sequential, paired, doubt } = ranking;
  const outputs = binary ? "0/1 outputs" : `normal outputs${equalVariances ? " of one variance" : ""}`;
  return [
    `Each column of intervals holds for all alternatives at once, with ${percent(confidence)} confidence, for ${outputs}.`,
    ...(sequential ? ["They allow for stopping when the data looked clear."] : []),
    ...(sequential && rows.some(({ interval }) => interval[1] === Infinity)
      ? ["That takes about ten observations of each."]
      : []),
    ...(paired
      ? [`Each gap is from the observations that it shares with the ${ranking.baseline ? "baseline" : "leader"}.`]
      : []),
    ...(doubt ? [tooNarrow(doubt, byIndex)] : []),
  ].join(" ");
}

/** Counts the rows that are not shown. */
export function restOf({ rows }: Ranking, shown: readonly Ranked[]): string[] {
  const isShown = new Set(shown);
  const rest = new Map<string, number>();
  for (const { standing } of rows.filter((row) => !isShown.has(row))) {
    const words = standing.limit === undefined ? standing.kind : "ruled out by a limit";
    rest.set(words, (rest.get(words) ?? 0) + 1);
  }
  const counts = [...rest].map(([words, count]) => `${count} ${words}`);
  return rest.size > 0 ? [`And ${rows.length - shown.length} more: ${counts.join(", ")}.`] : [];
}

export function footnotesOf(ranking: Ranking): string[] {
  const isClose = ranking.rows
    .slice(1)
    .some(({ behind, standing }) => behind[0] <= 0 && STANDINGS[standing.kind].isOutranked);
  const caveat =
    "An interval that includes 0 is not measured well enough to say how far behind that one is: choosing the best takes fewer observations. It may even be tied with the leader.";
  return [
    ...(isClose && !ranking.method && !hasLimits(ranking) ? [caveat] : []),
    ...(ranking.remarks ?? []),
    ranking.method ?? methodOf(ranking),
  ];
}
