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

const shades = [10, 20, 32, 45, 60]
  .map((share, n) => `.heat .shade${n} { background: color-mix(in srgb, var(--accent) ${share * 0.8}%, transparent); }`)
  .join("\n");

/** CSS for the charts and the tables. The page sets the colours --ink, --faint, --line and --accent, and may set --page and --alarm. */
export const REPORT_STYLE: string = `
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr)); grid-auto-flow: dense; gap: 0 2rem; print-color-adjust: exact; }
.figures figure { min-width: 0; margin: 1.25rem 0 0; break-inside: avoid; }
.figures .wide, .figures figure:only-child { grid-column: 1 / -1; }
.figures figcaption { margin-bottom: 0.25rem; font-weight: 600; overflow-wrap: anywhere; }
.figures figcaption::first-letter { text-transform: uppercase; }
.figures svg { overflow: visible; }
.figures text { fill: var(--faint); font-size: 0.75rem; }
.figures .axis { margin: 0; color: var(--faint); font-size: 0.8125rem; text-align: center; }
.figures .legend { margin: 0.25rem 0 0; color: var(--faint); font-size: 0.8125rem; }
.legend span { display: inline-block; margin-right: 0.6rem; overflow-wrap: anywhere; }
.legend svg { vertical-align: -3px; }
.plot { display: grid; grid-template-columns: auto minmax(0, 1fr); padding-right: 1rem; }
.plot .up { grid-column: 1 / -1; margin-bottom: 0.4rem; text-align: left; }
.plot > svg:not([width]), .intervals > svg { display: block; width: 100%; }
.intervals { display: grid; grid-template-columns: fit-content(55%) minmax(0, 1fr); column-gap: 0.75rem; padding-right: 0.5rem; }
.intervals > span { align-self: center; font-size: 0.8125rem; line-height: 1.15; overflow-wrap: anywhere; }
.intervals > span.chosen { font-weight: 600; }
.intervals > span.outside { color: var(--faint); }
.intervals > svg { height: 100%; min-height: 1.5rem; }
.figures .intervals + .axis { text-align: right; }
svg .chosen, svg .in { color: var(--accent); }
svg .out { color: var(--faint); }
svg .outside, svg .alarm { color: var(--alarm, #d1453b); }
.point path { fill: currentColor; stroke: var(--page, Canvas); }
.point.out path { fill: var(--page, Canvas); stroke: currentColor; stroke-width: 1.5; }
.point.outside path { stroke: currentColor; stroke-width: 1.5; }
line.bar { stroke: currentColor; stroke-width: 2.5; }
line.bar.outside { stroke-width: 1.5; stroke-dasharray: 3 3; }
.whiskers { stroke: currentColor; opacity: 0.3; }
.whiskers.outside { opacity: 0.16; }
.whiskers.chosen { stroke-width: 2; opacity: 1; }
line.grid { stroke: var(--line); opacity: 0.6; }
line.zero { stroke: var(--faint); }
line.limit { stroke: var(--alarm, #d1453b); stroke-width: 1.5; }
rect.beyond { fill: var(--alarm, #d1453b); opacity: 0.06; }
.figures text.tag { fill: currentColor; stroke: var(--page, Canvas); stroke-width: 3; stroke-linejoin: round; paint-order: stroke; }
text.tag.chosen { font-weight: 600; }
.plot polyline { fill: none; stroke: currentColor; stroke-width: 2; vector-effect: non-scaling-stroke; }
.plot .frontier polyline { stroke-width: 1.25; stroke-dasharray: 5 4; }
.plot circle { fill: currentColor; }
.panels { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(16rem, 100%), 1fr)); gap: 0.5rem 1.5rem; }
.heat { width: 100%; table-layout: fixed; border-collapse: separate; border-spacing: 2px; font-size: 0.8125rem; font-variant-numeric: tabular-nums; text-align: center; }
.heat :is(th, td) { padding: 0.15rem 0; border: 0; line-height: 1.3; text-align: center; overflow-wrap: anywhere; }
.heat th { color: var(--faint); font-weight: 400; }
.heat thead th { padding: 0; }
.heat .panel { color: var(--ink); font-weight: 600; text-align: left; white-space: nowrap; }
.heat .outside { background: repeating-linear-gradient(135deg, var(--line) 0 1px, transparent 1px 5px); color: var(--faint); }
.heat .chosen { outline: 2px solid var(--ink); font-weight: 700; }
${shades}
.faint { color: var(--faint); font-size: 0.875rem; }
.sheet + details, .method { font-size: 0.875rem; }
.sheet + details summary, .method summary { margin-top: 0.4rem; color: var(--accent); cursor: pointer; }
.sheet { width: 100%; margin-top: 0.5rem; border-collapse: collapse; font-size: 0.875rem; font-variant-numeric: tabular-nums; }
.sheet :is(th, td) { padding: 0.25rem 0.45rem; border-bottom: 1px solid var(--line); text-align: right; }
.sheet th { vertical-align: bottom; line-height: 1.2; white-space: normal; }
.sheet td.number { white-space: nowrap; }
.sheet :is(.words, th:first-child, td:first-child) { text-align: left; white-space: normal; }
.sheet .number + .words { padding-left: 1rem; }
.sheet td:first-child { min-width: 6rem; overflow-wrap: anywhere; }
.sheet + p { margin-top: 1.25rem; break-after: avoid; }
.sheet tr { break-inside: avoid; }
.sheet .chosen { background: color-mix(in srgb, var(--accent) 12%, transparent); font-weight: 600; print-color-adjust: exact; }
.sheet .outside { color: var(--faint); font-style: italic; }
.sheet .alarm { color: var(--alarm, #d1453b); }
${colours(0)}
@media screen and (prefers-color-scheme: dark) { ${colours(1)} }
@media print, (min-width: 62rem) { .sheet tr td.words.short { white-space: nowrap; } }
@media screen and (max-width: 50rem) {
  .figures .spare, .sheet .spare, .sheet th.words, .sheet td:empty:not(.number) { display: none; }
  .sheet, .sheet :is(thead, tbody) { display: block; }
  .sheet tr { display: flex; flex-wrap: wrap; column-gap: 0.5rem; padding: 0.25rem; border-bottom: 1px solid var(--line); font-size: 0.8125rem; line-height: 1.35; }
  .sheet tr::after { content: ""; flex: 0 0 100%; order: 1; }
  .sheet tr :is(th, td) { padding: 0; border: 0; }
  .sheet tr :first-child { flex: 1 1 auto; font-weight: 600; }
  .sheet tr td + .words { margin-left: auto; }
  .sheet tr .number { flex: 1 1 0; order: 2; white-space: normal; }
  .sheet th { align-self: end; color: var(--faint); font-weight: 400; }
}
@media print {
  .figures { grid-template-columns: 1fr 1fr; }
  .plot > svg[height="200"] { height: 160px; }
  .intervals > svg { height: 18px; }
  .sheet + details summary, .method summary { color: var(--faint); list-style: none; }
}
`;
