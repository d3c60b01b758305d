// What a comparison claims, in words. Each sentence follows from the intervals in the table that it stands above.
import type { Comparison, ComparisonDetails } from "../../analysis/types.js";
import { significant } from "../../diagnostics.js";
import type { Ranked, Ranking } from "../ranking.js";
import { atMost, percent, rounded } from "../rounding.js";

export type Result = Comparison & ComparisonDetails;

/** The alternatives that a sentence names. */
const MOST_NAMED = 6;

export const aloneVerdict = (name: string): string =>
  `${name} is the only alternative, so there is nothing to compare it with.`;

export const isDoubted = ({ diagnostics = [] }: Result): boolean => diagnostics.some(({ doubt }) => doubt);

/** The confidence stands bare only if there is no warning at all. */
function levelOf(result: Result): string {
  const level = percent(result.confidence);
  if (isDoubted(result)) return `at a nominal ${level} that is in doubt (see the warning)`;
  return result.warnings.length > 0 ? `at a nominal ${level}, but see the warning` : `with ${level} confidence`;
}

function listed(chosen: readonly Ranked[], { rows }: Ranking): string {
  return chosen.length <= MOST_NAMED
    ? chosen.map(({ name }) => name).join(", ")
    : `${chosen.length} of the ${rows.length}`;
}

/** Those that are beaten, but that a two-sided test does not tell from the leader. */
function nearlyTied({ leader, survivors }: Result, { rows }: Ranking): Ranked[] {
  return survivors.length > 1 ? [] : rows.filter(({ index, behind }) => index !== leader && behind[0] <= 0);
}

export function bestVerdict(result: Result, ranking: Ranking): string[] {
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
  return [
    `${start}: the best is one of ${listed(left, ranking)}, ${levelOf(result)}.`,
    ...(loss > 0 && loss < Infinity ? [`At worst, ${leader.name} is ${atMost(loss)} behind the best.`] : []),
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
    return [...remarks, `A two-sided test is stricter, and does not rule out a tie with ${listed(close, ranking)}.`];
  const [gap, ends] = rounded(rows[1].gap, rows[1].behind, false, Math.abs(rows[0].mean));
  // A sequential limit is two-sided already, and a baseline's table shows this interval.
  if (rows.length > 2 || result.sequential || result.baseline !== undefined || !Number.isFinite(rows[1].behind[1]))
    return remarks;
  return [...remarks, `The lead of ${gap} has a two-sided ${percent(confidence)} interval of ${ends}.`];
}

export function withinVerdict(result: Result, ranking: Ranking): string[] {
  const { within, margin = 0, goodEnough } = result;
  if (!goodEnough || ranking.rows.length === 1) return [];
  const allowed = typeof within === "string" ? `${within} (${Number(margin.toPrecision(3))})` : significant(margin);
  const isGood = new Set(goodEnough);
  const good = ranking.rows.filter(({ index }) => isGood.has(index));
  if (good.length === 0) return [`None is shown to be within ${allowed} of the best.`];
  return [`Within ${allowed} of the best, ${levelOf(result)}: ${listed(good, ranking)}.`];
}

/** The ranking's rows stand against its baseline. */
export function baselineVerdict(result: Result, ranking: Ranking, { name }: Ranked): string {
  const [better, worse] = ["better", "worse"].map((kind) =>
    ranking.rows.filter(({ standing }) => standing.kind === kind),
  );
  const claim = (rows: readonly Ranked[], word: string): string => {
    const [one, many] = isDoubted(result) ? ["looks", "look"] : ["is", "are"];
    return `${listed(rows, ranking)} ${rows.length > 1 ? many : one} ${word} than ${name}, ${levelOf(result)}.`;
  };
  if (better.length > 0) return claim(better, "better");
  if (worse.length > 0) return `None is shown to be better than ${name}; ${claim(worse, "worse")}`;
  return `It is not settled whether any is better than ${name}, or worse.`;
}
