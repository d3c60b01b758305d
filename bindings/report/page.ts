// The report: one page of HTML with no script, which fetches nothing.
import { courseChart, intervalCharts, sheetTable } from "./charts.js";
import { html, Markup } from "./markup.js";
import { footnotesOf, type Ranking, type Sheet } from "./ranking.js";
import { CHART_STYLE } from "./style.js";

export interface Page {
  /** The headline, then what qualifies it. */
  verdict: string[];
  ranking: Ranking;
  sheet: Sheet;
  warnings: string[];
  /** Each alternative's observations, or why they cannot be shown. */
  course: readonly (readonly number[])[] | string;
  /** What is needed to repeat it, by label. */
  record: Record<string, string | number | undefined>;
}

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

export function pageOf({ verdict: [headline, ...claims], ranking, sheet, warnings, course, record }: Page): string {
  const entries = Object.entries(record).filter(([, value]) => value !== undefined);
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${headline}</title>
<style>${new Markup(PAGE_STYLE + CHART_STYLE)}</style>
</head>
<body>
<h1>${headline}</h1>
${claims.map((claim) => html`<p>${claim}</p>`)}
<p class="faint">The ${ranking.goal === "max" ? "largest" : "smallest"} mean is best.</p>
${warnings.map((warning) => html`<p class="warning"><b>Warning:</b> ${warning}</p>`)}
${intervalCharts(ranking)}
<h2>The ranking</h2>
${sheetTable(sheet)}
${footnotesOf(ranking).map((footnote) => html`<p class="faint">${footnote}</p>`)}
<h2>The course of the run</h2>
${typeof course === "string" ? html`<p>${course}</p>` : courseChart(ranking, course)}
<h2>To repeat it</h2>
<dl>${entries.map(([label, value]) => html`<dt>${label}</dt><dd>${value}</dd>`)}</dl>
</body>
</html>
`.text;
}
