// The course of a run: how its margin narrowed, or else how its means settled.
import type { Progress } from "../../options/types.js";
import { html, type Markup } from "../markup.js";
import { type Measure, meanName, titled } from "../measure.js";
import { measureOf, type Ranking } from "../ranking.js";
import { axisOf } from "./axis.js";
import { down, lineLegend, meanTitle, plot, point, polyline, tag } from "./plot.js";

const MOST_POINTS = 200;
const MOST_MEANS = 5;

/** Some of a sample's running means, as [count, mean]. The first few are too wild to share an axis with the rest. */
function runningMeans(sample: ArrayLike<number>): [number, number][] {
  const every = Math.ceil(sample.length / MOST_POINTS);
  const first = Math.min(9, Math.max(2, sample.length >> 2));
  let sum = 0;
  return Array.from(sample).flatMap((x, r): [number, number][] => {
    sum += x;
    const isKept = r + 1 === sample.length || (r >= first && r % every === 0);
    return isKept ? [[r + 1, sum / (r + 1)]] : [];
  });
}

function meansChart(ranking: Ranking, samples: readonly ArrayLike<number>[]): Markup[] {
  const measure = measureOf(ranking);
  const rows = ranking.rows.filter(({ isOutside }, n) => n === 0 || !isOutside).slice(0, MOST_MEANS);
  const lines = rows
    .map(({ name, index }) => ({ name, points: runningMeans(samples[index]) }))
    .filter(({ points }) => points.length > 1);
  if (lines.every(({ points }) => points.every(([, mean]) => mean === points[0][1]))) return [];
  const x = axisOf(lines.flatMap(({ points }) => [0, points[points.length - 1][0]]));
  const y = axisOf(
    lines.flatMap(({ points }) => points.map(([, mean]) => mean)),
    { measure },
  );
  const drawn = lines.map(({ points }, n) => {
    const placed = points.map(([count, mean]): [number, number] => [x.at(count), down(y, mean)]);
    const [endX, endY] = placed[placed.length - 1];
    return html`<g class="line${n}">${polyline(placed)}<circle cx="${endX}%" cy="${endY}%" r="3.5"/></g>`;
  });
  return [
    plot({
      caption: `How the ${meanName(measure)} settled${rows.length < ranking.rows.length ? `, for the first ${rows.length}` : ""}`,
      ...{ x, y, xTitle: "Observations of each alternative", yTitle: `${meanTitle(measure)} so far` },
      marks: html`${drawn.reverse()}`,
      legend: lineLegend(lines.map(({ name }) => name)),
      isSpare: true,
    }),
  ];
}

function marginChart(ranking: Ranking, course: readonly Progress[]): Markup[] {
  const { withinAsked } = ranking;
  const known = course.filter((step): step is Required<Progress> => Number.isFinite(step.within));
  // The first margins can be far wider than all the rest, and no two rates are more than 1 apart.
  const widest = Math.min(4 * known[known.length >> 2]?.within, ranking.binary ? 1 : Infinity);
  const first = known.findIndex(({ within }) => within <= widest);
  const steps = first < 0 ? [] : known.slice(first);
  if (withinAsked === undefined || steps.length < 2) return [];
  const isRelative = typeof withinAsked === "string";
  const measure: Measure = isRelative ? { unit: "%" } : measureOf(ranking);
  const asked = isRelative ? Number.parseFloat(withinAsked) / 100 : withinAsked;
  const last = steps[steps.length - 1];
  const x = axisOf([0, last.observations]);
  const margins = [...steps.map(({ within }) => within), ...(asked > 0 ? [asked] : [])];
  const logarithmic = axisOf(margins, { measure, isGap: !isRelative, mayBeLog: true });
  const y = logarithmic.isLog ? logarithmic : axisOf([0, ...margins], { measure, isGap: !isRelative });
  // A margin holds until the next one is found.
  const line = polyline(
    steps.flatMap((step, n) =>
      [steps[n - 1] ?? step, step].map(({ within }): [number, number] => [x.at(step.observations), down(y, within)]),
    ),
  );
  const goal = html`<line class="limit" x2="100%" y1="${down(y, asked)}%" y2="${down(y, asked)}%"/>${tag("asked for", 0, down(y, asked), "alarm")}`;
  return [
    plot({
      caption: "How the margin narrowed",
      ...{ x, y, xTitle: "Observations in all" },
      yTitle: titled("How far from the best, at most", measure, !isRelative),
      marks: html`${asked > 0 ? goal : ""}<g class="line0">${line}</g>${point("chosen", x.at(last.observations), down(y, last.within))}`,
      legend: "The run could have been stopped at any of these margins.",
    }),
  ];
}

export function courseCharts(
  ranking: Ranking,
  course: readonly Progress[] = [],
  samples?: readonly ArrayLike<number>[],
): Markup[] {
  const margin = marginChart(ranking, course);
  return margin.length > 0 || !samples ? margin : meansChart(ranking, samples);
}
