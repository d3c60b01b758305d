// The report: one page of HTML with no script, which fetches nothing.
import { courseChart, intervalCharts, sheetTable } from "../charts.js";
import { html, Markup } from "../markup.js";
import type { Document, Format } from "../model.js";
import { footnotesOf } from "../ranking.js";
import { REPORT_STYLE } from "../style.js";

const PAGE_STYLE = `
:root { --ink: #1c2230; --faint: #566074; --line: #d5dae3; --page: #fff; --accent: #2455c3; --alarm: #b3261e; }
@media screen and (prefers-color-scheme: dark) {
  :root { --ink: #e6e9f0; --faint: #a3acbd; --line: #39414f; --page: #14171d; --accent: #86acff; --alarm: #ff9d94; }
}
body { max-width: 60rem; margin: 0 auto; padding: 1rem; background: var(--page); color: var(--ink); font: 1rem/1.5 system-ui, sans-serif; }
h1 { font-size: 1.5rem; line-height: 1.25; }
h2 { margin: 1.75rem 0 0; font-size: 1.1rem; break-after: avoid; }
h1, p, dd { overflow-wrap: anywhere; }
.warning { padding-left: 0.75rem; border-left: 3px solid var(--alarm); }
dt { margin-top: 0.5rem; color: var(--faint); font-size: 0.875rem; }
dd { margin: 0; font: 0.875rem/1.5 ui-monospace, monospace; }
`;

const faint = (note: string): Markup => html`<p class="faint">${note}</p>`;

/** The charts, the table and its notes. `heading` goes above a ranking's table. */
export function findingsOf({ ranked, tables, notes }: Document, heading?: Markup): Markup {
  if (!ranked) return html`${tables.map(sheetTable)}\n${notes.map(faint)}`;
  const { ranking, table } = ranked;
  const more = tables.slice(1).map((other) => html`<p>${other.caption}</p>${sheetTable(other)}`);
  return html`${intervalCharts(ranking)}\n${heading}\n${sheetTable(table)}${more}\n${footnotesOf(ranking).map(faint)}`;
}

function courseOf({ ranked, samples }: Document): Markup | undefined {
  const absent = html`<p>Its observations are not at hand: it was resumed, was very long, or is known only by its summaries.</p>`;
  return ranked && html`<h2>The course of the run</h2>\n${samples ? courseChart(ranked.ranking, samples) : absent}`;
}

function recordOf({ record }: Document): Markup | undefined {
  const entries = Object.entries(record).filter(([, value]) => value !== undefined);
  if (entries.length === 0) return undefined;
  return html`<h2>To repeat it</h2>\n<dl>${entries.map(([label, value]) => html`<dt>${label}</dt><dd>${value}</dd>`)}</dl>`;
}

function pageOf(document: Document): string {
  const { verdict, ranked, warnings } = document;
  const [headline = "select-best", ...claims] = verdict;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${headline}</title>
<style>${new Markup(PAGE_STYLE + REPORT_STYLE)}</style>
</head>
<body>
<h1>${headline}</h1>
${claims.map((claim) => html`<p>${claim}</p>`)}
${ranked && faint(`The ${ranked.ranking.goal === "max" ? "largest" : "smallest"} mean is best.`)}
${warnings.map((warning) => html`<p class="warning"><b>Warning:</b> ${warning}</p>`)}
${findingsOf(document, html`<h2>The ranking</h2>`)}
${courseOf(document)}
${recordOf(document)}
</body>
</html>
`.text;
}

export const page: Format = { description: "one page of HTML, with charts", write: pageOf };
