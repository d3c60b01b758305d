// The objective against each other metric: with its limits, or else with the frontier.
import type { Constraint } from "../../options/types.js";
import { STANDING_COLUMN } from "../columns.js";
import { html, type Markup } from "../markup.js";
import { exactCell, isShare, spoken } from "../measure.js";
import { limitValue, type Metric } from "../metrics.js";
import { measureOf, type Ranked, type Ranking, shownRows } from "../ranking.js";
import { percent } from "../rounding.js";
import { type Axis, axisOf } from "./axis.js";
import { chosenWord, directionOf, down, legendOf, lookOf, meanTitle, plot, point, polyline, tag } from "./plot.js";

const MOST_PLOTS = 6;
const MOST_POINTS = 300;
/** More names than this would cover each other. */
const MOST_TAGGED = 10;

const LOWER_IS_BETTER = /cost|price|time|latency|second|token|wait|delay|error|loss|memory|size|(^|[^a-z])ms$/i;
const HIGHER_IS_BETTER = /accura|score|recall|precision|f1|throughput|profit|revenue|quality|uptime|success/i;

interface Dot {
  row: Ranked;
  x: number;
  /** The objective, negated if lower is better. */
  merit: number;
}

/** By its name; or else, as the direction that has to be given up for a better objective. */
function isLowerBetter(name: string, dots: readonly Dot[]): boolean {
  if (HIGHER_IS_BETTER.test(name) !== LOWER_IS_BETTER.test(name)) return LOWER_IS_BETTER.test(name);
  const centre = dots.reduce((sum, { merit }) => sum + merit, 0) / dots.length;
  return dots.reduce((sum, { x, merit }) => sum + (x - dots[0].x) * (merit - centre), 0) >= 0;
}

/** Those that no other beats on both. */
function frontierOf(dots: readonly Dot[], isLower: boolean): Dot[] {
  const frontier: Dot[] = [];
  for (const dot of dots.toSorted((a, b) => (isLower ? a.x - b.x : b.x - a.x) || b.merit - a.merit))
    if (dot.merit > (frontier.at(-1)?.merit ?? -Infinity)) frontier.push(dot);
  return frontier;
}

function limitMarks({ measure }: Metric, limit: Constraint, x: Axis): Markup {
  const at = x.at(limitValue(limit));
  const [from, to] = limit.atMost === undefined ? [0, at] : [at, 100];
  const label = `limit ${spoken(measure, exactCell(measure, limitValue(limit)))}`;
  return html`<rect class="beyond" x="${from}%" width="${(to - from).toFixed(2)}%" height="100%"/><line class="limit" x1="${at}%" x2="${at}%" y2="100%"/>${tag(label, at, 0, "alarm")}`;
}

/** The first of any that would overlap is kept. */
function apart(dots: readonly Dot[], x: Axis, y: Axis): Dot[] {
  const kept: Dot[] = [];
  const isNear = (a: Dot, b: Dot): boolean =>
    Math.abs(y.at(a.row.mean) - y.at(b.row.mean)) < 8 &&
    Math.abs(x.at(a.x) - x.at(b.x)) < 2.5 * (a.row.name.length + b.row.name.length);
  for (const dot of dots) if (!kept.some((other) => isNear(dot, other))) kept.push(dot);
  return kept;
}

function tradeOff(ranking: Ranking, metric: Metric): Markup[] {
  const { measure, limits, means } = metric;
  const objective = measureOf(ranking);
  const all = ranking.rows.flatMap((row): Dot[] => {
    const x = means[row.index];
    return x === undefined ? [] : [{ row, x, merit: ranking.goal === "max" ? row.mean : -row.mean }];
  });
  if (all.length === 0 || (limits.length === 0 && all.every(({ x }) => x === all[0].x))) return [];
  const isLower = isLowerBetter(measure.name, all);
  const frontier =
    limits.length > 0
      ? []
      : frontierOf(
          all.filter(({ row }) => !row.isOutside),
          isLower,
        );
  const drawn = new Set([...shownRows(ranking, MOST_POINTS), ...frontier.slice(0, MOST_POINTS).map(({ row }) => row)]);
  const dots = all.filter(({ row }) => drawn.has(row));
  const intervals = metric.intervals();
  const [first] = dots;
  const x = axisOf([...dots.map((dot) => dot.x), ...limits.map(limitValue)], { measure, mayBeLog: !isShare(measure) });
  const y = axisOf([...dots.map(({ row }) => row.mean), ...first.row.interval], { measure: objective });
  const bars = dots.toReversed().map(({ row, x: value }) => {
    const [left, right] = (intervals[row.index] ?? [value, value]).map(x.at);
    const [across, up, look] = [x.at(value), down(y, row.mean), lookOf(row, ranking)];
    return html`<g class="whiskers ${look}"><line x1="${left}%" x2="${right}%" y1="${up}%" y2="${up}%"/><line x1="${across}%" x2="${across}%" y1="${down(y, row.interval[0])}%" y2="${down(y, row.interval[1])}%"/></g>`;
  });
  const points = dots
    .toReversed()
    .map(({ row, x: value }) =>
      point(lookOf(row, ranking), x.at(value), down(y, row.mean), `${row.name}: ${STANDING_COLUMN.cell(row)}`),
    );
  const tagged = apart([first, ...frontier.slice(0, MOST_TAGGED), ...(dots.length <= MOST_TAGGED ? dots : [])], x, y);
  const isCrowded = limits.length > 0 && dots.length > MOST_TAGGED && lookOf(first.row, ranking) === "chosen";
  // In a crowd, the winner's name is in the legend, and its tag on the side where none that meets the limits can be.
  const tags = tagged.map(({ row, x: value }) =>
    isCrowded
      ? tag(chosenWord(ranking), x.at(value), down(y, row.mean), "chosen", ranking.goal === "min")
      : tag(row.name, x.at(value), down(y, row.mean), lookOf(row, ranking)),
  );
  const line = polyline(frontier.map(({ row, x: value }) => [x.at(value), down(y, row.mean)]));
  const explained = `The dashed line is the frontier: those that no other beats on both, if ${isLower ? "lower" : "higher"} ${measure.name} is better.`;
  return [
    plot({
      caption: `${objective.name ?? "The objective"} against ${measure.name}`,
      ...{ x, y, xTitle: meanTitle(measure), yTitle: `${meanTitle(objective)}: ${directionOf(ranking)}` },
      marks: html`${limits.map((limit) => limitMarks(metric, limit, x))}${bars}<g class="frontier">${line}</g>${points}${tags}`,
      legend: html`${legendOf(
        dots.map(({ row }) => row),
        ranking,
        isCrowded,
      )}<span>Thin lines are ${percent(ranking.confidence)} intervals.</span> ${limits.length === 0 ? html`<span>${explained}</span>` : ""}`,
    }),
  ];
}

export function tradeOffCharts(ranking: Ranking): Markup[] {
  const { metrics = [] } = ranking;
  return metrics.slice(0, MOST_PLOTS).flatMap((metric) => tradeOff(ranking, metric));
}
