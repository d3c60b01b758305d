// What a comparison claims, in words. Each sentence follows from the intervals in the table that it stands above.
import type { Comparison, ComparisonDetails } from "../../analysis/types.js";
import { shareOf } from "../columns.js";
import { gapCells, givenGap, greatestGap, isShare, meanCells, meanName, spoken } from "../measure.js";
import { measureOf, type Ranked, type Ranking } from "../ranking.js";
import { percent } from "../rounding.js";
import { choosing, listed, MOST_NAMED, withProvenConfidence, withUnprovenConfidence } from "../words.js";

export type Result = Comparison & ComparisonDetails;

type Doubtable = Pick<Result, "confidence" | "warnings" | "diagnostics">;

export const aloneVerdict = (name: string): string =>
  `${name} is the only alternative, so there is nothing to compare it with.`;

export const isDoubted = ({ diagnostics = [] }: Doubtable): boolean => diagnostics.some(({ doubt }) => doubt);

export function levelOf(result: Doubtable): string {
  const { confidence, warnings } = result;
  if (isDoubted(result)) return withUnprovenConfidence(confidence, true);
  return withProvenConfidence(confidence, warnings.length > 0);
}

function named(chosen: readonly Ranked[], { rows }: Ranking): string {
  if (chosen.length <= MOST_NAMED) return listed(chosen.map(({ name }) => name));
  return chosen.length === rows.length ? `all ${rows.length}` : `${chosen.length} of the ${rows.length}`;
}

/** A row's gap to another and its interval, for a sentence. */
function gapWords(ranking: Ranking, row: Ranked, base: Ranked): [string, string] {
  const measure = measureOf(ranking);
  const [gap, ends] = gapCells(measure, row.gap, row.behind, Math.max(Math.abs(row.mean), Math.abs(base.mean)));
  return [spoken(measure, gap, true), isShare(measure) ? ends : spoken(measure, ends, true)];
}

/** Such as "Its mean is 12, against 10 for b." */
function meansSentence(ranking: Ranking, row: Ranked, other: Ranked, role: string): string {
  const measure = measureOf(ranking);
  const [own, rival] = [row, other].map(({ mean, interval }) => spoken(measure, meanCells(measure, mean, interval)[0]));
  return `The ${meanName(measure)} is ${own} for ${row.name}, against ${rival} for ${role}.`;
}

export function leadSentence(ranking: Ranking): string[] {
  const [leader, second] = ranking.rows;
  if (!second || second.count === 0) return [];
  const role = ranking.rows.length > 2 ? `the runner-up, ${second.name}` : second.name;
  return [meansSentence(ranking, leader, second, role)];
}

/** Those that are beaten, but that a two-sided test does not tell from the leader. */
function nearlyTied({ leader, survivors }: Result, { rows }: Ranking): Ranked[] {
  return survivors.length > 1 ? [] : rows.filter(({ index, behind }) => index !== leader && behind[0] <= 0);
}

function bestVerdict(result: Result, ranking: Ranking): string[] {
  const [leader, second] = ranking.rows;
  if (!second) return [aloneVerdict(leader.name)];
  const left = ranking.rows.filter(({ standing }) => standing.kind !== "beaten");
  if (left.length === 1) {
    const is = isDoubted(result) ? "looks" : "is the";
    const tie = nearlyTied(result, ranking).length > 0 ? " or tied for best" : "";
    return [`${left[0].name} ${is} best${tie}, ${levelOf(result)}.`];
  }
  const start =
    second.gap === 0
      ? `${leader.name} is level with ${second.name}, and it is not settled`
      : `${leader.name} leads, but that is not settled`;
  const loss = -leader.versusBest[0];
  const k = ranking.rows.length;
  const names = left.map(({ name }) => name);
  const among = left.length <= MOST_NAMED ? listed(names, "or") : `among ${left.length} of the ${k}`;
  return [
    left.length === k
      ? `${start}: ${k === 2 ? "either" : `any of the ${k}`} could be the best.`
      : `${start}: the best is ${among}, ${levelOf(result)}.`,
    ...(loss > 0 && loss < Infinity
      ? [`At worst, ${leader.name} is ${greatestGap(measureOf(ranking), loss)} behind the best, ${levelOf(result)}.`]
      : []),
  ];
}

/** How to read the one-sided limits, and what the usual two-sided interval adds. */
export function limitRemarks(result: Result, ranking: Ranking): string[] {
  const { rows, confidence } = ranking;
  if (rows.length === 1) return [];
  const remarks = [
    `The limits are the least and the most that each can be behind the best. Each holds by itself with ${percent(confidence)} confidence. An alternative is beaten if its least is above 0.`,
  ];
  const close = nearlyTied(result, ranking);
  if (close.length > 0)
    return [...remarks, `A two-sided test is stricter, and does not rule out a tie with ${named(close, ranking)}.`];
  const [gap, ends] = gapWords(ranking, rows[1], rows[0]);
  // A sequential limit is two-sided already, and a baseline's table shows this interval.
  if (rows.length > 2 || result.sequential || result.baseline !== undefined || !Number.isFinite(rows[1].behind[1]))
    return remarks;
  return [...remarks, `The lead of ${gap} has a two-sided ${percent(confidence)} interval of ${ends}.`];
}

function withinVerdict(result: Result, ranking: Ranking): string[] {
  const { within, margin = 0, goodEnough } = result;
  if (!goodEnough || ranking.rows.length === 1) return [];
  const measure = measureOf(ranking);
  const allowed =
    typeof within === "string"
      ? `${within} (${givenGap(measure, Number(margin.toPrecision(3)))})`
      : givenGap(measure, margin);
  const isGood = new Set(goodEnough);
  const good = ranking.rows.filter(({ index }) => isGood.has(index));
  if (good.length === 0) return [`None is shown to be within ${allowed} of the best.`];
  if (!isCloseEnough(result)) return [`Within ${allowed} of the best, ${levelOf(result)}: ${named(good, ranking)}.`];
  const [leader, ...others] = good;
  return [
    `${choosing(leader.name)} It is within ${allowed} of the best, ${levelOf(result)}.`,
    ...(others.length > 0 ? [`So ${others.length > 1 ? "are" : "is"} ${named(others, ranking)}.`] : []),
  ];
}

/** Whether `within` settles the choice, though the best is not settled. */
export function isCloseEnough({ goodEnough = [], survivors, leader, baseline }: Result): boolean {
  return survivors.length > 1 && goodEnough.includes(leader) && baseline === undefined;
}

/** Which is best, and which are good enough. */
export function rankVerdict(result: Result, ranking: Ranking): string[] {
  const [best, within] = [bestVerdict(result, ranking), withinVerdict(result, ranking)];
  return isCloseEnough(result) ? [...within, best[0]] : [...best, ...within];
}

function gainSentences(ranking: Ranking, row: Ranked, baseline: Ranked): string[] {
  const [gain, ends] = gapWords(ranking, row, baseline);
  const share = shareOf(row, baseline);
  const interval = / to /.test(ends) ? ` (${percent(ranking.confidence)} interval: ${ends})` : "";
  return [
    meansSentence(ranking, row, baseline, `the baseline, ${baseline.name}`),
    ...(row.gap > 0
      ? [`The observed gain is ${gain}${interval}${share ? `, or ${share} of the baseline's mean` : ""}.`]
      : []),
  ];
}

/** The ranking's rows stand against its baseline. */
export function baselineVerdict(result: Result, ranking: Ranking, baseline: Ranked): string[] {
  const { name } = baseline;
  const [better, worse] = ["better", "worse"].map((kind) =>
    ranking.rows.filter(({ standing }) => standing.kind === kind),
  );
  const claim = (rows: readonly Ranked[], word: string): string => {
    const [one, many] = isDoubted(result) ? ["looks", "look"] : ["is", "are"];
    return `${named(rows, ranking)} ${rows.length > 1 ? many : one} ${word} than ${name}, ${levelOf(result)}.`;
  };
  const [challenger] = better.length > 0 ? better : ranking.rows.filter((row) => row !== baseline);
  const gain = challenger.count > 0 && baseline.count > 0 ? gainSentences(ranking, challenger, baseline) : [];
  if (better.length > 0) return [claim(better, "better"), ...gain];
  if (worse.length > 0) return [`None is shown to be better than ${name}; ${claim(worse, "worse")}`, ...gain];
  return [`It is not settled whether any is better than ${name}, or worse.`, ...gain];
}

/** What to do about a verdict that is open, and what would spoil one. */
export function comparisonConditions(result: Result, { rows }: Ranking): string[] {
  const { survivors, sequential, goodEnough } = result;
  if (rows.length === 1) return [];
  const orMargin = goodEnough ? "" : ", or say how close to the best is good enough (--within)";
  const isOpen = survivors.length > 1 && !goodEnough?.length && !result.gate;
  return [
    ...(isOpen ? [`To settle which is best, collect more observations${orMargin}.`] : []),
    ...(sequential
      ? []
      : [
          "The confidence holds only if the sample sizes were fixed beforehand. If you look at the data as they come in, and stop when they seem clear, use --sequential.",
        ]),
  ];
}
