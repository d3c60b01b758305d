// The report: one page of HTML with no script, which fetches nothing.
import { courseCharts } from "../charts/course.js";
import { intervalCharts } from "../charts/intervals.js";
import { settingCharts } from "../charts/settings.js";
import { rankedSheet, sheet } from "../charts/sheet.js";
import { tradeOffCharts } from "../charts/trade-offs.js";
import { html, Markup } from "../markup.js";
import type { Document, Format, Table } from "../model.js";
import { restOf, shownRows } from "../ranking.js";
import { REPORT_STYLE } from "../style.js";

/** The rows in view, and those that can be unfolded below them. */
const [MOST_IN_VIEW, MOST_FOLDED] = [10, 200];

const PAGE_STYLE = `
:root { --ink: #1c2230; --faint: #566074; --line: #d5dae3; --page: #fff; --accent: #2455c3; --alarm: #b3261e; }
@media screen and (prefers-color-scheme: dark) {
  :root { --ink: #e6e9f0; --faint: #a3acbd; --line: #39414f; --page: #14171d; --accent: #86acff; --alarm: #ff9d94; }
}
body { max-width: 62rem; margin: 0 auto; padding: 1rem; background: var(--page); color: var(--ink); font: 1rem/1.45 system-ui, sans-serif; }
header { padding: 0.25rem 0 0.25rem 1rem; border-left: 4px solid var(--accent); }
h1 { margin: 0 0 0.5rem; font-size: 1.4rem; line-height: 1.25; }
h2 { margin: 1.5rem 0 0; font-size: 1.1rem; break-after: avoid; }
p, li { margin: 0.35rem 0; }
ul { margin: 0; padding-left: 1.1rem; font-size: 0.9375rem; }
li { break-inside: avoid; }
h1, p, li, dd { overflow-wrap: anywhere; }
h1 small { display: block; font-size: 0.75em; line-height: 1.35; }
h1 small:not(:empty) { margin-top: 0.35rem; }
.warning { margin-top: 0.75rem; padding-left: 1rem; border-left: 4px solid var(--alarm); font-size: 0.875rem; }
.warning b { color: var(--alarm); }
dl { display: grid; grid-template-columns: auto 1fr; gap: 0.1rem 0.75rem; margin: 0.5rem 0 0; font-size: 0.8125rem; }
dt { color: var(--faint); }
dd { margin: 0; font-family: ui-monospace, monospace; }
@media screen and (max-width: 46rem) { body { font-size: 0.875rem; } header, .warning { padding-left: 0.6rem; } h1 { font-size: 1.25rem; } ul, .warning { font-size: 0.8125rem; } }
.method { margin-top: 1rem; }
@page { margin: 12mm; }
@media print {
  html { font-size: 11px; }
  body { max-width: none; padding: 0; }
  /* A last page then has the table too, and never only a line or two. */
  section { break-inside: avoid; }
  .method::details-content { content-visibility: visible; }
  .method summary { color: inherit; font-weight: 600; }
}
`;

const faint = (note: string): Markup => html`<p class="faint">${note}</p>`;

const captioned = (table: Table): Markup => html`${table.caption && html`<p>${table.caption}</p>`}${sheet(table)}`;

function rankingTable({ ranking, columns }: NonNullable<Document["ranked"]>): Markup {
  const shown = shownRows(ranking, MOST_IN_VIEW);
  const [summary] = restOf(ranking, shown);
  const rest = ranking.rows.filter((row) => !shown.includes(row));
  const cut = rest.length > MOST_FOLDED ? faint(`These are the first ${MOST_FOLDED}. The CSV has every row.`) : "";
  const folded = html`<details><summary>${summary}</summary>${rankedSheet(ranking, rest.slice(0, MOST_FOLDED), columns)}${cut}</details>`;
  return html`${rankedSheet(ranking, shown, columns)}${summary && folded}`;
}

function chartsOf({ ranked, course, samples }: Document): Markup | undefined {
  if (!ranked) return undefined;
  const { ranking } = ranked;
  const charts = [
    ...tradeOffCharts(ranking),
    ...settingCharts(ranking),
    ...intervalCharts(ranking, shownRows(ranking, MOST_IN_VIEW)),
    ...courseCharts(ranking, course, samples),
  ];
  return html`<div class="figures">${charts}</div>`;
}

function tablesOf({ ranked, tables }: Document): Markup {
  const others = tables.filter(({ caption }) => !ranked || caption !== undefined);
  return html`${ranked && rankingTable(ranked)}${others.map(captioned)}`;
}

function conditionsOf({ conditions = [] }: Document): Markup | undefined {
  if (conditions.length === 0) return undefined;
  return html`<h2>Conditions</h2>\n<ul>${conditions.map((condition) => html`<li>${condition}</li>`)}</ul>`;
}

function methodOf({ notes, record }: Document): Markup | undefined {
  const entries = Object.entries(record).filter(([, value]) => value !== undefined);
  // A note that the record repeats is given once.
  const own = notes.filter((note) => !entries.some(([label, value]) => note === `${label}: ${value}`));
  if (own.length + entries.length === 0) return undefined;
  const list = html`<dl>${entries.map(([label, value]) => html`<dt>${label}</dt><dd>${value}</dd>`)}</dl>`;
  return html`<details class="method"><summary>${entries.length > 0 ? "The method, and how to repeat it" : "The method"}</summary>${own.map(faint)}${entries.length > 0 ? list : ""}</details>`;
}

function pageOf(document: Document): string {
  const { verdict, choice, ranked, warnings } = document;
  const [headline = "select-best", ...claims] = verdict;
  const title = choice ?? headline;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${new Markup(PAGE_STYLE + REPORT_STYLE)}</style>
</head>
<body>
<header><h1>${title}<small>${headline.slice(title.length)}</small></h1>${claims.map((claim) => html`<p>${claim}</p>`)}</header>
${warnings.map((warning) => html`<p class="warning"><b>Warning:</b> ${warning}</p>`)}
${chartsOf(document)}
<section>
${ranked && html`<h2>The ranking</h2>`}
${tablesOf(document)}
${conditionsOf(document)}
${methodOf(document)}
</section>
</body>
</html>
`.text;
}

export const page: Format = { description: "one page of HTML, with charts", write: pageOf };
