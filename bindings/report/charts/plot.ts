// The frame and the marks that the charts share.
import { html, type Markup } from "../markup.js";
import { isShare, type Measure, meanName, titled } from "../measure.js";
import { hasLimits, type Ranked, type Ranking } from "../ranking.js";
import { STANDINGS } from "../standing.js";
import { capitalised } from "../words.js";
import { type Axis, tickLabels } from "./axis.js";

/** The lines that one chart can tell apart. */
export const MOST_LINES = 8;

/** How a row is drawn. Each look has a shape of its own, so that colour is not needed. */
export type Look = "chosen" | "in" | "out" | "outside";

export function lookOf({ standing: { kind }, isOutside, index }: Ranked, { rows, baseline }: Ranking): Look {
  if (isOutside) return "outside";
  const isChosen = baseline
    ? kind === "better" && index === rows[0].index
    : kind === "selected" || kind === "best" || kind === "leader";
  return isChosen ? "chosen" : STANDINGS[kind].isOut ? "out" : "in";
}

const SHAPES: Readonly<Record<Look, string>> = {
  chosen: "M0-8 8 0 0 8-8 0z",
  in: "M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0",
  out: "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
  outside: "M-3.5-3.5l7 7m0-7l-7 7",
};

/** `x` and `y` are percentages from the left and from the top. */
export function point(look: Look, x: number, y: number, title?: string): Markup {
  return html`<svg x="${x}%" y="${y}%" class="point ${look}"><path d="${SHAPES[look]}">${title && html`<title>${title}</title>`}</path></svg>`;
}

export function polyline(points: readonly (readonly [number, number])[]): Markup {
  return html`<svg viewBox="0 0 100 100" preserveAspectRatio="none"><polyline points="${points.join(" ")}"/></svg>`;
}

export const chosenWord = ({ rows }: Ranking): string => (rows[0].standing.kind === "selected" ? "chosen" : "leader");

/** What each of the looks among these rows means. `isNamed` adds the name of the first. */
export function legendOf(rows: readonly Ranked[], ranking: Ranking, isNamed = false): Markup {
  const looks = new Set(rows.map((row) => lookOf(row, ranking)));
  const meanings: Record<Look, string> = {
    chosen: chosenWord(ranking) + (isNamed ? `: ${ranking.rows[0].name}` : ""),
    in: ranking.baseline ? "others" : "still in the running",
    out: ranking.baseline ? "worse" : hasLimits(ranking) ? "inside the limits, not chosen" : "out of the running",
    outside: "breaks a limit",
  };
  const keys = (Object.keys(meanings) as Look[]).filter((look) => looks.has(look));
  return html`${keys.map((look) => html`<span><svg width="18" height="16" aria-hidden="true">${point(look, 50, 50)}</svg> ${meanings[look]}</span> `)}`;
}

export const lineLegend = (names: readonly string[]): Markup =>
  html`${names.map((name, n) => html`<span><b class="line${n}">━</b> ${name}</span> `)}`;

/** Such as "Mean cost ($)". */
export const meanTitle = (measure: Measure): string =>
  capitalised(isShare(measure) ? `${meanName(measure)} (%)` : titled(meanName(measure), measure));

export const directionOf = ({ goal }: Ranking): string => `${goal === "max" ? "higher" : "lower"} is better`;

/** From the top, as SVG counts. */
export const down = (axis: Axis, value: number): number => Number((100 - axis.at(value)).toFixed(2));

/** A label beside a point, on the side where there is more room. */
export function tag(text: string, x: number, y: number, kind = "", isBelow = y < 8): Markup {
  const isLeft = x > 50;
  return html`<text class="tag ${kind}" x="${x}%" y="${y}%" dx="${isLeft ? -8 : 8}" dy="${isBelow ? 16 : -7}" text-anchor="${isLeft ? "end" : "start"}">${text}</text>`;
}

interface Plot {
  caption: string;
  x: Axis;
  y: Axis;
  xTitle: string;
  yTitle: string;
  marks: Markup;
  legend: Markup | string;
  /** It is left out on a phone. */
  isSpare?: boolean;
}

export function plot({ caption, x, y, xTitle, yTitle, marks, legend, isSpare }: Plot): Markup {
  const scaled = (title: string, { isLog }: Axis): string => (isLog ? `${title}, on a log scale` : title);
  const labels = y.ticks.map(
    ({ value, label }) => html`<text x="100%" dx="-6" y="${down(y, value)}%" dy="4" text-anchor="end">${label}</text>`,
  );
  const grid = html`${y.ticks.map(({ value }) => html`<line class="grid" x2="100%" y1="${down(y, value)}%" y2="${down(y, value)}%"/>`)}${x.ticks.map(({ at }) => html`<line class="grid" x1="${at}%" x2="${at}%" y2="100%"/>`)}`;
  const room = 10 + 7.5 * Math.max(1, ...y.ticks.map(({ label }) => label.length));
  return html`<figure class="${isSpare ? "spare" : ""}"><figcaption>${caption}</figcaption><div class="plot"><p class="axis up">↑ ${scaled(yTitle, y)}</p><svg width="${room}" height="200" aria-hidden="true">${labels}</svg><svg class="area" height="200" role="img" aria-label="${caption}">${grid}${marks}</svg><span></span>${tickLabels(x)}<span></span><p class="axis">${scaled(xTitle, x)}</p></div><p class="legend">${legend}</p></figure>`;
}
