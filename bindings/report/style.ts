// The look of the charts and the table, in the report and on the example page.

const LINE_COLOURS = [
  ["#2455c3", "#86acff"],
  ["#c2570c", "#ffab70"],
  ["#177a4c", "#62d6a0"],
  ["#a1309b", "#eb9ae6"],
  ["#0b7c91", "#5fd3e8"],
  ["#8a6d00", "#e3c857"],
  ["#b3261e", "#ff9d94"],
  ["#566074", "#a3acbd"],
];
const colours = (scheme: number): string =>
  LINE_COLOURS.map((pair, n) => `.line${n} { color: ${pair[scheme]}; }`).join("\n");

/** CSS for the HTML of `reportParts`. The page sets the colours --ink, --faint, --line and --accent. */
export const REPORT_STYLE: string = `
.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(20rem, 100%), 1fr)); gap: 1rem 2rem; }
figure { margin: 1rem 0 0; break-inside: avoid; }
figcaption { font-weight: 600; overflow-wrap: anywhere; }
figure > svg, .intervals > svg { display: block; width: 100%; overflow: visible; }
.intervals { display: grid; grid-template-columns: fit-content(40%) 1fr; column-gap: 0.75rem; align-items: center; }
.intervals span { font-size: 0.875rem; line-height: 1.2; overflow-wrap: anywhere; }
.intervals .in { color: var(--accent); }
.intervals .out { color: var(--faint); }
.intervals .bar { stroke: currentColor; stroke-width: 3; }
.intervals circle, g[class^="line"] circle { fill: currentColor; }
line.grid { stroke: var(--line); }
line.zero { stroke: var(--faint); }
figure > svg > text, .intervals text { fill: var(--faint); font-size: 12px; }
g[class^="line"] polyline { fill: none; stroke: currentColor; stroke-width: 2; vector-effect: non-scaling-stroke; }
.legend span { display: inline-block; margin-right: 1rem; overflow-wrap: anywhere; }
.faint { color: var(--faint); font-size: 0.875rem; }
.sheet { width: 100%; margin-top: 1rem; border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: tabular-nums; }
.sheet :is(th, td) { padding: 0.3rem 0.5rem; border-bottom: 1px solid var(--line); text-align: right; white-space: normal; }
.sheet :is(th, td):first-child { padding-left: 0; text-align: left; overflow-wrap: anywhere; }
.sheet tr { break-inside: avoid; }
${colours(0)}
@media screen and (prefers-color-scheme: dark) { ${colours(1)} }
@media screen and (max-width: 46rem) {
  .sheet, .sheet tbody, .sheet tr { display: block; }
  .sheet thead, .sheet tr td:empty { display: none; }
  .sheet tr { padding: 0.5rem 0; border-bottom: 1px solid var(--line); }
  .sheet tr td { display: flex; justify-content: space-between; gap: 1rem; max-width: none; padding: 0; border: 0; }
  .sheet td:first-child { font-weight: 600; }
  .sheet td + td::before { content: attr(data-label); color: var(--faint); text-align: left; }
}
@media print { .sheet { font-size: 8pt; } }
`;
