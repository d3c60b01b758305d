// The objective over the settings of a grid, which are read from names such as "doctors=4 nurses=2".
import { STANDING_COLUMN } from "../columns.js";
import { html, type Markup } from "../markup.js";
import { meanCells, meanName, titled } from "../measure.js";
import { measureOf, type Ranked, type Ranking } from "../ranking.js";
import { listed } from "../words.js";
import { axisOf } from "./axis.js";
import {
  directionOf,
  down,
  legendOf,
  lineLegend,
  lookOf,
  MOST_LINES,
  meanTitle,
  plot,
  point,
  polyline,
} from "./plot.js";

/** What a heat map has room for: on a phone, its columns must hold a number each. */
const [MOST_COLUMNS, MOST_ROWS, MOST_PANELS] = [6, 12, 6];
const SHADES = 5;
/** Reading the names of more would take seconds. */
const MOST_ALTERNATIVES = 20_000;

interface Setting {
  name: string;
  /** By the alternative's index. */
  values: string[];
  /** Its distinct values: in rising order if they are numbers, and else as they came. */
  levels: string[];
  isNumeric: boolean;
}

/** Those that vary. There are none unless every name has the same settings. */
function settingsOf({ byIndex }: Ranking): Setting[] {
  const parts = byIndex.map(({ name }) => name.split(/(?:^| )([^\s=]+)=/));
  const keysOf = (split: string[]): string => [split[0], ...split.filter((_, n) => n % 2 === 1)].join("=");
  if (parts.some((split) => keysOf(split) !== keysOf(parts[0]))) return [];
  return Array.from({ length: parts[0].length >> 1 }, (_, n): Setting => {
    const values = parts.map((split) => split[2 * n + 2]);
    const levels = [...new Set(values)];
    const isNumeric = levels.every((level) => level.trim() !== "" && Number.isFinite(Number(level)));
    if (isNumeric) levels.sort((a, b) => Number(a) - Number(b));
    return { name: parts[0][2 * n + 1], values, levels, isNumeric };
  }).filter(({ levels }) => levels.length > 1);
}

const keyOf = (settings: readonly Setting[], index: number): string =>
  settings.map(({ name, values }) => `${name}=${values[index]}`).join(" ");

/** For each combination of some settings, the row that ranks first. */
function firstOfEach({ rows }: Ranking, settings: readonly Setting[]): Map<string, Ranked> {
  return new Map(
    rows
      .filter(({ count }) => count > 0)
      .map((row): [string, Ranked] => [keyOf(settings, row.index), row])
      .reverse(),
  );
}

const overRest = (rest: readonly Setting[]): string =>
  rest.length > 0 ? ` Each shows the best over ${listed(rest.map(({ name }) => name))}.` : "";

function lineChart(ranking: Ranking, along: Setting, others: readonly Setting[]): Markup {
  const by = others.filter(({ levels }) => levels.length <= MOST_LINES).slice(0, 1);
  const measure = measureOf(ranking);
  const placeOf = ({ index }: Ranked): number => Number(along.values[index]);
  const rows = [...firstOfEach(ranking, [along, ...by]).values()].sort((a, b) => placeOf(a) - placeOf(b));
  // So many points would only thicken the line.
  const marked = rows.length <= 150 ? rows : rows.filter((row) => lookOf(row, ranking) === "chosen");
  const x = axisOf(rows.map(placeOf), { mayBeLog: true, room: Math.min(5, along.levels.length) });
  const y = axisOf([...rows.map(({ mean }) => mean), ...ranking.rows[0].interval], { measure });
  const groups = by.length > 0 ? by[0].levels.map((level) => `${by[0].name}=${level}`) : [""];
  const lines = groups.map((group, n) => {
    const own = rows.filter(({ index }) => keyOf(by, index) === group);
    const kept = own.filter((_, r) => r % Math.ceil(own.length / 500) === 0);
    return html`<g class="line${n}">${polyline(kept.map((row) => [x.at(placeOf(row)), down(y, row.mean)]))}</g>`;
  });
  const points = marked.map((row) => {
    const [look, at] = [lookOf(row, ranking), x.at(placeOf(row))];
    return html`<g class="whiskers ${look}"><line x1="${at}%" x2="${at}%" y1="${down(y, row.interval[0])}%" y2="${down(y, row.interval[1])}%"/></g>${point(look, at, down(y, row.mean), row.name)}`;
  });
  return plot({
    caption: `The ${meanName(measure)} by ${listed([along, ...by].map(({ name }) => name))}`,
    ...{ x, y, xTitle: along.name, yTitle: `${meanTitle(measure)}: ${directionOf(ranking)}` },
    marks: html`${lines}${points}`,
    legend: html`${by.length > 0 ? lineLegend(groups) : ""}${legendOf(marked, ranking)}${overRest(others.filter((other) => !by.includes(other)))}`,
  });
}

function heatMap(ranking: Ranking, [side, top, ...others]: readonly Setting[]): Markup {
  const panels = others.filter(({ levels }) => levels.length <= MOST_PANELS).slice(0, 1);
  const [measure, cells] = [measureOf(ranking), firstOfEach(ranking, [side, top, ...panels])];
  // Shades go by rank, so that one very poor setting does not leave the rest alike.
  const sign = ranking.goal === "max" ? 1 : -1;
  const merits = [...new Set([...cells.values()].filter(({ isOutside }) => !isOutside).map(({ mean }) => sign * mean))];
  merits.sort((a, b) => a - b);
  const cellOf = (row: Ranked | undefined): Markup => {
    if (!row) return html`<td></td>`;
    const look = lookOf(row, ranking);
    const shade =
      look === "outside" ? "" : ` shade${Math.floor((SHADES * merits.indexOf(sign * row.mean)) / merits.length)}`;
    const [whole] = meanCells(measure, row.mean, row.interval);
    const text = whole.replace(/^(-?\d{4,})\.\d+$/, (number) => String(Math.round(Number(number))));
    return html`<td class="${look}${shade}" title="${row.name}: ${String(STANDING_COLUMN.cell(row))}">${text}</td>`;
  };
  const tables = (panels[0]?.levels.map((level) => `${panels[0].name}=${level}`) ?? [""]).map((panel) => {
    const body = side.levels.map((level) => {
      const keys = top.levels.map((column) => `${side.name}=${level} ${top.name}=${column}${panel && ` ${panel}`}`);
      return html`<tr><th scope="row">${level}</th>${keys.map((key) => cellOf(cells.get(key)))}</tr>`;
    });
    return html`<table class="heat"><thead><tr><th class="panel">${panel}</th><th colspan="${top.levels.length}" scope="colgroup">${top.name}</th></tr><tr><th scope="col">${side.name}</th>${top.levels.map((level) => html`<th scope="col">${level}</th>`)}</tr></thead><tbody>${body}</tbody></table>`;
  });
  const looks = new Set([...cells.values()].map((row) => lookOf(row, ranking)));
  const key = `A stronger colour is better.${looks.has("chosen") ? " The framed cell ranks first." : ""}${looks.has("outside") ? " Hatched cells break a limit." : ""}`;
  const caption = `The ${titled(meanName(measure), measure)} by ${listed([side, top, ...panels].map(({ name }) => name))}`;
  return html`<figure class="${panels.length > 0 ? "wide" : ""}"><figcaption>${caption}</figcaption><div class="panels">${tables}</div><p class="legend">${key}${overRest(others.filter((other) => !panels.includes(other)))}</p></figure>`;
}

/** A heat map if two settings fit one, and otherwise lines along the longest setting that is a number. */
export function settingCharts(ranking: Ranking): Markup[] {
  const { length } = ranking.rows.filter(({ count }) => count > 0);
  if (length < 3 || ranking.rows.length > MOST_ALTERNATIVES) return [];
  const settings = settingsOf(ranking).sort((a, b) => b.levels.length - a.levels.length);
  const [longest, next] = settings;
  if (next && longest.levels.length <= MOST_ROWS && next.levels.length <= MOST_COLUMNS)
    return [heatMap(ranking, settings)];
  const along = settings.find(({ isNumeric }) => isNumeric);
  return along
    ? [
        lineChart(
          ranking,
          along,
          settings.filter((other) => other !== along),
        ),
      ]
    : [];
}
