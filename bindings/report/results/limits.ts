// What limits add to a run's report: the order of its rows, the limits that each breaks, and sentences.
import { limitOf } from "../../options/constraints.js";
import type { Constraint, Outcome } from "../../options/types.js";
import { exactCell, isShare, meanName, spoken, titled } from "../measure.js";
import { boundText, brokenBy, excessOf, limitValue, type Metric, metricCell } from "../metrics.js";
import type { Column } from "../model.js";
import { measureOf, type Ranked, type Ranking } from "../ranking.js";
import { counted, joined, listed } from "../words.js";

const limited = ({ metrics = [] }: Ranking): Metric[] => metrics.filter(({ limits }) => limits.length > 0);

/** The limits that a row's observed means are beyond. */
export const limitsBrokenBy = (ranking: Ranking, index: number): Constraint[] =>
  limited(ranking).flatMap((metric) => brokenBy(metric, index));

/** Its metric names a limit, unless that has two. */
function brokenNames(ranking: Ranking, index: number): string[] {
  return limited(ranking).flatMap((metric) => {
    const { measure, limits } = metric;
    return brokenBy(metric, index).map((limit) =>
      limits.length > 1 ? `${measure.name} ${boundText(measure, limit)}` : measure.name,
    );
  });
}

/** In tolerances, at the limit where it does worst. */
function worstExcess(ranking: Ranking, { index }: Ranked): number {
  const excesses = limited(ranking).flatMap(({ limits, means }) =>
    limits.map((limit) => excessOf(limit, means[index] ?? NaN)),
  );
  return Math.max(...excesses);
}

/** Whether a row's mean of the objective is better than that of the first. */
function tempts({ rows: [first], goal }: Ranking, { count, mean }: Ranked): boolean {
  return count > 0 && (goal === "max" ? mean > first.mean : mean < first.mean);
}

/** Those that meet the limits come first. Then come those that beat the winner but for a limit, the nearest first. */
export function againstLimits({ estimates, constraints, selected }: Outcome, ranking: Ranking): Ranking {
  if (!constraints) return ranking;
  const byIndex = ranking.byIndex.map((row): Ranked => {
    const { feasible, violated = 0 } = estimates[row.index];
    const names = brokenNames(ranking, row.index);
    if (feasible || (feasible === undefined && names.length === 0)) return row;
    const broken = joined(names);
    const words =
      feasible === undefined
        ? `${row.standing.kind}, may break ${broken}`
        : broken
          ? `breaks ${broken}`
          : `borderline on ${constraints[violated].metric}`;
    return { ...row, isOutside: true, standing: { ...row.standing, words } };
  });
  const [first, ...rest] = ranking.rows.map(({ index }) => byIndex[index]);
  const groupOf = (row: Ranked): number => (!row.isOutside ? 0 : selected.length > 0 && tempts(ranking, row) ? 1 : 2);
  const byNearness = (a: Ranked, b: Ranked): number =>
    a.isOutside ? worstExcess(ranking, a) - worstExcess(ranking, b) : 0;
  return { ...ranking, byIndex, rows: [first, ...rest.sort((a, b) => groupOf(a) - groupOf(b) || byNearness(a, b))] };
}

export function metricColumns({ metrics = [] }: Ranking): Column<Ranked>[] {
  return metrics.map((metric, n) => {
    const { measure, limits } = metric;
    return {
      heading: [titled(measure.name, measure), ...limits.map((limit) => boundText(measure, limit))].join(" "),
      cell: ({ index }) => metricCell(metric, index),
      isAlarming: ({ index }) => brokenBy(metric, index).length > 0,
      isNumeric: true,
      ...(limits.length === 0 && { spare: n === 0 ? 0.5 : 5 + n }),
    };
  });
}

/** For programs. */
export function brokenColumn(ranking: Ranking): Column<Ranked>[] {
  const cell = ({ index }: Ranked): string => limitsBrokenBy(ranking, index).map(limitOf).join(" and ");
  return limited(ranking).length > 0 ? [{ heading: "breaks", cell }] : [];
}

/** Such as "wait is 5.75 min (limit 10 min)". */
function readingOf(metric: Metric, index: number): string {
  const { measure, limits } = metric;
  const bounds = limits.map(
    (limit) =>
      `${limit.atMost === undefined ? "minimum" : "limit"} ${spoken(measure, exactCell(measure, limitValue(limit)))}`,
  );
  return `${measure.name} is ${spoken(measure, metricCell(metric, index))} (${bounds.join(", ")})`;
}

/** How a row stands to every limit. */
export const readingsOf = (ranking: Ranking, index: number): string =>
  listed(limited(ranking).map((metric) => readingOf(metric, index)));

/** How the first row stands to the limits, and why none with a better mean was chosen. */
export function limitSentences(ranking: Ranking): string[] {
  const [first] = ranking.rows;
  if (limited(ranking).length === 0 || first.count === 0) return [];
  const isOver = !first.isOutside && limitsBrokenBy(ranking, first.index).length > 0;
  const own = `On average, its ${readingsOf(ranking, first.index)}.${isOver ? " That counts as met, within the tolerance." : ""}`;
  const better = ranking.rows.filter((row) => tempts(ranking, row));
  const outside = better.filter(({ isOutside }) => isOutside);
  if (outside.length === 0 || first.isOutside) return [own];
  const [nearest] = outside;
  const measure = measureOf(ranking);
  const mean = `a ${ranking.goal === "max" ? "higher" : "lower"} ${meanName(measure)}`;
  const broken = limited(ranking).filter((metric) => brokenBy(metric, nearest.index).length > 0);
  const why =
    broken.length > 0
      ? listed(broken.map((metric) => readingOf(metric, nearest.index)))
      : readingsOf(ranking, nearest.index);
  const areAllOver = outside.every(({ index }) => limitsBrokenBy(ranking, index).length > 0);
  const fault = `${outside.length > 1 ? "break" : "breaks"} a limit${areAllOver ? "" : `, or ${outside.length > 1 ? "are" : "is"} too near one`}`;
  const who =
    better.length === 1
      ? "it"
      : outside.length < better.length
        ? `${outside.length} of them`
        : better.length === 2
          ? "both"
          : "they all";
  const start = `${counted(better.length, "other")} ${better.length > 1 ? "have" : "has"} ${mean}, but ${who} ${fault}.`;
  return [own, `${start} ${outside.length > 1 ? "The nearest" : "That"} is ${nearest.name}, whose ${why}.`];
}

/** What the tolerances mean, and whether a percentage was meant as one. */
export function limitConditions(ranking: Ranking): string[] {
  const metrics = limited(ranking);
  if (metrics.length === 0) return [];
  const zones = metrics.flatMap(({ measure, limits }) =>
    limits.map((limit) => {
      const ends = [-1, 1].map((side) => Number((limitValue(limit) + side * limit.tolerance).toPrecision(12)));
      const [low, high] = ends.map((end) => exactCell(measure, end));
      return `${measure.name} ${spoken(measure, `${isShare(measure) ? low.slice(0, -1) : low} to ${high}`)}`;
    }),
  );
  return [
    `The limits are on means, and each has a tolerance. Within it, an alternative may be judged either way: ${listed(zones)}. If that is too loose, give a smaller tolerance.`,
  ];
}
