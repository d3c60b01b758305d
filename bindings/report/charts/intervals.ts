// A row for each alternative, with an estimate and its interval.
import type { Interval } from "../../analysis/types.js";
import { html, type Markup } from "../markup.js";
import { meanName, titled } from "../measure.js";
import { hasLimits, measureOf, type Ranked, type Ranking } from "../ranking.js";
import { percent } from "../rounding.js";
import { axisOf, tickLabels } from "./axis.js";
import { directionOf, legendOf, lookOf, meanTitle, point } from "./plot.js";

interface Bars {
  caption: string;
  title: string;
  meaning: string;
  isGap?: boolean;
  /** It is left out on a phone. */
  isSpare: boolean;
  pick(row: Ranked): [number, Interval];
}

function barChart(
  ranking: Ranking,
  rows: readonly Ranked[],
  { caption, title, meaning, isGap = false, isSpare, pick }: Bars,
): Markup {
  // The long bar of one that left early must not squeeze the rest. It runs off the edge instead.
  const estimates = rows.map((row) => pick(row)[0]);
  const widths = rows.map((row) => pick(row)[1]).map(([low, high]) => high - low);
  const reach = Math.max(...estimates) - Math.min(...estimates) + 2 * Math.min(...widths.filter((width) => width > 0));
  const values = rows.flatMap((row) => {
    const [estimate, [low, high]] = pick(row);
    const ends = [low, high].filter(Number.isFinite);
    return [estimate, ...ends.map((end) => Math.min(estimate + reach, Math.max(estimate - reach, end)))];
  });
  const axis = axisOf(values, { measure: measureOf(ranking), isGap, room: 5 });
  const grid = axis.ticks.map(
    ({ at, value }) =>
      html`<line class="${value === 0 && isGap ? "zero" : "grid"}" x1="${at}%" x2="${at}%" y2="100%"/>`,
  );
  const bars = rows.map((row) => {
    const [[estimate, [low, high]], look] = [pick(row), lookOf(row, ranking)];
    return html`<span class="${look}">${row.name}</span><svg height="24" aria-hidden="true">${grid}<line class="bar ${look}" x1="${axis.at(low)}%" x2="${axis.at(high)}%" y1="50%" y2="50%"/>${point(look, axis.at(estimate), 50)}</svg>`;
  });
  return html`<figure class="${isSpare ? "spare" : ""}"><figcaption>${caption}</figcaption><div class="intervals">${bars}<span></span>${tickLabels(axis)}</div><p class="axis">${title}</p><p class="legend">${legendOf(rows, ranking)}<span>Bars are ${meaning}.</span></p></figure>`;
}

/** The means; and the gaps, where those have intervals and no limit makes them misleading. */
export function intervalCharts(ranking: Ranking, shown: readonly Ranked[]): Markup[] {
  const { baseline, withinAsked, isOneSided, confidence } = ranking;
  const rows = shown.filter(({ count }) => count > 0);
  if (rows.length === 0) return [];
  const [measure, level] = [measureOf(ranking), percent(confidence)];
  const [low, high] = rows[0].interval;
  const isBeatenInReach = ({ standing, interval, isOutside }: Ranked): boolean =>
    standing.kind === "beaten" && !isOutside && interval[0] <= high && interval[1] >= low;
  const means = barChart(ranking, rows, {
    caption: `The ${meanName(measure)}, for ${rows.length < ranking.rows.length ? `${rows.length} of the ${ranking.rows.length} alternatives` : "each alternative"}`,
    title: `${meanTitle(measure)}: ${directionOf(ranking)}`,
    meaning: `${level} intervals${rows.some(isBeatenInReach) ? ". One can be beaten though its bar overlaps the leader's, since a gap is measured more closely than two means" : ""}`,
    isSpare: hasLimits(ranking),
    pick: ({ mean, interval }) => [mean, interval],
  });
  if (rows.length === 1 || withinAsked !== undefined || hasLimits(ranking)) return [means];
  const reference = baseline ?? ranking.rows[0];
  const gaps = barChart(ranking, rows, {
    caption: `How far ${baseline ? `ahead of ${baseline.name}` : `behind ${isOneSided ? "the best" : reference.name}`}`,
    title: titled(`${baseline ? "Gain" : "Gap"} in the ${meanName(measure)}`, measure, true),
    meaning: `${isOneSided ? `one-sided ${level} limits` : `${level} intervals`}. ${baseline || isOneSided ? "One that crosses 0 is not settled" : "One may cross 0, since choosing takes fewer observations than measuring a gap"}`,
    isGap: true,
    isSpare: !baseline,
    pick: (row) => (row === reference ? [0, [0, 0]] : [row.gap, row.behind]),
  });
  return baseline ? [gaps, means] : [means, gaps];
}
