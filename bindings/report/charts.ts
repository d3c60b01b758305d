// The charts and the table of the report and of the example page. Positions are percentages, so they fit any width.
import type { Interval } from "../analysis/types.js";
import { html, type Markup } from "./markup.js";
import type { Table } from "./model.js";
import { MOST_SHOWN, type Ranked, type Ranking } from "./ranking.js";
import { readable, unitOf } from "./rounding.js";
import { STANDINGS } from "./standing.js";

/** The lines that a chart of a run can tell apart. */
const MOST_LINES = 8;
const MOST_POINTS = 200;

interface Axis {
  /** From 0 to 100. */
  at(value: number): number;
  ticks: { value: number; at: number; label: string }[];
}

/** Ticks are at 1, 2 or 5 times a power of ten. */
function axisOf(values: readonly number[], isTime = false): Axis {
  const finite = values.filter(Number.isFinite);
  const [least, most] = finite.length > 0 ? [Math.min(...finite), Math.max(...finite)] : [0, 0];
  const margin = 0.06 * (most - least) || 0.1 * Math.abs(most) || 1;
  const [low, high] = [least - margin, most + margin];
  const power = 10 ** Math.floor(Math.log10((high - low) / 4));
  const step = power * ([1, 2, 5].find((times) => 4 * times * power >= high - low) ?? 10);
  const at = (value: number): number =>
    Number(Math.min(100, Math.max(0, (100 * (value - low)) / (high - low))).toFixed(2));
  const [scale, unit] = isTime ? unitOf(Math.max(-low, high)) : [1, ""];
  const marks = Array.from({ length: 5 }, (_, n) => (Math.ceil(low / step) + n) * step).filter(
    (value) => value <= high,
  );
  return {
    at,
    ticks: marks.map((value) => ({ value, at: at(value), label: `${Number((value * scale).toPrecision(12))}${unit}` })),
  };
}

function tickLabels({ ticks }: Axis): Markup {
  return html`<svg height="22" aria-hidden="true">${ticks.map(({ at, label }) => html`<text x="${at}%" y="16" text-anchor="middle">${label}</text>`)}</svg>`;
}

function intervalChart(title: string, ranking: Ranking, pick: (row: Ranked) => [number, Interval]): Markup {
  const rows = ranking.rows.slice(0, MOST_SHOWN).filter(({ count }) => count > 0);
  const axis = axisOf(
    rows.flatMap((row) => pick(row).flat()),
    ranking.isTime,
  );
  const grid = axis.ticks.map(
    ({ at, value }) => html`<line class="${value === 0 ? "zero" : "grid"}" x1="${at}%" x2="${at}%" y2="100%"/>`,
  );
  const bars = rows.map((row) => {
    const [estimate, [low, high]] = pick(row);
    const { isOut } = STANDINGS[row.standing.kind];
    return html`<span>${row.name}</span><svg height="28" class="${isOut ? "out" : "in"}" aria-hidden="true">${grid}<line class="bar" x1="${axis.at(low)}%" x2="${axis.at(high)}%" y1="14" y2="14"/><circle cx="${axis.at(estimate)}%" cy="14" r="5"/></svg>`;
  });
  return html`<figure><figcaption>${title}</figcaption><div class="intervals">${bars}<span></span>${tickLabels(axis)}</div></figure>`;
}

export function intervalCharts(ranking: Ranking): Markup {
  const reference = ranking.baseline ?? ranking.rows[0];
  const behind = (row: Ranked): [number, Interval] => (row === reference ? [0, [0, 0]] : [row.gap, row.behind]);
  const title = `How far ${ranking.baseline ? "ahead of" : "behind"} ${reference.name}`;
  return html`<div class="figures">${intervalChart("Mean", ranking, (row) => [row.mean, row.interval])}${intervalChart(title, ranking, behind)}</div><p class="faint">Bars are intervals. Grey ones are out of the running.</p>`;
}

/** Some of a sample's running means, as [count, mean]. The first few are too wild to share an axis with the rest. */
function runningMeans(sample: ArrayLike<number>): [number, number][] {
  const every = Math.ceil(sample.length / MOST_POINTS);
  let sum = 0;
  return Array.from(sample).flatMap((x, r): [number, number][] => {
    sum += x;
    const isKept = r + 1 === sample.length || (r >= 2 && r % every === 0);
    return isKept ? [[r + 1, sum / (r + 1)]] : [];
  });
}

/** How the leading alternatives' means settled. */
export function courseChart({ rows, isTime }: Ranking, samples: readonly ArrayLike<number>[]): Markup {
  const lines = rows
    .slice(0, MOST_LINES)
    .map(({ name, index }) => ({ name, points: runningMeans(samples[index]) }))
    .filter(({ points }) => points.length > 0);
  const x = axisOf(lines.flatMap(({ points }) => [0, points[points.length - 1][0]]));
  const y = axisOf(
    lines.flatMap(({ points }) => points.map(([, mean]) => mean)),
    isTime,
  );
  const levels = y.ticks.map(
    ({ at, label }) =>
      html`<line class="grid" x2="100%" y1="${100 - at}%" y2="${100 - at}%"/><text y="${100 - at}%" dy="-3">${label}</text>`,
  );
  const drawn = lines.map(({ points }, n) => {
    const placed = points.map(([count, mean]) => [x.at(count), (100 - y.at(mean)).toFixed(2)]);
    const [endX, endY] = placed[placed.length - 1];
    return html`<g class="line${n}"><svg viewBox="0 0 100 100" preserveAspectRatio="none"><polyline points="${placed.join(" ")}"/></svg><circle cx="${endX}%" cy="${endY}%" r="4"/></g>`;
  });
  const legend = lines.map(({ name }, n) => html`<span><b class="line${n}">●</b> ${name}</span> `);
  return html`<figure><figcaption>Running mean, by number of observations${rows.length > MOST_LINES ? ` (the first ${MOST_LINES} alternatives)` : ""}</figcaption><svg height="260" aria-hidden="true">${levels}${drawn.reverse()}</svg>${tickLabels(x)}<p class="legend">${legend}</p></figure>`;
}

/** On a narrow screen each row becomes a card, so that no number is cut. */
export function sheetTable({ columns, rows }: Table): Markup {
  const body = rows.map(
    (row) =>
      html`<tr>${row.map((cell, c) => html`<td data-label="${columns[c].heading}">${readable(cell)}</td>`)}</tr>`,
  );
  return html`<table class="sheet"><thead><tr>${columns.map(({ heading }) => html`<th scope="col">${heading}</th>`)}</tr></thead><tbody>${body}</tbody></table>`;
}
